//! Two readings of one text, as far as a search has followed them.

use super::lists::List;
use super::routes::Move;
use crate::model::grammar::ProductionId;
use crate::planning::topdown::{NodeId, PhraseId, Position};

/// The choice at which two readings part, and the options that they take there, the earlier first.
#[derive(Clone, Copy)]
pub struct Parting {
    pub choice: NodeId,
    pub options: [Option<ProductionId>; 2],
    /// The length of the shortest sentence with either option. The search subtracts it from a pair's cost, so that a
    /// choice deep in the grammar gets its turn too.
    pub len: usize,
}

/// Whether two readings have ended the same phrases so far. Until they differ, the rewriting need not tell them apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reductions {
    Alike,
    Different,
    /// They first differed in or beside a `#[greedy]` alternative that commits.
    BesideCommit,
    /// They first differed in or beside a `#[greedy]` alternative that prefers, which most likely settles them.
    BesidePreference,
}

impl Reductions {
    pub fn are_beside_greedy(self) -> bool {
        matches!(self, Self::BesideCommit | Self::BesidePreference)
    }
}

/// How two readings have come back to the nodes where they were at an earlier token.
#[derive(Clone, Copy, PartialEq)]
pub enum Repetition {
    /// The same calls are open as then.
    Loop,
    /// More calls are open than then.
    Nesting,
}

#[derive(Clone, Copy)]
pub struct Pair {
    pub parting: Parting,
    pub reductions: Reductions,
    /// The readings can go on in the same way from here, so their sentence has two trees.
    pub has_met: bool,
    /// The readings are, or have been, inside a rule that both called at once.
    pub has_opened: bool,
    /// Whether the token that they have just read repeats an earlier one.
    pub repetition: Option<Repetition>,
    /// The fewest tokens that they have read since they parted. A rule that is read whole has many lengths.
    pub fewest_read: usize,
    /// The most tokens that they have read since they parted, up to `MAX_LOOKAHEAD`.
    pub most_read: usize,
    pub(super) positions: [Position; 2],
    pub(super) moves: [List; 2],
    /// The calls that have been chosen around the choice's function.
    pub(super) callers: List,
    /// The positions of both readings at each token.
    pub(super) history: List,
    /// The tokens of the sentence up to here, and the prices paid.
    pub(super) spent: usize,
}

impl Pair {
    /// Whether a reading has left the function of the choice at which they parted.
    pub fn has_returned(&self) -> bool {
        self.callers.is_some()
    }
}

/// One reading of a whole sentence.
pub struct Derivation {
    /// The phrase of the start rule.
    pub start: PhraseId,
    pub moves: Vec<Move>,
    /// How many of the moves come before the choice at which the pair parts.
    pub agreed: usize,
}
