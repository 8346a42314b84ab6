//! Warnings about rules and tokens that no parse can meet.

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::util::{BitSet, CollectVec, PushAll};
use crate::input::syntax::Source;
use crate::model::grammar::{Grammar, Symbol, TokenId, TokenSet, TokenSource};
use crate::model::lexer::Lexer;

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
    let mut pending = grammar.starts.iter().copied().chain(allowed).collect_vec();
    let mut rules: BitSet<_> = pending.iter().copied().collect();
    let mut tokens = TokenSet::default();
    while let Some(rule) = pending.pop() {
        for &symbol in grammar.rules[rule]
            .productions
            .iter()
            .flat_map(|&id| &grammar.productions[id].symbols)
        {
            match grammar.written(symbol) {
                Symbol::Token(token) => _ = tokens.insert(token),
                Symbol::Rule(used) => pending.push_all(rules.insert(used).then_some(used)),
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
    let is_piece = |name: &String| grammar.named_pieces.find(name).is_some();
    let is_checked = |site| {
        let mut declarations = source.tokens.iter();
        declarations.any(|each| each.site == site && !each.attributes.allow_unused)
    };
    for (id, token) in grammar.tokens.entries() {
        let is_used = tokens.contains(id) || token.name.as_ref().is_some_and(is_piece);
        let is_written = id > TokenId::INVALID && !matches!(token.source, TokenSource::Hidden);
        if is_written && !is_used && is_checked(token.site) {
            let name = token.name.as_ref().unwrap_or(&token.spelling);
            let message = format!("the token `{name}` is never used");
            diagnostics.push(Diagnostic::warning(token.site, message));
        }
    }
    for fragment in &source.fragments {
        let name = &fragment.name;
        if !is_piece(&name.text) && !fragment.attributes.allow_unused {
            let message = format!("the fragment `{}` is never used", name.text);
            diagnostics.push(Diagnostic::warning(name.site, message));
        }
    }
}

/// Warns of tokens that lose to others on every text.
pub fn shadowed_tokens(grammar: &Grammar, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    for (id, token) in grammar.tokens.entries() {
        let is_checked = token.lexical().is_some_and(|first| !first.allow_unused);
        if is_checked && lexer.samples[id].is_none() {
            let message = format!(
                "the token `{}` never matches: no text is left on which it wins",
                token.spelling
            );
            diagnostics.push(Diagnostic::warning(token.site, message));
        }
    }
}
