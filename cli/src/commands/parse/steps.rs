//! What the two parsers do at each token: the predictive one's trace, and Earley's chart.

use super::Parser;
use crate::failure::{Failure, Outcome};
use crate::output::Output;
use leftmost::__private::inspect::{self, EarleyItem, Lexeme};
use leftmost::Error;
use leftmost_compiler::grammar::{ProductionId, Symbol, TokenId};
use std::io::{self, Write};
use std::ops::Range;

/// How much of the stack and of the input one row shows.
const SHOWN_SYMBOLS: usize = 12;

fn text(lexeme: &Lexeme, input: &str) -> String {
    if lexeme.token.0 == TokenId::END.0 {
        "$".to_owned()
    } else {
        format!("{:?}", &input[Range::from(lexeme.span)])
    }
}

fn abridged(mut words: impl Iterator<Item = String>) -> String {
    let shown: Vec<String> = words.by_ref().take(SHOWN_SYMBOLS).collect();
    shown.join(" ") + if words.next().is_some() { " ..." } else { "" }
}

impl Parser<'_> {
    /// Follows the table that `explain` prints, over the engine's tokens. The stack's top is on the left.
    pub(super) fn trace(&self, input: &str, out: &mut Output) -> Outcome {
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
        let (lexemes, mut rows) = (inspect::lexemes(&self.start, input), Vec::new());
        let (mut stack, mut rest) = (vec![Symbol::Rule(book.starts[position])], &lexemes[..]);
        while let [next, later @ ..] = rest {
            let symbols = stack
                .iter()
                .rev()
                .map(|&symbol| book.spell(symbol).to_owned())
                .chain(["$".to_owned()]);
            let (mut row, token) = (
                vec![
                    abridged(symbols),
                    abridged(rest.iter().map(|each| text(each, input))),
                ],
                TokenId(next.token.0),
            );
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
                if top.is_none() && token == TokenId::END {
                    "accept"
                } else {
                    "error"
                }
                .to_owned()
            });
            rows.push(row);
        }
        Ok(out.table(["stack", "input", "action"], rows)?)
    }

    pub(super) fn chart(&self, input: &str, out: &mut Output) -> Result<io::Result<()>, Error> {
        let lexemes = inspect::lexemes(&self.start, input);
        let sets = inspect::earley_sets(&self.start, &lexemes[..lexemes.len() - 1])?;
        Ok(sets.iter().enumerate().try_for_each(|(position, items)| {
            match position.checked_sub(1) {
                Some(last) => writeln!(
                    out,
                    "\nset {position}, after {}",
                    text(&lexemes[last], input)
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
