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

/// A function's body as a person would write it: a variable that the first statement sets is declared by that
/// statement, and the last statement gives its value with no `return`.
pub(super) fn tidied(body: &str) -> String {
    let statements = body.split_inclusive(';');
    let declarations = statements.take_while(|it| it.trim_start().starts_with("let mut "));
    let (declarations, code) = body.split_at(declarations.map(str::len).sum());
    let first = code.trim_start().split_once(" = ");
    let declaration = first.map(|(name, _)| format!("let mut {name};"));
    let body = match declaration.filter(|it| declarations.contains(it)) {
        Some(declaration) => format!("{}let mut {code}", declarations.replace(&declaration, "")),
        None => body.to_owned(),
    };
    match body
        .strip_suffix(';')
        .and_then(|it| it.rsplit_once("return "))
    {
        // A `return` that is not the last statement has the end of a statement or of a block after it.
        Some((before, value)) if !value.contains([';', '}']) => format!("{before}{value}"),
        _ => body,
    }
}
