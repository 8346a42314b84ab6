//! Where the search gave up.

use super::levelled::Levelled;
use super::lr::{Configuration, Move, StackId, StackSymbol, Stacks};
use crate::grammar::RuleId;

/// The surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ConflictKind {
    /// Two readings of the same symbols go on alike from here.
    Ambiguity,
    /// Two readings are both still possible after `MAX_DELAY` symbols.
    Lookahead,
    /// A rule that cannot be called is open inside itself more than `MAX_REPEATED_ITEM_SETS` times.
    Nesting,
    /// The search has used up its steps.
    Size,
}

/// Configurations that the search cannot tell apart. It names no stack by its id, and so outlives the search.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub kind: ConflictKind,
    /// The rule whose function the search was in.
    pub rule: RuleId,
    /// The stack on which the configurations part.
    pub base: Vec<StackSymbol>,
    /// The delayed moves of the first and the last of them. For `Nesting` and `Size` these may be the same.
    pub moves: [Vec<Move>; 2],
}

impl Conflict {
    pub(super) fn new(
        stacks: &Stacks<'_>,
        kind: ConflictKind,
        rule: RuleId,
        base: StackId,
        pair: [&Configuration; 2],
    ) -> Self {
        Self {
            kind,
            rule,
            base: stacks.symbols(base),
            moves: pair.map(|each| each.delayed.clone()),
        }
    }
}

/// A rewriting that did not succeed.
pub struct Failure {
    /// The grammar of whose rules and productions the conflicts speak.
    pub grammar: Box<Levelled>,
    /// Each function's first conflict comes before any function's second.
    pub conflicts: Vec<Conflict>,
    /// Some call was not made because of [`Options::in_order`](super::Options::in_order).
    pub was_constrained: bool,
}
