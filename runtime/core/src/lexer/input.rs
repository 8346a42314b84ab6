//! The stream over an input's text, which the engines can read from any place.
//!
//! The buffer only saves work. Each token in it is what the tables would find from the end of the one before, so a place
//! that the buffer does not have, such as the middle of a token that recovery cuts up, is simply lexed by the tables.
//! In a filtered grammar, the filter takes the place of the tables.

use super::external::{self, PlacedError};
use super::filter::Filter;
use super::gaps::Breaks;
use super::layout::{Layout, LineEvent};
use super::lexeme::{Cursor, Lexeme, text_start};
use super::stream::TokenStream;
use super::table::TableLexer;
use super::unfinished::{Unfinished, unfinished_at};
use crate::limits::TOKENS_PER_BATCH;
use crate::source::{BufferedToken, Source};
use crate::tables::{Gap, Grammar, LexerError, ModeId, TokenId};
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
    /// What all tokens of a filtered grammar come from. It has the generated lexer then.
    filter: Option<Box<Filter<'input>>>,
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
            let lexeme = match &mut self.filter {
                Some(filter) => filter.next(&mut self.tables, self.frontier, can_take),
                None => (self.tables).next(self.grammar, self.input, self.frontier, can_take),
            };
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
    stream.source.filter = None;
    let mut at = Cursor::at(0);
    if grammar.extern_lexer.is_none() {
        at.modes = stream.source.tables.stacks.push(at.modes, mode, false);
    }
    let lexeme = stream.read(at, &mut |_| false);
    lexeme.token.is_end() && lexeme.after.modes == at.modes
}

