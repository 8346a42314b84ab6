//! Any context-free grammar: Earley's parser, and parse forests.

pub mod bnf;
pub mod chart;
mod depth;
pub mod forest;
mod indices;
pub mod levels;
mod lookahead;

pub use chart::EarleyItem;
pub(crate) use chart::{Earley, earley_sets};
pub use forest::{Count, Forest, ForestRule, ForestSymbol};
