//! The macro's output in crates with other editions, lints and names.

use crate::support::scratch::{ROOT, Scratch};
use std::process::Command;

const LIBRARY: &str = include_str!("../cases/strict.rs");

#[test]
fn the_output_is_clean_in_each_edition_without_std_and_under_another_name() {
    let has_clippy = Command::new(env!("CARGO"))
        .args(["clippy", "--version"])
        .output()
        .unwrap()
        .status
        .success();
    for edition in ["2018", "2021", "2024"] {
        let scratch = Scratch::new(&format!("edition-{edition}"), edition, "renamed");
        scratch.write("src/lib.rs", LIBRARY);
        scratch.cargo(if has_clippy { "clippy" } else { "check" });
    }
}

#[test]
fn a_grammar_always_expands_to_the_same_code() {
    let expand = || {
        leftmost_compiler::expand(
            concat!("leftmost;", include_str!("../grammars/lua.bnf"))
                .parse()
                .unwrap(),
        )
        .to_string()
    };
    let code = expand();
    assert!(code.contains("fn prefixexp") && !code.contains("unsafe"));
    assert!(code == std::thread::spawn(expand).join().unwrap());
}

#[test]
fn compile_errors() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}

#[test]
fn an_error_is_small_and_works_with_other_crates() {
    leftmost::grammar! { pub s ::= "(" "a" ")"; }
    let error = parse_s("(a").unwrap_err();
    assert_eq!(size_of_val(&error), size_of::<usize>());
    let boxed: Box<dyn std::error::Error + Send + Sync + 'static> = error.into();
    assert_eq!(
        boxed.to_string(),
        "expected \")\", found end of input at line 1, column 3"
    );
}

#[test]
fn the_optional_features_work() {
    let output = Command::new(env!("CARGO"))
        .args(["test", "--test", "optional"])
        .args(["--features", "leftmost-tests/optional"])
        .current_dir(ROOT)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}{}",
        String::from_utf8_lossy(&output.stderr),
        String::from_utf8_lossy(&output.stdout)
    );
}
