//! Gives a body its signature, and its check of the depth.

use super::body::Body;
use super::heap;
use super::inlining::{Placement, fits_inline};
use super::leaves::only_leaves;
use super::program::Program;
use super::variables::Fact;
use crate::output::emit::code::{ALWAYS_INLINE, rust, tidied};
use proc_macro2::TokenStream;
use quote::quote;

/// The function for a body, with any that it needs beside it. `sites` counts the calls of it.
pub(super) fn function(
    program: &Program<'_>,
    body: &Body,
    placement: Placement,
    sites: impl FnOnce() -> usize,
) -> TokenStream {
    let emitter = program.emitter;
    let own_code = tidied(&body.code);
    let routine = &program.routines.all[body.routine];
    let name = &program.names[body.routine];
    // The parameters that only some functions have: whether this one does, the name and the type.
    let optional = [
        (routine.has_levels(), "level", "u32"),
        (program.lexing.has_context(), "follow", "u128"),
        (routine.scans, "callers", "__rt::Callers<'_>"),
    ];
    let mut fixed = format!("p: &mut {}, room: u32", program.lexing.parser_type_name());
    let mut arguments = "p, room".to_owned();
    for (_, name, ty) in optional.into_iter().filter(|(is_there, ..)| *is_there) {
        fixed += &format!(", {name}: {ty}");
        arguments += &format!(", {name}");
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
        return write(&head, &format!("let room = p.enter(room)?; {own_code}"));
    }
    for name in &body.parameters {
        arguments += &format!(", {name}");
    }
    arguments += &emitter.passed_params();

    let nested = format!("__{name}_nested");
    // Returned as it is, the result would have one home in memory, where the leaves' values would go too.
    let forward = format!("let nested = Self::{nested}({arguments})?; return __rt::Some(nested);");
    let leaves = only_leaves(program, body.routine, &forward)
        .map(|part| Body::new(program, vec![part]).code)
        .filter(|code| fits_inline(code.len(), sites()));
    // Where there are leaves, they take the function's name and are inlined. The whole function is then only called
    // from them.
    let mut functions = TokenStream::new();
    if let Some(code) = leaves {
        let code = format!("p.enter(room)?; {}", tidied(&code));
        functions = write(&format!("{ALWAYS_INLINE} {head}"), &code);
        head = format!("fn {nested}");
    }

    let reserve = program.reserve;
    // A tree has run no action, so the tables can start again. Values must go on from here.
    let otherwise = match emitter.values.builds_tree {
        true => "p.give_up()".to_owned(),
        false => format!("Self::__{name}_on_heap({arguments})"),
    };
    let guard = format!("if p.is_spent(room, {reserve}) {{ return {otherwise}; }}");
    let code = format!("{guard} let room = room - 1; {own_code}");
    functions.extend(write(&head, &code));
    if !emitter.values.builds_tree {
        let head = format!("#[cold] #[inline(never)] fn __{name}_on_heap");
        functions.extend(write(&head, &heap::stand_in(program, body)));
    }
    functions
}
