//! Tokens from the generated lexer, which is several times as fast as the tables.
//!
//! They only save work: each is what the tables would find from the end of the one before.

use super::lexeme::{Cursor, Lexeme};
use crate::tables::{Batches, BufferedToken, TokenId};
use alloc::boxed::Box;
use alloc::vec::Vec;

pub(super) struct Batched<'input> {
    source: Box<dyn Batches + 'input>,
    tokens: Vec<BufferedToken>,
    /// Where the token before the first ends.
    start: usize,
    /// The position of the token that is likely to be asked for next.
    hint: usize,
    /// Whether tokens stay once the lexer has gone on.
    keeps_all: bool,
}

impl<'input> Batched<'input> {
    pub fn new(source: Box<dyn Batches + 'input>, start: usize) -> Self {
        Self {
            source,
            tokens: Vec::new(),
            start,
            hint: 0,
            keeps_all: false,
        }
    }

    pub fn keep_all(&mut self, guess: usize) {
        self.keeps_all = true;
        self.tokens.reserve(guess);
    }

    /// Whether the tokens and skips from that byte on were found with no attempt at a longer skip.
    pub fn is_sure_from(&self, at: usize) -> bool {
        let end = self.end_before(self.tokens.len());
        (self.source.failed_until()..end).contains(&at)
    }

    #[inline(always)]
    fn end_before(&self, position: usize) -> usize {
        let before = self.tokens.get(position.wrapping_sub(1));
        before.map_or(self.start, |token| token.span.end)
    }

    /// Some of the tokens from that byte on, or none.
    #[inline]
    pub fn from(&mut self, at: usize) -> &[BufferedToken] {
        if self.end_before(self.hint) != at {
            let passed = |token: &BufferedToken| token.span.end <= at && token.span.start < at;
            self.hint = self.tokens.partition_point(passed);
            if self.end_before(self.hint) != at {
                return &[];
            }
        }
        if self.hint == self.tokens.len() {
            self.lex_more();
        }
        &self.tokens[self.hint..]
    }

    #[inline(never)]
    fn lex_more(&mut self) {
        if !self.keeps_all {
            self.start = self.end_before(self.hint);
            self.hint = 0;
            self.tokens.clear();
        }
        self.source.fill(&mut self.tokens);
    }

    /// `None` leaves it to the tables, which also know how far text that is no token reaches.
    #[inline]
    pub fn next(&mut self, at: usize) -> Option<Lexeme> {
        let token = *self.from(at).first()?;
        self.hint += usize::from(token.id > TokenId::INVALID.0);
        (token.id != TokenId::INVALID.0).then(|| token.into())
    }
}

impl From<BufferedToken> for Lexeme {
    #[inline(always)]
    fn from(token: BufferedToken) -> Self {
        Self {
            token: TokenId(token.id),
            span: token.span,
            after: Cursor::at(token.span.end),
        }
    }
}
