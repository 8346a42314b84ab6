//! Gets from the hidden tokens that the lexer yields for soft ones back to the written tokens.

use crate::lexer::Lexeme;
use crate::tables::{Grammar, ProductionId, Symbol, TokenId};

/// How many of the lexemes are read as the written token, if they can start with it.
pub(crate) fn length_as(grammar: &Grammar, lexemes: &[Lexeme], token: TokenId) -> Option<usize> {
    length_of(
        grammar,
        lexemes,
        grammar
            .rules
            .token(token)
            .soft
            .map_or(Symbol::Token(token), Symbol::Rule),
    )
}

fn length_of(grammar: &Grammar, lexemes: &[Lexeme], symbol: Symbol) -> Option<usize> {
    let helper = match symbol {
        Symbol::Token(token) => return (lexemes.first()?.token == token).then_some(1),
        Symbol::Rule(helper) => grammar.rules.rule(helper),
    };
    helper.productions.indices().find_map(|production| {
        let mut body = grammar.rules.body(ProductionId(production as u32)).iter();
        body.try_fold(0, |len, part| {
            Some(len + length_of(grammar, &lexemes[len..], part)?)
        })
    })
}
