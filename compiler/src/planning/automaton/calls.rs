//! What follows from the graph of calls, once all functions exist.

use super::states::{Automaton, FunctionId, Ranking, Take};
use crate::base::util::{BitSet, CollectVec, Components, PushAll};
use crate::model::grammar::Grammar;

impl Automaton {
    /// Finds the right recursions. A rule with levels keeps its calls, since its copies share one function.
    ///
    /// A loop over several functions is written out in each, and keeps its open phrases on the heap. A manual's
    /// statements and expressions are such recursions, so they stay calls where no limit counts them.
    pub fn mark_tail_calls(&mut self, grammar: &Grammar) {
        let has_levels = self
            .functions
            .map(|function| !grammar.levels(function.rule).is_empty());
        let may_call =
            |function: FunctionId| !grammar.limits_depth() && !self.functions[function].is_factored;
        let mut edges = self.functions.map(|_| Vec::new());
        let mut sites = Vec::new();
        for (id, state) in self.states.entries() {
            for (index, arm) in state.arms.iter().enumerate() {
                if let Take::Call(call) = &arm.take
                    && !has_levels[state.function]
                    && (call.function == state.function || !may_call(state.function))
                    && self.reductions_to_end(arm.next).is_some()
                {
                    edges[state.function].push(call.function);
                    sites.push((id, index));
                }
            }
        }
        let recursions = Components::new(&edges);
        for (id, index) in sites {
            let state = &mut self.states[id];
            if let Take::Call(call) = &mut state.arms[index].take {
                call.is_tail = recursions.together(state.function, call.function);
            }
        }
    }

    /// The functions in which, or below which, a scan can start.
    pub fn scanning_functions(&self) -> BitSet<FunctionId> {
        let mut callers = self.functions.map(|_| Vec::new());
        let mut pending = Vec::new();
        for state in self.states.iter() {
            pending.push_all(state.fork.as_ref().map(|_| state.function));
            for arm in &state.arms {
                if let Take::Call(call) = &arm.take {
                    callers[call.function].push(state.function);
                }
            }
        }
        let mut scanning = BitSet::default();
        while let Some(function) = pending.pop() {
            if scanning.insert(function) {
                pending.extend(&callers[function]);
            }
        }
        scanning
    }

    /// A choice that is still open during a call comes before the callee's forks in the grammar's order, but after
    /// them in the automaton. So the order of the forks alone does not rank the readings that return from it.
    pub fn unorder_early_calls(&mut self) {
        let scanning = self.scanning_functions();
        let is_early = |take: &Take| matches!(take, Take::Call(call) if call.is_early && scanning.contains(call.function));
        let arms = self.states.iter().flat_map(|state| &state.arms);
        let early = arms.filter(|arm| is_early(&arm.take));
        let after = early
            .filter_map(|arm| self.past_reductions(arm.next))
            .collect_vec();
        for state in after {
            self.states[state].ranking = Ranking::Unordered;
        }
    }
}
