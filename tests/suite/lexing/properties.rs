//! The table lexer and the generated one against the reference.

use super::reference::{Lexer, Surroundings};
use crate::support::random::Random;
use crate::support::scratch::Scratch;
use crate::support::{compile, load, seeds};
use leftmost::__private::parse_tree;
use std::fmt::Write;

/// Random lexers of both kinds, each with what is left of its random numbers. Those that look too far ahead are left out.
fn lexers(count: u64) -> impl Iterator<Item = (Lexer, Random)> {
    let draw = |seed, around| {
        let mut random = Random(seed);
        (Lexer::draw(&mut random, around), random)
    };
    let is_bounded = |(lexer, _): &(Lexer, Random)| {
        let diagnostics = compile(&lexer.grammar()).diagnostics;
        !diagnostics
            .iter()
            .any(|it| it.message.contains("64 characters"))
    };
    let plain = seeds(count).map(move |seed| draw(seed, Surroundings::Ignored));
    plain.chain(
        seeds(count)
            .map(move |seed| draw(seed, Surroundings::Heeded))
            .filter(is_bounded),
    )
}

#[test]
fn the_table_lexer_agrees_with_the_reference() {
    let mut valid = 0;
    for (lexer, mut random) in lexers(300) {
        let grammar = lexer.grammar();
        let start = load(&grammar).unwrap_or_else(|| panic!("refused:\n{grammar}"));
        for input in lexer.inputs(&mut random, 20) {
            let tree = parse_tree(&start, &input).ok();
            let leaves = |tree: &leftmost::Tree<'_, u16>| {
                format!("{:?}", Vec::from_iter(tree.root().children_with_skips()))
            };
            assert_eq!(
                tree.as_ref().map(leaves),
                lexer.leaves(&input),
                "{grammar}\non {input:?}"
            );
            valid += usize::from(tree.is_some());
        }
    }
    assert!(valid > 5000, "only {valid} valid inputs");
}

#[test]
fn recovery_loses_no_text_in_any_mode() {
    for (lexer, mut random) in lexers(100) {
        let start = load(&lexer.grammar()).unwrap();
        for input in lexer.inputs(&mut random, 5) {
            let input = format!("{input}x{input}");
            let tree = start.tree(&input).value.unwrap();
            let leaves = tree.root().children_with_skips();
            assert_eq!(String::from_iter(leaves.map(|leaf| leaf.text())), input);
        }
    }
}

const DRIVER: &str = r#"
type Parse<K> = for<'a> fn(&'a str) -> Result<leftmost::Tree<'a, K>, leftmost::Error>;

fn compare<K: Copy + 'static>(grammar: &str, parse: Parse<K>, cases: &[(&str, Option<&str>)]) {
    for &(input, wanted) in cases {
        let tree = parse(input).ok();
        let leaves = tree.map(|it| format!("{:?}", Vec::from_iter(it.root().children_with_skips())));
        assert_eq!(leaves.as_deref(), wanted, "{grammar}\non {input:?}");
    }
    println!("done");
}
"#;

#[test]
fn the_generated_lexer_agrees_with_the_reference() {
    let mut modules = String::new();
    let mut calls = String::new();
    for (number, (lexer, mut random)) in lexers(40).enumerate() {
        let grammar = lexer.grammar();
        let code = leftmost_compiler::emit(&compile(&grammar), "leftmost".parse().unwrap());
        _ = writeln!(
            modules,
            "#[allow(deprecated, dropping_copy_types)] mod lexer{number} {{ {code} }}"
        );
        let inputs = lexer.inputs(&mut random, 60);
        let cases: Vec<_> = inputs.iter().map(|it| (it, lexer.leaves(it))).collect();
        _ = writeln!(
            calls,
            "compare({grammar:?}, lexer{number}::parse_s, &{cases:?});"
        );
    }
    for part in [
        "walk",
        "contest_",
        "keyword",
        "push_mode",
        "end_of_",
        "verdict",
        "KeptMatch :: new",
        "starts_otherwise",
        "has_sequels",
    ] {
        assert!(modules.contains(part), "no lexer has `{part}`");
    }
    let scratch = Scratch::new("lexers-with-modes", "2024", "leftmost");
    let main = format!("#![allow(dead_code)]{DRIVER}{modules}fn main() {{\n{calls}}}");
    scratch.write("src/main.rs", &main);
    assert_eq!(scratch.cargo("run").lines().count(), calls.lines().count());
}
