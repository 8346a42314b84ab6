//! Checks the syntax of Java 17 files: `cargo run --example java -- FILE...`.
//! With `--spans` first, it also lists their calls, lambdas, casts and more, with their byte offsets.

use leftmost::{Node, Span};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

leftmost::grammar! {
    include "examples/java/java.bnf";
}

/// What javac calls the node, and where it stands.
fn construct(node: Node<'_, '_, SyntaxKind>) -> Option<(&'static str, Span)> {
    let name = match node.kind() {
        SyntaxKind::MethodInvocation => "METHOD_INVOCATION",
        SyntaxKind::LambdaExpression => "LAMBDA_EXPRESSION",
        SyntaxKind::CastExpression => "TYPE_CAST",
        SyntaxKind::MethodReference => "MEMBER_REFERENCE",
        SyntaxKind::ArrayAccess => "ARRAY_ACCESS",
        SyntaxKind::InstanceofExpression => "INSTANCE_OF",
        SyntaxKind::IfThenStatement
        | SyntaxKind::IfThenElseStatement
        | SyntaxKind::IfThenElseStatementNoShortIf => "IF",
        // To javac, `super(..);` is a call and a semicolon.
        SyntaxKind::ExplicitConstructorInvocation => {
            let closing = node.children().filter(|it| it.text() == ")").last()?;
            let call = Span::from(node.span().start..closing.span().end);
            return Some(("METHOD_INVOCATION", call));
        }
        _ => return None,
    };
    Some((name, node.span()))
}

fn check(path: &Path, lists_spans: bool) -> io::Result<bool> {
    let text = std::fs::read_to_string(path)?;
    let Ok(tree) = parse_CompilationUnit(&text) else {
        for error in recover_CompilationUnit(&text).errors {
            eprintln!("{}\n", error.report(&path.to_string_lossy(), &text));
        }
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

fn main() -> ExitCode {
    let mut arguments = std::env::args_os().skip(1).peekable();
    let lists_spans = arguments.next_if(|first| first == "--spans").is_some();
    let paths: Vec<PathBuf> = arguments.map(PathBuf::from).collect();
    let mut failures = 0;
    for path in &paths {
        let is_valid = check(path, lists_spans).unwrap_or_else(|error| {
            eprintln!("error: {}: {error}", path.display());
            false
        });
        failures += usize::from(!is_valid);
    }
    eprintln!("{} checked, {failures} failed", paths.len());
    ExitCode::from(u8::from(failures > 0 || paths.is_empty()))
}
