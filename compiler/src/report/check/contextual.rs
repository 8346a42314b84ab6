//! Contextual tokens and those with `#[after]` that tie with each other, or whose text a longer match can take.

use crate::base::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::base::limits::MAX_AFTER_STATES;
use crate::base::util::IndexVec;
use crate::model::analyse::Sets;
use crate::model::grammar::{Gap, Gaps, Grammar, Symbol, TokenId, TokenSet, Variant};
use crate::model::lexer::{Lexer, Swallowed, Swallowing};
use crate::planning::automaton::Predictive;

/// Checks the contextual tokens. `predictive` is `None` for a grammar with no LL(1) form.
pub fn contextual_tokens(
    grammar: &Grammar,
    lexer: &Lexer,
    predictive: Option<&Predictive>,
    diagnostics: &mut Diagnostics,
) {
    if lexer.contextual.is_empty() && lexer.after.sequels.is_empty() {
        return;
    }
    after_states(lexer, grammar.tokens.len(), diagnostics);
    let followers = followers(grammar);
    for tie in &lexer.ties {
        let are_both_in = |tokens: &TokenSet| tie.tokens.iter().all(|&it| tokens.contains(it));
        let is_met = match predictive {
            Some(predictive) => can_meet(tie.tokens, predictive),
            None => grammar.has_marks() && followers.iter().any(are_both_in),
        };
        // Released grammars with `#![general]` may have such a tie.
        let severity = match grammar.has_marks() {
            true => Severity::Warning,
            false => Severity::Error,
        };
        if is_met {
            diagnostics.push(Diagnostic {
                severity,
                ..tie.error.clone()
            });
        }
    }
    swallowed_tokens(grammar, lexer, &followers, diagnostics);
}

fn after_states(lexer: &Lexer, tokens: usize, diagnostics: &mut Diagnostics) {
    let after = &lexer.after;
    let Some(last) = after.sequels.last() else {
        return;
    };
    let Some(states) = after.states(tokens) else {
        let message = format!(
            "the lists of `#[after]` tell more than {MAX_AFTER_STATES} cases apart: let them share more tokens"
        );
        return diagnostics.error(last.site, message);
    };
    for tie in &after.ties {
        let mut sets = states.competing.iter();
        if sets.any(|set| tie.sequels.iter().all(|&it| set.contains(it))) {
            diagnostics.push(tie.error.clone());
        }
    }
}

fn can_meet(tokens: [TokenId; 2], predictive: &Predictive) -> bool {
    let (automaton, prediction) = (&predictive.automaton, &predictive.prediction);
    // Two tokens that both only follow a function meet, if at all, in a state of its caller.
    automaton.states.ids().any(|state| {
        let first = &prediction.first[state];
        let follow = prediction.follow_of(automaton, state);
        let is_possible = |&token| {
            first.contains(token) || prediction.nullable.contains(state) && follow.contains(token)
        };
        tokens.iter().any(|&token| first.contains(token)) && tokens.iter().all(is_possible)
    })
}

/// For each token, those that can come next. The end stands for the start of the input.
fn followers(grammar: &Grammar) -> IndexVec<TokenId, TokenSet> {
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    let follow = sets.follow_in(grammar);
    let mut followers = grammar.tokens.map(|_| TokenSet::default());
    for &start in &grammar.starts {
        followers[TokenId::END].add(&sets.first[start]);
    }
    for production in grammar.productions.iter() {
        for (position, &symbol) in production.symbols.iter().enumerate() {
            if let Symbol::Token(token) = symbol {
                let rest = &production.symbols[position + 1..];
                followers[token].add(&sets.next_tokens(rest, &follow[production.rule]));
            }
        }
    }
    followers
}

fn swallowed_tokens(
    grammar: &Grammar,
    lexer: &Lexer,
    followers: &IndexVec<TokenId, TokenSet>,
    diagnostics: &mut Diagnostics,
) {
    let swallowing = Swallowing::new(lexer);
    let swallower = |found: &Swallowed| match found.by.token {
        Some(other) => format!("`{}`", grammar.tokens[other].title()),
        None => "a skip".to_owned(),
    };
    for own in lexer.after.sequels.iter().filter(|it| !it.allow_unused) {
        // A skip leaves the parser where it was.
        let before = own.token.map_or(own.follows.clone(), TokenSet::single);
        let next = TokenSet::union_of(before.iter().map(|token| &followers[token]));
        if let Some(found) = swallowing.find(own.start, &own.modes, &next) {
            let message = format!(
                "{} takes all of {:?}, also where {} should match {:?} in it by its `#[after]`: \
                 the longest match wins\n\
                 help: keep that text out of the longer match",
                swallower(&found),
                found.text,
                own.title,
                found.lost
            );
            diagnostics.warning(own.site, message);
        }
    }
    for contextual in &lexer.contextual {
        let token = &grammar.tokens[contextual.token];
        if token.lexicals().iter().any(|lexical| lexical.allow_unused) {
            continue;
        }
        let Some(found) = swallowing.find(
            contextual.start,
            &contextual.modes,
            &followers[contextual.token],
        ) else {
            continue;
        };
        // Where no token can come after a gap, the lexer tries the contextual ones before any skip.
        let mut after_gap = grammar
            .variants_of(contextual.token)
            .filter(|it| it.gaps != Gaps::single(Gap::None))
            .peekable();
        let can_come = |variant: &Variant| followers.iter().any(|it| it.contains(variant.token));
        if found.by.token.is_none() && after_gap.peek().is_some() && !after_gap.any(can_come) {
            continue;
        }
        let name = token.title();
        let by = swallower(&found);
        let message = format!(
            "{by} takes all of {:?}, also where the contextual `{name}` should match {:?} in it: \
             the longest match wins\n\
             help: keep that text out of the longer match, or give `{name}` a lexer mode of its own",
            found.text, found.lost
        );
        diagnostics.warning(contextual.site, message);
    }
}
