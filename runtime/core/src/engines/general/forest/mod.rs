//! Shared, packed forests.

mod ambiguity;
mod choice;
mod count;
mod greedy;
mod listing;
mod loops;
mod order;
mod packed;
mod ranks;
mod single;
mod trees;

pub use count::Count;
pub(crate) use listing::Listing;
pub use listing::{ForestRule, ForestSymbol};
pub(crate) use packed::{Extent, Family, Graph, Label, NodeId, Packed};
pub(crate) use single::forest_of;

use crate::Tree;
use crate::engines::derivation::{Derivation, Leaf};
use crate::tables::Grammar;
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
    pub(crate) grammar: &'static Grammar,
    pub(crate) kinds: &'static [K],
    pub(crate) input: &'input str,
    pub(crate) leaves: Vec<Leaf>,
    pub(crate) packed: Packed,
}

impl<'input, K: Copy> Forest<'input, K> {
    /// How many trees there are.
    pub fn count(&self) -> Count {
        self.packed.count()
    }

    /// Each tree once, lazily and in a fixed order that starts with the one that `parse_*` gives. Where there are infinitely many,
    /// each is reached in the end.
    ///
    /// Repeats and groups make no node, so two trees that differ only in those look alike.
    pub fn trees(&self) -> impl Iterator<Item = Tree<'input, K>> {
        self.derivations()
            .map_while(|derivation| derivation.tree(self.input, self.kinds).ok())
    }

    fn derivations(&self) -> impl Iterator<Item = Derivation> {
        let grammar = self.grammar;
        let is_ordered = self.packed.is_ordered(grammar);
        // The order's tree need not be that of the first families, but must come first, and only once.
        let first = is_ordered.then(|| self.packed.first_tree(grammar).events);
        let repeated = first.clone();
        let others =
            trees::Trees::new(&self.packed).filter(move |events| Some(events) != repeated.as_ref());
        first
            .into_iter()
            .chain(others)
            .map(move |events| Derivation::new(grammar, self.leaves.clone(), events))
    }

    pub(crate) fn listing(&self) -> Listing<'_> {
        Listing {
            packed: &self.packed,
            grammar: self.grammar,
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
