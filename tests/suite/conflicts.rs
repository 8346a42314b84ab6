//! What conflict messages claim, held against the reference parser on random grammars.

use crate::support::random::{Grammar, Notation};
use crate::support::reference::Reference;
use crate::support::{compile, load, seeds};
use leftmost_compiler::diagnostic::Severity;

pub fn errors(source: &str) -> Vec<String> {
    let diagnostics = compile(source).diagnostics;
    diagnostics
        .iter()
        .filter(|each| each.severity == Severity::Error)
        .map(|each| each.message.clone())
        .collect()
}

/// The letters before and after the dot, on the line with this label.
pub fn example(message: &str, label: &str) -> Option<(String, String)> {
    let line = message
        .lines()
        .find_map(|line| line.trim().strip_prefix(label))?
        .replace(' ', "");
    line.split_once('•')
        .map(|(before, after)| (before.to_owned(), after.to_owned()))
}

#[test]
fn examples_are_sentences_and_claims_of_ambiguity_are_true() {
    let mut ambiguous = 0;
    let mut undecided = 0;
    for seed in seeds(700) {
        let grammar = Grammar::draw(
            seed,
            if seed % 2 == 0 {
                Notation::Bnf
            } else {
                Notation::WithSuffixes
            },
        );
        let reference = Reference::new(&grammar);
        for message in errors(&grammar.to_string()) {
            let Some((before, after)) =
                example(&message, "example:").filter(|(a, b)| a.len() + b.len() < 14)
            else {
                continue;
            };
            let sentence = format!("{before}{after}");
            let context = format!("{message}\nin {grammar}");
            assert!(reference.accepts(&sentence), "{context}");
            let token = after
                .chars()
                .next()
                .map_or("the end of the input".to_owned(), |next| {
                    format!("\"{next}\"")
                });
            assert!(
                message
                    .lines()
                    .next()
                    .unwrap()
                    .contains(&format!(" at {token}")),
                "{context}"
            );
            if message.contains("is ambiguous") {
                assert!(
                    reference
                        .trees(&sentence)
                        .map_or(true, |trees| trees.len() > 1),
                    "{context}"
                );
                ambiguous += 1;
            } else if let Some((other_before, other_after)) =
                example(&message, "but:").filter(|(_, b)| b.len() < 14)
            {
                assert!(
                    other_before == before && reference.accepts(&(other_before + &other_after)),
                    "{context}"
                );
                undecided += 1;
            }
        }
    }
    assert!(
        ambiguous > 100 && undecided > 20,
        "{ambiguous} ambiguous and {undecided} undecided"
    );
}

#[test]
fn a_choice_behind_nesting_has_two_short_readings() {
    let cases = [
        (
            r#"s ::= a "x" | b "y"; a ::= "(" a ")" | "a"; b ::= "(" b ")" | "a";"#,
            "((a",
            ["))x", "))y"],
        ),
        (
            r#"s ::= a | b; a ::= "(" a ")" | "a"; b ::= "(" b ")" | "b";"#,
            "((",
            ["a))", "b))"],
        ),
        (
            r#"s ::= "a" s | t; t ::= "a" t "b" | ();"#,
            "aa",
            ["a", "abb"],
        ),
        (r#"s ::= "a" | "a" s | "c" s "c";"#, "cca", ["caccc", "cc"]),
    ];
    for (rules, before, afters) in cases {
        let [message] = &errors(&format!("pub {rules}"))[..] else {
            panic!("{rules} has one conflict")
        };
        let expected = afters.map(|after| Some((before.to_owned(), after.to_owned())));
        assert_eq!(
            ["example:", "but:"].map(|label| example(message, label)),
            expected,
            "{message}"
        );
    }
}

/// Follows each line "put `ATTRIBUTE` before `ALTERNATIVE` in `RULE`", in a grammar with one rule a line.
fn with_fixes(source: &str, messages: &[String]) -> String {
    let mut lines: Vec<String> = source
        .lines()
        .map(|line| line.replace(';', " |;"))
        .collect();
    for advice in messages
        .iter()
        .flat_map(|message| message.lines())
        .filter(|line| line.starts_with("  put `"))
    {
        let [_, attribute, _, alternative, _, rule, _] = advice.split('`').collect::<Vec<_>>()[..]
        else {
            panic!("{advice}")
        };
        let line = lines
            .iter_mut()
            .find(|line| {
                line.trim_start_matches("pub ")
                    .starts_with(&format!("{rule} ::="))
            })
            .unwrap();
        let mut places = ["| ", "] "]
            .into_iter()
            .filter_map(|start| line.find(&format!("{start}{alternative} |")));
        line.insert_str(places.next().unwrap() + 2, &format!("{attribute} "));
    }
    lines.join("\n").replace(" |;", ";")
}

#[test]
fn each_suggested_fix_compiles() {
    let mut fixed = 0;
    let textbook = [
        r#"pub e ::= | e "+" e | e "*" e | "-" e | e "!" | e "?" e ":" e | e "^" e | "(" e ")" | "id";"#.to_owned(),
        r#"pub s ::= | "if" "c" s | "if" "c" s "else" s | "while" "c" s | "other";"#.to_owned(),
    ];
    for source in seeds(500)
        .map(|seed| Grammar::draw(seed, Notation::WithSuffixes).to_string())
        .chain(textbook)
    {
        let messages = errors(&source);
        let has_attribute = |message: &String| message.contains("\n  put `");
        if !messages.is_empty() && messages.iter().all(has_attribute) && messages.len() < 8 {
            let changed = with_fixes(&source, &messages);
            assert!(
                load(&changed).is_some(),
                "{messages:#?}\nleaves {:#?}\nin {changed}",
                errors(&changed)
            );
            fixed += 1;
        } else if messages
            .iter()
            .any(|message| message.contains("#![general]"))
        {
            assert!(load(&format!("#![general] {source}")).is_some(), "{source}");
        }
    }
    assert!(fixed > 20, "only {fixed} grammars had a fix");
}

#[test]
fn a_fix_that_leaves_no_conflict_is_preferred() {
    // Levels would end the ambiguity here too, but leave another conflict.
    let messages = errors(r#"pub s ::= () | "c" s | s "b";"#);
    assert!(
        matches!(&messages[..], [only] if only.contains("put `#[greedy]`")),
        "{messages:#?}"
    );
}
