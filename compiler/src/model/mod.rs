//! The second stage: takes a `Source`, and makes a [`grammar::Grammar`] in plain BNF, the [`values::Values`] that
//! its productions build, and a [`lexer::Lexer`] for its tokens.
//!
//! Soft tokens, guards, operator levels and `#[greedy]` are lowered to plain rules here. Nothing here knows how the grammar
//! will be parsed.

pub mod analyse;
pub mod copies;
pub mod cycles;
pub mod grammar;
pub(crate) mod guards;
pub mod lexer;
pub mod lower;
pub mod piece;
mod renumber;
pub(crate) mod soft;
pub mod values;
pub mod views;
