//! Tokens from the user's own lexer.

use super::lexeme::{Cursor, Lexeme, text_start};
use crate::Span;
use crate::tables::{ExternLexer, LexerError, TokenId};
use alloc::vec::Vec;
use core::ops::Range;

/// The tokens of the user's lexer. An error is `None`, and so is a token whose range is no slice of the input or goes
/// backwards. Every span that comes out is such a slice.
pub trait CheckedTokens<T>: Iterator<Item = (Option<T>, Span)> {
    /// What the lexer said about the last token.
    fn take_error(&mut self) -> Option<LexerError>;
}

pub struct Checked<'input, I, E> {
    rest: I,
    text: &'input str,
    /// Where that starts in the input.
    offset: usize,
    /// Where the last token ends in it.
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
    /// Only the generated code knows which traits `E` has.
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
pub(super) struct Yielded {
    pub lexemes: Vec<Lexeme>,
    /// For the first of each run of errors.
    errors: Vec<PlacedError>,
}

struct PlacedError {
    lexeme: usize,
    error: LexerError,
}

impl Yielded {
    pub fn error_at(&self, at: Cursor) -> Option<LexerError> {
        let found = self.errors.binary_search_by_key(&at.offset, |it| it.lexeme);
        found
            .ok()
            .map(|position| self.errors[position].error.clone())
    }
}

pub(super) fn collect(
    lexer: ExternLexer,
    input: &str,
    from: usize,
    fits: &mut dyn FnMut(TokenId) -> bool,
) -> Yielded {
    let mut lexemes = Vec::<Lexeme>::new();
    let mut errors = Vec::new();
    lexer(input, from, &mut |token, span, error| {
        let goes_on = |last: &Lexeme| last.token == TokenId::INVALID && last.span.end == span.start;
        if let Some(error) = error.filter(|_| !lexemes.last().is_some_and(goes_on)) {
            let lexeme = lexemes.len();
            errors.push(PlacedError { lexeme, error });
        }
        lexemes.push(Lexeme {
            token: TokenId(token),
            span,
            after: Cursor::at(lexemes.len() + 1),
        });
        fits(TokenId(token))
    });
    // A run of errors is one. Each keeps its place, so that a cursor still counts what the lexer yielded.
    for index in (1..lexemes.len()).rev() {
        let earlier = lexemes[index - 1];
        let later = lexemes[index];
        if [earlier.token, later.token] == [TokenId::INVALID; 2]
            && earlier.span.end == later.span.start
        {
            lexemes[index - 1] = Lexeme {
                span: Span {
                    end: later.span.end,
                    ..earlier.span
                },
                ..later
            };
        }
    }
    Yielded { lexemes, errors }
}
