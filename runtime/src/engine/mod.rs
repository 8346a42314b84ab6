//! The table-driven engine: the slow path, for everything that the generated functions keep no books for.
//!
//! The [`Recognizer`] decides which tokens can come next. A [`Derivation`] replays tokens that are known to fit,
//! and gives a tree, or through an [`Evaluation`] the actions' value.

mod derivation;
mod evaluation;
mod recognizer;

pub use derivation::{Derivation, Event, Leaf, Origin};
pub use evaluation::Evaluation;
pub use recognizer::{Recognizer, Refusal};

use crate::Error;
use crate::lexer::{Lexeme, Lexer};
use crate::tables::{Grammar, StartId, TokenId};

/// Where a run over the input stopped: at its end, or at the first token that cannot go on.
pub(crate) struct Stop {
    /// Ready for `lexeme`.
    pub recognizer: Recognizer,
    pub lexeme: Lexeme,
    /// Why `lexeme` was not taken. `None` at the end of a sentence.
    pub refusal: Option<Refusal>,
}

impl Stop {
    pub fn into_result(self, input: &str) -> Result<(), Error> {
        if self.refusal.is_some() { Err(self.into_error(input)) } else { Ok(()) }
    }

    pub fn into_error(mut self, input: &str) -> Error {
        match self.refusal {
            Some(Refusal::TooDeep) => Error::too_deep(input, self.lexeme.span.start),
            _ => Error::syntax(input, self.lexeme, self.recognizer.expectation()),
        }
    }
}

/// Reads the input as far as it fits, and shows each token that was taken to `taken`.
pub(crate) fn run(grammar: &'static Grammar, start: StartId, input: &str, mut taken: impl FnMut(Lexeme)) -> Stop {
    let mut lexer = Lexer::new(grammar, input);
    let mut recognizer = Recognizer::new(grammar, start);
    let mut at = lexer.start();
    loop {
        let lexeme = lexer.next(at, &mut |token| recognizer.can_take(token));
        let refusal = recognizer.take(lexeme.token).err();
        if refusal.is_some() || lexeme.token == TokenId::END {
            return Stop { recognizer, lexeme, refusal };
        }
        taken(lexeme);
        at = lexeme.after;
    }
}
