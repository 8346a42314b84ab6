//! How far each state of the automaton is from the end of its function.

use crate::engines::recognizer::cost;
use crate::tables::{Grammar, StateId, Take};
use alloc::{vec, vec::Vec};

/// For each state, what the cheapest tokens cost that lead from it to its function's end.
pub(super) fn state_distances(grammar: &Grammar) -> Vec<u32> {
    let automaton = &grammar.automaton;
    let mut distances = vec![u32::MAX; automaton.states.len()];
    let mut shrank = true;
    while core::mem::take(&mut shrank) {
        // Most arms lead to later states, so going backwards takes few rounds.
        for state in (0..automaton.states.len() as u32).rev().map(StateId) {
            for (token, arm) in automaton.choices(state) {
                let own = match arm.take {
                    Take::Nothing => 0,
                    Take::Token => token.map_or(1, |token| cost(grammar, token)),
                    Take::Call | Take::TailCall => distances[arm.callee.index()],
                    Take::Fail => u32::MAX,
                };
                let distance =
                    own.saturating_add(arm.next.map_or(0, |next| distances[next.index()]));
                shrank |= distance < distances[state.index()];
                distances[state.index()] = distance.min(distances[state.index()]);
            }
        }
    }
    distances
}
