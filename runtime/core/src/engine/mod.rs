//! The table-driven engine: the slow path, for everything that the generated functions keep no books for.
//!
//! A [`Recognizer`] decides which tokens can come next. A [`Derivation`] holds the reductions over tokens that fit,
//! and gives a tree, or through an [`Evaluation`] the actions' value.

mod brackets;
mod derivation;
mod evaluation;
mod predictive;
mod recognizer;
mod replay;

pub(crate) use brackets::OpenBrackets;
pub use derivation::{Derivation, Event, Leaf, Origin};
pub use evaluation::Evaluation;
pub(crate) use predictive::Predictive;
pub(crate) use recognizer::{Recognizer, Refusal, cost};

use crate::lexer::{Cursor, Lexeme, Lexer};
use crate::tables::TokenId;
use crate::{Error, Expected};
use alloc::vec::Vec;

/// A recognizer over an input.
pub(crate) struct Reader<'input, R> {
    pub recognizer: R,
    pub lexer: Lexer<'input>,
    pub input: &'input str,
}

/// Where a run over the input stopped: at its end, or at the first token that cannot go on.
pub(crate) struct Stop<S> {
    /// Ready for `lexeme`.
    pub state: S,
    pub lexeme: Lexeme,
    /// The state after the end of a sentence, or why `lexeme` was not taken.
    pub outcome: Result<S, Refusal>,
    pub brackets: OpenBrackets,
}

impl<'input, R: Recognizer> Reader<'input, R> {
    pub fn new(recognizer: R, input: &'input str) -> Self {
        Self {
            lexer: Lexer::new(recognizer.grammar(), input),
            recognizer,
            input,
        }
    }

    /// The first token from `at` on, for a parser in `state`.
    #[inline]
    pub fn next(&mut self, state: R::State, at: Cursor) -> Lexeme {
        self.lexer.next(at, &mut |token| {
            self.recognizer.probe(state, token).is_some()
        })
    }

    /// Reads the input as far as it fits, and shows each token that was taken to `taken`.
    pub fn run(&mut self, mut taken: impl FnMut(Lexeme)) -> Stop<R::State> {
        let (mut state, mut at, mut brackets) = (
            self.recognizer.start(),
            self.lexer.start(),
            OpenBrackets::default(),
        );
        loop {
            let lexeme = self.next(state, at);
            match self.recognizer.take_for_good(state, lexeme.token) {
                Ok(after) if lexeme.token != TokenId::END => (state, at) = (after, lexeme.after),
                outcome => {
                    return Stop {
                        state,
                        lexeme,
                        outcome,
                        brackets,
                    };
                }
            }
            brackets.pass(self.recognizer.grammar(), lexeme);
            taken(lexeme);
        }
    }

    pub fn error(&mut self, stop: &Stop<R::State>) -> Error {
        match stop.outcome {
            Err(Refusal::TooDeep) => Error::too_deep(self.input, stop.lexeme.span.start),
            Err(Refusal::TooLarge) => Error::chart_too_large(self.input, stop.lexeme.span.start),
            _ => Error::syntax(
                self.input,
                stop.lexeme,
                self.recognizer.expectation(stop.state),
                &stop.brackets,
            ),
        }
    }

    /// The state after the end of the input, and the tokens.
    pub fn read_all(&mut self) -> Result<(R::State, Vec<Leaf>), Error> {
        let mut leaves = Vec::new();
        let stop = self.run(|lexeme| leaves.push(lexeme.into()));
        Ok((stop.outcome.map_err(|_| self.error(&stop))?, leaves))
    }

    pub fn derive(mut self) -> Result<Derivation, Error> {
        let (end, leaves) = self.read_all()?;
        let (derivation, ambiguity) = self.recognizer.derivation(end, leaves, self.input);
        ambiguity.map_or(Ok(derivation), Err)
    }

    pub fn complete(mut self) -> Result<Vec<Expected>, Error> {
        let stop = self.run(|_| {});
        match stop.outcome {
            Ok(_) | Err(Refusal::Unexpected) if stop.lexeme.token == TokenId::END => {
                Ok(self.recognizer.expectation(stop.state).into_tokens())
            }
            _ => Err(self.error(&stop)),
        }
    }
}
