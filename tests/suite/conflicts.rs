//! What conflict messages claim, held against the reference parser on random grammars.

use crate::reference;
use crate::support::random::{Grammar, LETTERS, Notation, Random};
use crate::support::reference::Reference;
use crate::support::{compile, load, outcome, seeds, short_inputs};
use leftmost::Start;
use leftmost_compiler::base::diagnostic::Severity;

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

/// The examples are sentences, with the named token after the dot, and with two trees if the message says so.
fn check_claims(reference: &Reference, message: &str) {
    let is_short = |(before, after): &(String, String)| before.len() + after.len() < 20;
    let Some((before, after)) = example(message, "example:").filter(is_short) else {
        return;
    };
    let sentence = format!("{before}{after}");
    assert!(reference.accepts(&sentence), "{message}");
    let next = after.chars().next();
    let token = next.map_or("the end of the input".to_owned(), |next| {
        format!("\"{next}\"")
    });
    assert!(
        message
            .lines()
            .next()
            .unwrap()
            .contains(&format!(" at {token}")),
        "{message}"
    );
    if message.contains("is ambiguous") {
        let is_ambiguous = || {
            reference
                .trees(&sentence)
                .map_or(true, |trees| trees.len() > 1)
        };
        assert!(sentence.len() > 12 || is_ambiguous(), "{message}");
    } else if let Some((other_before, other_after)) = example(message, "but:").filter(is_short) {
        assert!(other_before == before && other_after != after, "{message}");
        assert!(
            reference.accepts(&(other_before + &other_after)),
            "{message}"
        );
    }
}

