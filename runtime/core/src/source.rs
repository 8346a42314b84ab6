//! What a lexer must do to supply a [`TokenStream`](crate::lexer::TokenStream).

use crate::span::Span;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;
use leftmost_tables::TokenId;

/// A token that has been lexed and waits for the parser.
#[derive(Clone, Copy)]
pub struct BufferedToken {
    pub id: TokenId,
    /// The ordinal of the cursor after the token.
    pub ordinal: u32,
    pub span: Span,
}

impl BufferedToken {
    /// A token of a lexer that has no empty ones.
    #[inline(always)]
    pub(crate) fn new(id: u32, bytes: Range<usize>) -> Self {
        Self {
            id: TokenId(id),
            ordinal: 0,
            span: bytes.into(),
        }
    }

    /// The end of the input, as a token.
    pub(crate) fn end(input: &str, ordinal: u32) -> Self {
        Self {
            id: TokenId::END,
            ordinal,
            span: Span::empty(input.len()),
        }
    }
}

/// A lexer that goes through an input once, from left to right.
pub trait Source {
    /// Appends the next tokens, and stops after the end of the input or text that is no token. `context` has a bit for
    /// each contextual token that competes. Only a source that has run dry appends none.
    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, context: u128);

    /// The byte up to which the lexer may have tried a longer match and failed. An unclosed comment can hide there.
    fn failed_until(&self) -> usize {
        usize::MAX
    }
}

/// The source of a stream that holds all its tokens from the start.
impl Source for () {
    fn fill(&mut self, _: &mut Vec<BufferedToken>, _: u128) {}
}

impl<S: Source + ?Sized> Source for Box<S> {
    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, context: u128) {
        (**self).fill(tokens, context);
    }

    fn failed_until(&self) -> usize {
        (**self).failed_until()
    }
}
