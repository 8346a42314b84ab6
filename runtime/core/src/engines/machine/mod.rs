//! The table machine, which runs the automaton with no actions. It says what fits, and scans ahead at forks.
//!
//! A reading is a state of the automaton and a stack. At a fork the machine follows all options side by side. Readings stand
//! in the grammar's order, and of two that meet, the later is dropped. A *scan* goes on until one is left. That one tells
//! the choice at the fork, and at every fork on the way, so no token is scanned twice.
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
//! layers, so each such step is worked out once, and then costs one lookup: the machine is a deterministic pushdown
//! automaton that is built on demand. Each step knows where its readings came from, so a walk back finds the choices.
//! `closure` works out the steps of a grammar with forks, and `one_reading` those of a grammar with none. `sharing`
//! keeps the order where the automaton has put a choice off.
//!
//! Where the readings get many, `first_run` tries the first of them alone. Where that fails and they are too many, or where
//! the order does not decide between two that meet, Earley's parser takes over.

mod cache;
mod closure;
mod distances;
mod first_run;
mod layers;
mod one_reading;
mod recognizer;
mod retrace;
mod scan;
mod sentence;
mod sharing;
mod slices;
mod spot;
mod stacks;
mod steps;

pub(crate) use first_run::FirstRun;
pub(crate) use recognizer::Machine;
pub(crate) use retrace::choices_by_earley;
pub use scan::Halt;
pub(crate) use scan::Scans;
pub use sentence::{ScanRecord, Settled};
pub(crate) use sentence::{scans_of, valid_nodes};
