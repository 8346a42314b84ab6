//! Walks a derivation for the generated code that runs the actions over it.

use crate::engines::derivation::{Derivation, Event, Leaf, Origin};
use crate::error::ActionError;
use crate::{Error, Span};
use alloc::vec::Vec;

/// A symbol that is not reduced yet.
#[derive(Clone, Copy)]
struct Phrase {
    /// The first leaf that was not passed when the symbol began. For a token, that is its own.
    first_leaf: usize,
    end: usize,
}

/// Stops at each reduction, and tells about the production's symbols by their positions in it.
pub struct Evaluation<'input> {
    input: &'input str,
    derivation: Derivation,
    next_event: usize,
    next_leaf: usize,
    /// Where the last token ended.
    end: usize,
    phrases: Vec<Phrase>,
    /// The current production's symbols.
    body: Vec<Phrase>,
    failure: Option<Error>,
}

impl<'input> Evaluation<'input> {
    /// Fails with the error of an action, or with none where a value cannot be made up.
    pub(crate) fn run<T>(
        input: &'input str,
        derivation: Derivation,
        evaluate: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Result<T, Option<Error>> {
        let end = crate::lexer::text_start(input);
        let phrases = Vec::new();
        let body = Vec::new();
        let mut evaluation = Self {
            input,
            derivation,
            next_event: 0,
            next_leaf: 0,
            end,
            phrases,
            body,
            failure: None,
        };
        evaluate(&mut evaluation).ok_or(evaluation.failure)
    }

    /// Moves to the next reduction, and gives its production.
    pub fn next_production(&mut self) -> Option<u32> {
        loop {
            let event = *self.derivation.events.get(self.next_event)?;
            self.next_event += 1;
            let Event::Reduce(production) = event else {
                let leaf = self.derivation.leaves[self.next_leaf];
                if leaf.origin != Origin::Skipped {
                    self.end = leaf.lexeme.span.end;
                    self.phrases.push(Phrase {
                        first_leaf: self.next_leaf,
                        end: self.end,
                    });
                }
                self.next_leaf += 1;
                continue;
            };
            let first = self.phrases.len() - self.derivation.grammar.rules.body(production).len();
            self.body.clear();
            self.body.extend(self.phrases.drain(first..));
            let first_leaf = self
                .body
                .first()
                .map_or(self.next_leaf, |first| first.first_leaf);
            self.phrases.push(Phrase {
                first_leaf,
                end: self.end,
            });
            return Some(production.0);
        }
    }

    pub fn input(&self) -> &'input str {
        self.input
    }

    /// The span of the whole production.
    pub fn span(&self) -> Span {
        self.phrases
            .last()
            .map_or(Span::empty(self.end), |&whole| self.span_of_phrase(whole))
    }

    pub fn span_of(&self, position: usize) -> Span {
        self.span_of_phrase(self.body[position])
    }

    fn span_of_phrase(&self, phrase: Phrase) -> Span {
        let mut leaves = self.derivation.leaves[phrase.first_leaf..].iter();
        let first = leaves.find(|leaf| leaf.origin != Origin::Skipped);
        Span::of_phrase(
            first.map_or(phrase.end, |leaf| leaf.lexeme.span.start),
            phrase.end,
        )
    }

    fn leaf(&self, position: usize) -> Leaf {
        self.derivation.leaves[self.body[position].first_leaf]
    }

    /// The text of a token. One that recovery made up has the shortest that it matches.
    pub fn text(&self, position: usize) -> &'input str {
        let Leaf { lexeme, origin } = self.leaf(position);
        let grammar = self.derivation.grammar;
        match origin {
            Origin::Missing => grammar.text(grammar.rules.token(lexeme.token).sample),
            _ => lexeme.span.text(self.input),
        }
    }

    /// Takes a token out of everything that the user's lexer yielded. `None` if recovery made it up.
    pub fn extern_token<T>(&self, position: usize, tokens: &mut [(Option<T>, Span)]) -> Option<T> {
        let leaf = self.leaf(position);
        if leaf.origin == Origin::Read {
            tokens.get_mut(leaf.lexeme.after.0 - 1)?.0.take()
        } else {
            None
        }
    }

    /// Places an action's error.
    pub fn check<T>(&mut self, result: Result<T, ActionError>, span: Span) -> Option<T> {
        result
            .map_err(|source| self.failure = Some(Error::action(self.input, span, source)))
            .ok()
    }

    /// Whether the derivation is one of the start rule at this position.
    pub fn is_start(&self, position: u32) -> bool {
        self.derivation.start.0 == position
    }
}
