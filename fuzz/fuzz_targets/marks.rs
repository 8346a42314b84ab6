//! A grammar with marks answers as a backtracking parser does. The bytes are the choices that draw it and its inputs.

#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../tests/marked/mod.rs"]
mod marked;

use marked::{Grammar, Reference, check_engines};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.iter();
    let below = &mut |bound| bytes.next().map_or(0, |&byte| usize::from(byte) % bound);
    let grammar = Grammar::draw(below);
    let reference = Reference::new(&grammar);
    let inputs = reference.inputs(4, below);
    let compilation = leftmost_compiler::compile(grammar.to_string().parse().unwrap());
    assert!(compilation.parser.is_some() || grammar.may_be_refused(), "refused:\n{grammar}");
    leftmost_fuzz::with_start(compilation, |start| {
        for input in &inputs {
            if let Err(fault) = check_engines(&start, &reference, input) {
                panic!("{fault}\nfor {input:?} in\n{grammar}");
            }
            leftmost_fuzz::check_recovery(&start, input);
        }
    });
});
