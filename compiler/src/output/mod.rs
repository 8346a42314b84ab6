//! The last stage: takes the grammar, its lexer and its automaton, and makes the tables that the runtime reads and
//! the Rust code that the macro expands to.

pub(crate) mod emit;
pub mod tables;
