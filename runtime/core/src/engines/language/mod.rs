//! Questions about a grammar's language: which sentences fit a pattern, which is nearest, and random ones.

mod correction;
mod generator;
mod lines;
mod matches;
mod pattern;
mod random;
mod spelling;

pub use correction::Correction;
pub(crate) use correction::correct;
pub(crate) use generator::Generator;
pub use matches::Matches;
