//! The rewritten grammar against the reference parser, on random grammars.

use crate::support::random::{Grammar, LETTERS, Notation};
use crate::support::reference::Reference;
use crate::support::{compile, load, outcome, seeds, short_inputs};
use leftmost::Start;
use std::collections::HashSet;

fn agrees_with_the_reference(notation: Notation, count: u64) {
    let mut taken = 0;
    for grammar in seeds(count).map(|seed| Grammar::draw(seed, notation)) {
        let Some(start) = load(&grammar.to_string()) else {
            continue;
        };
        let reference = Reference::new(&grammar);
        taken += 1;
        for input in short_inputs(LETTERS, 60, |prefix| reference.is_viable(prefix)) {
            let wanted = match reference.trees(&input).as_deref() {
                Ok([]) => reference.error(&input),
                Ok([only]) => only.clone(),
                _ => panic!("{input:?} has several trees in\n{grammar}"),
            };
            assert_eq!(outcome(&start, &input), wanted, "{input:?} in\n{grammar}");
        }
    }
    assert!(taken > count / 5, "only {taken} grammars were taken");
}

#[test]
fn plain_bnf_agrees_with_the_reference() {
    agrees_with_the_reference(Notation::Bnf, 2000);
}

#[test]
fn options_and_repeats_agree_with_the_reference() {
    agrees_with_the_reference(Notation::WithSuffixes, 1000);
}

#[test]
fn every_grammar_that_is_ll1_as_written_is_taken() {
    let grammars = seeds(6000)
        .map(|seed| Grammar::draw(seed, Notation::Bnf))
        .filter(Grammar::is_ll1);
    assert!(
        grammars
            .inspect(|grammar| assert!(load(&grammar.to_string()).is_some(), "{grammar}"))
            .count()
            > 500
    );
}

#[test]
fn the_rewriting_never_fails_its_own_proof() {
    for grammar in seeds(1000).map(|seed| Grammar::draw(seed, Notation::WithGreedy)) {
        assert!(
            compile(&grammar.to_string())
                .diagnostics
                .iter()
                .all(|each| !each.message.contains("bug")),
            "{grammar}"
        );
    }
}

/// Searches breadth first for a sentence that starts with `prefix`.
fn can_be_finished(start: &Start<u16>, prefix: &str) -> bool {
    let mut prefixes = HashSet::from([prefix.to_owned()]);
    while !prefixes.is_empty()
        && prefixes.len() < 50_000
        && prefixes.iter().all(|each| each.len() < 80)
    {
        for prefix in std::mem::take(&mut prefixes) {
            for next in start.complete(&prefix).unwrap() {
                let Some(letter) = next.literal() else {
                    return true;
                };
                prefixes.insert(format!("{prefix}{letter}"));
            }
        }
    }
    prefixes.len() >= 50_000
}

#[test]
fn greedy_keeps_true_trees_and_leaves_no_dead_end() {
    for grammar in seeds(1000).map(|seed| Grammar::draw(seed, Notation::WithGreedy)) {
        let Some(start) = load(&grammar.to_string()) else {
            continue;
        };
        let reference = Reference::new(&grammar);
        for input in short_inputs(LETTERS, 20, |prefix| start.complete(prefix).is_ok()) {
            let tree = outcome(&start, &input);
            if !tree.starts_with("error") {
                assert!(
                    reference.trees(&input).unwrap().contains(&tree),
                    "{input:?} gives {tree} in\n{grammar}"
                );
            }
            assert!(
                start.complete(&input).is_err() || can_be_finished(&start, &input),
                "{input:?} in\n{grammar}"
            );
        }
    }
}
