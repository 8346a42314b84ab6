//! Holds a grammar's engines against the reference.

use super::answers::{Judged, Verdict};
use leftmost::{Error, ErrorKind, Expected, Node, Start};
use std::fmt::Debug;

/// The kind of `ID`, which comes after the three that every grammar has.
const NAME: u16 = 3;

fn text(node: Node<'_, '_, u16>, sexp: &str) -> String {
    let mut tokens = node.descendants().filter(|node| node.is_token());
    let parts = sexp.split('"').enumerate();
    let marked = parts.map(|(index, part)| match index % 2 {
        0 => part.to_owned(),
        _ if tokens.next().is_some_and(|token| token.kind() == NAME) => format!("ID:{part:?}"),
        _ => format!("{part:?}"),
    });
    marked.collect()
}

fn shown(tree: &leftmost::Tree<'_, u16>) -> String {
    text(tree.root(), &tree.sexp().to_string())
}

fn sorted(expected: &[Expected]) -> Vec<String> {
    let mut expected: Vec<String> = expected.iter().map(ToString::to_string).collect();
    expected.sort();
    expected
}

fn described(error: &Error) -> String {
    match error.kind() {
        ErrorKind::Syntax => format!(
            "error at {} {:?}",
            error.span().start,
            sorted(error.expected())
        ),
        other => format!("{other:?}"),
    }
}

fn same<T: PartialEq + Debug>(what: &str, found: T, wanted: T) -> Result<(), String> {
    match found == wanted {
        true => Ok(()),
        false => Err(format!("{what} gives\n  {found:?}, not\n  {wanted:?}")),
    }
}

/// By the tables alone: a parse, `tree`, `forest` and `complete`.
pub fn check_engines(start: &Start<u16>, judged: &Judged) -> Result<(), String> {
    let Judged {
        input,
        verdict,
        completions,
    } = judged;
    let wanted = verdict.to_string();
    let parsed = leftmost::__private::parse_tree(start, input);
    same(
        "the parse",
        &parsed.map_or_else(|it| described(&it), |it| shown(&it)),
        &wanted,
    )?;
    let recovered = start.tree(input);
    let tree = recovered.value.as_ref().map(shown);
    let first_error = recovered.errors.first().map(described);
    same(
        "`tree`",
        first_error.as_ref().or(tree.as_ref()),
        Some(&wanted),
    )?;

    let forest = start.forest(input);
    let first = forest
        .as_ref()
        .map_or_else(described, |forest| shown(&forest.trees().next().unwrap()));
    match wanted == "Ambiguous" {
        true => same("the first of `forest`", Some(first), tree)?,
        false => same("the first of `forest`", first, wanted)?,
    }
    if let (Verdict::Tree { count, .. }, Ok(forest)) = (verdict, &forest) {
        same(
            "`count`",
            forest.count().to_u64(),
            count.map(|count| count as u64),
        )?;
        same("`trees`", count.map(|_| forest.trees().count()), *count)?;
    }
    let found = start.complete(input).map(|tokens| sorted(&tokens));
    same("`complete`", &found.unwrap_or_default(), completions)
}
