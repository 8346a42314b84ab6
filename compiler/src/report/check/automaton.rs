//! Checks the rewriting's result by the textbook's test, which shares no code with it.

use crate::base::diagnostic::Diagnostics;
use crate::model::grammar::Grammar;
use crate::planning::plan::Plan;

/// Reports the first state in which one token does not select one arm. That is a bug, and must not reach a parser.
pub fn is_ll1(grammar: &Grammar, plan: &Plan, diagnostics: &mut Diagnostics) {
    let Some(predictive) = &plan.descent else {
        return;
    };
    let automaton = &predictive.automaton;
    if let Some(violation) = predictive.prediction.violations(automaton).first() {
        let function = automaton.states[violation.state].function;
        let rule = &grammar.rules[automaton.functions[function].rule];
        let token = &grammar.tokens[violation.token].spelling;
        let message = format!(
            "`{}` is not LL(1) at {token} after rewriting, which is a bug in leftmost",
            rule.name
        );
        diagnostics.error(rule.site, message);
    }
}