impl<'input> InputStream<'input> {
    /// The stream of a whole input.
    pub(crate) fn whole(grammar: &'static Grammar, input: &'input str) -> Self {
        let start = Cursor::at(text_start(input));
        let mut stream = Self::from_byte(grammar, input, start.offset, &mut |_| true);
        let generated = grammar.generated_lexer.map(|lexer| lexer(grammar, input));
        match &mut stream.source.filter {
            Some(filter) => {
                filter.generated = generated.map(|it| TokenStream::new(start, Vec::new(), it))
            }
            None => stream.source.generated = generated,
        }
        stream.start_layout(false);
        // With modes, contextual tokens or `#[after]`, a token depends on more than its place. To layout, even a pushed
        // `main` is another mode.
        let dfa = &grammar.dfa;
        let has_modes =
            dfa.modes.len() > 1 || !grammar.layout.is_empty() && dfa.switches_modes.0 != 0;
        stream.source.is_buffered |= !has_modes && dfa.contextual.is_empty() && !dfa.has_sequels();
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
            filter: (grammar.is_filtered.0 != 0).then(|| Box::new(Filter::new(grammar, input))),
            frontier: Cursor::at(from),
            is_buffered: grammar.extern_lexer.is_some(),
            extern_errors: yielded.errors,
        };
        let mut stream = Self::new(Cursor::at(from), yielded.tokens, lexer);
        stream.start_layout(true);
        stream
    }

    fn layout(&mut self) -> Option<&mut Layout<'input>> {
        self.source.filter.as_mut()?.layout.as_mut()
    }

    fn start_layout(&mut self, is_phrase: bool) {
        let at = self.cursor();
        if let Some(start) = self.layout().map(|layout| layout.start(at, is_phrase)) {
            self.lex_again_from(start);
        }
    }

    fn lex_again_from(&mut self, at: Cursor) {
        self.restart(at);
        self.source.frontier = at;
    }

    /// Makes it cheap to go back to any cursor, in an input of about `guess` tokens.
    pub(crate) fn prepare_to_go_back(&mut self, guess: usize) {
        match self
            .source
            .filter
            .as_mut()
            .and_then(|it| it.generated.as_mut())
        {
            Some(generated) => generated.keep_all(guess),
            None => self.keep_all(guess),
        }
    }

    /// Whether `at` lies between a pair of brackets in which `layout` counts no line breaks.
    pub(crate) fn is_in_brackets(&mut self, at: Cursor) -> bool {
        self.layout().is_some_and(|it| it.is_in_brackets(at))
    }

    /// Whether the skipped text between `at` and the byte `end` would end a line outside of brackets.
    pub(crate) fn breaks_line(&mut self, at: Cursor, end: usize) -> bool {
        let Lexer { grammar, input, .. } = self.source;
        (self.source.tables)
            .line_start(grammar, input, at, end, Breaks::OfLayout)
            .is_some()
    }

    /// Lets the end of the input close no line and no block, since more text is to follow.
    pub(crate) fn leave_open(&mut self) {
        if let Some(layout) = self.layout() {
            layout.leaves_open = true;
        }
    }

    /// The first token from `at` on. `fits` says which contextual tokens compete.
    #[inline]
    pub(crate) fn read(&mut self, at: Cursor, fits: Fits<'_>) -> Lexeme {
        let Lexer { grammar, input, .. } = self.source;
        if let Some(filter) = &mut self.source.filter {
            return filter.next(&mut self.source.tables, at, &mut |_, token| fits(token));
        }
        // Only the tables know that what never closes takes the rest of the input with it.
        if let Some(&token) = self.lexed_from(at).first()
            && (token.id != TokenId::INVALID || grammar.extern_lexer.is_some())
        {
            self.advance(usize::from(!token.id.is_end()));
            return token.into();
        }
        (self.source.tables).next(grammar, input, at, &mut |_, token| fits(token))
    }

    /// Some of the tokens from `at` on, if they can be had in bulk. They may include text that is no token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn lexed_from(&mut self, at: Cursor) -> &[BufferedToken] {
        // The filter can go on from any cursor, also from one whose layout a repair has changed.
        if self.source.filter.is_some() && !self.restore(at) {
            self.lex_again_from(at);
        }
        match self.source.is_buffered && self.restore(at) && self.peek(0).is_some() {
            true => self.ahead(),
            false => &[],
        }
    }

    /// The gap before `lexeme`, which was read from `at`, as far as the grammar's guards ask about any.
    pub(crate) fn gap_before(&mut self, at: Cursor, lexeme: Lexeme) -> Gap {
        let Lexer { grammar, input, .. } = self.source;
        match grammar.rules.variants.is_empty() {
            true => Gap::None,
            false => (self.source.tables).gap(grammar, input, at, lexeme.span.start),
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
        if grammar.extern_lexer.is_some() || lexeme.line_event(grammar).is_some() {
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
        let token = self.source.grammar.rules.base_of(token);
        let mut switches = self.source.grammar.dfa.token_switches.iter();
        if let Some(own) = switches.find(|each| each.token == token && each.mode == at.modes.top) {
            at.modes = self.source.tables.stacks.switch(at.modes, own.switch);
        }
        at.modes.after = at.modes.after.pass(self.source.grammar, token);
        self.layout_after_inserting(at, token)
    }

    /// The cursor `at` with the layout that it would have if `token` were written there, and with its own modes.
    pub(crate) fn layout_after_inserting(&mut self, at: Cursor, token: TokenId) -> Cursor {
        self.layout().map_or(at, |it| it.after_inserting(at, token))
    }

    /// Where the stream stands once `lexeme`, which it read from `at`, has been skipped. Skipped text still switches modes
    /// and ends lines, but it opens and closes nothing.
    pub(crate) fn after_skipping(&mut self, at: Cursor, lexeme: Lexeme) -> Cursor {
        let ends_line = lexeme.line_event(self.source.grammar) == Some(LineEvent::LineEnds);
        let layout = self.layout().filter(|_| !ends_line);
        layout.map_or(lexeme.after, |it| {
            it.after_deleting(at, lexeme, lexeme.after)
        })
    }

    /// Where the stream stands at `at` once the parser has given up all that it has read since `start`.
    pub(crate) fn after_giving_up(&mut self, start: Cursor, at: Cursor) -> Cursor {
        self.layout().map_or(at, |it| it.after_giving_up(start, at))
    }

    /// Where the stream would stand after `lexeme`, which it read from `at`, if that token meant nothing to
    /// the modes, `#[after]` and layout.
    pub(crate) fn after_deleting(&mut self, at: Cursor, lexeme: Lexeme) -> Cursor {
        let Lexer { grammar, input, .. } = self.source;
        let mut after = lexeme.after;
        // The skips before the token stay, and so do their switches.
        if at.modes != after.modes {
            let before = (self.source.tables).pass_skips(grammar, input, at, lexeme.span.start);
            after.modes = before.modes;
        }
        self.layout()
            .map_or(after, |it| it.after_deleting(at, lexeme, after))
    }
}
