//! Tokens from the user's own lexer.

use super::lexeme::text_start;
use crate::Span;
use crate::source::BufferedToken;
use crate::tables::{ExternLexer, LexerError, TokenId};
use alloc::vec::Vec;
use core::ops::Range;

/// The tokens of the user's lexer. An error is `None`, and so is a token whose range is no slice of the input or goes
/// backwards. Every span that comes out is such a slice.
pub trait CheckedTokens<T>: Iterator<Item = (Option<T>, Span)> {
    /// What the lexer said about the last token.
    fn take_error(&mut self) -> Option<LexerError>;
}

/// The user's lexer, with its ranges checked and turned into spans of the whole input.
pub struct Checked<'input, I, E> {
    rest: I,
    text: &'input str,
    /// Where `text` starts in the input.
    offset: usize,
    /// Where the last token ends in `text`.
    floor: usize,
    error: Option<E>,
    copy: fn(E) -> Option<LexerError>,
}

/// Runs `lex` on the input from `from` on, but after any byte-order mark.
pub fn checked_tokens<'input, T, E, I: IntoIterator<Item = (Result<T, E>, Range<usize>)>>(
    input: &'input str,
    from: usize,
    lex: impl FnOnce(&'input str) -> I,
) -> Checked<'input, I::IntoIter, E> {
    let offset = from.max(text_start(input));
    let text = &input[offset..];
    Checked {
        rest: lex(text).into_iter(),
        text,
        offset,
        floor: 0,
        error: None,
        copy: |_| None,
    }
}

impl<I, E> Checked<'_, I, E> {
    /// Sets how the lexer's errors are copied. Only the generated code knows which traits `E` has.
    #[must_use]
    pub fn copying_errors(self, copy: fn(E) -> Option<LexerError>) -> Self {
        Self { copy, ..self }
    }
}

impl<T, E, I: Iterator<Item = (Result<T, E>, Range<usize>)>> Iterator for Checked<'_, I, E> {
    type Item = (Option<T>, Span);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (token, range) = self.rest.next()?;
        let is_sound = range.start >= self.floor && self.text.get(range.clone()).is_some();
        let range = if is_sound {
            range
        } else {
            self.floor..self.floor
        };
        self.floor = range.end;
        let token = token.map_err(|error| self.error = Some(error)).ok();
        let span = Span::from(self.offset + range.start..self.offset + range.end);
        Some((token.filter(|_| is_sound), span))
    }
}

impl<T, E, I: Iterator<Item = (Result<T, E>, Range<usize>)>> CheckedTokens<T>
    for Checked<'_, I, E>
{
    fn take_error(&mut self) -> Option<LexerError> {
        self.error.take().and_then(self.copy)
    }
}

/// All that the user's lexer has yielded.
#[derive(Default)]
pub(super) struct Yielded {
    /// The tokens, and then the end of the input.
    pub tokens: Vec<BufferedToken>,
    /// What the lexer said about the first of each run of errors.
    pub errors: Vec<PlacedError>,
}

/// What the user's lexer said about one of its errors.
pub(super) struct PlacedError {
    /// How many tokens the lexer yielded before the error.
    pub ordinal: u32,
    pub error: LexerError,
}

/// Runs the user's lexer from a byte on, up to the first token that does not fit.
pub(super) fn collect(
    lexer: ExternLexer,
    input: &str,
    from: usize,
    fits: &mut dyn FnMut(TokenId) -> bool,
) -> Yielded {
    let mut yielded = Yielded::default();
    let mut ordinal = 0;
    lexer(input, from, &mut |id, mut span, error| {
        let id = TokenId(id);
        let goes_on = |last: &mut BufferedToken| {
            [last.id, id] == [TokenId::INVALID; 2] && last.span.end == span.start
        };
        // A run of errors is one token. The ordinal counts each, since the actions find their tokens by it.
        match yielded.tokens.pop_if(goes_on) {
            Some(earlier) => span.start = earlier.span.start,
            None => (yielded.errors).extend(error.map(|error| PlacedError { ordinal, error })),
        }
        ordinal += 1;
        yielded.tokens.push(BufferedToken { id, ordinal, span });
        fits(id)
    });
    yielded.tokens.push(BufferedToken::end(input, ordinal));
    yielded
}
