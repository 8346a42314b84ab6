//! Rewrites a grammar to LL(1), and keeps the reductions of the grammar as written.
//!
//! A state is the set of readings that are still possible. A rule is called where every reading goes through it, and
//! is opened in place otherwise. Reductions run once the readings agree on them. Left recursion, common prefixes and
//! trailing separators all come out of that; `docs/rewriting.md` has examples.

mod automaton;
mod calls;
mod choices;
mod clashes;
mod conflict;
mod dead_ends;
mod finish;
mod frames;
mod levels;
mod search;
mod ways;
mod witness;

pub use automaton::{Arm, Automaton, Call, Function, FunctionId, Reduction, State, StateId, Take};
pub use conflict::{Conflict, Obstacle, Step};

use crate::grammar::Grammar;
use crate::limits::MAX_EXPLAINED_CONFLICTS;
use crate::util::Sort;
use levels::Levelled;
use search::Search;

/// The grammar must have none of the [`obstacles`](crate::check::obstacles).
pub fn rewrite(grammar: &Grammar) -> Result<Automaton, Vec<Conflict>> {
    let levelled = Levelled::new(grammar);
    let (mut search, functions) = search(grammar, &levelled, usize::MAX);
    let Search { bodies, goals, frames, .. } = &mut search;
    let mut doubts: Vec<_> =
        functions.iter().flat_map(|&id| bodies[id].doubts.iter().enumerate().map(move |each| (id, each))).collect();
    // Each function's first conflict comes before any function's second.
    doubts.order_by(|(_, (rank, doubt))| (*rank, doubt.obstacle));
    let explained = doubts.iter().take(MAX_EXPLAINED_CONFLICTS);
    let conflicts: Vec<_> = explained.map(|&(id, (_, doubt))| doubt.as_written(frames, goals[id].rule)).collect();
    if conflicts.is_empty() { Ok(search.finish(grammar, &functions)) } else { Err(conflicts) }
}

/// The result of [`rewrite`], if it succeeds in so many steps.
pub fn rewrite_within(grammar: &Grammar, steps: usize) -> Option<Automaton> {
    let levelled = Levelled::new(grammar);
    let (search, functions) = search(grammar, &levelled, steps);
    (!search.has_doubts(&functions)).then(|| search.finish(grammar, &functions))
}

/// Tries first to run each action as soon as it is known, and only then to put all off until the end.
fn search<'a>(grammar: &Grammar, levelled: &'a Levelled, steps: usize) -> (Search<'a>, Vec<FunctionId>) {
    let attempt = |keeps_action_order| {
        let mut search = Search::new(grammar, levelled, keeps_action_order);
        search.budget = search.budget.min(steps);
        let functions = search.run(grammar);
        (search, functions)
    };
    let (search, functions) = attempt(true);
    if search.met_reordering && search.has_doubts(&functions) { attempt(false) } else { (search, functions) }
}

impl Search<'_> {
    /// The functions that the starts lead to.
    fn run(&mut self, grammar: &Grammar) -> Vec<FunctionId> {
        let goals: Vec<_> = grammar.starts.iter().map(|&rule| self.whole(rule)).collect();
        let starts: Vec<_> = goals.into_iter().map(|goal| self.function(goal)).collect();
        let mut functions = self.explore_from(&starts);
        while self.ban_clashes(&functions) {
            functions = self.explore_from(&starts);
        }
        functions
    }

    fn has_doubts(&self, functions: &[FunctionId]) -> bool {
        functions.iter().any(|&function| !self.bodies[function].doubts.is_empty())
    }
}
