//! Marks the states at which a scan must reckon with a `#[greedy]` that only prefers.
//!
//! Of two readings that meet, a scan keeps the earlier. That is right unless the later has had to do with a greedy
//! alternative since they parted. The top-down functions mark the states inside those, and this adds the others.

use super::prediction::Prediction;
use super::states::{Automaton, FunctionId, Preference};
use crate::base::util::{BitSet, PushAll, reachable};
use crate::model::cycles;
use crate::model::grammar::Grammar;

impl Automaton {
    pub fn mark_preferences(&mut self, grammar: &Grammar, prediction: &Prediction) {
        let preferred = cycles::preferred(grammar);
        let mut with_greedy = BitSet::<FunctionId>::default();
        for state in self.states.iter() {
            let mut reductions = state.arms.iter().flat_map(|arm| &arm.reductions);
            if reductions.any(|it| preferred.contains(it.production)) {
                with_greedy.insert(state.function);
            }
        }
        // A phrase that ends with a greedy one is as long as that one makes it, so the preference reaches its callers.
        let last_callers = self.callers(&|arm| prediction.can_end_after(arm.next));
        let ending_greedily = reachable(Vec::from_iter(with_greedy.iter()), &last_callers);
        // A reading that returns later than another has stayed longer inside the alternative, perhaps at no state of its own.
        let mut returns = Vec::new();
        for arm in self.calls() {
            if ending_greedily.contains(arm.call.function) {
                returns.push_all(self.past_reductions(arm.next));
            }
        }
        for state in returns {
            if self.states[state].preference == Preference::None {
                self.states[state].preference = Preference::After;
            }
        }
        // A factored function does not know which alternative it is in.
        for state in self.states.iter_mut() {
            let function = state.function;
            if with_greedy.contains(function) && self.functions[function].is_factored {
                state.preference = Preference::Inside;
            }
        }
    }
}
