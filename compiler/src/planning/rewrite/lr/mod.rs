//! A bottom-up parser that runs at compile time, on all readings at once. It knows nothing of functions and calls.

mod configurations;

mod items;
mod lookahead;
mod operators;
mod paths;
mod released_greedy;
mod stacks;

pub use configurations::{Configuration, ConfigurationSet, agreed};
pub use items::{ItemSetId, StackSymbol};
pub use paths::{Path, PathId, Paths};
pub use stacks::{Move, Reduce, StackId, Stacks};
