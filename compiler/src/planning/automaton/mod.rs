//! The parser as functions made of states: what the rewriting makes, and what the tables and the code are written from.
//!
//! Nothing here knows how an automaton was made, so [`Prediction::violations`] proves it LL(1) on its own.

mod calls;
mod prediction;
mod preferences;
mod refusals;
mod stacks;
mod states;
mod towers;

pub use prediction::{Prediction, Predictive, Violation};
pub use states::{
    Arm, Automaton, Call, Fork, Function, FunctionId, Preference, Ranking, Reduction, Sharers,
    Sharing, Stage, State, StateId, Take,
};
