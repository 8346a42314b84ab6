//! Writes the Rust that the macro expands to.
//!
//! Whatever holds the author's own tokens is built with `quote!`, so that rustc's errors land on them. Function bodies
//! hold none, and are built as text: rustc reads text far faster than an unoptimised macro builds tokens.

mod actions;
mod control;
mod derived;
mod descent;
mod evaluation;
mod interface;
mod lexing;
mod messages;
mod names;
mod recipes;
mod support;
mod types;

use crate::Compilation;
use crate::grammar::Grammar;
use crate::syntax::Source;
use crate::values::Values;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// Takes the path of the runtime crate, a `;`, and a grammar.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let runtime = tokens
        .by_ref()
        .take_while(|tree| !matches!(tree, TokenTree::Punct(mark) if mark.as_char() == ';'));
    let runtime = runtime.collect();
    emit(&crate::compile(tokens.collect()), runtime)
}

/// After an error, the result still has every signature and action, so that the error stays the only one.
pub fn emit(compilation: &Compilation, runtime: TokenStream) -> TokenStream {
    let Compilation {
        source,
        grammar,
        values,
        diagnostics,
        parser,
        ..
    } = compilation;
    let emitter = Emitter {
        source,
        grammar,
        values,
        runtime,
    };
    let (messages, runtime) = (messages::all(diagnostics), &emitter.runtime);
    let (interface, derived) = (emitter.interface(), emitter.derived_types());
    let (actions, unlinks) = (emitter.actions(), emitter.unlink_impls());
    let parser = parser.as_ref().map_or_else(
        || emitter.without_parser(),
        |parser| emitter.with_parser(parser),
    );
    quote! {
        #messages #interface #derived
        const _: () = {
            use #runtime::__private as __rt;
            #actions #unlinks #parser
        };
    }
}

struct Emitter<'a> {
    source: &'a Source,
    grammar: &'a Grammar,
    values: &'a Values,
    runtime: TokenStream,
}

/// Generated text as tokens.
fn rust(text: &str) -> TokenStream {
    text.parse()
        .expect("generated code has balanced brackets and valid literals")
}

/// For generated items. The author's actions keep their lints.
fn allow_lints() -> TokenStream {
    quote!(#[allow(unused, non_snake_case, unused_lifetimes, unused_qualifications, single_use_lifetimes, clippy::ptr_arg)])
}
