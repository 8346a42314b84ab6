//! Searches a grammar that has a plan for ambiguities that the plan has not ruled out.
//!
//! A factored function may keep a choice open while it calls one that scans. Nothing proves that the callee ends in the
//! same place for both readings, so the choice can have two full parses although its rule has no mark.

use super::example::{Evidence, Example};
use super::routes::Routes;
use crate::automaton::{Automaton, Ranking};
use crate::grammar::{Grammar, RuleId};
use crate::limits::{MAX_PAIRS_PER_RULE, MAX_UNPROVED_PAIRS};
use crate::plan::{self, Plan, Refusal};
use crate::topdown::{Functions, NodeId};
use crate::util::{BitSet, CollectVec, Id};

/// The grammar's plan, unless two trees of one text are found to part in a rule that has no mark.
pub fn checked_plan(grammar: &Grammar) -> Result<Plan, Box<Refusal<'_>>> {
    let plan = plan::plan(grammar)?;
    if let Plan::Descent(predictive) = &plan
        && let automaton = &predictive.automaton
        && automaton.has_forks()
        && grammar.has_marks()
        && grammar.mark.is_none()
        && let Some(functions) = Functions::new(grammar)
        && has_unproved_choices(automaton, &functions)
    {
        let rules = ambiguous_rules(&functions);
        if !rules.is_empty() {
            return Err(Box::new(Refusal {
                functions,
                rules,
                work: automaton.work,
                was_constrained: false,
            }));
        }
    }
    Ok(plan)
}

fn has_unproved_choices(automaton: &Automaton, functions: &Functions<'_>) -> bool {
    let is_unproved = |node: NodeId| {
        let choice = functions.network.choice(node);
        choice.is_some_and(|choice| choice.mark.is_none()) && functions.lookahead(node).is_none()
    };
    let mut states = automaton.states.iter();
    let mut forks = states.clone().filter_map(|state| state.fork.as_ref());
    states.any(|state| state.ranking == Ranking::Unordered)
        || forks.any(|fork| is_unproved(NodeId::new(fork.choice)))
}

fn ambiguous_rules(functions: &Functions<'_>) -> BitSet<RuleId> {
    let routes = Routes::new(functions);
    let mut suspects = Vec::new();
    for rule in functions.grammar.rules.ids() {
        let forks = functions
            .forks_of(rule)
            .filter(|(_, choice)| choice.mark.is_none());
        let choices: Vec<NodeId> = forks.map(|(node, _)| node).collect_vec();
        if !choices.is_empty() {
            suspects.push((rule, choices));
        }
    }
    let max_pairs = MAX_PAIRS_PER_RULE.min(MAX_UNPROVED_PAIRS / suspects.len().max(1));
    // The search only guesses at what `#[greedy]` settles, and a guess must not refuse a grammar.
    let is_proof =
        |example: Example| example.evidence == Evidence::Ambiguous && !example.has_greedy;
    suspects
        .retain(|(_, choices)| Example::find(&routes, choices, max_pairs).is_some_and(is_proof));
    suspects.iter().map(|&(rule, _)| rule).collect()
}
