//! The stream over an input's text, which the engines can read from any place.
//!
//! The buffer only saves work. Each token in it is what the tables would find from the end of the one before, so a place
//! that the buffer does not have, such as the middle of a token that recovery cuts up, is simply lexed by the tables.

use super::external::{self, PlacedError};
use super::lexeme::{Cursor, Lexeme, text_start};
use super::stream::TokenStream;
use super::table::TableLexer;
use super::unfinished::{Unfinished, unfinished_at};
use crate::limits::TOKENS_PER_BATCH;
use crate::source::{BufferedToken, Source};
use crate::tables::{Grammar, LexerError, ModeId, TokenId};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// The stream of an input's text.
pub(crate) type InputStream<'input> = TokenStream<Lexer<'input>>;

/// Says whether the parser can take a token at the place in question.
pub(crate) type Fits<'a> = &'a mut dyn FnMut(TokenId) -> bool;

/// The engines' source of tokens: the generated lexer where there is one, and else the tables.
pub(crate) struct Lexer<'input> {
    grammar: &'static Grammar,
    input: &'input str,
    /// The generated lexer, which is several times as fast as the tables.
    generated: Option<Box<dyn Source + 'input>>,
    tables: TableLexer,
    /// Where the tables go on when they fill the buffer.
    frontier: Cursor,
    /// Whether [`TokenStream::read`] goes through the buffer.
    is_buffered: bool,
    extern_errors: Vec<PlacedError>,
}

impl Source for Lexer<'_> {
    fn fill(&mut self, tokens: &mut Vec<BufferedToken>, context: u128) {
        if let Some(generated) = &mut self.generated {
            return generated.fill(tokens, context);
        }
        for _ in 0..TOKENS_PER_BATCH {
            let can_take = &mut |bit, _| context >> bit & 1 == 1;
            let lexeme = (self.tables).next(self.grammar, self.input, self.frontier, can_take);
            self.frontier = lexeme.after;
            tokens.push(lexeme.into());
            // A context holds for one token only.
            if lexeme.token <= TokenId::INVALID || !self.grammar.dfa.contextual.is_empty() {
                return;
            }
        }
    }

    fn failed_until(&self) -> usize {
        (self.generated.as_ref()).map_or(usize::MAX, |lexer| lexer.failed_until())
    }
}

/// Whether the lexer passes over all of `text` in that mode, and stays in it.
pub(crate) fn skips_in(grammar: &'static Grammar, mode: ModeId, text: &str) -> bool {
    let mut stream = InputStream::from_byte(grammar, text, 0, &mut |_| true);
    let mut at = Cursor::at(0);
    if grammar.extern_lexer.is_none() {
        at.modes = stream.source.tables.stacks.push(at.modes, mode, false);
    }
    let lexeme = stream.read(at, &mut |_| false);
    lexeme.token == TokenId::END && lexeme.after.modes == at.modes
}

impl<'input> InputStream<'input> {
    /// The stream of a whole input.
    pub(crate) fn whole(grammar: &'static Grammar, input: &'input str) -> Self {
        let mut stream = Self::from_byte(grammar, input, text_start(input), &mut |_| true);
        stream.source.generated = grammar.generated_lexer.map(|lexer| lexer(grammar, input));
        // With modes or contextual tokens, a token depends on more than its place.
        stream.source.is_buffered |=
            grammar.dfa.modes.len() <= 1 && grammar.dfa.contextual.is_empty();
        stream
    }

    /// A stream that starts at the byte `from`, and lexes no further than it is read. An `extern` lexer cannot be resumed,
    /// so it runs at once, up to the first token that does not fit.
    pub(crate) fn from_byte(
        grammar: &'static Grammar,
        input: &'input str,
        from: usize,
        fits: Fits<'_>,
    ) -> Self {
        let yielded =
            (grammar.extern_lexer).map(|lexer| external::collect(lexer, input, from, fits));
        let yielded = yielded.unwrap_or_default();
        let lexer = Lexer {
            grammar,
            input,
            generated: None,
            tables: TableLexer::default(),
            frontier: Cursor::at(from),
            is_buffered: grammar.extern_lexer.is_some(),
            extern_errors: yielded.errors,
        };
        Self::new(Cursor::at(from), yielded.tokens, lexer)
    }

    /// The first token from `at` on. `fits` says which contextual tokens compete.
    #[inline]
    pub(crate) fn read(&mut self, at: Cursor, fits: Fits<'_>) -> Lexeme {
        let Lexer { grammar, input, .. } = self.source;
        // Only the tables know that what never closes takes the rest of the input with it.
        if let Some(&token) = self.lexed_from(at).first()
            && (token.id != TokenId::INVALID || grammar.extern_lexer.is_some())
        {
            self.advance(usize::from(token.id != TokenId::END));
            return token.into();
        }
        (self.source.tables).next(grammar, input, at, &mut |_, token| fits(token))
    }

    /// Some of the tokens from `at` on, if they can be had in bulk. They may include text that is no token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn lexed_from(&mut self, at: Cursor) -> &[BufferedToken] {
        match self.source.is_buffered && self.restore(at) && self.peek(0).is_some() {
            true => self.ahead(),
            false => &[],
        }
    }

    /// What an `extern` lexer said about the token after `at`.
    pub(crate) fn error_at(&self, at: Cursor) -> Option<LexerError> {
        let errors = &self.source.extern_errors;
        let found = errors.binary_search_by_key(&at.ordinal, |it| it.ordinal);
        found.ok().map(|position| errors[position].error.clone())
    }

    /// What is begun and not ended by `lexeme`, which was read from `at`, or by a skip before it.
    pub(crate) fn unfinished(
        &mut self,
        at: Cursor,
        lexeme: Lexeme,
        fits: Fits<'_>,
    ) -> Option<Unfinished> {
        let Lexer { grammar, input, .. } = self.source;
        if grammar.extern_lexer.is_some() {
            None
        } else if lexeme.token != TokenId::INVALID && self.is_sure_from(at.offset) {
            // Only the token itself is in question, so long comments need not be read again.
            let start = Cursor::at(lexeme.span.start);
            unfinished_at(&grammar.dfa, input, start, false, fits)
        } else {
            (self.source.tables).unfinished(grammar, input, at, lexeme, fits)
        }
    }

    /// Where the stream would stand if `token` were written at `at`.
    pub(crate) fn after_inserting(&mut self, mut at: Cursor, token: TokenId) -> Cursor {
        let mut switches = self.source.grammar.dfa.token_switches.iter();
        if let Some(own) = switches.find(|each| each.token == token && each.mode == at.modes.top) {
            at.modes = self.source.tables.stacks.switch(at.modes, own.switch);
        }
        at
    }

    /// Where the stream would stand after `lexeme`, which it read from `at`, if that token switched no mode.
    pub(crate) fn after_deleting(&mut self, at: Cursor, lexeme: Lexeme) -> Cursor {
        let Lexer { grammar, input, .. } = self.source;
        let mut after = lexeme.after;
        // The skips before the token stay, and so do their switches.
        if at.modes != after.modes {
            let before = (self.source.tables).pass_skips(grammar, input, at, lexeme.span.start);
            after.modes = before.modes;
        }
        after
    }
}
