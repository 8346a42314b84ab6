//! Rules as plain top-down functions, for the choices that the rewriting cannot settle.
//!
//! Each alternative, option and repeat is a choice where the author wrote it, and left recursion becomes a loop. So
//! `e ::= "(" ID ")" "=>" e | "(" e ")" | ID` starts with a choice of three options. `ID` selects the last, and the other two
//! share their `"("`. An `ID` after that leaves both, and the function goes to a *fork*: a state that asks the runtime to scan
//! ahead. A fork's options stand in the grammar's order, which is all that the scan needs to know of `#[ordered]`.

mod build;
mod innermost;
mod left_chains;
mod lookahead;
mod network;
mod operators;
mod prefixes;
mod states;
mod stepper;
mod viable;

pub use network::{Branch, Choice, Network, Node, NodeId, Phrase, PhraseId};

pub(crate) use stepper::{Position, Stack, StackId, Stepper};
pub use viable::Functions;
