//! No text makes the compiler panic or hang. What it takes gives valid Rust, and tables that the engines can run.
//!
//! Random bytes seldom get past the syntax. So those that are no UTF-8 draw a well-formed grammar instead.

#![no_main]

use leftmost_compiler::model::values::Recipe;
use leftmost_fuzz::reference::Grammar;
use leftmost_fuzz::{check_recovery, numbers, with_start};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match str::from_utf8(bytes) {
    Ok(text) => check(text, false),
    Err(_) => {
        let grammar = Grammar::draw(&mut numbers(bytes));
        check(&grammar.to_string(), true);
        check(&grammar.with_actions(), true);
    }
});

fn check(text: &str, is_drawn: bool) {
    let Ok(tokens) = text.parse() else { return };
    let compilation = leftmost_compiler::compile(tokens);
    let code = leftmost_compiler::emit(&compilation, "leftmost".parse().unwrap());
    let has_action = compilation
        .values
        .recipes
        .iter()
        .any(|recipe| matches!(recipe, Recipe::Action { .. }));
    let has_no_rust = !has_action
        && !["extern", "with", "pub(", "pub (", "#", "->"]
            .iter()
            .any(|word| text.contains(word));
    if (is_drawn || has_no_rust) && compilation.parser.is_some() {
        syn::parse2::<syn::File>(code).unwrap();
    }
    with_start(compilation, |start| {
        for sentence in start.generate(0, 8).take(2) {
            assert!(start.forest(&sentence).is_ok());
            check_recovery(&start, &sentence.chars().rev().collect::<String>());
        }
    });
}
