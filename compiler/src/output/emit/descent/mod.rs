//! The recursive-descent functions.
//!
//! 1. `fold` joins the automaton's copies of an operator rule into one *routine*.
//! 2. `lower` and `arm` turn a routine into `operation`s on `variables`, one for each fact about a slot of its stack.
//! 3. `flow` drops those that nothing reads, and `runs` finds the loops over single characters.
//! 4. `naming` and `locals` write the rest as text, `blocks` and `body` join it, and `function` adds a signature.
//! 5. `inlining` chooses the functions that look at the stack, and `heap` writes what they do when it is spent.
//!    `leaves` finds what their callers can do without them.
//! 6. `entry` writes what calls them.

mod arm;
mod blocks;
mod body;
mod entry;
mod flow;
mod fold;
mod function;
mod guards;
mod heap;
mod inlining;
mod leaves;
mod locals;
mod lower;
mod naming;
mod operation;
mod phrase;
mod program;
mod runs;
mod variables;

use super::code::allow_lints;
use super::emitter::Emitter;
use crate::model::lexer::Lexer;
use crate::planning::automaton::Predictive;

use body::Body;
use inlining::Placement;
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
        // A call's arguments depend on the callee's inputs, so nothing can be lowered for good before those are known.
        program.find_inputs();
        program.runs = runs::find(&program);
        let bodies = Body::all(&program);
        Self { program, bodies }
    }

    pub fn serves_engines(&self) -> bool {
        self.program.lexing.serves_engines()
    }

    pub fn functions(&self) -> TokenStream {
        let placements = inlining::place(&self.bodies, &self.program.unguardable);
        let functions = (self.bodies.iter().zip(&placements)).map(|(body, &placement)| {
            let calls = self.bodies.iter().flat_map(|caller| &caller.calls);
            let sites = || calls.filter(|&&callee| callee == body.routine).count();
            function::function(&self.program, body, placement, sites)
        });
        // Only a function that goes on on the heap must lex without knowing which token comes.
        let any_token = (placements.contains(&Placement::Guarded)
            && !self.program.emitter.values.builds_tree)
            .then(|| heap::lexer(&self.program));
        let allow = allow_lints();
        // Storing the end of each token costs time, so it is only done if something reads it.
        let keeps_last =
            self.program.emitter.has_partial() || self.bodies.iter().any(|body| body.reads_last);
        let lexer = self.program.lexing.functions(keeps_last);
        quote! {
            struct __Rules;
            #allow
            impl __Rules { #(#functions)* #any_token }
            #lexer
        }
    }
}
