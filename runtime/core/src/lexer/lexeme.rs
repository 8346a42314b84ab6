//! Tokens in the input, and the places between them.

use super::modes::ModeStack;
use crate::source::BufferedToken;
use crate::span::Span;
use crate::tables::TokenId;
use crate::util::{Key, KeyMap};
use core::cmp::Ordering;

/// Where the text starts, after a byte-order mark.
pub(crate) fn text_start(input: &str) -> usize {
    input.len() - input.strip_prefix('\u{feff}').unwrap_or(input).len()
}

/// A place between two tokens, with all that a stream needs to go on from there.
///
/// Cursors compare by their place alone, since a repair can bring the lexer to one place in other modes.
// With no padding at its end, it leaves room in a `Lexeme` for the token.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
pub struct Cursor {
    /// The byte after the last token.
    pub(crate) offset: usize,
    /// Orders the places at one byte, and so must grow with each empty token. An `extern` lexer counts all its tokens here.
    pub(crate) ordinal: u32,
    pub(crate) modes: ModeStack,
}

impl Cursor {
    /// A place after all others.
    pub(crate) const LAST: Self = Self::at(usize::MAX);

    /// The first place at that byte, in the mode `main`.
    pub(crate) const fn at(offset: usize) -> Self {
        Self {
            offset,
            ordinal: 0,
            modes: ModeStack::MAIN,
        }
    }

    /// A key for a parser with that fingerprint which stands at this place.
    pub(crate) fn key(self, fingerprint: u64) -> Key {
        let state = u64::from(self.modes.after.0) << 32 | u64::from(self.ordinal);
        KeyMap::key(fingerprint ^ state, self.offset as u32)
    }
}

impl PartialEq for Cursor {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.offset == other.offset && self.ordinal == other.ordinal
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
        (self.offset, self.ordinal).cmp(&(other.offset, other.ordinal))
    }
}

/// A token in the input.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: TokenId,
    pub span: Span,
    /// The place from which the stream goes on after the token.
    pub after: Cursor,
}

impl Lexeme {
    /// Whether the two stand at the same place. Their spans alone would not tell empty tokens apart.
    pub(crate) fn is_at(self, other: Self) -> bool {
        self.span == other.span && self.after == other.after
    }
}

impl From<BufferedToken> for Lexeme {
    #[inline(always)]
    fn from(BufferedToken { id, ordinal, span }: BufferedToken) -> Self {
        let mut after = Cursor::at(span.end);
        after.ordinal = ordinal;
        Self {
            token: id,
            span,
            after,
        }
    }
}

impl From<Lexeme> for BufferedToken {
    #[inline(always)]
    fn from(lexeme: Lexeme) -> Self {
        Self {
            id: lexeme.token,
            ordinal: lexeme.after.ordinal,
            span: lexeme.span,
        }
    }
}
