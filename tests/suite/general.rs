//! Earley's parser, forests and questions about a language, against brute force.

use crate::operators::Table;
use crate::support::random::{Grammar, LETTERS, Notation, Random};
use crate::support::reference::{Infinite, Reference};
use crate::support::{describe, load, outcome, seeds, short_inputs};
use leftmost::{ErrorKind, Start};
use std::collections::HashSet;
use std::fmt::Display;

/// With a start rule that no parse meets and that derives itself, so that the whole grammar goes to Earley's parser.
pub fn for_earley(grammar: impl Display) -> Start<u16> {
    load(&format!("#![general] {grammar} pub cycle ::= cycle | ();")).unwrap()
}

fn draw(seed: u64) -> Grammar {
    Grammar::draw(
        seed,
        if seed.is_multiple_of(3) {
            Notation::WithSuffixes
        } else {
            Notation::Bnf
        },
    )
}

fn all_texts(longest: usize) -> Vec<String> {
    short_inputs(LETTERS, usize::MAX, |prefix| prefix.len() < longest)
}

#[test]
fn forests_hold_exactly_the_trees() {
    let mut infinite = 0;
    let mut ambiguous = 0;
    for grammar in seeds(500).map(draw) {
        let start = for_earley(&grammar);
        let reference = Reference::new(&grammar);
        for input in short_inputs(LETTERS, 30, |prefix| {
            prefix.len() < 5 && reference.is_viable(prefix)
        }) {
            let forest = match start.forest(&input) {
                Ok(forest) => forest,
                Err(error) => {
                    assert!(!reference.accepts(&input), "{input:?} in\n{grammar}");
                    assert_eq!(
                        describe(&error),
                        reference.error(&input),
                        "{input:?} in\n{grammar}"
                    );
                    continue;
                }
            };
            if forest.count().to_u64().is_some_and(|count| count > 500) {
                continue;
            }
            let mut trees: Vec<String> = forest
                .trees()
                .take(if forest.count().is_infinite() { 8 } else { 501 })
                .map(|tree| tree.sexp().to_string())
                .collect();
            trees.sort();
            if forest.count().is_infinite() {
                assert_eq!(
                    (reference.trees(&input), trees.len()),
                    (Err(Infinite), 8),
                    "{input:?} in\n{grammar}"
                );
                infinite += 1;
            } else {
                assert_eq!(forest.count().to_u64(), Some(trees.len() as u64));
                assert_eq!(
                    Ok(&trees),
                    reference.trees(&input).as_ref(),
                    "{input:?} in\n{grammar}"
                );
                ambiguous += usize::from(trees.len() > 1);
            }
            let wanted = if trees.len() == 1 {
                &trees[0]
            } else {
                "Ambiguous"
            };
            assert_eq!(outcome(&start, &input), wanted, "{input:?} in\n{grammar}");
        }
    }
    assert!(
        infinite > 100 && ambiguous > 100,
        "{infinite} infinite and {ambiguous} ambiguous"
    );
}

#[test]
fn levels_agree_with_a_pratt_parser() {
    for (seed, table) in seeds(60).map(|seed| (seed, Table::draw(seed))) {
        let start = for_earley(table.grammar());
        for input in table.inputs(seed) {
            assert_eq!(
                outcome(&start, &input),
                table.outcome(&input),
                "{input:?} in {}",
                table.grammar()
            );
        }
    }
}

/// A pattern, and the same as a test of a text.
type Pattern = (&'static str, fn(&str) -> bool);

const PATTERNS: [Pattern; 5] = [
    ("_ _ _", |text| text.len() == 3),
    ("_*", |_| true),
    (r#"!"a"* "a" !"a"*"#, |text| text.matches('a').count() == 1),
    (r#"_* ("b" | "a" "a") _?"#, |text| {
        [text, &text[..text.len().saturating_sub(1)]]
            .iter()
            .any(|each| each.ends_with('b') || each.ends_with("aa"))
    }),
    (r#"_ ** "c""#, |text| {
        text.is_empty()
            || text.len() % 2 == 1 && text.bytes().skip(1).step_by(2).all(|byte| byte == b'c')
    }),
];

