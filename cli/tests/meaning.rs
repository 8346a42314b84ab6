//! The command on random grammars against the exact reference.

#[allow(dead_code)]
#[path = "../../tests/suite/support/random.rs"]
mod random;
#[allow(dead_code, unused_imports)]
#[path = "../../tests/reference/mod.rs"]
mod reference;

use reference::{Grammar, Judged, Trial, Verdict};
use std::fs;
use std::process::Command;

const GRAMMAR: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/meaning.bnf");
const INPUT: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/meaning.txt");

/// Whether it succeeds, and what it prints.
fn run(arguments: &[&str]) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_leftmost"));
    let output = command
        .args(arguments)
        .env_remove("CLICOLOR_FORCE")
        .output()
        .unwrap();
    let text = if output.status.success() {
        output.stdout
    } else {
        output.stderr
    };
    (output.status.success(), String::from_utf8(text).unwrap())
}

fn check(grammar: &str, Judged { input, verdict, .. }: &Judged) {
    fs::write(INPUT, input).unwrap();
    let (succeeds, text) = run(&["parse", "--show", "sexp", GRAMMAR, INPUT]);
    let fits = match verdict {
        Verdict::Tree {
            is_ambiguous: true, ..
        } => !succeeds && text.contains("ambiguous input"),
        Verdict::Tree { first, .. } => succeeds && text == first.replace("ID:", "") + "\n",
        Verdict::Error { at, .. } => {
            let lines: Vec<_> = input[..*at].split('\n').collect();
            let (line, column) = (lines.len(), lines[lines.len() - 1].len() + 1);
            !succeeds && text.contains(&format!("meaning.txt:{line}:{column}\n"))
        }
    };
    assert!(fits, "{text}\nis not {verdict} for {input:?} in\n{grammar}");
}

#[test]
fn the_command_gives_the_one_answer() {
    let effort = std::env::var("LEFTMOST_EFFORT").map_or(1, |text| text.parse().unwrap());
    let mut checked = 0;
    for seed in 0..40 * effort {
        let mut random = random::Random(seed);
        let trial = Trial::draw(4, &mut |bound| random.below(bound));
        for addition in ["", Grammar::FOR_EARLEY] {
            let grammar = format!("{}{addition}", trial.grammar);
            fs::write(GRAMMAR, &grammar).unwrap();
            let (is_taken, errors) = run(&["check", GRAMMAR]);
            assert!(is_taken || trial.grammar.may_be_refused(), "{errors}");
            for judged in trial.judged.iter().filter(|_| is_taken) {
                check(&grammar, judged);
                checked += 1;
            }
        }
    }
    assert!(checked > 100, "only {checked} inputs were checked");
}
