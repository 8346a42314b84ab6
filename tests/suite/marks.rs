//! Every path of a grammar with random marks, against a backtracking parser.

use crate::marked::{Grammar, Reference, check_engines, outcome};
use crate::support::phrase::check_phrase;
use crate::support::random::Random;
use crate::support::scratch::Scratch;
use crate::support::{compile, load, seeds};

struct Trial {
    grammar: Grammar,
    reference: Reference,
    inputs: Vec<String>,
}

fn draw(seed: u64) -> Trial {
    let mut random = Random(seed);
    let below = &mut |bound| random.below(bound);
    let grammar = Grammar::draw(below);
    let reference = Reference::new(&grammar);
    let inputs = reference.inputs(12, below);
    Trial {
        grammar,
        reference,
        inputs,
    }
}

#[test]
fn the_engines_keep_the_order() {
    let mut chosen = 0;
    for trial in seeds(500).map(draw) {
        let grammar = &trial.grammar;
        let Some(start) = load(&grammar.to_string()) else {
            assert!(grammar.may_be_refused(), "refused:\n{grammar}");
            continue;
        };
        for input in &trial.inputs {
            if let Err(fault) = check_engines(&start, &trial.reference, input) {
                panic!("{fault}\nfor {input:?} in\n{grammar}");
            }
            let is_parsed = start.tree(input).errors.is_empty();
            let has_several = |forest: leftmost::Forest<'_, _>| forest.count().to_u64() != Some(1);
            chosen += usize::from(is_parsed && start.forest(input).is_ok_and(has_several));
        }
    }
    assert!(chosen > 200, "the order chose only {chosen} times");
}

/// Each input alone, before text that is no token, and before the next one.
fn continued(inputs: &[String]) -> Vec<String> {
    let pairs = inputs.iter().zip(inputs.iter().cycle().skip(1));
    let texts = pairs.map(|(one, next)| [one.clone(), format!(" {one} ?"), format!("{one}{next}")]);
    texts.flatten().collect()
}

#[test]
fn a_phrase_ends_at_the_first_token_that_cannot_go_on() {
    use leftmost::__private::{parse_tree, spanned_tree};
    let mut whole_phrases = 0;
    for trial in seeds(300).map(draw) {
        let grammar = &trial.grammar;
        let Some(start) = load(&grammar.to_string()) else {
            continue;
        };
        for input in continued(&trial.inputs) {
            let phrase = |text, at| parse_tree(&start.at(at), text).map(spanned_tree);
            let parts = check_phrase("é?\n", &input, |text| parse_tree(&start, text), phrase);
            if let Some([phrase, gap]) =
                parts.unwrap_or_else(|fault| panic!("{fault}\nin {grammar}"))
            {
                assert_eq!([phrase.trim(), gap.trim()], [phrase, ""], "{grammar}");
                whole_phrases += 1;
            }
        }
    }
    assert!(whole_phrases > 2000, "only {whole_phrases} phrases");
}

/// Prints three lines for each input: by `parse_*` into a tree, by `parse_*` with actions, and by `recover_*`.
/// It also checks `parse_*_at`.
fn module(trial: &Trial) -> String {
    let partial = |grammar: String| grammar.replace("pub r0", "#[partial] pub r0");
    format!(
        "mod tree {{ leftmost::grammar! {{\n{}\n}} }}
        mod value {{ leftmost::grammar! {{\n{}\n}} }}
        pub fn run() {{
            for input in {:?} {{
                crate::print_tree(tree::parse_r0(input));
                crate::print_value(|log| value::parse_r0(input, log));
                crate::print_value(|log| crate::first_error(value::recover_r0(input, log)));
            }}
            for input in {:?} {{
                crate::check_phrases(input, tree::parse_r0, tree::parse_r0_at, value::parse_r0, value::parse_r0_at);
            }}
        }}",
        partial(trial.grammar.to_string()),
        partial(trial.grammar.with_actions()),
        trial.inputs,
        continued(&trial.inputs)
    )
}

#[test]
fn generated_code_keeps_the_order() {
    let scratch = Scratch::new("marks", "2024", "leftmost");
    let mut main = include_str!("../marked/driver.rs").to_owned();
    main += include_str!("support/phrase.rs");
    let mut calls = String::new();
    let mut taken = Vec::new();
    for seed in seeds(30) {
        let trial = draw(seed);
        let text = trial.grammar.to_string();
        // A warning, as for a needless `#[greedy]`, would fail the build.
        let is_clean = |text: &str| compile(text).diagnostics.iter().count() == 0;
        if is_clean(&text) && is_clean(&trial.grammar.with_actions()) {
            scratch.write(&format!("src/seed_{seed}.rs"), module(&trial));
            main += &format!("mod seed_{seed};\n");
            calls += &format!("seed_{seed}::run();\n");
            taken.push((load(&text).unwrap(), trial));
        }
    }
    assert!(taken.len() >= 10, "only {} grammars", taken.len());
    scratch.write("src/main.rs", format!("{main}fn main() {{ {calls} }}"));
    let output = scratch.cargo("run");
    let mut lines = output.lines();
    for (start, trial) in &taken {
        for input in &trial.inputs {
            let tree = outcome(start, input);
            let verdict = trial.reference.verdict(input);
            let case = format!("{input:?} in\n{}", trial.grammar);
            assert!(
                verdict.allows(&tree),
                "{tree} is not {verdict:?} for {case}"
            );
            let value = tree.replace("ID:", "");
            let found: Vec<&str> = lines.by_ref().take(3).collect();
            assert_eq!(found, [&tree, &value, &value], "{case}");
        }
    }
}
