//! Translates grammars of other tools into leftmost's notation, for the `leftmost` command. Internal: install
//! `leftmost-cli`.
//!
//! A format's reader turns `sources` into the one `model`, and leaves a note on what cannot carry over. The rest is
//! shared: `tidy` finds the lists and what is unused, `print` lays the model out and remembers where each piece came
//! from, and `translation` adds the marks that the compiler asks for. [`Import::read`] is the way in.

#![forbid(unsafe_code)]

mod abnf;
mod antlr;
mod comments;
mod ebnf;
mod error;
mod extended;
mod foreign;
mod format;
mod gbnf;
mod handwritten;
mod model;
mod names;
pub mod needs;
mod print;
mod priorities;
mod reading;
mod sources;
mod start;
mod text_file;
mod textbook;
mod tidy;
mod translation;
mod trial;
mod yacc;

pub use error::Error;
pub use format::Format;
pub use sources::{Remark, Reporter};
pub use text_file::{Encoding, Excerpt, TextFile};
pub use translation::{Import, Translation};
