//! A conflict in words.

use super::example::Example;
use super::fixes::Fix;
use super::reading::{Location, Reading};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TokenId};
use crate::lexer::Lexer;
use crate::limits::{MAX_DELAY, MAX_EXAMPLE_TOKENS};
use crate::rewrite::ConflictKind;

const GENERAL_COST: &str =
    "Earley's parser takes any grammar, but is many times slower, and cubic at worst";

pub(super) fn diagnostic(
    grammar: &Grammar,
    lexer: Option<&Lexer>,
    example: &Example,
    fix: Option<&Fix>,
) -> Diagnostic {
    let rule = &example.rule;
    let [one, other] = &example.readings;
    let text = |reading| sentence(grammar, lexer, reading);
    let next = one
        .tokens
        .get(one.agreed)
        .map_or("the end of the input", |&token| {
            &grammar.tokens[token].spelling
        });
    let general = format!("put `#![general]` at the top. {GENERAL_COST}");
    let first = &one.phrase;
    let second = &other.phrase;
    let message = match example.kind {
        ConflictKind::Ambiguity => format!(
            "`{rule}` is ambiguous: two readings part at {next}\n  \
             example: {}\n one tree: {first}\n  another: {second}\nhelp: {}",
            text(one),
            fix.map_or_else(|| without_fix(example, &general), |fix| with_fix(fix, next)),
        ),
        kind => {
            let reason = match kind {
                ConflictKind::Lookahead => {
                    format!("two readings stay possible for more than {MAX_DELAY} symbols")
                }
                ConflictKind::Nesting => {
                    "the choice stays open through nesting of any depth".to_owned()
                }
                _ => "the rewriting has used up its steps on the readings that stay possible"
                    .to_owned(),
            };
            let contrast = if first == second {
                String::new()
            } else {
                format!("\n      but: {}\n  read as: {second}", text(other))
            };
            format!(
                "`{rule}` needs more lookahead at {next}: {reason}\n  example: {}\n  read as: {first}{contrast}\n\
                 help: give what the readings have in common one rule, and tell them apart after it\nhelp: or {general}",
                text(one),
            )
        }
    };
    let error = Diagnostic::error(one.location().site, message);
    let Location { site, rule, .. } = other.location();
    let verb = if other.ends.is_some() {
        "ends"
    } else {
        "goes on with"
    };
    match *site == one.location().site {
        true => error,
        false => error.with_related(
            *site,
            format!("at {next}, the other reading {verb} this alternative of `{rule}`"),
        ),
    }
}

/// The tokens' shortest texts, with a dot at the point of choice.
fn sentence(grammar: &Grammar, lexer: Option<&Lexer>, reading: &Reading) -> String {
    let word = |&token: &TokenId| {
        let sample = lexer.and_then(|lexer| lexer.samples.get(token.0 as usize)?.as_ref());
        let is_visible =
            |text: &&String| !text.contains(|c: char| c.is_whitespace() || c.is_control());
        sample
            .filter(is_visible)
            .unwrap_or(&grammar.tokens[token].spelling)
            .as_str()
    };
    let mut words: Vec<&str> = reading.tokens.iter().map(word).collect();
    words.insert(reading.agreed, "•");
    words.extend((reading.tokens.len() > MAX_EXAMPLE_TOKENS).then_some("..."));
    words.join(" ")
}

fn placed(attribute: &str, Location { rule, text, .. }: &Location) -> String {
    format!("\n  put `{attribute}` before `{text}` in `{rule}`")
}

fn with_fix(fix: &Fix, next: &str) -> String {
    match fix {
        Fix::Greedy(mark) => {
            format!(
                "let {next} continue an alternative rather than end one:{}",
                placed("#[greedy]", mark)
            )
        }
        Fix::Levels(levels) => {
            let lines = levels.iter().map(|(mark, each)| {
                placed(&format!("#[{}({})]", each.fixity.name(), each.level), mark)
            });
            format!(
                "give the operators levels, where higher binds tighter. For example:{}",
                lines.collect::<String>()
            )
        }
    }
}

fn without_fix(example: &Example, general: &str) -> String {
    let [one, other] = example.readings.each_ref().map(Reading::location);
    let advice = match one.rule == other.rule {
        true => format!("change `{}` so that no text fits it in two ways", one.rule),
        false => format!(
            "change `{}` or `{}` so that no text fits both here",
            one.rule, other.rule
        ),
    };
    format!("{advice}\nhelp: or, to keep both trees, {general}")
}
