//! Grammars in the notations of other tools.
//!
//! A format's reader turns [`sources`] into the one [`model`], and leaves a note on what cannot carry over. The rest
//! is shared: [`tidy`] finds the lists and what is unused, [`print`] lays the model out and remembers where each piece
//! came from, and [`translation`] adds the marks that the compiler asks for.

mod abnf;
mod antlr;
mod comments;
mod ebnf;
mod extended;
mod format;
mod model;
mod names;
mod print;
mod reading;
mod sources;
mod textbook;
mod tidy;
mod translation;
mod yacc;

pub use format::Format;
pub use translation::{Import, Translation};
