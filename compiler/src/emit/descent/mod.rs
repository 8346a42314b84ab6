//! The recursive-descent functions.
//!
//! 1. `fold` joins the automaton's copies of an operator rule into one *routine*.
//! 2. `lower` and `arm` turn a routine into `operation`s on `variables`, one for each fact about a slot of its stack.
//! 3. `flow` drops those that nothing reads.
//! 4. `naming` and `locals` write the rest as text, `blocks` and `body` join it, and `function` adds a signature.
//! 5. `inlining` chooses the functions that look at the stack, and `heap` writes what they do when it is spent.

mod arm;
mod blocks;
mod body;
mod flow;
mod fold;
mod function;
mod guards;
mod heap;
mod inlining;
mod locals;
mod lower;
mod naming;
mod operation;
mod phrase;
mod program;
mod variables;

use super::code::{allow_lints, rust};
use super::emitter::Emitter;
use super::interface::StartRule;
use super::lexing::END;
use crate::automaton::Predictive;
use crate::lexer::Lexer;

use body::Body;
use inlining::Placement;
use operation::{Callers, Context};
use proc_macro2::TokenStream;
use program::Program;
use quote::quote;

pub(super) struct Descent<'a> {
    program: Program<'a>,
    bodies: Vec<Body>,
}

impl<'a> Descent<'a> {
    pub fn new(emitter: &'a Emitter<'a>, lexer: &'a Lexer, predictive: &'a Predictive) -> Self {
        let mut program = Program::new(emitter, lexer, predictive);
        program.find_inputs();
        let bodies = Body::all(&program);
        Self { program, bodies }
    }

    /// The body of a start rule's `parse_*`.
    pub fn entry(&self, start: StartRule) -> TokenStream {
        let Program {
            emitter,
            predictive,
            lexing,
            routines,
            ..
        } = &self.program;
        let constant = start.private("START");
        let function = predictive.automaton.starts[start.position];
        let context = lexing.has_context().then(|| {
            let entry = predictive.automaton.functions[function].entry;
            format!(
                ", {:#x}",
                lexing.context(&predictive.prediction.first[entry])
            )
        });
        let follow = lexing.has_context().then(|| Context("0".to_owned()));
        let room = emitter.grammar.max_depth.to_string();
        let call = self.program.call(
            routines.callees[function],
            &room,
            follow.as_ref(),
            &Callers("__rt::None".to_owned()),
            Vec::new(),
        );
        let (begin, finish) = match emitter.values.builds_tree {
            true => (
                "p.begin_tree()?;",
                format!("parser.finish_tree(&Self::{constant})"),
            ),
            false => ("", "__rt::Ok(value)".to_owned()),
        };
        let unfinished = match emitter.values.builds_tree {
            true => format!("parser.unfinished_tree(&Self::{constant})"),
            false => format!("__rt::Err(parser.error(&Self::{constant}))"),
        };
        let rest = rust(&format!(
            "let p = &mut parser; {begin}
            __Lexer::{};
            match __Rules::{call} {{
                __rt::Some(value) if parser.look == {END} => {finish},
                unfinished => {{ ::core::mem::drop(unfinished); {unfinished} }}
            }}",
            lexing.advance("", "p.at", &context.unwrap_or_default()),
        ));

        let parser = rust(&lexing.new_parser(&format!("&Self::{constant}")));
        quote!(#parser #rest)
    }

    pub fn functions(&self) -> TokenStream {
        let placements = inlining::place(&self.bodies, &self.program.unguardable);
        let functions = self
            .bodies
            .iter()
            .zip(&placements)
            .map(|(body, &placement)| function::function(&self.program, body, placement));
        let any_token = (placements.contains(&Placement::Guarded)
            && !self.program.emitter.values.builds_tree)
            .then(|| heap::lexer(&self.program));
        let allow = allow_lints();
        let keeps_last = self.bodies.iter().any(|body| body.reads_last);
        let lexer = self.program.lexing.functions(keeps_last);
        quote! {
            struct __Rules;
            #allow
            impl __Rules { #(#functions)* #any_token }
            #lexer
        }
    }
}
