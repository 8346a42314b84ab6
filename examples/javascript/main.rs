//! Checks the syntax of ECMAScript 2025 files: `cargo run --example javascript -- FILE...`. Those named `*.mjs` are modules.
//! With `--spans` first, it also lists their functions, templates, regexes, conditionals and statements, with their byte offsets.

use leftmost::{Node, Span};
use std::path::Path;
use std::process::ExitCode;

#[path = "../support/checker.rs"]
mod checker;

leftmost::grammar! {
    include "examples/javascript/javascript.bnf";
}

type ScriptNode<'tree, 'input> = Node<'tree, 'input, SyntaxKind>;

fn has_token(node: ScriptNode<'_, '_>, text: &str) -> bool {
    node.children().any(|it| it.is_token() && it.text() == text)
}

/// What ESTree calls the node, if it is one that is listed.
fn name(node: ScriptNode<'_, '_>) -> Option<&'static str> {
    use SyntaxKind as Kind;
    Some(match node.kind() {
        Kind::FunctionDeclaration
        | Kind::GeneratorDeclaration
        | Kind::AsyncFunctionDeclaration
        | Kind::AsyncGeneratorDeclaration => "FunctionDeclaration",
        Kind::FunctionExpression
        | Kind::GeneratorExpression
        | Kind::AsyncFunctionExpression
        | Kind::AsyncGeneratorExpression => "FunctionExpression",
        Kind::ArrowFunction | Kind::AsyncArrowFunction => "ArrowFunctionExpression",
        Kind::MethodDefinition => "Method",
        Kind::ClassDeclaration => "ClassDeclaration",
        Kind::ClassExpression => "ClassExpression",
        Kind::TemplateLiteral => "TemplateLiteral",
        Kind::REGULAR_EXPRESSION_LITERAL => "RegExpLiteral",
        Kind::ConditionalExpression if has_token(node, "?") => "ConditionalExpression",
        Kind::ObjectAssignmentPattern | Kind::ObjectBindingPattern => "ObjectPattern",
        Kind::ArrayAssignmentPattern | Kind::ArrayBindingPattern => "ArrayPattern",
        Kind::Block => "BlockStatement",
        Kind::VariableStatement => "VariableDeclaration",
        Kind::LexicalDeclaration if node.parent()?.kind() != Kind::ForStatement => {
            "VariableDeclaration"
        }
        Kind::EmptyStatement => "EmptyStatement",
        Kind::ExpressionStatement => "ExpressionStatement",
        Kind::IfStatement => "IfStatement",
        Kind::DoWhileStatement => "DoWhileStatement",
        Kind::WhileStatement => "WhileStatement",
        Kind::ForStatement => "ForStatement",
        Kind::ForInOfStatement if has_token(node, "in") => "ForInStatement",
        Kind::ForInOfStatement => "ForOfStatement",
        Kind::ContinueStatement => "ContinueStatement",
        Kind::BreakStatement => "BreakStatement",
        Kind::ReturnStatement => "ReturnStatement",
        Kind::WithStatement => "WithStatement",
        Kind::SwitchStatement => "SwitchStatement",
        Kind::LabelledStatement => "LabeledStatement",
        Kind::ThrowStatement => "ThrowStatement",
        Kind::TryStatement => "TryStatement",
        Kind::DebuggerStatement => "DebuggerStatement",
        Kind::ImportDeclaration => "ImportDeclaration",
        Kind::ExportDeclaration => "ExportDeclaration",
        _ => return None,
    })
}

/// What ESTree calls the node, and where it stands there.
fn construct(node: ScriptNode<'_, '_>) -> Option<(&'static str, Span)> {
    let name = name(node)?;
    // To ESTree, `static` is part of a method.
    let element = node
        .parent()
        .filter(|it| it.kind() == SyntaxKind::ClassElement);
    Some((name, element.unwrap_or(node).span()))
}

fn main() -> ExitCode {
    let is_module = |path: &Path| path.extension().is_some_and(|it| it == "mjs");
    checker::run(
        |path| if is_module(path) { MODULE } else { SCRIPT },
        construct,
    )
}
