//! Keeps descent from building a derived type that is too deep to drop.
//!
//! Rust drops a `Vec` inside a `Vec` by recursion. Descent opens a call for each such level, which
//! bounds them, except where it runs a recursion as a loop. The evaluation counts them itself.

use crate::model::cycles;
use crate::model::grammar::{Grammar, Helper};
use crate::model::values::{Derived, Values};
use crate::planning::automaton::{Automaton, Predictive, Reduction, Take};
use crate::planning::plan::Plan;

fn has_nesting(values: &Values) -> bool {
    let mut fields = values.derived.iter().flat_map(Derived::fields);
    fields.any(|field| field.nests)
}

/// Settles which calls count towards `max_depth`. A call for a repeat counts if its lists add to the depth of a derived
/// type.
pub fn choose_counted_calls(plan: &mut Plan, grammar: &Grammar, values: &Values) {
    let Some(Predictive { automaton, .. }) = &mut plan.descent else {
        return;
    };
    count_tail_calls(automaton, grammar, values);
    let has_nesting = has_nesting(values);
    automaton.count_phrases_once(grammar, &|rule| {
        has_nesting
            && grammar.rules[rule].helper == Some(Helper::OneOrMore)
            && values.holds_derived(values.rules[rule])
    });
}

/// Turns a tail call back into a counted one where each round goes into a list of the round before. Such a recursion
/// builds depth, and not length.
fn count_tail_calls(automaton: &mut Automaton, grammar: &Grammar, values: &Values) {
    if !has_nesting(values) {
        return;
    }
    let nests_last = |reduction: &Reduction| {
        let len = grammar.productions[reduction.production].symbols.len();
        let positions = values.nesting_symbols(reduction.production);
        positions.iter().any(|position| position + 1 == len)
    };
    for state in automaton.states.ids() {
        for index in 0..automaton.states[state].arms.len() {
            let arm = &automaton.states[state].arms[index];
            if !arm.call().is_some_and(|call| call.is_tail) {
                continue;
            }
            let later = automaton.reductions_to_end(arm.next).unwrap_or_default();
            let nests = arm.reductions.iter().chain(&later).any(nests_last);
            if let Take::Call(call) = &mut automaton.states[state].arms[index].take {
                call.is_tail = !nests;
            }
        }
    }
}

/// Whether a left recursion puts each round into a list of the next. Descent has no call to count there, so such a
/// grammar runs from its tables.
pub fn nests_on_the_left(grammar: &Grammar, values: &Values) -> bool {
    if !has_nesting(values) {
        return false;
    }
    let left_cycles = cycles::left_cycles(grammar);
    grammar.productions.entries().any(|(id, production)| {
        values.nesting_symbols(id).contains(&0) && cycles::recurs(&left_cycles, production)
    })
}
