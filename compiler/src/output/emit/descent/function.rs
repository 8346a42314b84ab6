//! Gives a body its signature, and its check of the depth.

use super::body::Body;
use super::heap;
use super::inlining::{Placement, fits_inline};
use super::leaves::only_leaves;
use super::program::Program;
use super::variables::Fact;
use crate::output::emit::code::{ALWAYS_INLINE, rust};
use proc_macro2::TokenStream;
use quote::quote;

/// `sites` counts the calls of it.
pub(super) fn function(
    program: &Program<'_>,
    body: &Body,
    placement: Placement,
    sites: impl FnOnce() -> usize,
) -> TokenStream {
    let emitter = program.emitter;
    let routine = &program.routines.all[body.routine];
    let name = &program.names[body.routine];
    let mut fixed = format!("p: &mut {}, room: u32", program.lexing.parser_type_name());
    if routine.has_levels() {
        fixed += ", level: u32";
    }
    if program.lexing.has_context() {
        fixed += ", follow: u128";
    }
    if routine.scans {
        fixed += ", callers: __rt::Callers<'_>";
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
    let signature = quote!(#generics(#fixed #(#inputs)* #params) -> __rt::Option<#result>);
    let write = |head: &str, code: &str| {
        let head = rust(head);
        let code = rust(code);
        quote!(#head #signature { #code })
    };
    let mut head = match placement {
        Placement::Inlined => format!("{ALWAYS_INLINE} fn {name}"),
        _ => format!("fn {name}"),
    };
    if placement != Placement::Guarded {
        return write(&head, &format!("let room = p.enter(room)?; {}", body.code));
    }
    let level = if routine.has_levels() { ", level" } else { "" };
    let follow = if program.lexing.has_context() {
        ", follow"
    } else {
        ""
    };
    let callers = if routine.scans { ", callers" } else { "" };
    let handed: String = body
        .parameters
        .iter()
        .map(|name| format!(", {name}"))
        .collect();
    let params = emitter.passed_params();
    let arguments = format!("p, room {level} {follow} {callers} {handed} {params}");

    let nested = format!("__{name}_nested");
    // Returned as it is, the result would have one home in memory, where the leaves' values would go too.
    let forward = format!("let nested = Self::{nested}({arguments})?; return __rt::Some(nested);");
    let leaves = only_leaves(program, body.routine, &forward)
        .map(|part| Body::new(program, vec![part]).code)
        .filter(|code| fits_inline(code.len(), sites()));
    let mut functions = TokenStream::new();
    if let Some(code) = leaves {
        let code = format!("p.enter(room)?; {code}");
        functions = write(&format!("{ALWAYS_INLINE} {head}"), &code);
        head = format!("fn {nested}");
    }

    let reserve = program.reserve;
    let otherwise = match emitter.values.builds_tree {
        true => "p.give_up()".to_owned(),
        false => format!("Self::__{name}_on_heap({arguments})"),
    };
    let guard = format!("if p.is_spent(room, {reserve}) {{ return {otherwise}; }}");
    let code = format!("{guard} let room = room - 1; {}", body.code);
    functions.extend(write(&head, &code));
    if !emitter.values.builds_tree {
        functions.extend(write(
            &format!("#[cold] #[inline(never)] fn __{name}_on_heap"),
            &heap::stand_in(program, body),
        ));
    }
    functions
}
