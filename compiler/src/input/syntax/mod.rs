//! Reads the macro's tokens into a [`Source`]. It resolves no name.

mod ast;
mod attributes;
mod cfg;
mod code;
mod configuration;
mod counts;
mod cursor;
mod declarations;
mod elements;
mod habits;
mod include;
mod layout;
mod macro_fragments;
mod patterns;
mod rust;
mod tokenize;

pub use crate::base::site::Site;
pub use ast::*;
pub use code::{Code, Name, is_keyword};
pub use configuration::{CfgOption, Configuration, Unsettled};
pub use habits::repeat_in_braces;
pub use include::Origin;
pub use macro_fragments::{kept_together, refilled};
pub use rust::{Action, Reach, Type, TypeForm, Visibility};
pub use tokenize::LexicalFault;

use crate::base::diagnostic::Diagnostics;
use configuration::Lookup;
use cursor::Cursor;
use include::Includes;
use proc_macro2::TokenStream;
use std::rc::Rc;

/// What a grammar depends on beside its own tokens.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    pub origin: Origin,
    pub configuration: Configuration,
}

/// Reads a grammar that includes no file, with no `cfg` option set.
pub fn parse(tokens: TokenStream, diagnostics: &mut Diagnostics) -> Source {
    parse_in(&Surroundings::default(), tokens, diagnostics)
}

/// Reads a grammar. A faulty declaration is reported and kept as far as it was read, so that its name still exists.
pub fn parse_in(
    surroundings: &Surroundings,
    tokens: TokenStream,
    diagnostics: &mut Diagnostics,
) -> Source {
    let mut source = Source::default();
    let lookup = Rc::new(Lookup::new(surroundings.configuration.clone()));
    match Cursor::new(tokens, lookup.clone()) {
        Ok(mut cursor) => {
            let mut includes = Includes::new(&surroundings.origin);
            source.start = cursor.site();
            declarations::parse_all(&mut cursor, &mut source, &mut includes, diagnostics);
        }
        Err(error) => diagnostics.push(error),
    }
    source.is_broken = diagnostics.errors() > 0;
    source.unsettled = lookup.first_unsettled.get().cloned();
    source
}
