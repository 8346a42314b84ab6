//! Tokens that are lexed before the parser takes them, so that a scan and the descent lex each once.

use super::Parser;
use crate::engines::start::Start;
use crate::error::Error;
use crate::limits::TOKENS_PER_BATCH;
use crate::span::Span;
pub use crate::tables::BufferedToken;
use crate::tables::TokenId;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// The tokens of the phrase that `start` is set to. A scan would look past them, so they are found before the descent.
pub fn phrase_tokens<K>(start: &Start<K>, input: &str) -> Result<Vec<BufferedToken>, Error> {
    let mut tokens = start.engine.tokens(input, 0);
    if !tokens.is_sentence() {
        return Err(start.engine.explain(input, 0));
    }
    tokens.lexemes.pop();
    let buffered = tokens.lexemes.iter().map(|lexeme| BufferedToken {
        id: lexeme.token.0,
        span: lexeme.span,
    });
    Ok(buffered.collect())
}

/// What fills the buffer.
pub trait Source {
    /// What a token has besides its text.
    type Value;

    /// Adds at least one token. `context` has a bit for each contextual token that competes.
    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, context: u128);
    /// That of the first token that was not asked about yet.
    fn value(&mut self) -> Option<Self::Value>;
}

/// The generated lexer, which runs in a parser of its own.
pub struct OwnSource<'input> {
    lexer: Parser<'input>,
    /// They come before the lexer's.
    known: Vec<BufferedToken>,
    fill: fn(&mut Parser<'input>, &mut Vec<BufferedToken>, u128),
}

impl<'input> OwnSource<'input> {
    pub fn new(
        input: &'input str,
        fill: fn(&mut Parser<'input>, &mut Vec<BufferedToken>, u128),
    ) -> Self {
        Self {
            lexer: Parser::new(input, ()),
            known: Vec::new(),
            fill,
        }
    }

    /// Yields these tokens, and then the end of the input.
    #[must_use]
    pub fn only(mut self, tokens: Vec<BufferedToken>) -> Self {
        self.lexer.move_to(self.lexer.input.len());
        self.known = tokens;
        self
    }

    /// The same if recovery has mended the input.
    #[must_use]
    pub fn or_mended(self, tokens: Option<Vec<BufferedToken>>) -> Self {
        match tokens {
            Some(tokens) => self.only(tokens),
            None => self,
        }
    }
}

impl Source for OwnSource<'_> {
    type Value = ();

    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, context: u128) {
        tokens.append(&mut self.known);
        (self.fill)(&mut self.lexer, tokens, context);
    }

    #[inline(always)]
    fn value(&mut self) -> Option<()> {
        None
    }
}

impl Parser<'_> {
    /// Adds the tokens of one byte that follow, and says whether the batch has room for more.
    /// `ids` has the id for each ASCII byte, or that of the end.
    #[inline]
    pub fn buffer_characters(&mut self, ids: &[u32; 128], tokens: &mut Vec<BufferedToken>) -> bool {
        let id = |byte: u8| ids.get(usize::from(byte)).map_or(TokenId::END.0, |&id| id);
        let room = TOKENS_PER_BATCH - tokens.len() % TOKENS_PER_BATCH;
        let rest = &self.input.as_bytes()[self.end..];
        let rest = &rest[..room.min(rest.len())];
        let other = rest.iter().position(|&byte| id(byte) == TokenId::END.0);
        let len = other.unwrap_or(rest.len());
        tokens.reserve(len + 1);
        tokens.extend(
            rest[..len]
                .iter()
                .zip(self.end..self.end + len)
                .map(|(&byte, at)| BufferedToken {
                    id: id(byte),
                    span: Span::from(at..at + 1),
                }),
        );
        self.end += len;
        len < room
    }

    /// Adds the token that the lexer has found, and says whether the batch has room for more.
    #[inline(always)]
    pub fn buffer(&self, id: u32, tokens: &mut Vec<BufferedToken>) -> bool {
        let span = Span {
            start: self.at,
            end: self.end,
        };
        tokens.push(BufferedToken { id, span });
        id > TokenId::INVALID.0 && !tokens.len().is_multiple_of(TOKENS_PER_BATCH)
    }
}

/// The user's lexer. It is only asked for the tokens that are needed.
pub struct ExternSource<'lexer, T> {
    rest: &'lexer mut dyn Iterator<Item = (Option<T>, Span)>,
    id_of: fn(&Option<T>) -> u32,
    end: usize,
    values: VecDeque<Option<T>>,
}

impl<'lexer, T> ExternSource<'lexer, T> {
    pub fn new(
        input: &str,
        rest: &'lexer mut dyn Iterator<Item = (Option<T>, Span)>,
        id_of: fn(&Option<T>) -> u32,
    ) -> Self {
        Self {
            rest,
            id_of,
            end: input.len(),
            values: VecDeque::new(),
        }
    }
}

impl<T> Source for ExternSource<'_, T> {
    type Value = T;

    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, _: u128) {
        let (id, value, span) = match self.rest.next() {
            Some((value, span)) => ((self.id_of)(&value), value, span),
            None => (TokenId::END.0, None, Span::empty(self.end)),
        };
        tokens.push(BufferedToken { id, span });
        self.values.push_back(value);
    }

    fn value(&mut self) -> Option<T> {
        self.values.pop_front()?
    }
}
