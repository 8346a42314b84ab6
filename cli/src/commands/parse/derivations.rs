//! Leftmost and rightmost derivations in the grammar as written. Repeats and groups take no step.

use super::Parser;
use crate::arguments::View;
use crate::output::Output;
use leftmost::__private::inspect::{self, Event};
use leftmost::Error;
use leftmost_compiler::grammar::ProductionId;
use std::io::Write;
use std::ops::Range;

struct Phrase {
    spelling: String,
    /// `None` for a token.
    children: Option<Vec<usize>>,
}

/// The root comes last.
pub(super) struct Derivation(Vec<Phrase>);

impl Parser<'_> {
    pub(super) fn derivation(&self, input: &str) -> Result<Derivation, Error> {
        let mut texts = inspect::lexemes(&self.start, input)
            .into_iter()
            .map(|lexeme| &input[Range::from(lexeme.span)]);
        // The phrases that have no parent yet, and where each symbol of the parser's stack starts among them.
        let (mut phrases, mut open, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for event in inspect::events(&self.start, input)? {
            let phrase = match event {
                Event::Leaf => {
                    starts.push(open.len());
                    Phrase {
                        spelling: format!("{:?}", texts.next().unwrap_or_default()),
                        children: None,
                    }
                }
                Event::Reduce(id) => {
                    let production = &self.grammar.productions[ProductionId(id.0)];
                    starts.resize(starts.len() + 1 - production.symbols.len(), open.len());
                    let rule = &self.grammar.rules[production.rule];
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
        Ok(Derivation(phrases))
    }
}

impl Derivation {
    pub fn write(&self, view: View, out: &mut Output) -> std::io::Result<()> {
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
