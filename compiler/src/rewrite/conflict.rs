//! Where the search gave up, in terms of the grammar as written.

use super::frames::{Frames, StackId};
use super::ways::{Move, Reading};
use super::witness::sharpened;
use crate::grammar::{ProductionId, RuleId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// Two readings of the same symbols go on alike from here.
    Ambiguity,
    /// Two readings are both still possible after `MAX_DELAY` symbols.
    Lookahead,
    /// A rule that cannot be called is open inside itself more than `MAX_REPEATED_FRAMES` times.
    Nesting,
    /// The search has used up its steps.
    Size,
}

/// A conflict in the search's own terms.
pub(super) struct Doubt {
    pub obstacle: Obstacle,
    pub base: StackId,
    pub readings: Vec<Reading>,
}

#[derive(Debug)]
pub struct Conflict {
    pub obstacle: Obstacle,
    /// The rule whose function the search was in.
    pub rule: RuleId,
    /// The symbols of that rule's phrase on which the readings agree.
    pub prefix: Vec<Symbol>,
    /// What each reading does after the prefix. For `Nesting` and `Size` they may be the same.
    pub readings: [Vec<Step>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Read(Symbol),
    Reduce(ProductionId),
}

impl Doubt {
    pub fn as_written(&self, frames: &mut Frames<'_>, rule: RuleId) -> Conflict {
        let (
            grammar,
            Doubt {
                obstacle,
                base,
                readings,
            },
        ) = (frames.grammar, sharpened(frames, self));
        let prefix = grammar.written_stack(rule, frames.entries(base));
        let step = |step: &Move| match *step {
            Move::Read(entry) => Some(Step::Read(grammar.written_symbol(entry.symbol()))),
            Move::Reduce(production) => grammar.written[production].map(Step::Reduce),
        };
        let readings =
            [0, 1].map(|index| readings[index].delayed.iter().filter_map(step).collect());
        Conflict {
            obstacle,
            rule: grammar.rules[rule].written,
            prefix,
            readings,
        }
    }
}
