//! Mistakes in the shape of a grammar, which no rewriting could mend, and parts of it that nothing uses.

mod contextual;
mod recursion;
mod unused;

pub use contextual::contextual_ties;
pub use recursion::{endless_rules, obstacles};
pub use unused::{shadowed_tokens, unused};
