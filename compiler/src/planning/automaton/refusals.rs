//! Drops the tests for tokens that cannot come.
//!
//! A production that may not end before a token refuses it. Mostly its last symbol has taken that token long before, as
//! in Lua's `exp ::= prefixexp` with `"("`, and then the test would only cost time and keep a tail call from being one.

use super::states::{Automaton, StateId, Take};
use crate::base::util::{IndexVec, PushAll};
use crate::model::grammar::{Grammar, TokenSet};

impl Automaton {
    pub fn drop_needless_refusals(&mut self, grammar: &Grammar) {
        let possible = self.possible_tokens(grammar);
        for id in self.states.ids() {
            let state = &mut self.states[id];
            let Some(index) = state.arms.iter().position(|arm| arm.take == Take::Fail) else {
                continue;
            };
            // An arm that is left in part costs the same, and the copies of an operator rule fold better if they stay alike.
            if !state.arms[index].tokens.intersects(&possible[id]) {
                state.arms.remove(index);
                state.default = state.default.map(|arm| arm - usize::from(arm > index));
            }
        }
    }

    /// For each state, the tokens that can be next when the parser gets there.
    fn possible_tokens(&self, grammar: &Grammar) -> IndexVec<StateId, TokenSet> {
        let all: TokenSet = grammar.tokens.ids().collect();
        let mut possible = self.states.map(|_| TokenSet::default());
        let mut after_return = self.functions.map(|_| TokenSet::default());
        let mut callers = self.functions.map(|_| Vec::new());
        let mut pending = Vec::new();
        for arm in self.calls() {
            callers[arm.call.function].push(arm.state);
        }
        // Any token is taken to be possible at an entry, which errs on the side of keeping a test.
        for function in self.functions.iter() {
            possible[function.entry] = all.clone();
            pending.push(function.entry);
        }
        while let Some(id) = pending.pop() {
            let state = &self.states[id];
            for (index, arm) in state.arms.iter().enumerate() {
                let tokens = match &arm.take {
                    Take::Fail => continue,
                    // Nothing is known of the token after one that was just taken.
                    Take::Token => all.clone(),
                    Take::Call(call) => after_return[call.function].clone(),
                    // A scan tries each option of a fork on every token.
                    Take::Nothing if state.fork.is_some() => possible[id].clone(),
                    Take::Nothing if state.default == Some(index) => {
                        let others = state.arms.iter().filter(|&it| !std::ptr::eq(it, arm));
                        possible[id].without(&TokenSet::union_of(others.map(|it| &it.tokens)))
                    }
                    Take::Nothing => possible[id].intersection(&arm.tokens),
                };
                match arm.next {
                    Some(next) => pending.push_all(possible[next].add(&tokens).then_some(next)),
                    // More tokens can follow a return, so each call of this function is looked at again.
                    None if after_return[state.function].add(&tokens) => {
                        pending.extend(&callers[state.function]);
                    }
                    None => {}
                }
            }
        }
        possible
    }
}
