//! Hands rustc the diagnostics, and the files to watch.

use super::included;
use crate::base::diagnostic::{Diagnostics, Severity};
use crate::input::syntax::{Site, Source};
use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

pub(super) fn all(source: &Source, diagnostics: &Diagnostics) -> TokenStream {
    let mut tokens = included::dependencies(source);
    for diagnostic in diagnostics.iter() {
        let mut show = |site, message| {
            let message = included::with_excerpt(source, site, message);
            tokens.extend(match diagnostic.severity {
                Severity::Error => error(site, &message),
                Severity::Warning => warning(site, &message),
            });
        };
        show(diagnostic.site, &diagnostic.message);
        if let Some(related) = &diagnostic.related {
            show(related.site, &related.message);
        }
    }
    tokens
}

/// A `compile_error!` at `site`. rustc marks everything from the macro's path to its closing brace, so those two get
/// the site's ends.
fn error(site: Site, message: &str) -> TokenStream {
    let mut message = Literal::string(message);
    message.set_span(site.last);
    let path = quote_spanned!(site.first=> ::core::compile_error!);
    let body = quote_spanned!(site.last=> { #message });
    quote!(#path #body)
}

/// A warning at `site`. The use of something deprecated is the only warning with a text of our own that stable Rust
/// gives a macro.
fn warning(site: Site, message: &str) -> TokenStream {
    let usage = quote_spanned!(site.first=> GRAMMAR);
    quote! {
        const _: () = {
            #[deprecated(note = #message)]
            const GRAMMAR: () = ();
            #usage
        };
    }
}
