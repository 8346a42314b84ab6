//! How many random grammars leftmost takes, beside bison. It needs bison, and so only runs when asked for:
//! `cargo test --test suite bison -- --ignored --nocapture`.

use crate::support::random::{Grammar, Notation, Symbol};
use crate::support::{load, seeds};
use std::process::Command;

fn bison_takes(grammar: &Grammar) -> bool {
    let mut text = String::from("%expect 0\n%%\n");
    for (rule, alternatives) in grammar.0.iter().enumerate() {
        for alternative in alternatives {
            let symbols = alternative
                .elements
                .iter()
                .map(|element| match element.symbol {
                    Symbol::Letter(letter) => format!(" '{letter}'"),
                    Symbol::Rule(rule) => format!(" r{rule}"),
                });
            text += &format!("r{rule}:{};\n", symbols.collect::<String>());
        }
    }
    let path = format!("{}/random.y", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    // Without a skeleton to fill in, bison is ten times as quick.
    let output = Command::new("bison")
        .args(["-fsyntax-only", &path])
        .output()
        .expect("bison is installed");
    output.status.success()
}

#[test]
#[ignore = "it needs bison"]
fn more_grammars_are_taken_than_by_bison() {
    let grammars: Vec<Grammar> = seeds(4000)
        .map(|seed| Grammar::draw(seed, Notation::Bnf))
        .collect();
    let mut ours = 0;
    let mut bisons = 0;
    let mut missed = 0;
    for grammar in &grammars {
        let is_ours = load(&grammar.to_string()).is_some();
        let is_bisons = bison_takes(grammar);
        ours += usize::from(is_ours);
        bisons += usize::from(is_bisons);
        if is_bisons && !is_ours {
            missed += 1;
            println!(
                "only bison takes {}",
                grammar.to_string().replace('\n', " ")
            );
        }
    }
    let ll1 = grammars.iter().filter(|grammar| grammar.is_ll1()).count();
    println!(
        "of {}: {ll1} are LL(1) as written, bison takes {bisons}, leftmost {ours}, only bison {missed}",
        grammars.len()
    );
    assert!(ours > bisons);
}
