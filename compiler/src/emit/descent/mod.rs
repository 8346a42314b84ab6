//! The recursive-descent functions.
//!
//! The automaton's copies of an operator rule are folded into one *routine*. Each routine is lowered to operations on
//! variables, one for each slot of its stack. Those that nothing reads are dropped, and the rest becomes a function.

mod flow;
mod fold;
mod function;
mod inlining;
mod lower;
mod variables;

use super::interface::StartRule;
use super::lexing::{END, Lexing};
use super::names::Names;
use super::{Emitter, allow_lints, rust};
use crate::automaton::Predictive;
use crate::lexer::Lexer;
use crate::util::{BitSet, IndexVec};
use crate::values::TypeId;
use fold::{Callee, Routine, RoutineId, Routines};
use function::Body;
use proc_macro2::TokenStream;
use quote::quote;
use variables::{Variable, VariableNames};

/// An unoptimised build gives each inlined copy stack slots of its own, and gains nothing.
pub(super) const ALWAYS_INLINE: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";

pub(super) struct Descent<'a> {
    emitter: &'a Emitter<'a>,
    predictive: &'a Predictive,
    lexing: Lexing<'a>,
    routines: Routines,
    names: IndexVec<RoutineId, String>,
    variable_names: VariableNames,
    /// What each routine needs of the symbols that it is handed.
    inputs: IndexVec<RoutineId, Vec<Variable>>,
    bodies: Vec<Body>,
}

impl<'a> Descent<'a> {
    pub fn new(emitter: &'a Emitter<'a>, lexer: &'a Lexer, predictive: &'a Predictive) -> Self {
        let routines = Routines::new(emitter.grammar, &predictive.automaton);
        let (inputs, names) = (
            routines.all.map(|_| Vec::new()),
            routine_names(emitter, &routines.all),
        );
        let (lexing, variable_names) = (Lexing::new(emitter, lexer), VariableNames::new(emitter));
        let mut descent = Self {
            emitter,
            predictive,
            lexing,
            routines,
            names,
            variable_names,
            inputs,
            bodies: Vec::new(),
        };
        let handed: Vec<_> = descent
            .routines
            .all
            .ids()
            .filter(|&id| !descent.routines.all[id].handed.is_empty())
            .collect();
        // A routine needs what those that it calls need, so the sets grow until they stand still.
        let mut grew = !handed.is_empty();
        while std::mem::take(&mut grew) {
            for &id in handed.iter().rev() {
                let inputs = descent.lower(id, variables::Storage::Plain).live_at_entry();
                grew |= inputs.len() > descent.inputs[id].len();
                descent.inputs[id] = inputs;
            }
        }
        let starts = predictive
            .automaton
            .starts
            .iter()
            .map(|&start| descent.routines.callees[start].routine);
        descent.bodies = descent.bodies(starts);
        descent
    }

    /// The body of a start rule's `parse_*`.
    pub fn entry(&self, start: StartRule) -> TokenStream {
        let (emitter, constant) = (self.emitter, start.private("START"));
        let function = self.predictive.automaton.starts[start.position];
        let context = self.lexing.has_context().then(|| {
            let first = &self.predictive.prediction.first
                [self.predictive.automaton.functions[function].entry];
            format!(", {:#x}", self.lexing.context(first))
        });
        let follow = self.lexing.has_context().then(|| "0".to_owned());
        let call = self.call(
            self.routines.callees[function],
            &emitter.grammar.max_depth.to_string(),
            follow,
            Vec::new(),
        );
        let (begin, finish) = match emitter.values.builds_tree {
            true => (
                "p.begin_tree()?;",
                format!("parser.finish_tree(&Self::{constant})"),
            ),
            false => ("", "__rt::Ok(value)".to_owned()),
        };
        let rest = rust(&format!(
            "let p = &mut parser; {begin}
            __Lexer::advance(p, p.at {});
            match __Rules::{call} {{
                __rt::Some(value) if parser.look == {END} => {finish},
                unfinished => {{ ::core::mem::drop(unfinished); __rt::Err(parser.error(&Self::{constant})) }}
            }}",
            context.unwrap_or_default(),
        ));
        let types: BitSet<TypeId> = emitter.values.rules.iter().copied().collect();
        let types = types.iter().map(|ty| emitter.ty(ty));
        let moves = self.bodies.iter().map(|body| body.moves).max();
        let budget =
            quote!(const { __rt::stack_budget(&[#(::core::mem::size_of::<#types>()),*], #moves) });
        match emitter.source.extern_lexer {
            Some(_) => quote! {
                let mut tokens = __Lexer::tokens(input);
                let mut parser = __rt::Parser::new(input, __rt::ExternTokens::new(&mut tokens), #budget);
                #rest
            },
            None => quote!(let mut parser = __rt::Parser::new(input, (), #budget); #rest),
        }
    }

    fn call(
        &self,
        callee: Callee,
        room: &str,
        follow: Option<String>,
        handed: Vec<String>,
    ) -> String {
        let level = self.routines.all[callee.routine]
            .has_levels()
            .then(|| callee.level.to_string());
        let fixed = ["p", room]
            .map(str::to_owned)
            .into_iter()
            .chain(level)
            .chain(follow);
        let arguments: Vec<String> = fixed
            .chain(handed)
            .chain(self.emitter.param_arguments())
            .collect();
        format!("{}({})", self.names[callee.routine], arguments.join(", "))
    }

    pub fn functions(&self) -> TokenStream {
        let (bodies, placements) = (&self.bodies, inlining::place(&self.bodies));
        let functions = bodies
            .iter()
            .zip(placements)
            .map(|(body, placement)| self.function(body, placement));
        let (allow, lexer) = (
            allow_lints(),
            self.lexing
                .functions(bodies.iter().any(|body| body.reads_last)),
        );
        quote! {
            struct __Rules;
            #allow
            impl __Rules { #(#functions)* }
            #lexer
        }
    }
}

fn routine_names(
    emitter: &Emitter<'_>,
    routines: &IndexVec<RoutineId, Routine>,
) -> IndexVec<RoutineId, String> {
    let mut names = Names::without(&[]);
    routines.map(|routine| {
        let rule = &emitter.grammar.rules[routine.rule];
        let part = if rule.helper.is_some() { "_repeat" } else { "" };
        let rest = if routine.handed.is_empty() {
            ""
        } else {
            "_rest"
        };
        names.fresh(&format!(
            "{}{part}{rest}",
            emitter.source.rules[rule.declaration].name.text
        ))
    })
}
