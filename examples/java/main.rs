//! Checks the syntax of Java 17 files: `cargo run --example java -- FILE...`.
//! With `--spans` first, it also lists their calls, lambdas, casts and more, with their byte offsets.

use leftmost::{Node, Span};
use std::process::ExitCode;

#[path = "../support/checker.rs"]
mod checker;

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

fn main() -> ExitCode {
    checker::run(|_| COMPILATIONUNIT, construct)
}
