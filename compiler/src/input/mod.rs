//! The first stage: takes the macro's tokens, and makes a [`syntax::Source`].
//!
//! That is the grammar as written, with its included files. No name in it is resolved yet.

pub(crate) mod invocation;
pub mod syntax;
