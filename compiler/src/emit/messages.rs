//! Hands diagnostics to rustc.

use crate::diagnostic::{Diagnostics, Severity};
use crate::syntax::Site;
use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

pub(super) fn all(diagnostics: &Diagnostics) -> TokenStream {
    let mut tokens = TokenStream::new();
    for diagnostic in diagnostics.iter() {
        let show = if diagnostic.severity == Severity::Error {
            error
        } else {
            warning
        };
        tokens.extend(show(diagnostic.site, &diagnostic.message));
        tokens.extend(
            diagnostic
                .related
                .iter()
                .map(|related| show(related.site, &related.message)),
        );
    }
    tokens
}

/// rustc marks everything from the macro's path to its closing brace.
fn error(site: Site, message: &str) -> TokenStream {
    let mut message = Literal::string(message);
    message.set_span(site.last);
    let path = quote_spanned!(site.first=> ::core::compile_error!);
    let body = quote_spanned!(site.last=> { #message });
    quote!(#path #body)
}

/// The use of something deprecated is the only warning with a text of our own that stable Rust gives a macro.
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
