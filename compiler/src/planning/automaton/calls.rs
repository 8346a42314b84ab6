//! What follows from the graph of calls, once all functions exist.

use super::states::{Automaton, FunctionId, Ranking, Take};
use crate::base::util::{BitSet, CollectVec, Components, PushAll, reachable};
use crate::model::grammar::Grammar;

impl Automaton {
    /// Finds the right recursions. A rule with levels keeps its calls, since its copies share one function.
    ///
    /// A loop over several functions is written out in each, and keeps its open phrases on the heap. A manual's
    /// statements and expressions are such recursions, so they stay calls where no limit counts them.
    pub fn mark_tail_calls(&mut self, grammar: &Grammar) {
        let has_levels = (self.functions).map(|it| !grammar.levels(it.rule).is_empty());
        let may_call =
            |function: FunctionId| !grammar.limits_depth() && !self.functions[function].is_factored;
        let mut edges = self.functions.map(|_| Vec::new());
        let mut sites = Vec::new();
        for arm in self.calls() {
            if !has_levels[arm.caller]
                && (arm.call.function == arm.caller || !may_call(arm.caller))
                && self.reductions_to_end(arm.next).is_some()
            {
                edges[arm.caller].push(arm.call.function);
                sites.push((arm.state, arm.index));
            }
        }
        // A last call only needs a loop where it can lead back to its caller. Any other is bounded by the grammar's
        // size.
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
        let forks = self.states.iter().filter(|state| state.fork.is_some());
        let with_fork = forks.map(|state| state.function).collect_vec();
        reachable(with_fork, &self.callers(&|_| true))
    }

    /// Marks the states after early calls as unordered.
    ///
    /// A choice that is still open during a call comes before the callee's forks in the grammar's order, but after them
    /// in the automaton. So the order of the forks alone does not rank the readings that return from it.
    pub fn unorder_early_calls(&mut self) {
        let scanning = self.scanning_functions();
        let mut after = Vec::new();
        for arm in self.calls() {
            if arm.call.is_early && scanning.contains(arm.call.function) {
                after.push_all(self.past_reductions(arm.next));
            }
        }
        for state in after {
            self.states[state].ranking = Ranking::Unordered;
        }
    }
}
