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

pub use automaton::{Arm, Automaton, Call, Function, FunctionId, Reduction, State, StateId, Take};
pub use conflict::{Conflict, ConflictReading, Obstacle, Step};

use crate::grammar::Grammar;
use levels::Levelled;
use search::Search;

/// The grammar must have none of the [`obstacles`](crate::check::obstacles).
pub fn rewrite(grammar: &Grammar) -> Result<Automaton, Vec<Conflict>> {
    let levelled = Levelled::new(grammar);
    let mut search = Search::new(grammar, &levelled, true);
    match search.run(grammar) {
        Err(_) if search.met_reordering => Search::new(grammar, &levelled, false).run(grammar),
        result => result,
    }
}

impl Search<'_> {
    fn run(&mut self, grammar: &Grammar) -> Result<Automaton, Vec<Conflict>> {
        let goals: Vec<_> = grammar.starts.iter().map(|&rule| self.whole(rule)).collect();
        let starts: Vec<_> = goals.into_iter().map(|goal| self.function(goal)).collect();
        let mut functions = self.explore_from(&starts);
        while self.ban_clashes(&functions) {
            functions = self.explore_from(&starts);
        }
        let mut conflicts = Vec::new();
        for &function in &functions {
            let rule = self.goals[function].rule;
            conflicts.extend(self.bodies[function].doubts.iter().map(|doubt| doubt.as_written(&mut self.frames, rule)));
        }
        if conflicts.is_empty() { Ok(self.finish(grammar, &functions)) } else { Err(conflicts) }
    }
}
