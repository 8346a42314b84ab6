//! A conflict as an example with two readings.

use super::reading::Reading;
use super::shortest::Shortest;
use super::tree::{Tree, only_difference, shorten};
use super::witness::{Step, Witness, witnesses};
use crate::grammar::Grammar;
use crate::rewrite::{ConflictKind, Failure};
use crate::syntax::Site;
use crate::util::Sort;

#[derive(Clone)]
pub(super) struct Example {
    pub kind: ConflictKind,
    /// The rule of the smallest phrase that holds the difference.
    pub rule: String,
    /// The reading that takes the token sooner comes first.
    pub readings: [Reading; 2],
}

/// Shortest and surest first.
pub(super) fn examples(grammar: &Grammar, failure: &Failure) -> Vec<Example> {
    let shortest = Shortest::new(grammar);
    let mut examples: Vec<Example> = witnesses(failure)
        .iter()
        .map(|witness| Example::new(&shortest, witness))
        .collect();
    examples.order_by(|example| (example.kind, example.readings[0].tokens.len()));
    examples
}

impl Example {
    pub fn new(shortest: &Shortest<'_>, witness: &Witness) -> Self {
        let mut steps = witness.readings.each_ref();
        steps.order_by(|steps| {
            steps
                .iter()
                .take_while(|step| matches!(step, Step::Reduce(_)))
                .count()
        });
        let mut trees = steps.map(|steps| Tree::new(shortest, witness, steps));
        if witness.kind == ConflictKind::Ambiguity {
            shorten(&mut trees);
        }
        let mut roots = trees.each_ref().map(Tree::root);
        let mut declared = roots;
        while let Some(inner) =
            only_difference(&trees, roots).filter(|_| witness.kind <= ConflictKind::Lookahead)
        {
            roots = inner;
            declared = if trees[0].is_helper(roots[0]) {
                declared
            } else {
                roots
            };
        }
        let written =
            |with_helpers| [0, 1].map(|index| trees[index].sexp(declared[index], with_helpers));
        let phrases = Some(written(false))
            .filter(|[one, other]| one != other)
            .unwrap_or_else(|| written(true));
        let rule = trees[0].name(declared[0]).to_owned();
        let readings = [0, 1]
            .map(|index| trees[index].reading(shortest, phrases[index].clone(), steps[index]));
        Self {
            kind: witness.kind,
            rule,
            readings,
        }
    }

    pub fn sites(&self) -> [Site; 2] {
        self.readings
            .each_ref()
            .map(|reading| reading.location().site)
    }
}
