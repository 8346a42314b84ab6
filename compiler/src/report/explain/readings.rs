//! Two readings of one text, as far as a search has followed them.

use super::routes::Step;
use super::stacks::{List, StackId};
use crate::model::grammar::ProductionId;
use crate::planning::topdown::{NodeId, PhraseId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub node: NodeId,
    pub stack: StackId,
    /// An operand has just ended that would have taken the operators from this level on.
    pub ceiling: Option<u64>,
}

/// Two options of one choice, the earlier first.
#[derive(Clone, Copy)]
pub(super) struct Parting {
    pub choice: NodeId,
    pub options: [Option<ProductionId>; 2],
    /// The shortest sentence with either, so that a choice deep in the grammar gets its turn too.
    pub len: usize,
}

/// Whether a bottom-up parser, as the rewriting is one, has to tell the two readings apart yet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reductions {
    Alike,
    Different,
    /// They first differed at a token that `#[greedy]` gives to one of them.
    SettledByGreedy,
}

/// How the readings have come back to where they were.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repetition {
    Loop,
    Nesting,
}

#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub parting: Parting,
    pub reductions: Reductions,
    /// They are, or have been, inside a rule that both called at once.
    pub has_opened: bool,
    /// Noted for the token that they have just read.
    pub repetition: Option<Repetition>,
    /// The tokens that they have read, at least and at most. The latter stops at `MAX_LOOKAHEAD`.
    pub fewest_read: usize,
    pub most_read: usize,
    pub places: [Place; 2],
    pub steps: [List; 2],
    /// The calls that have been chosen around the choice's function.
    pub callers: List,
    /// Where they were at each token.
    pub history: List,
    /// The tokens of the sentence up to here, and the prices paid.
    pub spent: usize,
}

impl Pair {
    pub fn has_met(&self) -> bool {
        let [one, other] = self.places;
        one.node == other.node && one.stack == other.stack
    }

    pub fn has_returned(&self) -> bool {
        self.callers.is_some()
    }
}

/// One reading of a whole sentence.
pub(super) struct Derivation {
    /// The start rule's.
    pub phrase: PhraseId,
    pub steps: Vec<Step>,
    /// How many of them come before the choice.
    pub agreed: usize,
}
