//! Reads the macro's tokens into a [`Source`]. It resolves no name.

mod ast;
mod attributes;
mod code;
mod cursor;
mod declarations;
mod elements;
mod habits;
mod rust;

pub use crate::site::Site;
pub use ast::*;
pub use code::{Code, Name};
pub use habits::repeat_in_braces;
pub use rust::{Action, Reach, Type, TypeForm, Visibility};

use crate::diagnostic::Diagnostics;
use cursor::Cursor;
use proc_macro2::TokenStream;

/// A faulty declaration is reported and kept as far as it was read, so that its name still exists.
pub fn parse(tokens: TokenStream, diagnostics: &mut Diagnostics) -> Source {
    let mut source = Source::default();
    match Cursor::new(tokens) {
        Ok(mut cursor) => declarations::parse_all(&mut cursor, &mut source, diagnostics),
        Err(error) => diagnostics.push(error),
    }
    source.is_broken = diagnostics.errors() > 0;
    source
}
