//! Scans ahead at a fork: follows all its options side by side, with no action, until one reading is left.
//!
//! A reading is a state of the automaton and a stack. Readings stand in the grammar's order, and of two that meet, the
//! later is dropped. The one that is left tells the choice at the fork, and at every fork on the way, so no token is
//! scanned twice.
//!
//! Nesting would multiply the stacks. So the calls that begin at one token get a *layer* of their own, in which a call
//! that several readings make is followed once. With `e ::= "(" e ")" "!" | "(" e ")" | ID`, the text `( (` leaves:
//!
//! ```text
//! top     call 0:  "(" • e ")" "!"          "(" • e ")"
//! below   call 0:  "(" [0] ")" "!"          "(" [0] ")"        [0] stands for call 0 of the layer above
//! ```
//!
//! A token moves the top layer, and those below only as far as readings return or die. A grammar has few different
//! layers, so each such step is worked out once, and then costs one lookup: the scan is a deterministic pushdown
//! automaton that is built on demand. Each step knows where its readings came from, so a walk back finds the choices.
//!
//! Where the readings get many, `first_run` tries the first of them alone. Where that fails and they are too many, or where
//! the order does not decide between two that meet, Earley's parser takes over.

mod cache;
mod closure;
mod first_run;
mod layers;
mod recognizer;
mod retrace;
mod scanner;
mod slices;
mod stacks;
mod steps;
mod walk;

pub(crate) use first_run::{FirstRun, choices_by_first_run};
pub(crate) use recognizer::Layered;
pub(crate) use retrace::choices_by_earley;
pub(crate) use scanner::{Halt, Scanner, Upcoming};
pub(crate) use walk::scans_of;
pub use walk::{ScanEnd, ScanRecord};
