//! No text makes the compiler panic or hang. What it takes gives valid Rust, and tables that the engines can run.

#![no_main]

use leftmost_compiler::values::Recipe;
use leftmost_fuzz::{check_recovery, with_start};

libfuzzer_sys::fuzz_target!(|text: &str| {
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
    if has_no_rust && compilation.parser.is_some() {
        syn::parse2::<syn::File>(code).unwrap();
    }
    with_start(compilation, |start| {
        for sentence in start.generate(0, 8).take(2) {
            assert!(start.forest(&sentence).is_ok());
            check_recovery(&start, &sentence.chars().rev().collect::<String>());
        }
    });
});
