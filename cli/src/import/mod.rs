//! Grammars in the notations of other tools.
//!
//! A format's reader turns [`sources`] into the one [`model`], and leaves a note on what cannot carry over. The rest
//! is shared: [`tidy`] finds the lists and what is unused, [`print`] lays the model out and remembers where each piece
//! came from, and [`translation`] adds the marks that the compiler asks for.

// The readers that use the rest of the model follow.
#![allow(dead_code)]

mod antlr;
mod comments;
mod format;
mod model;
mod names;
mod print;
mod sources;
mod tidy;
mod translation;

pub use format::Format;
pub use translation::{Import, Translation};
