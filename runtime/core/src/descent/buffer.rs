//! Tokens that are lexed before the parser takes them, so that a scan and the descent lex each once.

use super::Parser;
use crate::engines::start::Start;
use crate::error::Error;
use crate::lexer::{InputStream, Lexer};
use crate::limits::TOKENS_PER_BATCH;
use crate::source::{BufferedToken, Source};
use crate::span::Span;
use crate::tables::{Grammar, TokenId};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// The tokens of the phrase that `start` is set to, and an end. A scan would look past them, so they are found before the descent.
pub fn phrase_tokens<K>(start: &Start<K>, input: &str) -> Result<Vec<BufferedToken>, Error> {
    let mut tokens = start.engine.tokens(input, 0);
    let id = tokens.end.map_err(|_| start.engine.explain(input, 0))?;
    tokens.lexemes.pop();
    let end = BufferedToken {
        id,
        ..BufferedToken::end(input, u32::MAX)
    };
    Ok(tokens
        .lexemes
        .into_iter()
        .map(Into::into)
        .chain([end])
        .collect())
}

/// The generated function that lexes a batch of tokens in a context.
type Fill<'input> = fn(&mut Parser<'input>, &mut Vec<BufferedToken>, u128);

/// The generated lexer, which runs in a parser of its own.
pub struct OwnSource<'input> {
    lexer: Parser<'input>,
    /// Tokens that come before the lexer's.
    known: Vec<BufferedToken>,
    fill: Fill<'input>,
    /// The grammar, if the lexer is lent to the engines.
    lent_to: Option<&'static Grammar>,
}

/// Lends the generated lexer to the engines.
pub fn batches<'input>(
    grammar: &'static Grammar,
    input: &'input str,
    fill: Fill<'input>,
) -> Box<dyn Source + 'input> {
    let mut source = OwnSource::new(input, fill);
    source.lent_to = Some(grammar);
    Box::new(source)
}

impl<'input> OwnSource<'input> {
    pub fn new(input: &'input str, fill: Fill<'input>) -> Self {
        Self {
            lexer: Parser::new(input, ()),
            known: Vec::new(),
            fill,
            lent_to: None,
        }
    }

    /// Yields these tokens, and then the end of the input.
    #[must_use]
    pub fn only(mut self, tokens: Vec<BufferedToken>) -> Self {
        self.lexer.move_to(self.lexer.input.len());
        self.known = tokens;
        self
    }

    /// Yields [only](Self::only) the tokens that recovery has mended, if it has.
    #[must_use]
    pub fn or_mended(self, tokens: Option<Vec<BufferedToken>>) -> Self {
        match tokens {
            Some(tokens) => self.only(tokens),
            None => self,
        }
    }
}

impl Source for OwnSource<'_> {
    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, context: u128) {
        tokens.append(&mut self.known);
        (self.fill)(&mut self.lexer, tokens, context);
        // Descent has no use for where the input or an invalid token ends, but the engines go on after it.
        if let Some(grammar) = self.lent_to
            && let Some(last) = tokens.last_mut().filter(|it| it.id <= TokenId::INVALID)
        {
            last.id = self.lexer.lex_by_tables(grammar, 0, 0);
            last.span = Span::from(self.lexer.at..self.lexer.end);
        }
    }

    fn failed_until(&self) -> usize {
        self.lexer.careful_until
    }
}

/// The tokens of a filtered grammar, which descent gets from the same lexer as the engines.
pub struct FilteredSource<'input>(Supply<'input>);

enum Supply<'input> {
    Lexed(Lexer<'input>),
    /// All tokens have been found beforehand, up to the end.
    Known {
        rest: Vec<BufferedToken>,
        end: BufferedToken,
    },
}

impl<'input> FilteredSource<'input> {
    /// Yields the `known` tokens if there are any, and else those of the whole input.
    pub fn new<K>(
        start: &Start<K>,
        input: &'input str,
        known: Option<Vec<BufferedToken>>,
    ) -> Result<Self, Error> {
        let grammar = start.engine.goal.grammar;
        let rest = match known {
            Some(tokens) => tokens,
            None if grammar.dfa.contextual.is_empty() => {
                return Ok(Self(Supply::Lexed(
                    InputStream::whole(grammar, input).source,
                )));
            }
            // Behind the filter, only a recognizer can say which contextual tokens compete.
            None => phrase_tokens(start, input)?,
        };
        let end = rest
            .last()
            .copied()
            .unwrap_or(BufferedToken::end(input, u32::MAX));
        Ok(Self(Supply::Known { rest, end }))
    }
}

impl Source for FilteredSource<'_> {
    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, context: u128) {
        match &mut self.0 {
            Supply::Lexed(lexer) => lexer.fill(tokens, context),
            Supply::Known { rest, end } => {
                tokens.append(rest);
                tokens.push(*end);
            }
        }
    }
}

impl Parser<'_> {
    /// Notes where a token ends that its first byte has settled, if it does, and gives its id.
    #[inline(always)]
    pub fn settle(&mut self, id: u32, end: Option<usize>) -> u32 {
        self.end = end.unwrap_or(self.at);
        end.map_or(TokenId::INVALID.0, |_| id)
    }

    /// Adds the tokens of one byte that follow, and says whether the batch has room for more.
    /// `ids` has the id for each ASCII byte, or that of the end.
    #[inline]
    pub fn buffer_characters(&mut self, ids: &[u32; 128], tokens: &mut Vec<BufferedToken>) -> bool {
        let id = |byte: u8| ids.get(usize::from(byte)).map_or(TokenId::END.0, |&id| id);
        // The batch ends where one that was lexed token by token would.
        let room = TOKENS_PER_BATCH - tokens.len() % TOKENS_PER_BATCH;
        let rest = &self.input.as_bytes()[self.end..];
        let rest = &rest[..room.min(rest.len())];
        let other = rest.iter().position(|&byte| id(byte) == TokenId::END.0);
        let len = other.unwrap_or(rest.len());
        tokens.reserve(len + 1);
        let bytes = rest[..len].iter().zip(self.end..self.end + len);
        tokens.extend(bytes.map(|(&byte, at)| BufferedToken::new(id(byte), at..at + 1)));
        self.end += len;
        len < room
    }

    /// Adds the token that the lexer has found, and says whether the batch has room for more.
    #[inline(always)]
    pub fn buffer(&self, id: u32, tokens: &mut Vec<BufferedToken>) -> bool {
        tokens.push(BufferedToken::new(id, self.at..self.end));
        id > TokenId::INVALID.0 && !tokens.len().is_multiple_of(TOKENS_PER_BATCH)
    }
}

/// The user's lexer as a source. It is only asked for the tokens that are needed.
pub struct ExternSource<'lexer, T> {
    rest: &'lexer mut dyn Iterator<Item = (Option<T>, Span)>,
    id_of: fn(&Option<T>) -> u32,
    /// The end of the input, whose ordinal counts the tokens so far.
    end: BufferedToken,
    /// The values of the tokens that the parser has not got to.
    pub(super) values: VecDeque<Option<T>>,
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
            end: BufferedToken::end(input, 0),
            values: VecDeque::new(),
        }
    }
}

impl<T> Source for ExternSource<'_, T> {
    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, _: u128) {
        let Some((value, span)) = self.rest.next() else {
            return tokens.push(self.end);
        };
        self.end.ordinal = self.end.ordinal.wrapping_add(1);
        let id = TokenId((self.id_of)(&value));
        let ordinal = self.end.ordinal;
        tokens.push(BufferedToken { id, ordinal, span });
        self.values.push_back(value);
    }
}
