//! Pieces of Rust that all of `emit` writes.

use proc_macro2::TokenStream;
use quote::quote;

/// The attribute that forces inlining in an optimised build only. An unoptimised one gives each inlined copy stack
/// slots of its own, and gains nothing.
pub(super) const ALWAYS_INLINE: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";

/// Generated text as tokens.
pub(super) fn rust(text: &str) -> TokenStream {
    // Inside a macro, `proc_macro2` would first check the text with its own lexer, which runs unoptimised.
    let tokens = match proc_macro::is_available() {
        true => text.parse::<proc_macro::TokenStream>().ok().map(Into::into),
        false => text.parse().ok(),
    };
    tokens.expect("generated code has balanced brackets and valid literals")
}

/// The attribute that silences lints on generated items. The author's actions keep their lints.
pub(super) fn allow_lints() -> TokenStream {
    quote!(#[allow(unused, non_snake_case, unused_lifetimes, unused_qualifications, single_use_lifetimes, clippy::ptr_arg)])
}

pub(super) fn tuple(parts: impl IntoIterator<Item = String>) -> String {
    let parts: String = parts.into_iter().map(|part| part + ",").collect();
    format!("({parts})")
}

/// A function's body, with the value of its last statement in the place of a `return` of that value.
pub(super) fn without_last_return(body: &str) -> String {
    match body
        .strip_suffix(';')
        .and_then(|it| it.rsplit_once("return "))
    {
        // A `return` that is not the last statement has the end of a statement or of a block after it.
        Some((before, value)) if !value.contains([';', '}']) => format!("{before}{value}"),
        _ => body.to_owned(),
    }
}
