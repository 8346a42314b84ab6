//! Rust tokens with their place in the grammar.

use crate::diagnostic::Diagnostic;
use crate::site::Site;
use proc_macro2::{Ident, TokenStream};

/// Rust that is only passed on.
#[derive(Clone, Debug)]
pub struct Code {
    pub tokens: TokenStream,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct Name {
    /// Without any `r#`.
    pub text: String,
    pub ident: Ident,
    pub site: Site,
}

impl Name {
    pub(super) fn new(ident: Ident, site: Site) -> Self {
        Self {
            text: ident.to_string().trim_start_matches("r#").to_owned(),
            ident,
            site,
        }
    }

    /// Checks a name that a declaration introduces.
    pub(super) fn unreserved(self) -> Result<Self, Diagnostic> {
        match &*self.text {
            "error" | "self" | "Self" | "super" | "crate" | "_" | "_Token" | "_Skip" | "_Error"
            | "$crate" => Err(Diagnostic::error(
                self.site,
                format!("`{}` is reserved: choose another name", self.text),
            )),
            _ => Ok(self),
        }
    }
}
