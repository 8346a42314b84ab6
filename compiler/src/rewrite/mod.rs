//! Rewrites a grammar to LL(1), and keeps the reductions of the grammar as written.
//!
//! A state is the set of readings that are still possible. A rule is called where every reading goes through it, and
//! is opened in place otherwise. Reductions run once the readings agree on them. Left recursion, common prefixes and
//! trailing separators all come out of that; `docs/rewriting.md` has examples.

mod calls;
mod choices;
mod clashes;
mod conflict;
mod finish;
mod frames;
mod levels;
mod nesting;
mod pairs;
mod remainders;
mod search;
mod ways;
mod witness;

pub use conflict::{Conflict, Obstacle, Step};

use crate::automaton::{Automaton, FunctionId};
use crate::grammar::Grammar;
use crate::limits::MAX_EXPLAINED_CONFLICTS;
use crate::util::Sort;
use conflict::Doubt;
use levels::Levelled;
use remainders::Cuts;
use search::Search;

/// The grammar must have none of the [`obstacles`](crate::check::obstacles).
pub fn rewrite(grammar: &Grammar) -> Result<Automaton, Vec<Conflict>> {
    attempts(grammar, usize::MAX, MAX_EXPLAINED_CONFLICTS)
}

/// The result of [`rewrite`], if it succeeds in so many steps.
pub fn rewrite_within(grammar: &Grammar, steps: usize) -> Option<Automaton> {
    attempts(grammar, steps, 0).ok()
}

/// Gives the remainders of alternatives functions of their own only if rules would otherwise nest without end.
fn attempts(grammar: &Grammar, steps: usize, explained: usize) -> Result<Automaton, Vec<Conflict>> {
    let whole = Levelled::new(grammar, &Cuts::default());
    let (first, functions) = search(grammar, &whole, steps);
    if first
        .doubts(&functions)
        .any(|doubt| doubt.obstacle == Obstacle::Nesting)
    {
        let cut = Levelled::new(grammar, &remainders::cuts(grammar));
        if cut.rules.len() > whole.rules.len() {
            let (second, functions) = search(grammar, &cut, steps);
            if second
                .doubts(&functions)
                .all(|doubt| !matches!(doubt.obstacle, Obstacle::Nesting | Obstacle::Size))
            {
                return second.outcome(grammar, &functions, explained);
            }
        }
    }
    first.outcome(grammar, &functions, explained)
}

/// Tries first to run each action as soon as it is known, and only then to put all off until the end.
fn search<'a>(
    grammar: &Grammar,
    levelled: &'a Levelled,
    steps: usize,
) -> (Search<'a>, Vec<FunctionId>) {
    let attempt = |keeps_action_order| {
        let mut search = Search::new(grammar, levelled, keeps_action_order);
        search.budget = search.budget.min(steps);
        let functions = search.run(grammar);
        (search, functions)
    };
    let (search, functions) = attempt(true);
    if search.met_reordering && search.has_doubts(&functions) {
        attempt(false)
    } else {
        (search, functions)
    }
}

impl Search<'_> {
    /// The functions that the starts lead to.
    fn run(&mut self, grammar: &Grammar) -> Vec<FunctionId> {
        let goals: Vec<_> = grammar
            .starts
            .iter()
            .map(|&rule| self.whole(rule))
            .collect();
        let starts: Vec<_> = goals.into_iter().map(|goal| self.function(goal)).collect();
        let mut functions = self.explore_from(&starts);
        while self.ban_clashes(&functions) {
            functions = self.explore_from(&starts);
        }
        functions
    }

    fn doubts(&self, functions: &[FunctionId]) -> impl Iterator<Item = &Doubt> {
        functions
            .iter()
            .flat_map(|&function| &self.bodies[function].doubts)
    }

    fn has_doubts(&self, functions: &[FunctionId]) -> bool {
        self.doubts(functions).next().is_some()
    }

    /// The automaton, or at most `explained` conflicts.
    fn outcome(
        mut self,
        grammar: &Grammar,
        functions: &[FunctionId],
        explained: usize,
    ) -> Result<Automaton, Vec<Conflict>> {
        if !self.has_doubts(functions) {
            return Ok(self.finish(grammar, functions));
        }
        let Self {
            bodies,
            goals,
            frames,
            ..
        } = &mut self;
        let mut doubts: Vec<_> = functions
            .iter()
            .flat_map(|&id| {
                bodies[id]
                    .doubts
                    .iter()
                    .enumerate()
                    .map(move |each| (id, each))
            })
            .collect();
        // Each function's first conflict comes before any function's second.
        doubts.order_by(|(_, (rank, doubt))| (*rank, doubt.obstacle));
        Err(doubts
            .iter()
            .take(explained)
            .map(|&(id, (_, doubt))| doubt.as_written(frames, goals[id].rule))
            .collect())
    }
}
