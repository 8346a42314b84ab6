//! Where the search gave up, in terms of the grammar as written.

use super::choices::agreed;
use super::frames::{Frames, StackId};
use super::ways::{Move, Reading};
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
    /// Two for an ambiguity or a lack of lookahead. Otherwise there may be only one.
    pub readings: Vec<ConflictReading>,
}

#[derive(Debug)]
pub struct ConflictReading {
    /// What it does after the prefix.
    pub steps: Vec<Step>,
    /// The productions that its first step ends or goes on with; with no step, those under way after the prefix.
    pub productions: Vec<ProductionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Read(Symbol),
    Reduce(ProductionId),
}

impl Doubt {
    pub fn as_written(&self, frames: &mut Frames<'_>, rule: RuleId) -> Conflict {
        let grammar = frames.grammar;
        let ends = [self.readings[0].clone(), self.readings[self.readings.len() - 1].clone()];
        let readings = &ends[..self.readings.len().min(2)];
        let agreed = agreed(readings);
        let base = readings[0].delayed[..agreed]
            .iter()
            .fold(self.base, |stack, &step| frames.apply(stack, step).unwrap_or(stack));
        let prefix = frames.entries(base).iter().map(|entry| grammar.written_symbol(entry.symbol())).collect();
        let describe = |reading: &Reading| {
            let moves = &reading.delayed[agreed..];
            let productions = match moves.first() {
                Some(&Move::Reduce(production)) => vec![production],
                first => {
                    let stack = first.and_then(|&step| frames.apply(base, step)).unwrap_or(base);
                    frames.top(stack).kernel.iter().map(|item| item.production).collect()
                }
            };
            let real = productions.into_iter().filter(|&production| !grammar.is_goal(production));
            let steps = moves.iter().map(|step| match *step {
                Move::Read(entry) => Step::Read(grammar.written_symbol(entry.symbol())),
                Move::Reduce(production) => Step::Reduce(grammar.written[production]),
            });
            ConflictReading { steps: steps.collect(), productions: real.map(|each| grammar.written[each]).collect() }
        };
        let readings = readings.iter().map(describe).collect();
        Conflict { obstacle: self.obstacle, rule: grammar.rules[rule].written, prefix, readings }
    }
}
