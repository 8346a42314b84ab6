//! The procedural macro behind `leftmost::grammar!`. Internal: depend on `leftmost`.

use proc_macro::TokenStream;

/// Takes the path of the runtime crate, a `;`, and a grammar.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    leftmost_compiler::expand(input.into()).into()
}
