//! Tokens from the user's own lexer.

use super::lexeme::{Cursor, Lexeme, text_start};
use crate::Span;
use crate::tables::{ExternLexer, TokenId};
use alloc::vec::Vec;
use core::ops::Range;

/// Runs `lex` on the input from `from` on, but after any byte-order mark. An error becomes `None`, and so does a token whose range is
/// no slice of the input or goes backwards. Every span that comes out is such a slice.
pub fn checked_tokens<'input, T, E, I: IntoIterator<Item = (Result<T, E>, Range<usize>)>>(
    input: &'input str,
    from: usize,
    lex: impl FnOnce(&'input str) -> I,
) -> impl Iterator<Item = (Option<T>, Span)> {
    let offset = from.max(text_start(input));
    let text = &input[offset..];
    let mut floor = 0;
    lex(text).into_iter().map(move |(token, range)| {
        let sound = range.start >= floor && text.get(range.clone()).is_some();
        let range = if sound { range } else { floor..floor };
        floor = range.end;
        (
            token.ok().filter(|_| sound),
            Span {
                start: offset + range.start,
                end: offset + range.end,
            },
        )
    })
}

pub(super) fn collect(
    lexer: ExternLexer,
    input: &str,
    from: usize,
    fits: &mut dyn FnMut(TokenId) -> bool,
) -> Vec<Lexeme> {
    let mut lexemes = Vec::<Lexeme>::new();
    lexer(input, from, &mut |token, span| {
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
    lexemes
}
