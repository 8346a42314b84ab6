//! Mistakes in the shape of a grammar, which no rewriting could mend, and parts of it that nothing uses.

mod automaton;
mod contextual;
mod greedy;
mod guards;
mod layout;
mod recursion;
mod unused;

pub use automaton::is_ll1;
pub use contextual::contextual_tokens;
pub use greedy::empty_starts;
pub use guards::false_guards;
pub use layout::layout_sees_lines;
pub use recursion::{has_sound_rules, obstacles};
pub use unused::{shadowed_tokens, unused};
