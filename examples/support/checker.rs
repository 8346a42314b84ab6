//! The command line of the examples that check the files of a programming language.

use leftmost::{Node, Recovered, Span, Start};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Says what the language's own parser calls a node and where it puts it, if the node is to be listed.
type Construct<K> = fn(Node<'_, '_, K>) -> Option<(&'static str, Span)>;

fn check<K: Copy>(
    start: &Start<K>,
    construct: Construct<K>,
    path: &Path,
    lists_spans: bool,
) -> io::Result<bool> {
    let text = std::fs::read_to_string(path)?;
    let Recovered { value, errors } = start.tree(&text);
    for error in &errors {
        eprintln!("{}\n", error.report(&path.to_string_lossy(), &text));
    }
    let Some(tree) = value.filter(|_| errors.is_empty()) else {
        return Ok(false);
    };
    if lists_spans {
        let mut out = BufWriter::new(io::stdout().lock());
        for (name, span) in tree.root().descendants().filter_map(construct) {
            writeln!(out, "{} {name} {} {}", path.display(), span.start, span.end)?;
        }
        out.flush()?;
    }
    Ok(true)
}

/// Reports the syntax errors of each file that the arguments name. After `--spans`, it lists the constructs of the others.
/// `start` chooses each file's start rule.
pub fn run<K: Copy>(start: impl Fn(&Path) -> Start<K>, construct: Construct<K>) -> ExitCode {
    let mut arguments = std::env::args_os().skip(1).peekable();
    let lists_spans = arguments.next_if(|first| first == "--spans").is_some();
    let paths: Vec<PathBuf> = arguments.map(PathBuf::from).collect();
    let mut failures = 0;
    for path in &paths {
        let is_valid = check(&start(path), construct, path, lists_spans).unwrap_or_else(|error| {
            eprintln!("error: {}: {error}", path.display());
            false
        });
        failures += usize::from(!is_valid);
    }
    eprintln!("{} checked, {failures} failed", paths.len());
    ExitCode::from(u8::from(failures > 0 || paths.is_empty()))
}
