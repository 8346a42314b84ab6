//! The views that show how a parse goes: the predictive trace, the scans, Earley's chart, and derivations.

use super::derivations::{Derivation, leaf_text};
use super::input::Shown;
use super::scans::Scans;
use crate::arguments::View;
use crate::choices::{Choices, why_earley};
use crate::failure::{Failure, Outcome};
use crate::grammar_file::Compiled;
use crate::output;
use crate::textbook::Textbook;
use leftmost::__private::inspect::{self, EarleyItem};
use leftmost::{Error, Start};
use leftmost_compiler::model::grammar::{Grammar, KindId, ProductionId, Symbol, TokenId};
use std::io::{self, Write};

/// How much of the stack and of the input one row shows.
const SHOWN_SYMBOLS: usize = 12;

fn abridged(mut words: impl Iterator<Item = String>) -> String {
    let shown: Vec<String> = words.by_ref().take(SHOWN_SYMBOLS).collect();
    shown.join(" ") + if words.next().is_some() { " ..." } else { "" }
}

pub(super) struct Steps<'a> {
    view: View,
    compiled: &'a Compiled,
    grammar: &'a Grammar,
    start: Start<KindId>,
    /// Only for `trace`.
    rewritten: Option<Textbook<'a>>,
    /// Only for `trace` and `profile`.
    choices: Option<Choices>,
}

impl<'a> Steps<'a> {
    /// Prepares a view of the parse's steps. `None` if the view shows a result.
    pub fn new(view: View, compiled: &'a Compiled, start: Start<KindId>) -> Option<Self> {
        let rewritten = match view {
            View::Trace => Textbook::rewritten(&compiled.compilation),
            View::Profile | View::Chart | View::Leftmost | View::Rightmost => None,
            _ => return None,
        };
        Some(Self {
            view,
            compiled,
            grammar: compiled.grammar(),
            start,
            rewritten,
            choices: matches!(view, View::Trace | View::Profile)
                .then(|| Choices::new(&compiled.compilation)),
        })
    }

    pub fn show(&self, input: &str, out: &mut dyn Write) -> Shown {
        let written = match (self.view, &self.choices) {
            (View::Trace, Some(choices)) if choices.all.is_empty() => self.trace(input, out),
            (_, Some(choices)) => self.scans(choices, input, out).map_err(Failure::from),
            (View::Chart, _) => match self.chart(input, out) {
                Ok(written) => written.map_err(Failure::from),
                Err(error) => return Shown::of(Err(error)),
            },
            _ => {
                let derivation = Derivation::new(self.grammar, &self.start, input);
                return Shown::of(derivation.map(|steps| steps.write(self.view, out)));
            }
        };
        let error = match self.view {
            View::Chart => self.start.forest(input).err(),
            _ => inspect::derivation(&self.start, input).err(),
        };
        let errors = Vec::from_iter(error);
        Shown { written, errors }
    }

    fn scans(&self, choices: &Choices, input: &str, out: &mut dyn Write) -> io::Result<()> {
        if let Some(reason) = why_earley(&self.compiled.compilation) {
            return writeln!(out, "{reason}");
        }
        let scans = Scans::new(choices, &self.start, input);
        match self.view {
            View::Trace => scans.trace(
                |seen| abridged(seen.iter().map(|each| leaf_text(self.grammar, each, input))),
                out,
            ),
            _ => scans.profile(out),
        }
    }

    /// Follows the table that `explain` prints, over the engine's tokens. The stack's top is on the left.
    fn trace(&self, input: &str, out: &mut dyn Write) -> Outcome {
        let message =
            "the grammar has no LL(1) form, and so no predictive parser: try --show chart";
        let book = self
            .rewritten
            .as_ref()
            .ok_or_else(|| Failure::Faulty(message.to_owned()))?;
        let position = self
            .grammar
            .starts
            .iter()
            .position(|&rule| rule == self.compiled.start_rule())
            .unwrap_or(0);
        let lexemes = inspect::lexemes(&self.start, input);
        let mut rows = Vec::new();
        let mut stack = vec![Symbol::Rule(book.starts[position])];
        let mut rest = &lexemes[..];
        while let [next, later @ ..] = rest {
            let symbols = stack
                .iter()
                .rev()
                .map(|&symbol| book.spell(symbol))
                .chain(["$".to_owned()]);
            let texts = rest.iter().map(|each| leaf_text(self.grammar, each, input));
            let mut row = vec![abridged(symbols), abridged(texts)];
            let token = TokenId(next.token.0);
            let top = stack.pop();
            let production = top
                .and_then(Symbol::rule)
                .and_then(|rule| book.predict(rule, token).pop());
            row.push(if let Some(production) = production {
                stack.extend(production.symbols.iter().rev());
                format!(
                    "{} ::= {}",
                    book.rules[production.rule].name,
                    book.spell_all(&production.symbols)
                )
            } else if top == Some(Symbol::Token(token)) {
                rest = later;
                format!("match {}", book.spell(Symbol::Token(token)))
            } else {
                rest = &[];
                if top.is_none() && token.is_end() {
                    "accept"
                } else {
                    "error"
                }
                .to_owned()
            });
            rows.push(row);
        }
        Ok(output::table(out, ["stack", "input", "action"], rows)?)
    }

    fn chart(&self, input: &str, out: &mut dyn Write) -> Result<io::Result<()>, Error> {
        let lexemes = inspect::lexemes(&self.start, input);
        let sets = inspect::earley_sets(&self.start, &lexemes[..lexemes.len() - 1])?;
        Ok(sets.iter().enumerate().try_for_each(|(position, items)| {
            match position.checked_sub(1) {
                Some(last) => writeln!(
                    out,
                    "\nset {position}, after {}",
                    leaf_text(self.grammar, &lexemes[last], input)
                )?,
                None => writeln!(out, "set 0")?,
            }
            items
                .iter()
                .try_for_each(|item| writeln!(out, "  {}", self.item(item)))
        }))
    }

    fn item(
        &self,
        EarleyItem {
            origin,
            production,
            dot,
        }: &EarleyItem,
    ) -> String {
        let production = &self.grammar.productions[ProductionId(production.0)];
        let mut words: Vec<&str> = production
            .symbols
            .iter()
            .map(|&symbol| self.grammar.spell(symbol))
            .collect();
        words.insert(*dot as usize, "•");
        format!(
            "{} ::= {}  (from {origin})",
            self.grammar.rules[production.rule].name,
            words.join(" ")
        )
    }
}
