//! Every path of a random grammar against the exact reference.

use crate::reference::{Grammar, Judged, Trial, Verdict, check_engines};
use crate::support::phrase::check_phrase;
use crate::support::random::Random;
use crate::support::scratch::Scratch;
use crate::support::{compile, load, seeds};

fn draw(seed: u64) -> Trial {
    let mut random = Random(seed);
    Trial::draw(10, &mut |bound| random.below(bound))
}

fn inputs(trial: &Trial) -> Vec<String> {
    trial.judged.iter().map(|it| it.input.clone()).collect()
}

#[test]
fn the_engines_give_the_one_answer() {
    let (mut judged, mut unjudged, mut chosen) = (0, 0, 0);
    for trial in seeds(500).map(draw) {
        let grammar = trial.grammar.to_string();
        // Beside a rule for Earley's parser a conflict is only a warning, so that checks the refused grammars too.
        let for_earley = format!("{grammar}{}", Grammar::FOR_EARLEY);
        for (text, may_be_refused) in [
            (grammar, trial.grammar.may_be_refused()),
            (
                for_earley,
                trial.grammar.may_be_refused() && trial.grammar.has_guards(),
            ),
        ] {
            let Some(start) = load(&text) else {
                assert!(may_be_refused || has_an_obstacle(&text), "refused:\n{text}");
                continue;
            };
            for judged in &trial.judged {
                if let Err(fault) = check_engines(&start, judged) {
                    panic!("{fault}\nfor {:?} in\n{text}", judged.input);
                }
            }
        }
        let has_a_choice = |it: &&Judged| matches!(it.verdict, Verdict::Tree { is_ambiguous: false, count, .. } if count != Some(1));
        chosen += trial.judged.iter().filter(has_a_choice).count();
        judged += trial.judged.len();
        unjudged += trial.unjudged;
    }
    assert!(chosen > 100, "the order chose only {chosen} times");
    assert!(
        unjudged * 5 < judged,
        "{unjudged} inputs were too much, beside {judged}"
    );
}

/// Whether it has a loop with no mark, or a rule that `#[tight]` cannot split.
fn has_an_obstacle(grammar: &str) -> bool {
    let obstacles = [
        "Earley's parser then reads the grammar",
        "a `#[tight]` rule cannot use it",
    ];
    let diagnostics = compile(grammar).diagnostics;
    (diagnostics.iter()).any(|it| obstacles.iter().any(|words| it.message.contains(words)))
}

/// Each input alone, before text that is no token, and before the next one. There are none for a guard of two tokens: it sees
/// past the end of a phrase, so the parse of the phrase alone is no oracle.
fn continued(trial: &Trial) -> Vec<String> {
    if trial.grammar.guards().any(|guard| guard.looks_on()) {
        return Vec::new();
    }
    let inputs = inputs(trial);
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
        for input in continued(&trial) {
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

/// Checks each input by each generated function of the grammar, into a tree and with actions.
fn module(trial: &Trial, [tree, value]: [String; 2]) -> String {
    let answers = trial
        .judged
        .iter()
        .map(|it| (&it.input, it.verdict.to_string(), &it.completions));
    format!(
"mod tree {{ leftmost::grammar! {{\n{}\n}} }}
         mod value {{ leftmost::grammar! {{\n{}\n}} }}
         pub fn run() {{
             let answers: &[(&str, &str, &[&str])] = &[{}];
             for &(input, wanted, completions) in answers {{
                 let check = crate::Check {{ module: module_path!(), input, wanted }};
                 check.tree(tree::parse_r0(input));
                 check.tree(crate::first_error(tree::recover_r0(input)));
                 check.value(|log| value::parse_r0(input, log));
                 check.value(|log| crate::first_error(value::recover_r0(input, log)));
                 check.start(tree::R0, completions);
                 check.start(value::R0, completions);
             }}
             let continued: &[&str] = &{:?};
             for input in continued {{
                 crate::check_phrases(input, tree::parse_r0, tree::parse_r0_at, value::parse_r0, value::parse_r0_at);
             }}
         }}",
tree.replace("pub r0", "#[partial] pub r0"),
value.replace("pub r0", "#[partial] pub r0"),
answers.map(|(input, wanted, next)| format!("({input:?}, {wanted:?}, &{next:?}),")).collect::<String>(),
continued(trial)
)
}

#[test]
fn generated_code_gives_the_one_answer() {
    let scratch = Scratch::new("meaning", "2024", "leftmost");
    let mut main = include_str!("../reference/driver.rs").to_owned();
    main += include_str!("support/phrase.rs");
    let mut modules = Vec::new();
    for seed in seeds(45) {
        let trial = draw(seed);
        let mut texts = [trial.grammar.to_string(), trial.grammar.with_actions()];
        if seed % 5 == 0 {
            texts[0] += Grammar::FOR_EARLEY;
            texts[1] += &Grammar::FOR_EARLEY.replace("::=", "-> () ::=");
        }
        if !trial.judged.is_empty() && texts.iter().all(|text| compile(text).parser.is_some()) {
            scratch.write(&format!("src/seed_{seed}.rs"), module(&trial, texts));
            // The macro warns by way of `deprecated`, as of a needless `#[greedy]`.
            main += &format!("#[allow(deprecated)] mod seed_{seed};\n");
            modules.push(format!("seed_{seed}::run"));
        }
    }
    assert!(modules.len() >= 20, "only {} grammars", modules.len());
    scratch.write(
        "src/main.rs",
        format!("{main}const GRAMMARS: &[fn()] = &[{}];", modules.join(", ")),
    );
    assert_eq!(
        scratch.cargo("run"),
        format!("{} grammars\n", modules.len())
    );
}
