//! Searches a grammar that has a plan for ambiguities that the plan has not ruled out.
//!
//! A factored function may keep a choice open while it calls one that scans. Nothing proves that the callee ends in the
//! same place for both readings, so the choice can have two full parses although its rule has no mark.

use super::example::{Evidence, Example};
use super::routes::Routes;
use crate::base::limits::{MAX_PAIRS_PER_RULE, MAX_UNPROVED_PAIRS};
use crate::base::util::{BitSet, CollectVec};
use crate::model::grammar::{Grammar, RuleId};
use crate::planning::plan::{self, Conflicts, Plan, Refusal};
use crate::planning::topdown::{Functions, NodeId};

/// The grammar's plan, unless two trees of one text are found to part in a rule that has no mark.
pub fn checked_plan(grammar: &Grammar) -> Result<Plan, Refusal<'_>> {
    let plan = plan::plan(grammar)?;
    if !plan.has_unproved_choices {
        return Ok(plan);
    }
    let functions = Functions::without_greedy(grammar);
    let rules = ambiguous_rules(&functions);
    if rules.is_empty() {
        return Ok(plan);
    }
    Err(Refusal::Conflicts(Box::new(Conflicts {
        functions,
        rules,
        work: plan.descent.as_ref().map_or(0, |it| it.automaton.work),
        released: plan.descent.is_none().then_some(plan),
    })))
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
