//! A grammar answers as the exact reference does. The bytes are the choices that draw it and its inputs.

#![no_main]

use leftmost_fuzz::reference::{Grammar, Trial, check_engines};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let trial = Trial::draw(4, &mut leftmost_fuzz::numbers(bytes));
    for addition in ["", Grammar::FOR_EARLEY] {
        let grammar = format!("{}{addition}", trial.grammar);
        let compilation = leftmost_compiler::compile(grammar.parse().unwrap());
        let is_taken = compilation.parser.is_some();
        assert!(
            is_taken || trial.grammar.may_be_refused(),
            "refused:\n{grammar}"
        );
        leftmost_fuzz::with_start(compilation, |start| {
            for judged in &trial.judged {
                if let Err(fault) = check_engines(&start, judged) {
                    panic!("{fault}\nfor {:?} in\n{grammar}", judged.input);
                }
                leftmost_fuzz::check_recovery(&start, &judged.input);
            }
        });
    }
});
