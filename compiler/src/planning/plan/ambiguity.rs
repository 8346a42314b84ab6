//! Searches the choices with no mark for two trees of one text.
//!
//! A choice may stay open while a rule that scans is read. Nothing proves that this rule ends in the same place for both
//! readings, since that is undecidable. So the search is bounded, and an ambiguity beyond it shows at run time.

use crate::base::limits::{MAX_EXAMPLE_CALLERS, MAX_PAIRS_PER_RULE, MAX_UNPROVED_PAIRS};
use crate::base::util::{BitSet, CollectVec};
use crate::model::grammar::{Grammar, ProductionId, RuleId};
use crate::planning::automaton::{Automaton, Ranking};
use crate::planning::pairs::{Move, Pair, Routes, Search};
use crate::planning::topdown::{Functions, NodeId};

/// Whether some choice with no mark stays open across a scan, and no bounded lookahead settles it.
pub(super) fn has_open_choices(automaton: &Automaton, functions: &Functions<'_>) -> bool {
    let is_open = |node: NodeId| {
        let choice = functions.network.choice(node);
        choice.is_some_and(|choice| choice.mark.is_none()) && functions.lookahead(node).is_none()
    };
    let mut states = automaton.states.iter();
    let mut forks = states.clone().filter_map(|state| state.fork.as_ref());
    states.any(|state| state.ranking == Ranking::Unordered)
        || forks.any(|fork| is_open(NodeId(fork.choice as u32)))
}

/// The rules in which two trees part that no `#[greedy]` chooses between.
pub(super) fn ambiguous_rules(functions: &Functions<'_>) -> BitSet<RuleId> {
    // Only the trees of a whole input show what a preference does, so a pair that passes one proves nothing.
    let prefers = |id| functions.network.preferred.contains(id);
    rules_where(functions, |search, pair| {
        (!passes(search, pair, &prefers)).then_some(true)
    })
}

/// Whether the first ambiguous sentence of some rule has no `#[greedy]` in it. No release has taken such a grammar.
pub(super) fn is_plainly_ambiguous(grammar: &Grammar) -> bool {
    let is_greedy = |id: ProductionId| grammar.productions[id].is_greedy;
    let judge = |search: &Search<'_>, pair: &Pair| {
        (!pair.reductions.are_beside_greedy()).then(|| !passes(search, pair, &is_greedy))
    };
    !rules_where(&Functions::without_greedy(grammar), judge).is_empty()
}

/// Whether either reading of the pair's sentence ends a production of some kind.
fn passes(search: &Search<'_>, pair: &Pair, is_of_kind: &dyn Fn(ProductionId) -> bool) -> bool {
    let moves = (0..2).flat_map(|side| search.derivation(pair, side).moves);
    moves.filter_map(Move::reduced).any(is_of_kind)
}

/// `judge` gets each pair that has met. It says whether the rule is ambiguous, or `None` to search on.
fn rules_where(
    functions: &Functions<'_>,
    judge: impl Fn(&Search<'_>, &Pair) -> Option<bool>,
) -> BitSet<RuleId> {
    let routes = Routes::new(functions);
    let rules = functions.grammar.rules.ids();
    let forks = rules.map(|rule| (rule, functions.unmarked_forks_of(rule).collect_vec()));
    let mut suspects = forks.filter(|(_, forks)| !forks.is_empty()).collect_vec();
    let max_pairs = MAX_PAIRS_PER_RULE.min(MAX_UNPROVED_PAIRS / suspects.len().max(1));
    suspects.retain(|(_, forks)| {
        let mut search = Search::new(&routes, forks, MAX_EXAMPLE_CALLERS);
        for _ in 0..search.len() + max_pairs {
            let Some(pair) = search.next() else { break };
            if let Some(verdict) = pair.has_met.then(|| judge(&search, &pair)).flatten() {
                return verdict;
            }
        }
        false
    });
    suspects.iter().map(|&(rule, _)| rule).collect()
}
