//! What a match can depend on besides its own text: the character before it, the text after it, and the last token.

use super::lexeme::text_start;
use super::modes::{AfterState, ModeStack};
use crate::tables::{Dfa, DfaState, Grammar, Sequel, Table, TokenId};
use alloc::{vec, vec::Vec};

/// The start that stands in for `usual` at the byte `at`, by what is before that.
#[inline]
pub(crate) fn start_at(dfa: &Dfa, usual: DfaState, input: &str, at: usize) -> DfaState {
    let links = dfa.links(usual);
    let start = match links.behind {
        _ if at <= text_start(input) => links.first,
        Some(behind) => input[..at]
            .chars()
            .next_back()
            .map(|c| dfa.step(behind, dfa.class(c))),
        None => None,
    };
    start.unwrap_or(usual)
}

/// The state whose match counts, after the text from `at` on has been looked at from `state`.
#[inline]
pub(crate) fn verdict(dfa: &Dfa, mut state: DfaState, input: &str, mut at: usize) -> DfaState {
    while let Some(&byte) = input.as_bytes().get(at) {
        let (class, len) = dfa.class_at(byte, input, at);
        let next = dfa.step(state, class);
        if next == state {
            break;
        }
        state = next;
        at += len;
    }
    state
}

/// The states whose match can count where a token ends in `state`.
pub(crate) fn verdicts(dfa: &Dfa, state: DfaState) -> Vec<DfaState> {
    let Some(ahead) = dfa.links(state).ahead else {
        return vec![state];
    };
    let mut reached = vec![ahead];
    let mut done = 0;
    while let Some(&state) = reached.get(done) {
        for next in dfa.row(state) {
            if !reached.contains(&next) {
                reached.push(next);
            }
        }
        done += 1;
    }
    reached
}

/// The tokens and skips with `#[after]` that compete in this state of the lexer.
pub(super) fn sequels(dfa: &Dfa, modes: ModeStack) -> Table<Sequel> {
    if !dfa.has_sequels() {
        return dfa.sequels;
    }
    let row = usize::from(modes.after.0) * dfa.modes.len();
    dfa.sequels
        .slice(dfa.competing.get(row + modes.top.index()))
}

impl AfterState {
    /// The state after one more token.
    #[inline]
    pub(crate) fn pass(self, grammar: &Grammar, token: TokenId) -> Self {
        if !grammar.dfa.has_sequels() {
            return self;
        }
        let row = usize::from(self.0) * grammar.rules.tokens.len();
        Self(grammar.dfa.after_steps.get(row + token.index()) as u8)
    }
}
