//! FIRST and FOLLOW, on the grammar as written and on the rewritten one.

mod predictive;
mod sets;

pub use predictive::{Prediction, Violation};
pub use sets::{Sets, rules_that_derive};
