//! Rust tokens with their place in the grammar.

use crate::base::diagnostic::Diagnostic;
use crate::base::site::Site;
use proc_macro2::{Ident, TokenStream};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";

/// The words that mean something to the notation, or that Rust takes as no name even after `r#`.
const RESERVED: &str = "error self Self super crate _ _Token _Skip _Error $crate";

/// Rust that is only passed on.
#[derive(Clone, Debug)]
pub struct Code {
    pub tokens: TokenStream,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct Name {
    /// The name without any `r#`.
    pub text: String,
    /// The name as Rust must spell it, with `r#` if it is a keyword.
    pub ident: Ident,
    pub site: Site,
}

impl Name {
    pub(super) fn new(ident: Ident, site: Site) -> Self {
        let text = ident.to_string().trim_start_matches("r#").to_owned();
        let ident = match is_keyword(&text) {
            true => Ident::new_raw(&text, ident.span()),
            false => ident,
        };
        Self { text, ident, site }
    }

    /// Checks a name that a declaration introduces.
    pub(super) fn unreserved(self) -> Result<Self, Diagnostic> {
        if !RESERVED.split(' ').any(|word| word == self.text) {
            return Ok(self);
        }
        let message = format!("`{self}` is reserved: choose another name");
        Err(Diagnostic::error(self.site, message))
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

/// Whether Rust, in some edition, takes the word as a name only after `r#`.
pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}
