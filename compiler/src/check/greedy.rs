//! `#[greedy]` that does too much, or nothing.

use crate::automaton::Predictive;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::Grammar;

pub fn empty_starts(
    grammar: &Grammar,
    Predictive {
        automaton,
        prediction,
    }: &Predictive,
    diagnostics: &mut Diagnostics,
) {
    for start in &automaton.starts {
        let function = &automaton.functions[*start];
        let rule = &grammar.rules[function.rule];
        let message = || {
            format!(
                "`{}` matches nothing: a `#[greedy]` alternative always takes the token that must follow it",
                rule.name
            )
        };
        if prediction.first[function.entry].is_empty()
            && !prediction.nullable.contains(function.entry)
        {
            diagnostics.error(rule.site, message());
        } else if automaton.dead_starts.contains(start) {
            // Releases have taken such a grammar, so it must still compile.
            diagnostics.push(Diagnostic::warning(rule.site, message()));
        }
    }
}
