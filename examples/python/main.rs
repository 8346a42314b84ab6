//! Checks the syntax of Python 3.11 files: `cargo run --example python -- FILE...`.
//! With `--spans` first, it also lists their calls, assignments, compound statements and more, with their byte offsets.

use leftmost::{Node, Span};
use std::process::ExitCode;

#[path = "../support/checker.rs"]
mod checker;

leftmost::grammar! {
    include "examples/python/python.bnf";
}

type PythonNode<'tree, 'input> = Node<'tree, 'input, SyntaxKind>;

/// What Python's module `ast` calls the node, if it is one that is listed.
fn name(node: PythonNode<'_, '_>) -> Option<&'static str> {
    use SyntaxKind as Kind;
    let parent = node.parent().map(Node::kind);
    Some(match node.kind() {
        Kind::call => "Call",
        Kind::subscription => "Subscript",
        Kind::lambda_expr => "Lambda",
        Kind::assignment_stmt => "Assign",
        Kind::augmented_assignment_stmt => "AugAssign",
        Kind::annotated_assignment_stmt => "AnnAssign",
        Kind::if_stmt => "If",
        Kind::_Token if node.text() == "elif" => "If",
        Kind::while_stmt => "While",
        Kind::for_stmt if parent != Some(Kind::async_for_stmt) => "For",
        Kind::async_for_stmt => "AsyncFor",
        Kind::with_stmt if parent != Some(Kind::async_with_stmt) => "With",
        Kind::async_with_stmt => "AsyncWith",
        Kind::try_stmt
            if node
                .children()
                .any(|it| it.kind() == Kind::except_star_clause) =>
        {
            "TryStar"
        }
        Kind::try_stmt => "Try",
        Kind::match_stmt => "Match",
        Kind::funcdef => "FunctionDef",
        Kind::async_funcdef => "AsyncFunctionDef",
        Kind::classdef => "ClassDef",
        _ => return None,
    })
}

/// What `ast` calls the node, and where it stands there.
fn construct(node: PythonNode<'_, '_>) -> Option<(&'static str, Span)> {
    let name = name(node)?;
    // To `ast`, an `elif` starts an `if` of its own, and a definition starts after its decorators.
    let (first, whole) = match node.is_token() {
        true => (node, node.parent()?),
        false => (
            node.children()
                .find(|it| it.kind() != SyntaxKind::decorators)?,
            node,
        ),
    };
    Some((name, Span::from(first.span().start..whole.span().end)))
}

fn main() -> ExitCode {
    checker::run(|_| FILE_INPUT, construct)
}
