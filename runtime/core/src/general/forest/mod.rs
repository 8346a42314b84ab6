//! Shared, packed forests.

mod ambiguity;
mod count;
mod greedy;
mod listing;
mod packed;
mod single;
mod trees;

pub use count::Count;
pub(crate) use listing::Listing;
pub use listing::{ForestRule, ForestSymbol};
pub(super) use packed::{Extent, Family, Label, NodeId, Packed, Source};

use crate::engine::{Derivation, Leaf};
use crate::start::Goal;
use crate::{Error, Start, Tree};
use alloc::vec::Vec;
use core::fmt;

/// All trees of one input. They share their common parts, so that the forest is small even where they are countless.
///
/// It displays as a grammar with rules such as `e[0..3]`, for an `e` over the first three tokens.
///
/// ```
/// leftmost::grammar! {
///     #![general]
///     pub e ::= e "+" e | "1";
/// }
///
/// let forest = E.forest("1+1+1")?;
/// assert_eq!(forest.count().to_string(), "2");
/// assert!(forest.trees().any(|tree| tree.sexp().to_string() == r#"(e (e (e "1") "+" (e "1")) "+" (e "1"))"#));
/// # Ok::<(), leftmost::Error>(())
/// ```
pub struct Forest<'input, K: 'static> {
    start: Start<K>,
    input: &'input str,
    leaves: Vec<Leaf>,
    packed: Packed,
}

fn parse(goal: Goal, input: &str) -> Result<(Packed, Vec<Leaf>), Error> {
    if input.len() > crate::limits::MAX_TREE_OFFSET {
        return Err(Error::tree_too_large());
    }
    if goal.grammar.general.is_none() {
        let derivation = goal.derive(input)?;
        return Ok((single::forest_of(&derivation), derivation.leaves));
    }
    let mut reader = super::earley(goal, input);
    let (end, leaves) = reader.read_all()?;
    Ok((reader.recognizer.into_forest(end), leaves))
}

impl<'input, K: Copy> Forest<'input, K> {
    pub(crate) fn new(start: Start<K>, input: &'input str) -> Result<Self, Error> {
        parse(start.goal, input).map(|(packed, leaves)| Self {
            start,
            input,
            leaves,
            packed,
        })
    }

    /// How many trees there are.
    pub fn count(&self) -> Count {
        self.packed.count()
    }

    /// Each tree once, lazily and in a fixed order. Where there are infinitely many, each is reached in the end.
    ///
    /// Repeats and groups make no node, so two trees that differ only in those look alike.
    pub fn trees(&self) -> impl Iterator<Item = Tree<'input, K>> {
        self.derivations()
            .map_while(|derivation| derivation.nodes().finish(self.input, &self.start).ok())
    }

    fn derivations(&self) -> impl Iterator<Item = Derivation> {
        let Goal { grammar, id } = self.start.goal;
        trees::Trees::new(&self.packed)
            .map(move |events| Derivation::new(grammar, id, self.leaves.clone(), events))
    }

    pub(crate) fn listing(&self) -> Listing<'_> {
        Listing {
            packed: &self.packed,
            grammar: self.start.goal.grammar,
            text: Some((self.input, &self.leaves)),
        }
    }
}

impl<K: Copy> fmt::Display for Forest<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.listing().fmt(f)
    }
}

impl<K: Copy> fmt::Debug for Forest<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("trees", &self.count())
            .finish_non_exhaustive()
    }
}
