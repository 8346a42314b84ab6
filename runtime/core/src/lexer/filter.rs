//! The way of every token of a *filtered* grammar, from the lexer to any parser.

use super::layout::Layout;
use super::lexeme::{Cursor, Lexeme};
use super::longest::CanTake;
use super::stream::TokenStream;
use super::table::TableLexer;
use super::variants::{Surroundings, has_looked_on};
use crate::source::Source;
use crate::tables::{Grammar, TokenId};
use alloc::boxed::Box;

/// Stands behind the lexer, and adds what a token's surroundings say.
pub(super) struct Filter<'input> {
    grammar: &'static Grammar,
    input: &'input str,
    /// The tokens of the generated lexer, if there is one. They depend on nothing but their place, so they outlast a repair.
    pub generated: Option<TokenStream<Box<dyn Source + 'input>>>,
    pub layout: Option<Layout<'input>>,
    /// Whether the gap before a contextual token can decide if it competes.
    asks_by_gaps: bool,
}

impl<'input> Filter<'input> {
    pub fn new(grammar: &'static Grammar, input: &'input str) -> Self {
        Self {
            grammar,
            input,
            generated: None,
            asks_by_gaps: !grammar.dfa.contextual.is_empty() && !grammar.rules.variants.is_empty(),
            layout: (!grammar.layout.is_empty()).then(|| Layout::new(grammar, input)),
        }
    }

    /// The first token from `at` on, as the parser is to see it.
    #[inline]
    pub fn next(&mut self, tables: &mut TableLexer, at: Cursor, can_take: CanTake<'_>) -> Lexeme {
        let mut lexeme = self.laid_out(tables, at, can_take);
        if !self.grammar.rules.variants.is_empty() {
            lexeme.token = self.variant(tables, at, lexeme);
        }
        lexeme
    }

    /// The variant of a token that was read from `at`.
    fn variant(&mut self, tables: &mut TableLexer, at: Cursor, lexeme: Lexeme) -> TokenId {
        let Self { grammar, input, .. } = *self;
        let rules = &grammar.rules;
        let variants = rules.variants_of(lexeme.token);
        if variants.is_empty() {
            return lexeme.token;
        }
        let second = has_looked_on(grammar, lexeme.token).then(|| {
            let competes = &mut |_, token| {
                let mut followers = variants
                    .iter()
                    .flat_map(|it| rules.followers.slice(it.followers).iter());
                followers.any(|it| it.competes && it.token == rules.base_of(token))
            };
            let second = self.laid_out(tables, lexeme.after, competes);
            (
                second.token,
                tables.gap(grammar, input, lexeme.after, second.span.start),
            )
        });
        let surroundings = Surroundings {
            gap: tables.gap(grammar, input, at, lexeme.span.start),
            rival: tables.rival(grammar, input, at, lexeme),
            second,
        };
        surroundings.variant(grammar, lexeme.token)
    }

    /// The first token from `at` on, which may be one of `layout`.
    #[inline]
    fn laid_out(&mut self, tables: &mut TableLexer, at: Cursor, can_take: CanTake<'_>) -> Lexeme {
        let mut next = self.with_layout(tables, at, can_take);
        // The lexer has not seen the tokens of `layout`, which `#[after]` must count too.
        if self.grammar.dfa.has_sequels() && next.token > TokenId::INVALID {
            next.after.modes.after = at.modes.after.pass(self.grammar, next.token);
        }
        next
    }

    #[inline]
    fn with_layout(
        &mut self,
        tables: &mut TableLexer,
        at: Cursor,
        can_take: CanTake<'_>,
    ) -> Lexeme {
        if let Some(dedent) = self.layout.as_mut().and_then(|it| it.further_dedent(at)) {
            return dedent;
        }
        let next = match self
            .generated
            .as_mut()
            .and_then(|it| it.token_from(at.offset))
        {
            // Only the tables know that what never closes takes the rest of the input with it.
            Some(token) if token.id != TokenId::INVALID => token.into(),
            _ if self.asks_by_gaps => tables.next_by_gaps(self.grammar, self.input, at, can_take),
            _ => tables.next(self.grammar, self.input, at, can_take),
        };
        match &mut self.layout {
            Some(layout) => layout.token(tables, at, next),
            None => next,
        }
    }
}