/// A case is a grammar, and after it each error: `error:` and how it starts, then a line `has:` for each text in it.
#[test]
fn each_grammar_gets_its_errors_and_advice_that_compiles() {
    let mut failures = String::new();
    for case in include_str!("../cases/conflicts.messages").split("\n\n") {
        let (grammar, wanted) = case.split_once("\nerror: ").expect(case);
        let wanted: Vec<&str> = wanted.trim_end().split("\nerror: ").collect();
        let found = errors(grammar);
        let fits = |(found, wanted): (&String, &&str)| {
            let mut texts = wanted.split("\nhas: ");
            found.starts_with(texts.next().unwrap()) && texts.all(|text| found.contains(text))
        };
        if found.len() != wanted.len() || !found.iter().zip(&wanted).all(fits) {
            failures += &format!("{case}\ngives\n{}\n\n", found.join("\n"));
        } else if let [left, ..] = &errors(&with_first_advice(grammar, &found))[..] {
            failures += &format!("{case}\nleaves\n{left}\n\n");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn a_conflict_beside_a_rule_for_earleys_parser_is_a_warning() {
    let hidden = r#"#[ordered] a ::= "-"? a "!" | "y";"#;
    for (rule, wanted) in [
        (r#"pub s ::= s "+" s | a;"#, &["`s` is ambiguous"][..]),
        (r#"pub s ::= t a; t ::= "x"* "x"*;"#, &["`t` is ambiguous"]),
        (r#"pub s ::= #[left(1)] s "+" s | a;"#, &[]),
        (r#"#[general] pub s ::= s "+" s | a;"#, &[]),
    ] {
        assert_eq!(warnings(&format!("{rule} {hidden}")), wanted, "{rule}");
    }
}

/// The start of each message for a grammar that must compile.
fn warnings(grammar: &str) -> Vec<String> {
    let compilation = compile(grammar);
    assert!(compilation.parser.is_some(), "{grammar}");
    let messages = compilation
        .diagnostics
        .iter()
        .map(|it| it.message.split(':').next().unwrap());
    messages.map(str::to_owned).collect()
}

#[test]
fn an_ambiguity_that_releases_overlooked_beside_greedy_is_a_warning() {
    for grammar in [
        r#"pub s ::= #[greedy] "a"? "b" | #[greedy] "b" s | "b" "b" | #[greedy] "a";"#,
        r#"pub s ::= t? ("a" | ">") ">" "b"; t ::= ">" | #[greedy] s | "b"*;"#,
        r#"pub s ::= #[greedy] ("a" t)+ | t "a" "a"; #[ordered] t ::= "b" "a" "a"? | () | ();"#,
    ] {
        assert_eq!(
            warnings(grammar).first().map(String::as_str),
            Some("`s` is ambiguous"),
            "{grammar}"
        );
    }
    // Releases refused this one too.
    assert!(
        compile(r#"pub s ::= #[greedy] "a" | "a";"#)
            .parser
            .is_none()
    );
}

/// Follows each message's first help. The grammar has one rule a line, with a `|` before each alternative that is named.
fn with_first_advice(source: &str, messages: &[String]) -> String {
    let mut lines: Vec<String> = source
        .lines()
        .map(|line| {
            line.strip_suffix(';')
                .map_or(line.to_owned(), |rule| format!("{rule} |;"))
        })
        .collect();
    let mut top = String::new();
    for message in messages {
        let help = message.split("\nhelp: ").nth(1).expect(message);
        for advice in help.lines().filter(|line| line.trim().starts_with("put `")) {
            let quoted: Vec<&str> = advice.split('`').skip(1).step_by(2).collect();
            let attribute = quoted[0];
            if attribute.starts_with("#!") {
                top = format!("{attribute}\n");
                continue;
            }
            let is_for_rule = advice.contains("before the rule");
            let rule = quoted[if is_for_rule { 1 } else { 2 }];
            let declares = |line: &str| {
                let head = line.split_once(" ::=").map_or("", |(head, _)| head);
                head.split([' ', '<']).any(|word| word == rule)
            };
            let line = lines.iter_mut().find(|line| declares(line)).expect(message);
            if is_for_rule {
                line.insert_str(0, &format!("{attribute} "));
            } else if let Some(old) = quoted.get(3) {
                let text = quoted[1];
                *line = line.replacen(
                    &format!("{old} {text} |"),
                    &format!("{attribute} {text} |"),
                    1,
                );
            } else {
                let mut places = ["| ", "] "]
                    .into_iter()
                    .filter_map(|start| line.find(&format!("{start}{} |", quoted[1])));
                line.insert_str(places.next().expect(message) + 2, &format!("{attribute} "));
            }
        }
    }
    top + &lines.join("\n").replace(" |;", ";")
}

fn is_sentence(outcome: &str) -> bool {
    !outcome.starts_with("error at")
}

/// The parser that the advice leads to, and what to say if it is wrong.
fn follow(source: &str, messages: &[String]) -> (Start<u16>, String) {
    let changed = with_first_advice(source, messages);
    let context = format!("{}\nleads to\n{changed}", messages.join("\n"));
    let start = load(&changed).unwrap_or_else(|| panic!("{context}\nand {:#?}", errors(&changed)));
    (start, context)
}

#[test]
fn examples_are_true_and_the_first_advice_loses_no_sentence() {
    let mut all = String::new();
    for seed in seeds(400) {
        let notation = [Notation::Bnf, Notation::WithSuffixes][seed as usize % 2];
        let grammar = Grammar::draw(seed, notation);
        let messages = errors(&grammar.to_string());
        if messages.is_empty() {
            continue;
        }
        let reference = Reference::new(&grammar);
        messages
            .iter()
            .for_each(|message| check_claims(&reference, message));
        let (start, context) = follow(&grammar.to_string(), &messages);
        // Only an attribute that stands before an alternative could lose one.
        let limit = if context.contains("\n  put `") {
            400
        } else {
            60
        };
        for input in short_inputs(LETTERS, limit, |prefix| reference.is_viable(prefix)) {
            let outcome = outcome(&start, &input);
            assert_eq!(
                is_sentence(&outcome),
                reference.accepts(&input),
                "{input:?}: {context}"
            );
            assert_ne!(outcome, "Ambiguous", "{input:?}: {context}");
        }
        all += &context;
    }
    for kind in [
        "put `#[greedy]`",
        "give the operators levels",
        "lose this sentence",
        "help: put `#[general]`",
        "help: put `#[ordered]`",
        "help: put `#![ordered]`",
    ] {
        assert!(all.matches(kind).count() >= 3, "too few have {kind}");
    }
}

#[test]
fn the_first_advice_loses_none_beside_levels_marks_and_soft_tokens() {
    let mut refused = 0;
    for seed in seeds(200) {
        let mut random = Random(seed);
        let below = &mut |bound| random.below(bound);
        let mut grammar = reference::Grammar::draw(below);
        grammar.mark = None;
        let alternatives = grammar
            .rules
            .iter_mut()
            .flat_map(|rule| &mut rule.alternatives);
        alternatives.for_each(|alternative| alternative.is_greedy = false);
        let messages = errors(&grammar.to_string());
        if messages.is_empty() {
            continue;
        }
        let ordered = format!("#![ordered] {grammar}");
        let Some(ordered) = load(&ordered) else {
            assert!(
                errors(&ordered)[0].contains("`#[tight]` rule cannot use it"),
                "{ordered}"
            );
            continue;
        };
        refused += 1;
        let (start, context) = follow(&grammar.to_string(), &messages);
        for input in grammar.inputs(40, below) {
            let [advised, whole] =
                [&start, &ordered].map(|start| is_sentence(&outcome(start, &input)));
            assert_eq!(advised, whole, "{input:?}: {context}");
        }
    }
    assert!(refused > 40, "only {refused} grammars were refused");
}

#[test]
fn a_hundred_operators_get_their_levels() {
    let operators: String = (0..100)
        .map(|sign| format!(r#"| e "o{sign}" e "#))
        .collect();
    let source = format!(r#"pub e ::= {operators}| "a";"#);
    let messages = errors(&source);
    assert!(
        messages[0].contains("give the operators levels"),
        "{messages:?}"
    );
    follow(&source, &messages);
}
