//! Writes the Rust that the macro expands to.
//!
//! Whatever holds the author's own tokens is built with `quote!`, so that rustc's errors land on them. Function bodies
//! hold none, and are built as text: rustc reads text far faster than an unoptimised macro builds tokens.

mod actions;
mod code;
mod control;
mod derived;
mod descent;
mod emitter;
mod empty_spans;
mod evaluation;
mod included;
mod interface;
mod lexing;
mod messages;
mod names;
mod recipes;
mod support;
mod types;
mod views;

use crate::Compilation;
use crate::model::analyse::rules_that_derive;
use emitter::Emitter;
use proc_macro2::TokenStream;
use quote::quote;

/// The code that the macro expands to. `runtime` is the path of the runtime crate.
///
/// After an error, the code still has every signature and action, so that the error stays the only one.
pub fn emit(compilation: &Compilation, runtime: TokenStream) -> TokenStream {
    let grammar = &compilation.grammar;
    let emitter = Emitter {
        source: &compilation.source,
        grammar,
        values: &compilation.values,
        nullable: rules_that_derive(grammar.rules.len(), &grammar.productions, false),
        runtime,
    };
    let messages = messages::all(emitter.source, &compilation.diagnostics);
    let runtime = &emitter.runtime;
    let kinds = match emitter.source.views {
        Some(_) => emitter.view_module(&compilation.views),
        None => emitter.syntax_kind(&emitter.visibility()),
    };
    let interface = emitter.interface();
    let derived = emitter.derived_types();
    let actions = emitter.actions();
    let unlinks = emitter.unlink_impls();
    let parser = match &compilation.parser {
        Some(parser) => emitter.with_parser(parser),
        None => emitter.without_parser(),
    };
    // All that users must not name lies in an unnamed constant, where it cannot clash with their own items.
    quote! {
        #messages #kinds #interface #derived
        const _: () = {
            use #runtime::__private as __rt;
            #actions #unlinks #parser
        };
    }
}
