//! Warnings about rules and tokens that no parse can meet.

use crate::base::diagnostic::Diagnostics;
use crate::base::util::{BitSet, PushAll, reachable};
use crate::input::syntax::Source;
use crate::model::grammar::{Grammar, Rule, Symbol, TokenId, TokenSet, TokenSource};
use crate::model::lexer::Lexer;

/// Warns of the rules, tokens and fragments that no start rule leads to.
pub fn unused(source: &Source, grammar: &Grammar, diagnostics: &mut Diagnostics) {
    // As in Rust, what an allowed rule uses counts as used.
    let is_allowed = |rule: &Rule| {
        rule.helper.is_none() && source.rules[rule.declaration].attributes.allow_unused
    };
    let mut roots = grammar.starts.clone();
    roots.push_all(
        grammar
            .rules
            .ids()
            .filter(|&it| is_allowed(&grammar.rules[it])),
    );
    let rules = reachable(roots, &grammar.mentions());
    let mut tokens = TokenSet::default();
    for rule in rules.iter() {
        tokens.add(
            &grammar
                .subject_of(rule)
                .and_then(Symbol::token)
                .into_iter()
                .collect(),
        );
        // The helper of a soft token holds the parts of other spellings, which the author did not write.
        if grammar.rules[rule].token().is_none() {
            let symbols = grammar.productions_of(rule).flat_map(|it| &it.symbols);
            tokens.add(
                &symbols
                    .filter_map(|&it| grammar.written(it).token())
                    .collect(),
            );
        }
    }
    let used = rules.iter().map(|rule| &grammar.rules[rule]);
    let named = used.filter(|rule| rule.helper.is_none());
    let declarations: BitSet<_> = named.map(|rule| rule.declaration).collect();
    for (id, rule) in source.rules.entries() {
        if !declarations.contains(id) && !rule.attributes.allow_unused {
            let name = &rule.name;
            let message = format!("the rule `{name}` is never used: no start rule leads to it");
            diagnostics.warning(rule.name.site, message);
        }
    }
    let is_piece = |name: &String| grammar.named_pieces.find(name).is_some();
    let is_checked = |site| {
        let mut declarations = source.tokens.iter();
        let layout = source
            .layout
            .as_ref()
            .filter(|it| !it.attributes.allow_unused);
        declarations.any(|each| each.site == site && !each.attributes.allow_unused)
            || layout.is_some_and(|it| it.names.iter().any(|name| name.site == site))
    };
    for (id, token) in grammar.tokens.entries() {
        let is_used = tokens.contains(id) || token.name.as_ref().is_some_and(is_piece);
        let is_written = id > TokenId::INVALID && !matches!(token.source, TokenSource::Hidden);
        if is_written && !is_used && is_checked(token.site) {
            let name = token.title();
            let message = format!("the token `{name}` is never used");
            diagnostics.warning(token.site, message);
        }
    }
    for fragment in &source.fragments {
        let name = &fragment.name;
        if !is_piece(&name.text) && !fragment.attributes.allow_unused {
            let message = format!("the fragment `{name}` is never used");
            diagnostics.warning(name.site, message);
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
            diagnostics.warning(token.site, message);
        }
    }
}
