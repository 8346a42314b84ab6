//! A proc-macro crate that times what rustc expands between `start!()` and `stop!()`.
//!
//! rustc expands macros in source order, each with all that it produces before the next.

use proc_macro::TokenStream;
use std::sync::OnceLock;
use std::time::Instant;

static START: OnceLock<Instant> = OnceLock::new();

#[proc_macro]
pub fn start(_: TokenStream) -> TokenStream {
    START.get_or_init(Instant::now);
    TokenStream::new()
}

#[proc_macro]
pub fn stop(_: TokenStream) -> TokenStream {
    eprintln!("expansion seconds: {}", START.get().expect("`start!` comes first").elapsed().as_secs_f64());
    TokenStream::new()
}
