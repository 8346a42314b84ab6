//! Makes the tokens of `layout` from the skipped text between the others.
//!
//! Each token is a function of the cursor that it is read from, so lexing again after a repair gives the right layout.

mod levels;
mod lines;
mod repairs;
mod state;

pub(super) use lines::Layout;
pub(crate) use state::LineEvent;
