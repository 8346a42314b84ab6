//! The engines' lexer: the next token at any place, from the tables or from the user's own lexer.

mod batched;
mod brackets;
mod compounds;
mod external;
mod foreign;
mod gaps;
mod keywords;
mod lexeme;
mod longest;
mod modes;
mod table;
mod unfinished;

pub(crate) use brackets::{OpenBrackets, Opener};
pub use external::{CheckedTokens, checked_tokens};
pub use foreign::{CopyError, Foreign};
pub(crate) use gaps::{GapLexer, ModeMap};
pub(crate) use keywords::keyword_or;
pub(crate) use lexeme::text_start;
pub use lexeme::{Cursor, Lexeme};
pub(crate) use longest::scanned_end;
pub use modes::ModeStack;
pub(crate) use table::TableLexer;
pub(crate) use unfinished::Unfinished;

use crate::Span;
use crate::tables::{BufferedToken, Grammar, LexerError, ModeId, TokenId};
use batched::Batched;
use external::Yielded;
use unfinished::unfinished_at;

/// Whether the lexer passes over all of `text` in that mode, and stays in it.
pub(crate) fn skips_in(grammar: &'static Grammar, mode: ModeId, text: &str) -> bool {
    let mut lexer = Lexer::from(grammar, text, text_start(text), &mut |_| true);
    let mut at = Cursor::at(0);
    if let Source::Tables(tables) = &mut lexer.source {
        at.modes = tables.stacks.push(at.modes, mode, false);
    }
    let lexeme = lexer.next(at, &mut |_| false);
    lexeme.token == TokenId::END && lexeme.after.modes == at.modes
}

pub struct Lexer<'input> {
    grammar: &'static Grammar,
    input: &'input str,
    from: usize,
    source: Source,
    batched: Option<Batched<'input>>,
}

enum Source {
    Tables(TableLexer),
    Extern(Yielded),
}

impl<'input> Lexer<'input> {
    pub fn new(grammar: &'static Grammar, input: &'input str) -> Self {
        let from = text_start(input);
        let generated = grammar.generated_lexer;
        Self {
            batched: generated.map(|lexer| Batched::new(lexer(grammar, input), from)),
            ..Self::from(grammar, input, from, &mut |_| true)
        }
    }

    /// Starts at that byte. An `extern` lexer is run at once, up to the first token that does not fit.
    pub fn from(
        grammar: &'static Grammar,
        input: &'input str,
        from: usize,
        fits: &mut dyn FnMut(TokenId) -> bool,
    ) -> Self {
        let source = match grammar.extern_lexer {
            Some(lexer) => Source::Extern(external::collect(lexer, input, from, fits)),
            None => Source::Tables(TableLexer::default()),
        };
        Self {
            grammar,
            input,
            from,
            source,
            batched: None,
        }
    }

    pub fn start(&self) -> Cursor {
        match self.source {
            Source::Tables(_) => Cursor::at(self.from),
            Source::Extern(_) => Cursor::at(0),
        }
    }

    /// All the text that the lexeme stands for.
    pub fn extent(&self, lexeme: Lexeme) -> Span {
        match self.source {
            Source::Tables(_) => Span {
                end: lexeme.after.offset,
                ..lexeme.span
            },
            Source::Extern(_) => lexeme.span,
        }
    }

    /// The first token from `at` on. `can_take` says which contextual tokens compete.
    #[inline]
    pub fn next(&mut self, at: Cursor, can_take: &mut dyn FnMut(TokenId) -> bool) -> Lexeme {
        let batched = self.batched.as_mut().and_then(|it| it.next(at.offset));
        batched.unwrap_or_else(|| self.next_from_source(at, can_take))
    }

    /// Some of the tokens from `at` on, if they can be had in bulk. They may include one that is no token.
    #[inline]
    pub(crate) fn known(&mut self, at: Cursor) -> &[BufferedToken] {
        self.batched.as_mut().map_or(&[], |it| it.from(at.offset))
    }

    /// Prepares for going back to earlier places, among about so many tokens.
    pub(crate) fn keep_all(&mut self, guess: usize) {
        if let Some(batched) = &mut self.batched {
            batched.keep_all(guess);
        }
    }

    /// What an `extern` lexer said about the token at `at`.
    pub(crate) fn error_at(&self, at: Cursor) -> Option<LexerError> {
        match &self.source {
            Source::Tables(_) => None,
            Source::Extern(yielded) => yielded.error_at(at),
        }
    }

    fn next_from_source(
        &mut self,
        at: Cursor,
        can_take: &mut dyn FnMut(TokenId) -> bool,
    ) -> Lexeme {
        match &mut self.source {
            Source::Tables(lexer) => lexer.next(self.grammar, self.input, at, &mut |_, token| {
                can_take(token)
            }),
            Source::Extern(yielded) => yielded.lexemes.get(at.offset).copied().unwrap_or(Lexeme {
                token: TokenId::END,
                span: Span::empty(self.input.len()),
                after: at,
            }),
        }
    }

    /// What is begun and not ended by `lexeme`, which was read from `at`, or by a skip before it.
    pub(crate) fn unfinished(
        &mut self,
        at: Cursor,
        lexeme: Lexeme,
        fits: &mut dyn FnMut(TokenId) -> bool,
    ) -> Option<Unfinished> {
        // Then only the token itself is in question, and long comments need not be read again.
        if lexeme.token != TokenId::INVALID
            && self
                .batched
                .as_ref()
                .is_some_and(|it| it.is_sure_from(at.offset))
        {
            let start = Cursor::at(lexeme.span.start);
            return unfinished_at(&self.grammar.dfa, self.input, start, false, fits);
        }
        match &mut self.source {
            Source::Tables(lexer) => lexer.unfinished(self.grammar, self.input, at, lexeme, fits),
            Source::Extern(_) => None,
        }
    }

    /// Where the lexer would stand if `token` were written at `at`.
    pub(crate) fn after_inserting(&mut self, at: Cursor, token: TokenId) -> Cursor {
        let mut switches = self.grammar.dfa.token_switches.iter();
        let own = switches.find(|each| each.token == token && each.mode == at.modes.top);
        match (&mut self.source, own) {
            (Source::Tables(lexer), Some(own)) => Cursor {
                modes: lexer.stacks.switch(at.modes, own.switch),
                ..at
            },
            _ => at,
        }
    }

    /// Where it would stand after `lexeme`, which it read from `at`, if that switched no mode.
    pub(crate) fn after_deleting(&mut self, at: Cursor, lexeme: Lexeme) -> Cursor {
        match &mut self.source {
            Source::Tables(lexer) if at.modes != lexeme.after.modes => {
                let end = lexeme.span.start;
                let before = lexer.pass_skips(self.grammar, self.input, at, end);
                Cursor {
                    offset: lexeme.after.offset,
                    ..before
                }
            }
            _ => lexeme.after,
        }
    }
}
