//! Gives a body its signature.

use super::body::Body;
use super::inlining::Placement;
use super::program::Program;
use super::variables::Fact;
use crate::emit::code::{ALWAYS_INLINE, rust};
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn function(program: &Program<'_>, body: &Body, placement: Placement) -> TokenStream {
    let emitter = program.emitter;
    let routine = &program.routines.all[body.routine];
    let (attribute, enter) = match placement {
        Placement::Inlined => (ALWAYS_INLINE, "enter"),
        Placement::Called => ("", "enter_frame"),
    };
    let head = rust(&format!("{attribute} fn {}", program.names[body.routine]));
    let mut fixed = format!("p: &mut {}, room: u32", program.lexing.parser_type_name());
    if routine.has_levels() {
        fixed += ", level: u32";
    }
    if program.lexing.has_context() {
        fixed += ", follow: u128";
    }
    let fixed = rust(&fixed);
    let inputs = program.inputs[body.routine]
        .iter()
        .zip(&body.parameters)
        .map(|(variable, name)| {
            let ty = match (variable.fact, &emitter.source.extern_lexer) {
                (Fact::Value(ty), _) => emitter.ty(ty),
                (Fact::Token, Some(lexer)) => lexer.ty.code.tokens.clone(),
                _ => quote!(usize),
            };
            let name = rust(name);
            quote!(, mut #name: #ty)
        });
    let generics = emitter.generics();
    let params = emitter.param_declarations();
    let result = emitter.ty(emitter.values.rules[routine.rule]);
    let code = rust(&format!("{{ let room = p.{enter}(room)?; {} }}", body.code));
    quote!(#head #generics(#fixed #(#inputs)* #params) -> __rt::Option<#result> #code)
}
