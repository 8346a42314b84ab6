//! What follows from the symbols on each function's stack.

use super::states::{Arm, Automaton, CallingArm, FunctionId, Reduction, StateId, Take};
use crate::base::util::{BitSet, IndexVec, PushAll, reachable};
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol};

/// One arm of one state.
#[derive(Clone, Copy)]
struct ArmId {
    state: StateId,
    index: usize,
}

/// What a function does, with its stack at that moment.
enum Visit<'a> {
    Arm(ArmId, &'a [Symbol]),
    Reduction(Reduction, &'a [Symbol]),
}

/// For each function, some of those that it calls.
type Calls = IndexVec<FunctionId, Vec<FunctionId>>;

impl Automaton {
    /// Keeps `max_depth` from counting a call that opens no phrase of a written rule: one for a helper, or for more of
    /// its caller's own phrase. Calls of the rules for which `always_counts` holds still count, and so does one in each
    /// recursion.
    pub fn count_phrases_once(
        &mut self,
        grammar: &Grammar,
        always_counts: &dyn Fn(RuleId) -> bool,
    ) {
        if !grammar.limits_depth() {
            return;
        }
        let mut uncounted: Calls = self.functions.map(|_| Vec::new());
        let mut continuing = Vec::new();
        let mut of_helpers = Vec::new();
        self.visit(grammar, &mut |visit| {
            let Visit::Arm(place, stack) = visit else {
                return;
            };
            let state = &self.states[place.state];
            let Take::Call(call) = &state.arms[place.index].take else {
                return;
            };
            let callee = &self.functions[call.function];
            // A callee of the same rule that is handed the whole stack only goes on with its caller's phrase.
            let takes_all = !stack.is_empty() && callee.handed.len() == stack.len();
            if call.is_tail {
                uncounted[state.function].push(call.function);
            } else if takes_all && callee.rule == self.functions[state.function].rule {
                continuing.push(place);
            } else if grammar.rules[callee.rule].helper.is_some() && !always_counts(callee.rule) {
                of_helpers.push(place);
            }
        });
        // A cycle of uncounted calls could recurse without limit, so the call that would close one stays counted. The
        // calls that continue a phrase have the first claim to be free.
        for place in continuing.into_iter().chain(of_helpers) {
            let state = &mut self.states[place.state];
            if let Take::Call(call) = &mut state.arms[place.index].take
                && !reachable(vec![call.function], &uncounted).contains(state.function)
            {
                call.is_counted = false;
                uncounted[state.function].push(call.function);
            }
        }
    }

    /// The most calls that can be open for each one that counts towards `max_depth`. Calls for soft tokens lead to no
    /// recursion, and are left out.
    pub fn most_calls_per_phrase(&self, grammar: &Grammar) -> u32 {
        let mut calls = self.functions.map(|_| 1);
        let mut arms = self.calls();
        arms.retain(|CallingArm { call, .. }| {
            let rule = &grammar.rules[self.functions[call.function].rule];
            (call.is_tail || !call.is_counted) && rule.token().is_none()
        });
        // This ends, since each cycle of these calls consists of tail calls alone, which add nothing.
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for arm in &arms {
                let chain = calls[arm.call.function] + u32::from(!arm.call.is_tail);
                grew |= chain > calls[arm.caller];
                calls[arm.caller] = chain.max(calls[arm.caller]);
            }
        }
        calls.iter().copied().max().unwrap_or(1)
    }

    /// The productions whose reductions can come after that of a later phrase.
    pub fn overtaken_productions(&self, grammar: &Grammar) -> BitSet<ProductionId> {
        let is_phrase = |&symbol: &Symbol| grammar.written(symbol).rule().is_some();
        let mut overtaken = BitSet::default();
        self.visit(grammar, &mut |visit| {
            if let Visit::Reduction(reduction, stack) = visit
                && stack.iter().rev().take(reduction.behind).any(is_phrase)
            {
                overtaken.insert(reduction.production);
            }
        });
        overtaken
    }

    /// Shows the visitor each arm and each reduction, with the stack at that moment. One visit to a state is enough,
    /// since all ways to it leave the same symbols.
    fn visit(&self, grammar: &Grammar, visitor: &mut dyn FnMut(Visit<'_>)) {
        let mut seen = BitSet::default();
        let mut pending = Vec::new();
        for function in self.functions.iter() {
            pending.push((function.entry, function.handed.clone()));
        }
        while let Some((state, stack)) = pending.pop() {
            if !seen.insert(state) {
                continue;
            }
            for (index, arm) in self.states[state].arms.iter().enumerate() {
                visitor(Visit::Arm(ArmId { state, index }, &stack));
                let Some(mut stack) = self.after_taking(arm, stack.clone()) else {
                    continue;
                };
                for &reduction in &arm.reductions {
                    visitor(Visit::Reduction(reduction, &stack));
                    let production = &grammar.productions[reduction.production];
                    let end = stack.len() - reduction.behind;
                    let phrase = end - production.symbols.len()..end;
                    stack.splice(phrase, [Symbol::Rule(production.rule)]);
                }
                pending.push_all(arm.next.map(|next| (next, stack)));
            }
        }
    }

    /// The stack after the arm has read its token or phrase. `None` if the arm fails.
    fn after_taking(&self, arm: &Arm, mut stack: Vec<Symbol>) -> Option<Vec<Symbol>> {
        match &arm.take {
            Take::Nothing => {}
            Take::Token => stack.push(Symbol::Token(arm.tokens.first()?)),
            Take::Call(call) => {
                let callee = &self.functions[call.function];
                stack.truncate(stack.len() - callee.handed.len());
                stack.push(Symbol::Rule(callee.rule));
            }
            Take::Fail => return None,
        }
        Some(stack)
    }
}
