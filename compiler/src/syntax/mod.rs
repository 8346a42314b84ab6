//! Reads the macro's tokens into a [`Source`]. It resolves no name.

mod ast;
mod attributes;
mod cursor;
mod declarations;
mod elements;
mod habits;
mod rust;

pub use ast::*;
pub use cursor::Site;
pub use habits::repeat_in_braces;
pub use rust::{Action, Code, Name, Reach, Type, TypeForm, Visibility};

use crate::diagnostic::{Diagnostic, Diagnostics};
use cursor::Cursor;
use proc_macro2::TokenStream;

type Parsed<T> = Result<T, Diagnostic>;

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
