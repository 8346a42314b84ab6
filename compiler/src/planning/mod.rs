//! The third stage: takes a `Grammar`, and makes the [`automaton::Automaton`] that parses it, or finds its conflicts.
//!
//! [`rewrite`] factors rules until one token settles each choice, [`topdown`] leaves them as written and scans
//! ahead, and [`plan`] chooses between the two.

pub mod automaton;
pub(crate) mod list_depth;
pub mod pairs;
pub mod plan;
pub mod rewrite;
pub mod topdown;
