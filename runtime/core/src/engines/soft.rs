//! Gets from the hidden tokens that the lexer yields for soft ones back to the written tokens.

use crate::lexer::Lexeme;
use crate::tables::{Grammar, Symbol, TokenId};

/// How many of the lexemes are read as the written token, if they can start with it.
pub(crate) fn length_as(grammar: &Grammar, lexemes: &[Lexeme], token: TokenId) -> Option<usize> {
    let helper = grammar.rules.token(token).soft;
    length_of(
        grammar,
        lexemes,
        helper.map_or(Symbol::Token(token), Symbol::Rule),
    )
}

/// How many of the lexemes spell the symbol, which is a token or a soft token's helper.
fn length_of(grammar: &Grammar, lexemes: &[Lexeme], symbol: Symbol) -> Option<usize> {
    let helper = match symbol {
        Symbol::Token(token) => {
            let own = lexemes.first()?.token;
            return (own == token || own.is_end() && token.is_end()).then_some(1);
        }
        Symbol::Rule(helper) => grammar.rules.rule(helper),
    };
    helper.production_ids().find_map(|production| {
        let mut body = grammar.rules.body(production).iter();
        body.try_fold(0, |len, part| {
            Some(len + length_of(grammar, &lexemes[len..], part)?)
        })
    })
}
