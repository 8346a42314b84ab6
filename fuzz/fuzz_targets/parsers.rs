//! The generated code, the predictive engine and Earley's parser agree on any text.

#![no_main]

use leftmost::__private::parse_tree;
use leftmost_fuzz::{assert_same, json, lua, outcome};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let generated = outcome(json::parse_value(input).as_ref());
    assert_same(
        generated.clone(),
        outcome(parse_tree(&json::VALUE, input).as_ref()),
    );
    assert_same(
        generated,
        outcome(json::general::parse_value(input).as_ref()),
    );

    let generated = lua::parse_chunk(input);
    assert_same(
        outcome(generated.as_ref()),
        outcome(parse_tree(&lua::CHUNK, input).as_ref()),
    );
    // `#[greedy]` only chooses among trees for Earley's parser, which may so take more.
    let general = lua::general::parse_chunk(input);
    match generated {
        Ok(tree) => assert_same(outcome(Ok(&tree)), outcome(general.as_ref())),
        Err(error) if error.kind() == leftmost::ErrorKind::Syntax => {
            assert!(general.err().is_none_or(
                |later| later.span().start >= error.span().start || later.expected().is_empty()
            ));
        }
        Err(_) => {}
    }
});
