//! Keeps track of open brackets, for messages and for skipping.

use super::lexeme::Lexeme;
use crate::Span;
use crate::tables::{Bracket, Grammar};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub(crate) struct Opener {
    /// The kind of bracket that closes it.
    pub closer: Bracket,
    pub span: Span,
}

/// The brackets that are open, innermost last.
#[derive(Clone, Default)]
pub(crate) struct OpenBrackets(pub Vec<Opener>);

impl OpenBrackets {
    pub fn after(grammar: &Grammar, lexemes: impl Iterator<Item = Lexeme>) -> Self {
        let mut open = Self::default();
        lexemes.for_each(|lexeme| open.pass(grammar, lexeme));
        open
    }

    /// Any closer closes the innermost opener, since a grammar may pair them as in `[0, 1)`.
    #[inline]
    pub fn pass(&mut self, grammar: &Grammar, lexeme: Lexeme) {
        match grammar.rules.token(lexeme.token).bracket {
            Bracket::None => {}
            bracket => match bracket.closer() {
                Some(closer) => self.0.push(Opener {
                    closer,
                    span: lexeme.span,
                }),
                None => _ = self.0.pop(),
            },
        }
    }
}
