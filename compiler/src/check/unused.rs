//! Warnings about rules and tokens that no parse can meet.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, Symbol, TokenId, TokenSet};
use crate::lexer::Lexer;
use crate::syntax::{Source, TokenDeclaration};
use crate::util::BitSet;

pub fn unused(source: &Source, grammar: &Grammar, diagnostics: &mut Diagnostics) {
    // As in Rust, what an allowed rule uses counts as used.
    let is_allowed = |rule| {
        source.rules[grammar.rules[rule].declaration]
            .attributes
            .allow_unused
    };
    let allowed = grammar
        .rules
        .ids()
        .filter(|&rule| grammar.rules[rule].helper.is_none() && is_allowed(rule));
    let mut pending: Vec<_> = grammar.starts.iter().copied().chain(allowed).collect();
    let mut rules: BitSet<_> = pending.iter().copied().collect();
    let mut tokens = TokenSet::default();
    while let Some(rule) = pending.pop() {
        for &symbol in grammar.rules[rule]
            .productions
            .iter()
            .flat_map(|&id| &grammar.productions[id].symbols)
        {
            match symbol {
                Symbol::Token(token) => _ = tokens.insert(token),
                Symbol::Rule(used) => pending.extend(rules.insert(used).then_some(used)),
            }
        }
    }
    let named = rules
        .iter()
        .map(|rule| &grammar.rules[rule])
        .filter(|rule| rule.helper.is_none());
    let declarations: BitSet<_> = named.map(|rule| rule.declaration).collect();
    for (id, rule) in source.rules.entries() {
        if !declarations.contains(id) && !rule.attributes.allow_unused {
            let message = format!(
                "the rule `{}` is never used: no start rule leads to it",
                rule.name.text
            );
            diagnostics.push(Diagnostic::warning(rule.name.site, message));
        }
    }
    for (id, declaration) in checked_tokens(source, grammar).filter(|(id, _)| !tokens.contains(*id))
    {
        let token = &grammar.tokens[id];
        let message = format!(
            "the token `{}` is never used",
            token.name.as_ref().unwrap_or(&token.spelling)
        );
        diagnostics.push(Diagnostic::warning(declaration.site, message));
    }
}

/// Warns of tokens that lose to others on every text.
pub fn shadowed_tokens(
    source: &Source,
    grammar: &Grammar,
    lexer: &Lexer,
    diagnostics: &mut Diagnostics,
) {
    for (id, token) in grammar
        .tokens
        .entries()
        .filter(|(_, token)| token.lexical().is_some())
    {
        let is_allowed = source
            .tokens
            .iter()
            .any(|each| each.site == token.site && each.attributes.allow_unused);
        if lexer.samples[id].is_none() && !is_allowed {
            let message = format!(
                "the token `{}` never matches: no text is left on which it wins",
                token.spelling
            );
            diagnostics.push(Diagnostic::warning(token.site, message));
        }
    }
}

/// The declared tokens that have no `#[allow(unused)]`.
fn checked_tokens<'a>(
    source: &'a Source,
    grammar: &'a Grammar,
) -> impl Iterator<Item = (TokenId, &'a TokenDeclaration)> {
    source
        .tokens
        .iter()
        .filter(|declaration| !declaration.attributes.allow_unused)
        .filter_map(|declaration| {
            let mut tokens = grammar
                .tokens
                .entries()
                .filter(|(id, _)| *id > TokenId::INVALID);
            Some((
                tokens.find(|(_, token)| token.site == declaration.site)?.0,
                declaration,
            ))
        })
}
