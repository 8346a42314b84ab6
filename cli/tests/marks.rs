//! The command on random grammars with marks, against a backtracking parser.

#[allow(dead_code, unused_imports)]
#[path = "../../tests/marked/mod.rs"]
mod marked;
#[allow(dead_code)]
#[path = "../../tests/suite/support/random.rs"]
mod random;

use marked::{Grammar, Reference, Verdict};
use std::fs;
use std::process::Command;

const GRAMMAR: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/marks.bnf");
const INPUT: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/marks.txt");

#[test]
fn the_command_keeps_the_order() {
    let effort = std::env::var("LEFTMOST_EFFORT").map_or(1, |text| text.parse().unwrap());
    let mut judged = 0;
    for seed in 0..40 * effort {
        let mut random = random::Random(seed);
        let below = &mut |bound| random.below(bound);
        let grammar = Grammar::draw(below);
        if grammar.may_be_refused() {
            continue;
        }
        fs::write(GRAMMAR, grammar.to_string()).unwrap();
        let reference = Reference::new(&grammar);
        for input in reference.inputs(4, below) {
            let (code, wanted) = match reference.verdict(&input) {
                Verdict::Tree {
                    is_ambiguous: true, ..
                } => (1, "ambiguous".to_owned()),
                Verdict::Tree { first, .. } => (0, first.replace("ID:", "") + "\n"),
                Verdict::Error { at, .. } => (1, format!("marks.txt:1:{}\n", at + 1)),
                _ => continue,
            };
            fs::write(INPUT, &input).unwrap();
            let output = Command::new(env!("CARGO_BIN_EXE_leftmost"))
                .args(["parse", "--show", "sexp", GRAMMAR, INPUT])
                .env_remove("CLICOLOR_FORCE")
                .output()
                .unwrap();
            let text = if code == 0 {
                output.stdout
            } else {
                output.stderr
            };
            let text = String::from_utf8(text).unwrap();
            assert!(
                output.status.code() == Some(code) && text.contains(&wanted),
                "{text}\nlacks {wanted} for {input:?} in\n{grammar}"
            );
            judged += 1;
        }
    }
    assert!(judged > 40, "only {judged} inputs were judged");
}
