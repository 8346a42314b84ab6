//! What the generated lexer is made of.

use super::{ByteSet, Parser};
use crate::Span;
use crate::lexer::{LongestMatch, scanned_end};
use crate::tables::{Grammar, Scanner, TokenId};

/// What [`Parser::byte`] gives past the end. UTF-8 never holds it.
#[cold]
#[inline]
fn end_byte() -> u8 {
    0xFF
}

impl<X> Parser<'_, X> {
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        let bytes = self.input.as_bytes();
        if at < bytes.len() {
            bytes[at]
        } else {
            end_byte()
        }
    }

    #[inline(always)]
    pub fn has<const N: usize>(&self, at: usize, word: &[u8; N]) -> bool {
        self.input
            .as_bytes()
            .get(at..)
            .and_then(<[u8]>::first_chunk)
            == Some(word)
    }

    /// The end of the bytes from `at` on that are in `set`.
    #[inline(always)]
    pub fn run(&self, at: usize, set: &ByteSet) -> usize {
        set.run(self.input.as_bytes(), at)
    }

    /// The lexer's class of the character at `at`.
    #[inline]
    pub fn class(&self, grammar: &Grammar, at: usize) -> u16 {
        grammar
            .dfa
            .class(self.input[at..].chars().next().unwrap_or_default())
            .0
    }

    /// The end of the character at `at`, which is not ASCII.
    #[inline]
    pub fn after_char(&self, at: usize) -> usize {
        at + self.byte(at).leading_ones() as usize
    }

    /// Lets the next token start at `at`, and gives its first byte.
    #[inline(always)]
    pub fn look_at(&mut self, at: usize) -> u8 {
        let byte = self.byte(at);
        self.at = at;
        self.look = char::from(byte);
        byte
    }

    /// The same, after any blanks. Most runs of those are empty or one space, which a comparison settles sooner than
    /// a lookup does. Most others are a line break and spaces.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(&mut self, mut at: usize, blanks: &ByteSet) -> u8 {
        const SPACES: ByteSet = ByteSet::new(b"  ");
        let mut byte = self.byte(at);
        while byte <= blanks.highest {
            if byte == b' ' && blanks.has(b' ') {
                at += 1;
            } else if blanks.has(byte) {
                at = if blanks.has(b' ') {
                    self.run(at + 1, &SPACES)
                } else {
                    at + 1
                };
            } else {
                break;
            }
            byte = self.byte(at);
        }
        self.at = at;
        self.look = char::from(byte);
        byte
    }

    /// The next token, which ends at `end`.
    #[inline(always)]
    pub fn bytes_to(&self, end: usize) -> &[u8] {
        &self.input.as_bytes()[self.at..end]
    }

    #[inline(always)]
    pub fn found(&mut self, look: char, end: usize) {
        self.look = look;
        self.end = end;
    }

    /// The end of the next token, whose opener ends at `end`.
    pub fn scanned_end(&self, scanner: Scanner, end: usize) -> Option<usize> {
        scanned_end(scanner, self.input, self.at, end)
    }

    /// Finds the next token by the tables. `context` has a bit for each contextual token that competes, and `looks`
    /// has what stands for each token.
    #[inline(never)]
    pub fn lex_by_tables(&mut self, grammar: &Grammar, looks: &[char], at: usize, context: u128) {
        let lexeme = self
            .tables
            .next(grammar, self.input, at, &mut |position, _| {
                context >> position & 1 == 1
            });
        self.look = looks[lexeme.token.index()];
        self.at = lexeme.span.start;
        self.end = lexeme.span.end;
    }

    /// Finds the next token after a scan has failed at `failed_at`.
    #[cold]
    pub fn lex_carefully(&mut self, grammar: &Grammar, looks: &[char], failed_at: usize) {
        self.careful_until = self.careful_until.max(failed_at);
        self.lex_by_tables(grammar, looks, self.at, 0);
    }
}

/// The end of the token at `start`, after an attempt at a longer one has failed.
#[cold]
pub fn shorter_end(grammar: &Grammar, input: &str, start: usize) -> Option<usize> {
    let lexeme = LongestMatch::default().next(grammar, input, start, &mut |_, _| false);
    (lexeme.token != TokenId::INVALID).then_some(lexeme.span.end)
}

/// The user's lexer, and the token that it last yielded.
pub struct ExternTokens<'lexer, T> {
    rest: &'lexer mut dyn Iterator<Item = (Option<T>, Span)>,
    pub next: Option<T>,
}

impl<'lexer, T> ExternTokens<'lexer, T> {
    pub fn new(rest: &'lexer mut dyn Iterator<Item = (Option<T>, Span)>) -> Self {
        Self { rest, next: None }
    }
}

impl<T> Parser<'_, ExternTokens<'_, T>> {
    #[inline]
    pub fn lex_extern(&mut self, looks: &[char], id_of: impl FnOnce(&Option<T>) -> u32) {
        let (id, span) = match self.tokens.rest.next() {
            Some((token, span)) => {
                self.tokens.next = token;
                (TokenId(id_of(&self.tokens.next)), span)
            }
            None => (TokenId::END, Span::empty(self.input.len())),
        };
        self.look = looks[id.index()];
        self.at = span.start;
        self.end = span.end;
    }
}
