//! The rewritten grammar against the reference parser, on random grammars.

use crate::support::random::{Grammar, LETTERS, Notation, Random};
use crate::support::reference::Reference;
use crate::support::{compile, load, outcome, seeds, short_inputs};
use leftmost::Start;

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

/// Searches for a sentence that starts with `prefix`: by all short endings, by a query, and then by random ones.
fn can_be_finished(start: &Start<u16>, prefix: &str) -> bool {
    let is_sentence = |ending: &str| {
        let next = start.complete(&format!("{prefix}{ending}"));
        next.is_ok_and(|tokens| tokens.iter().any(|token| token.literal().is_none()))
    };
    let is_viable = |ending: &str| start.complete(&format!("{prefix}{ending}")).is_ok();
    let mut random = Random(0);
    let mut wander = || {
        let mut ending = String::new();
        while ending.len() < 80 && !is_sentence(&ending) {
            let next = start.complete(&format!("{prefix}{ending}")).unwrap();
            assert!(!next.is_empty(), "nothing can follow {prefix}{ending}");
            ending += next[random.below(next.len())].literal().unwrap();
        }
        ending
    };
    let has_short_ending = |limit| {
        let endings = short_inputs(LETTERS, limit, is_viable);
        endings.iter().any(|ending| is_sentence(ending))
    };
    let fits_a_query = || {
        let pattern: String = prefix.chars().map(|it| format!("\"{it}\" ")).collect();
        let matches = start.query(&format!("{pattern}_*")).unwrap();
        let mut sentences = matches.sentences().take(100).flatten();
        sentences.any(|text| text.strip_prefix(prefix).is_some_and(is_sentence))
    };
    [10, 1000].into_iter().any(has_short_ending)
        || fits_a_query()
        || (0..5000).any(|_| is_sentence(&wander()))
}

fn is_said(words: &str, grammar: &str) -> bool {
    let diagnostics = compile(grammar).diagnostics;
    (diagnostics.iter()).any(|each| each.message.contains(words))
}

#[test]
fn a_start_that_greedy_leaves_nothing_beside_an_empty_phrase_or_a_mark_compiles_with_a_warning() {
    for grammar in [
        r#"pub s ::= u t "b"; t ::= #[greedy] "a" "b"*; u ::= () | "c";"#,
        r#"pub s ::= u t "b"; t ::= #[greedy] "a" "b"+; #[general] u ::= "c";"#,
    ] {
        assert!(
            load(grammar).is_some() && is_said("matches nothing", grammar),
            "{grammar}"
        );
    }
}

#[test]
fn a_greedy_else_needs_no_scan_however_it_is_written() {
    for grammar in [
        r#"pub s ::= #[greedy] "if" s ("else" s)? | "x";"#,
        r#"pub s ::= "if" s | #[greedy] "if" s "else" s | "x";"#,
        r#"pub s ::= "if" "c"+ s | #[greedy] "if" "c"+ s "else" s | "while" s | "{" s* "}";"#,
        r#"pub s ::= short | long | "while" s | "x"; short ::= "if" s; long ::= #[greedy] "if" s "else" s;"#,
    ] {
        let descent = compile(grammar).parser.and_then(|it| it.predictive);
        assert!(
            descent.is_some_and(|it| !it.automaton.has_forks()),
            "{grammar}"
        );
    }
}

#[test]
fn greedy_keeps_true_trees_and_leaves_no_dead_end() {
    let mut trees = 0;
    for grammar in seeds(1000).map(|seed| Grammar::draw(seed, Notation::WithGreedy)) {
        let text = grammar.to_string();
        let has_warning = || is_said("matches nothing", &text) || is_said("two readings", &text);
        let Some(start) = load(&text).filter(|_| !has_warning()) else {
            continue;
        };
        let reference = Reference::new(&grammar);
        for input in short_inputs(LETTERS, 20, |prefix| start.complete(prefix).is_ok()) {
            let tree = outcome(&start, &input);
            if !tree.starts_with("error") {
                trees += 1;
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
    assert!(trees > 500, "only {trees} trees");
}
