//! Contextual tokens that match the same text and can come at the same place.

use crate::automaton::Predictive;
use crate::diagnostic::Diagnostics;
use crate::lexer::Lexer;

pub fn contextual_ties(
    lexer: &Lexer,
    Predictive {
        automaton,
        prediction,
    }: &Predictive,
    diagnostics: &mut Diagnostics,
) {
    for tie in &lexer.ties {
        // Two tokens that both only follow a function meet, if at all, in a state of its caller.
        let meets = |state| {
            let (first, follow) = (
                &prediction.first[state],
                prediction.follow_of(automaton, state),
            );
            let is_possible = |&token| {
                first.contains(token)
                    || prediction.nullable.contains(state) && follow.contains(token)
            };
            tie.tokens.iter().any(|&token| first.contains(token))
                && tie.tokens.iter().all(is_possible)
        };
        if automaton.states.ids().any(meets) {
            diagnostics.push(tie.error.clone());
        }
    }
}
