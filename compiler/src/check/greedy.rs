//! `#[greedy]` that does too much, or nothing.

use crate::automaton::Predictive;
use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;

pub fn empty_starts(
    grammar: &Grammar,
    Predictive {
        automaton,
        prediction,
    }: &Predictive,
    diagnostics: &mut Diagnostics,
) {
    for function in automaton
        .starts
        .iter()
        .map(|&start| &automaton.functions[start])
    {
        if prediction.first[function.entry].is_empty()
            && !prediction.nullable.contains(function.entry)
        {
            let rule = &grammar.rules[function.rule];
            let message = format!(
                "`{}` matches nothing: a `#[greedy]` alternative always takes the token that must follow it",
                rule.name
            );
            diagnostics.error(rule.site, message);
        }
    }
}
