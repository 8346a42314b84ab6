//! The stream from which every engine, and a descent that scans ahead, gets its tokens.
//!
//! A stream is a buffer in front of a [`Source`]. Its state is a [`Cursor`], which a parser may keep and come back to. The
//! lexer is called in two places: [`TokenStream::lex_more`] fills the buffer, and [`TokenStream::read`] lexes at a cursor
//! that the buffer does not have. The filter, which stands behind both, can add empty tokens or change ids, and no parser has to know.

use super::lexeme::{Cursor, Lexeme};
use crate::source::{BufferedToken, Source};

use alloc::vec::Vec;

/// Tokens that are lexed ahead of a parser, and the parser's place among them.
pub struct TokenStream<S: ?Sized> {
    buffer: Vec<BufferedToken>,
    /// The position of the next token in the buffer.
    next: usize,
    /// The place before the buffer's first token.
    start: Cursor,
    /// Whether tokens stay in the buffer once they are passed.
    keeps_all: bool,
    pub(crate) source: S,
}

/// A stream over any source, so that code which reads it is compiled once for all grammars.
pub(crate) type AnyStream<'a> = TokenStream<dyn Source + 'a>;

impl<S> TokenStream<S> {
    /// A stream that yields the tokens in `buffer`, and then those of the source.
    pub(crate) fn new(start: Cursor, buffer: Vec<BufferedToken>, source: S) -> Self {
        Self {
            buffer,
            next: 0,
            start,
            keeps_all: false,
            source,
        }
    }
}

impl TokenStream<()> {
    /// A stream of just these tokens.
    pub(crate) fn of(tokens: Vec<BufferedToken>) -> Self {
        let mut stream = Self::new(Cursor::at(0), tokens, ());
        stream.keep_all(0);
        stream
    }
}

impl<S: Source + ?Sized> TokenStream<S> {
    /// Keeps passed tokens from now on, so that any cursor can be restored. It makes room for `guess` more.
    pub(crate) fn keep_all(&mut self, guess: usize) {
        self.keeps_all = true;
        self.buffer.reserve(guess);
    }

    /// The tokens that are lexed and not yet passed.
    #[inline(always)]
    pub(crate) fn ahead(&self) -> &[BufferedToken] {
        &self.buffer[self.next..]
    }

    /// The next token, which is lexed in `context` if need be. `None` if the source has run dry.
    #[inline(always)]
    pub(crate) fn peek(&mut self, context: u128) -> Option<BufferedToken> {
        while self.next >= self.buffer.len() {
            self.lex_more(context).then_some(())?;
        }
        Some(self.buffer[self.next])
    }

    /// Moves past the [next token](Self::peek).
    #[inline(always)]
    pub(crate) fn take(&mut self, context: u128) -> Option<BufferedToken> {
        self.peek(context).inspect(|_| self.next += 1)
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, count: usize) {
        self.next += count;
    }

    /// Undoes the last advance by one token. Nothing may have been lexed since.
    #[inline(always)]
    pub(crate) fn step_back(&mut self) {
        self.next -= 1;
    }

    /// Asks the source for more tokens, and says whether it had any.
    #[cold]
    #[inline(never)]
    pub(crate) fn lex_more(&mut self, context: u128) -> bool {
        // A buffer that starts afresh stays in the processor's cache.
        if !self.keeps_all {
            self.start = self.cursor();
            self.buffer.drain(..core::mem::take(&mut self.next));
        }
        let len = self.buffer.len();
        self.source.fill(&mut self.buffer, context);
        self.buffer.len() > len
    }

    /// The place before the next token.
    #[inline(always)]
    pub(crate) fn cursor(&self) -> Cursor {
        let last = self.buffer.get(self.next.wrapping_sub(1));
        last.map_or(self.start, |&token| Lexeme::from(token).after)
    }

    /// Goes to `cursor`, and says whether that is a place between the buffer's tokens.
    #[inline]
    pub(crate) fn restore(&mut self, cursor: Cursor) -> bool {
        if self.cursor() != cursor {
            // The end of the input can be read again and again, so it is never passed.
            let is_passed =
                |&token: &BufferedToken| !token.id.is_end() && Lexeme::from(token).after <= cursor;
            self.next = self.buffer.partition_point(is_passed);
        }
        self.cursor() == cursor
    }

    /// Forgets all tokens, and stands at `start`. The source must go on from there.
    pub(super) fn restart(&mut self, start: Cursor) {
        self.buffer.clear();
        self.next = 0;
        self.start = start;
    }

    /// The token that is lexed from the byte `at`, if the token before it ends there or it starts there itself. The source
    /// must have no empty tokens.
    #[inline]
    pub(super) fn token_from(&mut self, at: usize) -> Option<BufferedToken> {
        let ends_here = |it: &BufferedToken| it.span.end == at && !it.id.is_end();
        // A token is often asked for several times, so the stream only passes it once the next is wanted.
        match self.buffer.get(self.next) {
            Some(token) if ends_here(token) => self.next += 1,
            Some(&token) if token.span.start == at => return Some(token),
            // A look at the token after the next has been taken back.
            _ if self.next >= 2 && ends_here(&self.buffer[self.next - 2]) => self.next -= 1,
            _ => {}
        }
        let is_between = self.restore(Cursor::at(at));
        self.peek(0).filter(|it| is_between || it.span.start == at)
    }

    /// Whether the source has lexed on from that byte, and has failed at no longer match there.
    pub(super) fn is_sure_from(&self, at: usize) -> bool {
        let lexed_until = self.buffer.last().map_or(0, |last| last.span.end);
        (self.source.failed_until()..lexed_until).contains(&at)
    }
}
