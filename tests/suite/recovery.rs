//! What recovery promises for any grammar and any input.

use crate::support::random::{Grammar, Notation, Random};
use crate::support::reference::Reference;
use crate::support::{compile, describe, load, outcome, seeds};
use leftmost::{Node, Start};

/// The text of the leaves, with what lies between them.
fn text(node: Node<'_, '_, u16>) -> String {
    if node.is_token() {
        node.text().to_owned()
    } else {
        node.children_with_skips().map(text).collect()
    }
}

/// The kind of what recovery gave up on.
const ERROR: u16 = 2;

/// The grammar with a named token for each letter, so that the tree says which one is missing.
fn with_names(grammar: &Grammar) -> String {
    format!(r#"token A = "a"; token B = "b"; token C = "c"; skip " "; {grammar}"#)
}

fn check(start: &Start<u16>, source: &str, input: &str, is_sentence: impl Fn(&str) -> bool) {
    let recovered = start.tree(input);
    let tree = recovered
        .value
        .unwrap_or_else(|| panic!("no tree for {input:?} in\n{source}"));
    assert_eq!(text(tree.root()), input, "{tree:?} in\n{source}");
    let first = recovered
        .errors
        .first()
        .map_or_else(|| tree.sexp().to_string(), describe);
    assert_eq!(first, outcome(start, input), "{input:?} in\n{source}");
    assert!(
        recovered
            .errors
            .is_sorted_by(|a, b| a.span().start < b.span().start),
        "{input:?} in\n{source}"
    );
    let tokens = tree
        .root()
        .descendants()
        .filter(|node| node.is_token() && node.kind() != ERROR);
    let repaired: String = tokens
        .map(|token| ['a', 'b', 'c'][usize::from(token.kind() - ERROR - 1)])
        .collect();
    assert!(
        is_sentence(&repaired),
        "{input:?} became {repaired:?} in\n{source}"
    );
}

#[test]
fn any_input_gives_a_lossless_tree_of_a_sentence() {
    let mut checked = 0;
    for seed in seeds(450) {
        let notation =
            [Notation::Bnf, Notation::WithSuffixes, Notation::WithGreedy][seed as usize % 3];
        let grammar = Grammar::draw(seed, notation);
        let mut random = Random(seed);
        let source = if seed % 4 == 0 {
            format!("#![general] {}", with_names(&grammar))
        } else {
            with_names(&grammar)
        };
        let Some(start) = load(&source) else { continue };
        // Where `#[greedy]` leaves no sentence, the compiler says so, and no repair can make one.
        let warnings = compile(&source).diagnostics;
        if warnings
            .iter()
            .any(|it| it.message.contains("`r0` matches nothing"))
        {
            continue;
        }
        let reference = Reference::new(&grammar);
        for input in (0..12).map(|_| random.text("aaabbbccc ?", 12)) {
            check(&start, &source, &input, |repaired| {
                repaired.len() > 29 || reference.accepts(repaired)
            });
            checked += 1;
        }
    }
    assert!(checked > 1500, "only {checked} inputs");
}

#[test]
fn alternatives_with_error_keep_those_promises() {
    let mut taken = 0;
    for seed in seeds(300) {
        let grammar = Grammar::draw(seed, Notation::WithSuffixes);
        let mut random = Random(seed);
        let alternative = random.pick(&["| error;", "| error \"c\";", "| \"a\" error \"b\";"]);
        let mut source = with_names(&grammar);
        let end = source
            .match_indices(";\n")
            .nth(random.below(grammar.0.len()))
            .unwrap()
            .0;
        source.replace_range(end..=end, alternative);
        source.insert_str(0, if seed % 4 == 0 { "#![general]" } else { "" });
        let Some(start) = load(&source) else { continue };
        (0..12).for_each(|_| check(&start, &source, &random.text("aaabbbccc ?", 12), |_| true));
        taken += 1;
    }
    assert!(taken > 75, "only {taken} grammars were taken");
}

#[test]
fn one_wrong_token_in_lua_mostly_gives_one_error() {
    let source = include_str!("../grammars/lua.bnf");
    assert_eq!(compile(source).diagnostics.iter().count(), 0);
    let start = load(source).unwrap();
    let mut random = Random(1);
    let words: Vec<&str> = include_str!("../grammars/sample.lua")
        .split_whitespace()
        .collect();
    let mutant = |_| {
        let mut changed = words.clone();
        let at = random.below(words.len());
        changed.splice(
            at..at + random.below(2),
            (random.below(2) == 0).then(|| random.pick(&words)),
        );
        start.tree(&changed.join(" ")).errors.len()
    };
    let counts: Vec<usize> = seeds(200)
        .map(mutant)
        .filter(|&errors| errors > 0)
        .collect();
    let single = counts.iter().filter(|&&errors| errors == 1).count();
    assert!(
        counts.len() > 80 && single * 100 >= counts.len() * 95,
        "{single} of {}",
        counts.len()
    );
}

#[test]
fn errors_are_capped() {
    let start = load(include_str!("../grammars/json.bnf")).unwrap();
    let input = format!("[{}0]", "1 2, 3, 4, ".repeat(500));
    let recovered = start.tree(&input);
    assert_eq!(
        (
            recovered.errors.len(),
            text(recovered.value.unwrap().root())
        ),
        (100, input.clone())
    );
}
