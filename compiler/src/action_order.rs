//! Rewrites a grammar so that its actions run in order.

use crate::automaton::Automaton;
use crate::grammar::Grammar;
use crate::rewrite::{self, Failure, Options};

/// Tries first to run each action as soon as it is known, and only then to put all off until the end.
pub fn rewrite(grammar: &Grammar, max_work: Option<usize>) -> Result<Automaton, Failure> {
    let productions = grammar.productions.ids();
    let with_actions = productions.filter(|&id| grammar.productions[id].has_action);
    let options = Options {
        in_order: with_actions.collect(),
        max_work,
    };
    match rewrite::rewrite(grammar, &options) {
        Err(failure) if failure.was_constrained => {
            let free = Options {
                max_work,
                ..Options::default()
            };
            let mut automaton = rewrite::rewrite(grammar, &free)?;
            automaton.defers_actions = true;
            Ok(automaton)
        }
        outcome => outcome,
    }
}
