//! The time from one edit of a long Lua file to its errors. leftmost parses it all again, and tree-sitter reuses its tree.

use super::{Bench, milliseconds};
use crate::Result;
use crate::grammars::lua::{SyntaxKind, parse_chunk, recover_chunk};
use crate::inputs::{Edit, Input, Language, Random};
use crate::measure::Stopwatch;
use crate::parsers::LEFTMOST;
use crate::report::table::Table;
use leftmost::LineIndex;
use std::time::Duration;

const LINES: usize = 10_000;
const EDITS: usize = 200;

/// Whole files, each in a block of its own, until there are enough lines.
fn long_file(input: &Input) -> String {
    let mut text = String::new();
    for file in input.files.iter().cycle() {
        if text.lines().count() >= LINES {
            break;
        }
        text += &format!("do\n{}\nend\n", file.text);
    }
    text
}

/// What the example `lua_server` does with a new text.
fn reparse(text: &str, edit: &Edit, watch: &mut Stopwatch) {
    let text = edit.applied_to(text);
    watch.time(|| (recover_chunk(&text), LineIndex::new(&text)));
}

fn row(name: String, edits: &[Edit], mut time: impl FnMut(&Edit, &mut Stopwatch)) -> Vec<String> {
    let best = |edit| {
        let once = |_| {
            let mut watch = Stopwatch::default();
            time(edit, &mut watch);
            watch.elapsed
        };
        (0..3).map(once).min().unwrap_or_default()
    };
    let mut times: Vec<Duration> = edits.iter().map(best).collect();
    times.sort_unstable();
    let cells = [50, 90, 100].map(|percent| milliseconds(times[(times.len() - 1) * percent / 100]));
    [name].into_iter().chain(cells).collect()
}

pub fn run(bench: &Bench) -> Result<()> {
    for input in bench.inputs.of(Language::Lua) {
        let text = long_file(input);
        println!("{} lines, {} bytes.\n", text.lines().count(), text.len());
        let tree = parse_chunk(&text)?;
        let nodes = tree.root().descendants();
        let tokens: Vec<_> = nodes.filter(|node| node.is_token()).collect();
        let mut random = Random::new(1);
        let drawn: Vec<_> = (0..100 * EDITS).map(|_| random.pick(&tokens)).collect();

        let names = drawn
            .iter()
            .filter(|token| token.kind() == SyntaxKind::NAME);
        let typed = names.map(|name| Edit {
            replaced: name.span().end..name.span().end,
            text: "_",
        });
        let deleted = drawn.iter().map(|token| Edit {
            replaced: token.span().into(),
            text: "",
        });
        let breaking = deleted.filter(|edit| parse_chunk(&edit.applied_to(&text)).is_err());

        let mut table = Table::new(["edit and parser", "median", "90th percentile", "slowest"]);
        for (kind, edits) in [
            ("a longer name", typed.take(EDITS).collect::<Vec<_>>()),
            ("a lost token", breaking.take(EDITS).collect()),
        ] {
            if edits.is_empty() {
                return Err(format!("there is no place for {kind}").into());
            }
            let time = |edit: &Edit, watch: &mut Stopwatch| reparse(&text, edit, watch);
            table.row(row(format!("{kind}, {LEFTMOST}"), &edits, time));
            #[cfg(feature = "peers")]
            table.row(row(
                format!("{kind}, {}", crate::parsers::TREE_SITTER),
                &edits,
                crate::parsers::lua_peers::tree_sitter_editor(&text),
            ));
        }
        table.print();
    }
    Ok(())
}
