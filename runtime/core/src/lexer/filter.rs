//! The way of every token of a *filtered* grammar, from the lexer to any parser.

use super::layout::Layout;
use super::lexeme::{Cursor, Lexeme};
use super::longest::CanTake;
use super::stream::TokenStream;
use super::table::TableLexer;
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
}

impl<'input> Filter<'input> {
    pub fn new(grammar: &'static Grammar, input: &'input str) -> Self {
        Self {
            grammar,
            input,
            generated: None,
            layout: (!grammar.layout.is_empty()).then(|| Layout::new(grammar, input)),
        }
    }

    /// The first token from `at` on, as the parser is to see it.
    #[inline]
    pub fn next(&mut self, tables: &mut TableLexer, at: Cursor, can_take: CanTake<'_>) -> Lexeme {
        self.laid_out(tables, at, can_take)
    }

    /// The first token from `at` on, which may be one of `layout`.
    #[inline]
    fn laid_out(&mut self, tables: &mut TableLexer, at: Cursor, can_take: CanTake<'_>) -> Lexeme {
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
            _ => tables.next(self.grammar, self.input, at, can_take),
        };
        match &mut self.layout {
            Some(layout) => layout.token(tables, at, next),
            None => next,
        }
    }
}
