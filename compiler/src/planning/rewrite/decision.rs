//! One state while its arms are being chosen.

use super::conflict::Conflict;
use super::draft::DraftArm;
use super::lr::{Configuration, ConfigurationSet, PathId, Paths};
use crate::model::grammar::TokenSet;
use crate::planning::automaton::{FunctionId, Take};

/// An arm whose target has no state yet.
pub(super) type NewArm = DraftArm<ConfigurationSet>;

/// Whether two arms read nothing and have the same effect, so that they can be one.
fn are_alike(one: &NewArm, other: &NewArm) -> bool {
    matches!((&one.take, &other.take), (Take::Nothing, Take::Nothing))
        && one.reductions == other.reductions
        && one.next == other.next
        && one.labelled == other.labelled
}

/// A state's configurations and paths, with the arms that have been chosen so far.
pub(super) struct Decision<'a> {
    pub function: FunctionId,
    pub from: &'a ConfigurationSet,
    pub paths: &'a Paths,
    /// The tokens that have no arm yet.
    pub open: TokenSet,
    /// The path to the function's end, until an arm covers it.
    pub end: Option<PathId>,
    pub arms: Vec<NewArm>,
    pub conflicts: Vec<Conflict>,
}

/// Tokens that are in the lookahead of the same paths.
pub(super) struct TokenGroup {
    pub tokens: TokenSet,
    pub paths: Vec<PathId>,
}

impl Decision<'_> {
    pub fn add(&mut self, arm: NewArm) {
        self.open.subtract(&arm.tokens);
        match self.arms.iter_mut().find(|old| are_alike(old, &arm)) {
            Some(old) => {
                old.tokens.add(&arm.tokens);
                old.ends |= arm.ends;
            }
            None => self.arms.push(arm),
        }
    }

    /// Splits the open tokens into groups, each of which the same paths take.
    pub fn groups(&self) -> Vec<TokenGroup> {
        let mut groups = vec![TokenGroup {
            tokens: self.open.clone(),
            paths: Vec::new(),
        }];
        for (id, path) in self.paths.entries() {
            if !path.lookahead.intersects(&self.open) {
                continue;
            }
            // Each path splits the groups that it takes only a part of. The range leaves out the parts that are split
            // off here.
            for position in 0..groups.len() {
                let group = &mut groups[position];
                if group.tokens.is_subset(&path.lookahead) {
                    group.paths.push(id);
                } else if group.tokens.intersects(&path.lookahead) {
                    let taken = TokenGroup {
                        tokens: group.tokens.intersection(&path.lookahead),
                        paths: [&group.paths[..], &[id]].concat(),
                    };
                    group.tokens.subtract(&path.lookahead);
                    groups.push(taken);
                }
            }
        }
        groups.retain(|group| !group.paths.is_empty());
        groups
    }

    /// The configuration that each of the paths leads to.
    pub fn configurations(&self, paths: &[PathId]) -> impl Iterator<Item = Configuration> {
        paths
            .iter()
            .map(|&path| self.paths.configuration(self.from, path))
    }
}
