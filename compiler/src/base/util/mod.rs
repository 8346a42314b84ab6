//! Collections and graph algorithms that know nothing of grammars.
//!
//! A macro runs unoptimised, so the hot loops here are plain loops, which cost least in such a build.

mod bitset;
mod gather;
mod graph;
mod index;
mod map;
mod partition;
mod sort;

pub use bitset::BitSet;
pub use gather::{CollectVec, PushAll};
pub use graph::{Components, PartialEdge, close_over, close_over_partly, reachable};
pub use index::ids;
pub use index::{Id, IndexVec};
pub use map::{Interner, Map, Set};
pub use partition::equivalence_classes;
pub use sort::Sort;
