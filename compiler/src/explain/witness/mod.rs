//! Learns why the search gave up, and finds two readings that show it.

mod nesting;
mod pairs;
mod sharpen;

use crate::grammar::{ProductionId, RuleId, Symbol};
use crate::limits::MAX_EXPLAINED_CONFLICTS;
use crate::rewrite::lr::{Configuration, Move, StackSymbol, Stacks};
use crate::rewrite::{Conflict, ConflictKind, Failure};
use pairs::Parting;

/// A conflict as two readings, in terms of the grammar as written.
#[derive(Debug)]
pub(super) struct Witness {
    pub kind: ConflictKind,
    /// The rule whose function the search was in.
    pub rule: RuleId,
    /// The symbols of that rule's phrase on which the readings agree.
    pub prefix: Vec<Symbol>,
    /// What each reading does after the prefix. For `Nesting` and `Size` they may be the same.
    pub readings: [Vec<Step>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Shift(Symbol),
    Reduce(ProductionId),
}

pub(super) fn witnesses(failure: &Failure) -> Vec<Witness> {
    let mut stacks = Stacks::new(&failure.grammar);
    let conflicts = failure.conflicts.iter().take(MAX_EXPLAINED_CONFLICTS);
    conflicts.map(|each| witness(&mut stacks, each)).collect()
}

fn witness(stacks: &mut Stacks<'_>, conflict: &Conflict) -> Witness {
    let grammar = stacks.grammar;
    let start = stacks.start(conflict.rule);
    let base = stacks.push_all(start, &conflict.base);
    let moves = conflict.moves.clone();
    let pair = moves.map(|moves| Configuration::after(stacks, base, moves));
    let finding = sharpen::sharpened(stacks, conflict.kind, Parting { base, pair });

    let prefix = stacks.symbols(finding.parting.base).into_iter();
    let written = |step: Move| match step {
        Move::Shift(pushed) => Some(Step::Shift(grammar.written_symbol(pushed.symbol()))),
        Move::Reduce(reduce) => grammar.written[reduce.production].map(Step::Reduce),
    };
    let steps = |each: Configuration| each.delayed.into_iter().filter_map(written).collect();
    Witness {
        kind: finding.kind,
        rule: grammar.rules[conflict.rule].written,
        prefix: grammar.written_stack(conflict.rule, prefix.map(StackSymbol::symbol)),
        readings: finding.parting.pair.map(steps),
    }
}