#[test]
fn an_intersection_is_the_filtered_language() {
    const LONGEST: usize = 4;
    for seed in seeds(250) {
        let grammar = draw(seed);
        let (pattern, fits) = PATTERNS[seed as usize % PATTERNS.len()];
        let start = load(&format!(
            r#"#![general] token A = "a"; token B = "b"; token C = "c"; {grammar}"#
        ))
        .unwrap();
        let matches = start.query(pattern).unwrap();
        let reference = Reference::new(&grammar);
        let mut found: Vec<String> = matches
            .sentences()
            .map(Result::unwrap)
            .take_while(|text| text.len() <= LONGEST)
            .collect();
        assert!(
            found.is_sorted_by_key(String::len),
            "{pattern} in\n{grammar}"
        );
        found.sort_by_key(|text| (text.len(), text.clone()));
        let wanted: Vec<String> = all_texts(LONGEST)
            .into_iter()
            .filter(|text| fits(text) && reference.accepts(text))
            .collect();
        assert_eq!(found, wanted, "{pattern} in\n{grammar}");
        if pattern == "_ _ _" {
            let count = wanted
                .iter()
                .map(|text| start.forest(text).unwrap().count().to_u64())
                .sum::<Option<u64>>();
            assert_eq!(matches.count().to_u64(), count, "{grammar}");
        }
    }
}

fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.iter().enumerate() {
            let best = (diagonal + usize::from(x != y))
                .min(row[j] + 1)
                .min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}

#[test]
fn a_correction_has_the_fewest_edits() {
    for seed in seeds(120) {
        let grammar = draw(seed);
        let mut random = Random(seed);
        let start = load(&format!(
            r#"#![general] token A = "a"; token B = "b"; token C = "c"; {grammar}"#
        ))
        .unwrap();
        let input = random.text(LETTERS, 4);
        let reference = Reference::new(&grammar);
        let correction = start.correct(&input).unwrap();
        assert!(
            correction.text.len() > 29 || reference.accepts(&correction.text),
            "{input:?} in\n{grammar}"
        );
        assert_eq!(
            edit_distance(input.as_bytes(), correction.text.as_bytes()),
            correction.edits,
            "{input:?} in\n{grammar}"
        );
        let mut nearer = all_texts(5)
            .into_iter()
            .filter(|text| edit_distance(input.as_bytes(), text.as_bytes()) < correction.edits);
        assert_eq!(
            nearer.find(|text| reference.accepts(text)),
            None,
            "{input:?} in\n{grammar}"
        );
    }
}

#[test]
fn random_sentences_parse_and_repeat_with_their_seed() {
    for source in [
        include_str!("../grammars/json.bnf"),
        include_str!("../grammars/lua.bnf"),
    ] {
        let start = load(source).unwrap();
        let sentences: Vec<String> = start.generate(7, 30).take(60).collect();
        for sentence in &sentences {
            let tree = start.tree(sentence);
            assert!(tree.errors.is_empty(), "{sentence}");
            assert!(
                tree.value
                    .unwrap()
                    .root()
                    .descendants()
                    .filter(|node| node.is_token())
                    .count()
                    <= 30,
                "{sentence}"
            );
        }
        assert!(
            sentences.iter().collect::<HashSet<_>>().len() > 25,
            "{sentences:#?}"
        );
        assert!(
            start.generate(7, 30).take(60).eq(sentences.iter().cloned())
                && !start.generate(8, 30).take(60).eq(sentences)
        );
    }
    for grammar in seeds(200).map(draw) {
        let start = load(&format!("#![general] {grammar}")).unwrap();
        let reference = Reference::new(&grammar);
        assert_eq!(
            start
                .generate(1, 10)
                .take(5)
                .filter(|text| text.len() > 29 || reference.accepts(text))
                .count(),
            5,
            "{grammar}"
        );
    }
}

#[test]
fn a_faulty_pattern_is_an_error_at_its_place() {
    let start = load(include_str!("../grammars/json.bnf")).unwrap();
    for (pattern, at) in [
        (r#""[" value"#, 4),
        ("(_ _", 4),
        ("_ )", 2),
        (r#""nil""#, 0),
        ("! é", 2),
        (&"(".repeat(1000), 64),
    ] {
        let error = start.query(pattern).unwrap_err();
        assert_eq!(
            (error.kind(), error.span().start),
            (ErrorKind::Pattern, at),
            "{pattern}"
        );
    }
    assert_eq!(
        start
            .query(&format!("_* NUMBER {}", "_ ".repeat(12)))
            .unwrap_err()
            .kind(),
        ErrorKind::TooLarge
    );
}
