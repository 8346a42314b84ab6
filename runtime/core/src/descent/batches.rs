//! Lends the generated lexer to the engines.

use super::Parser;
use crate::span::Span;
use crate::tables::{Batches, BufferedToken, Grammar, TokenId};
use alloc::boxed::Box;
use alloc::vec::Vec;

type Fill<'input> = fn(&mut Parser<'input>, &mut Vec<BufferedToken>, u128);

struct Generated<'input> {
    grammar: &'static Grammar,
    lexer: Parser<'input>,
    fill: Fill<'input>,
}

pub fn batches<'input>(
    grammar: &'static Grammar,
    input: &'input str,
    fill: Fill<'input>,
) -> Box<dyn Batches + 'input> {
    Box::new(Generated {
        grammar,
        lexer: Parser::new(input, ()),
        fill,
    })
}

impl Batches for Generated<'_> {
    fn failed_until(&self) -> usize {
        self.lexer.careful_until
    }

    fn fill(&mut self, tokens: &mut Vec<BufferedToken>) {
        let lexer = &mut self.lexer;
        (self.fill)(lexer, tokens, 0);
        // The generated code has no use for where these two end.
        if let Some(last) = tokens.last_mut().filter(|it| it.id <= TokenId::INVALID.0) {
            last.id = lexer.lex_by_tables(self.grammar, 0, 0).0;
            last.span = Span::from(lexer.at..lexer.end);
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
}
