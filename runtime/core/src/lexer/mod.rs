//! The engines' lexer: the next token at any place, from the tables or from the user's own lexer.

mod brackets;
mod external;
mod longest;

pub(crate) use brackets::OpenBrackets;
pub use external::checked_tokens;
pub(crate) use longest::{LongestMatch, scanned_end};

use crate::Span;
use crate::tables::{Grammar, TokenId};
use alloc::vec::Vec;

/// Where the text starts, after a byte-order mark.
pub(crate) fn text_start(input: &str) -> usize {
    if input.starts_with('\u{feff}') {
        '\u{feff}'.len_utf8()
    } else {
        0
    }
}

/// A place between tokens. It counts bytes, or tokens of an `extern` lexer, since those may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor(pub(crate) usize);

/// A token in the input.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: TokenId,
    pub span: Span,
    /// Where the lexer goes on.
    pub after: Cursor,
}

pub struct Lexer<'input> {
    grammar: &'static Grammar,
    input: &'input str,
    source: Source,
}

enum Source {
    Tables(LongestMatch),
    Extern(Vec<Lexeme>),
}

impl<'input> Lexer<'input> {
    pub fn new(grammar: &'static Grammar, input: &'input str) -> Self {
        let source = match grammar.extern_lexer {
            Some(lexer) => Source::Extern(external::collect(lexer, input)),
            None => Source::Tables(LongestMatch::default()),
        };
        Self {
            grammar,
            input,
            source,
        }
    }

    pub fn start(&self) -> Cursor {
        match self.source {
            Source::Tables(_) => Cursor(text_start(self.input)),
            Source::Extern(_) => Cursor(0),
        }
    }

    /// All the text that the lexeme stands for.
    pub fn extent(&self, lexeme: Lexeme) -> Span {
        match self.source {
            Source::Tables(_) => Span {
                end: lexeme.after.0,
                ..lexeme.span
            },
            Source::Extern(_) => lexeme.span,
        }
    }

    /// The first token from `at` on. `can_take` says which contextual tokens compete.
    #[inline]
    pub fn next(&mut self, at: Cursor, can_take: &mut dyn FnMut(TokenId) -> bool) -> Lexeme {
        match &mut self.source {
            Source::Tables(lexer) => lexer.next(self.grammar, self.input, at.0, &mut |_, token| {
                can_take(token)
            }),
            Source::Extern(lexemes) => lexemes.get(at.0).copied().unwrap_or(Lexeme {
                token: TokenId::END,
                span: Span::empty(self.input.len()),
                after: at,
            }),
        }
    }
}
