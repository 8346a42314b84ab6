//! Marks the states at which a scan must reckon with a `#[greedy]` that only prefers.
//!
//! Of two readings that meet, a scan keeps the earlier. That is right unless the later has had to do with a greedy
//! alternative since they parted. The top-down functions mark the states inside those, and this adds the others.

use super::prediction::Prediction;
use super::states::{Automaton, FunctionId, Preference, Take};
use crate::base::util::{BitSet, PushAll};
use crate::model::cycles;
use crate::model::grammar::Grammar;

impl Automaton {
    pub fn mark_preferences(&mut self, grammar: &Grammar, prediction: &Prediction) {
        let preferred = cycles::preferred(grammar);
        let mut with_greedy = BitSet::<FunctionId>::default();
        let mut last_callers = self.functions.map(|_| Vec::new());
        for state in self.states.iter() {
            for arm in &state.arms {
                if arm
                    .reductions
                    .iter()
                    .any(|it| preferred.contains(it.production))
                {
                    with_greedy.insert(state.function);
                }
                if let Take::Call(call) = &arm.take
                    && prediction.can_end_after(arm.next)
                {
                    last_callers[call.function].push(state.function);
                }
            }
        }
        let mut ending_greedily = BitSet::default();
        let mut pending = Vec::from_iter(with_greedy.iter());
        while let Some(function) = pending.pop() {
            if ending_greedily.insert(function) {
                pending.extend(&last_callers[function]);
            }
        }
        // A reading that returns later than another has stayed longer inside the alternative, perhaps at no state of its own.
        let mut returns = Vec::new();
        for arm in self.states.iter().flat_map(|state| &state.arms) {
            if matches!(&arm.take, Take::Call(call) if ending_greedily.contains(call.function)) {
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
