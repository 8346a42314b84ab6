//! Tokens in the input, and the places between them.

use super::modes::ModeStack;
use crate::span::Span;
use crate::tables::TokenId;
use core::cmp::Ordering;

/// Where the text starts, after a byte-order mark.
pub(crate) fn text_start(input: &str) -> usize {
    if input.starts_with('\u{feff}') {
        '\u{feff}'.len_utf8()
    } else {
        0
    }
}

/// A place between tokens. Cursors compare by their offset alone.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    /// It counts bytes, or tokens of an `extern` lexer, since those may be empty.
    pub(crate) offset: usize,
    pub(crate) modes: ModeStack,
}

impl Cursor {
    /// That place, in the mode `main`.
    pub(crate) fn at(offset: usize) -> Self {
        Self {
            offset,
            modes: ModeStack::MAIN,
        }
    }
}

impl PartialEq for Cursor {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.offset == other.offset
    }
}

impl PartialOrd for Cursor {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Eq for Cursor {}

impl Ord for Cursor {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.offset.cmp(&other.offset)
    }
}

/// A token in the input.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: TokenId,
    pub span: Span,
    /// Where the lexer goes on.
    pub after: Cursor,
}
