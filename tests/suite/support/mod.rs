//! What several tests share.

pub mod phrase;
pub mod random;
pub mod reference;
pub mod scratch;

use leftmost::__private as runtime;
use leftmost::{Error, ErrorKind, Start};
use leftmost_compiler::Compilation;

pub fn compile(text: &str) -> Compilation {
    leftmost_compiler::compile(text.parse().expect("the grammar is made of Rust tokens"))
}

/// The first start rule, on the table-driven engines. `None` if the compiler refuses the grammar.
pub fn load(text: &str) -> Option<Start<u16>> {
    let Compilation {
        grammar, parser, ..
    } = compile(text);
    let parser = parser?;
    let tables = runtime::Grammar::new(
        parser.tables.bytes.leak(),
        parser.tables.text.leak(),
        &[],
        None,
    );
    Some(runtime::loaded_start(
        Box::leak(Box::new(tables)),
        0,
        Vec::from_iter(0..grammar.kinds.len() as u16).leak(),
    ))
}

/// The tree, or the error's place and what it expected.
pub fn outcome(start: &Start<u16>, input: &str) -> String {
    runtime::parse_tree(start, input)
        .map_or_else(|error| describe(&error), |tree| tree.sexp().to_string())
}

pub fn describe(error: &Error) -> String {
    match error.kind() {
        ErrorKind::Syntax => syntax_error(
            error.span().start,
            error.expected().iter().map(ToString::to_string),
        ),
        other => format!("{other:?}"),
    }
}

pub fn syntax_error(at: usize, expected: impl Iterator<Item = String>) -> String {
    let mut expected: Vec<String> = expected.collect();
    expected.sort();
    format!("error at {at}, expected {}", expected.join(", "))
}

/// How many random cases a property test draws. `LEFTMOST_EFFORT=20` draws twenty times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count
        * std::env::var("LEFTMOST_EFFORT")
            .map_or(1, |effort| effort.parse().expect("a whole number"))
}

/// Shortest first, up to `limit` texts over `letters`. Only those that `is_viable` accepts are made longer.
pub fn short_inputs(
    letters: &str,
    limit: usize,
    mut is_viable: impl FnMut(&str) -> bool,
) -> Vec<String> {
    const LONGEST: usize = 12;
    let mut inputs = vec![String::new()];
    let mut next = 0;
    while let Some(input) = inputs
        .get(next)
        .filter(|input| inputs.len() < limit && input.len() < LONGEST)
        .cloned()
    {
        if is_viable(&input) {
            inputs.extend(letters.chars().map(|letter| format!("{input}{letter}")));
        }
        next += 1;
    }
    inputs
}
