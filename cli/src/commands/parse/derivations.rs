//! Leftmost and rightmost derivations in the grammar as written. Repeats and groups take no step.

use crate::arguments::View;
use leftmost::__private::inspect::{self, Event, Lexeme};
use leftmost::{Error, Start};
use leftmost_compiler::model::grammar::{Grammar, KindId, ProductionId, TokenId};
use std::io::Write;
use std::ops::Range;

/// How the steps of a parse show a token: by its text, or by its name if it never has one.
pub(super) fn leaf_text(grammar: &Grammar, lexeme: &Lexeme, input: &str) -> String {
    match &grammar.tokens[TokenId(lexeme.token.0)] {
        _ if lexeme.token.is_end() => "$".to_owned(),
        token if token.layout.is_empty_token() => token.spelling.clone(),
        _ => format!("{:?}", &input[Range::from(lexeme.span)]),
    }
}

struct Phrase {
    spelling: String,
    /// The node's children. A token has `None`.
    children: Option<Vec<usize>>,
}

/// The root comes last.
pub(super) struct Derivation(Vec<Phrase>);

impl Derivation {
    pub fn new(grammar: &Grammar, start: &Start<KindId>, input: &str) -> Result<Self, Error> {
        let derivation = inspect::derivation(start, input)?;
        let leaves = derivation.leaves.iter();
        let mut texts = leaves.map(|leaf| leaf_text(grammar, &leaf.lexeme, input));
        // The phrases that have no parent yet, and where each symbol of the parser's stack starts among them.
        let mut open = Vec::new();
        let mut starts = Vec::new();
        let mut phrases = Vec::new();
        for event in derivation.events {
            let phrase = match event {
                Event::Leaf => {
                    starts.push(open.len());
                    Phrase {
                        spelling: texts.next().unwrap_or_default(),
                        children: None,
                    }
                }
                Event::Reduce(id) => {
                    let production = &grammar.productions[ProductionId(id.0)];
                    starts.resize(starts.len() + 1 - production.symbols.len(), open.len());
                    let rule = &grammar.rules[production.rule];
                    if rule.helper.is_some() {
                        continue;
                    }
                    Phrase {
                        spelling: rule.name.clone(),
                        children: Some(open.split_off(starts[starts.len() - 1])),
                    }
                }
            };
            open.push(phrases.len());
            phrases.push(phrase);
        }
        Ok(Self(phrases))
    }

    pub fn write(&self, view: View, out: &mut dyn Write) -> std::io::Result<()> {
        let mut form = vec![self.0.len() - 1];
        loop {
            let words: Vec<&str> = form
                .iter()
                .map(|&phrase| &*self.0[phrase].spelling)
                .collect();
            writeln!(
                out,
                "{}",
                if words.is_empty() {
                    "()".to_owned()
                } else {
                    words.join(" ")
                }
            )?;
            let mut rules = form
                .iter()
                .enumerate()
                .filter_map(|(at, &phrase)| Some((at, self.0[phrase].children.as_ref()?)));
            let Some((at, children)) = (if view == View::Leftmost {
                rules.next()
            } else {
                rules.next_back()
            }) else {
                return Ok(());
            };
            form.splice(at..=at, children.iter().copied());
        }
    }
}
