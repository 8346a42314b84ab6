//! Runs the actions over a derivation: after recovery, past the stack's budget, or where they cannot
//! run while the input is read.
//!

//! It keeps one stack for each type, so no value needs a tag.

use super::code::{allow_lints, rust, tuple};
use super::emitter::Emitter;
use super::recipes::Symbols;
use crate::grammar::{ProductionId, RuleId, Symbol};
use crate::util::{BitSet, CollectVec};
use crate::values::{Operand, Recipe, TypeId};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::fmt::Write;

/// Without optimisation, each arm of a function adds its values to the frame.
const ARMS_PER_FUNCTION: usize = 16;

/// The code that reduces one production.
struct Reducer {
    production: ProductionId,
    code: String,
}

struct Popped<'a> {
    emitter: &'a Emitter<'a>,
    symbols: &'a [Symbol],
}

impl Symbols for Popped<'_> {
    fn value(&mut self, position: usize) -> String {
        match self.symbols[position] {
            Symbol::Rule(_) => format!("value_{position}"),
            token if self.emitter.is_extern_value(token) => {
                format!("p.extern_token({position}, &mut self.tokens)?")
            }
            Symbol::Token(_) => format!("p.text({position})"),
        }
    }

    fn span_of(&mut self, position: usize) -> String {
        format!("p.span_of({position})")
    }

    fn whole_span(&mut self) -> String {
        "p.span()".to_owned()
    }
}

impl Emitter<'_> {
    /// The type `__Values`, which holds the stacks, and whose `run` goes over an `Evaluation`.
    pub(super) fn evaluation(&self) -> TokenStream {
        let mut types: BitSet<TypeId> = self.values.rules.iter().copied().collect();
        types.remove(TypeId::UNIT);
        let mut names = types
            .iter()
            .map(|ty| format_ident!("stack_{}", ty.0))
            .collect_vec();
        let mut items = types.iter().map(|ty| self.ty(ty)).collect_vec();
        if let Some(lexer) = self
            .source
            .extern_lexer
            .as_ref()
            .filter(|_| self.has_extern_values())
        {
            let ty = &lexer.ty.code.tokens;
            names.push(format_ident!("tokens"));
            items.push(quote!(__rt::Option<#ty>));
        }
        let generics = self.generics();
        let lifetimes = self.generic_lifetimes();
        let references = rust(&tuple(lifetimes.iter().map(|name| format!("&'{name} ()"))));
        let functions = self.evaluation_functions();
        let allow = allow_lints();
        quote! {
            #allow
            struct __Values #generics {
                #(#names: __rt::Vec<#items>,)*
                lifetimes: ::core::marker::PhantomData<#references>,
            }
            #allow
            impl #generics __Values #generics {
                #[inline]
                fn new() -> Self {
                    Self { #(#names: __rt::Vec::new(),)* lifetimes: ::core::marker::PhantomData }
                }
                #functions
            }
        }
    }

    fn evaluation_functions(&self) -> TokenStream {
        let productions = self.grammar.productions.ids();
        let reducers: Vec<Reducer> = productions.filter_map(|id| self.reducer(id)).collect_vec();
        let params = self.param_declarations();
        let mut functions = TokenStream::new();
        let mut dispatch = String::new();
        for (index, part) in reducers.chunks(ARMS_PER_FUNCTION).enumerate() {
            let mut arms = String::new();
            for Reducer { production, code } in part {
                _ = write!(arms, "{} => {{ {code} }}", production.0);
            }
            let name = format_ident!("reduce_{index}");
            let body = rust(&format!(
                "{{ match production {{ {arms} _ => return __rt::Some(()) }} __rt::Some(()) }}"
            ));
            functions.extend(quote! {
            #[inline]
            fn #name(&mut self, p: &mut __rt::Evaluation<'input>, production: u32 #params) -> __rt::Option<()> #body
        });
            let first = part[0].production.0;
            let last = part[part.len() - 1].production.0;
            let arguments = self.passed_params();
            _ = write!(
                dispatch,
                "{first}..={last} => self.{name}(p, production {arguments})?,"
            );
        }
        let body = rust(&format!(
            "{{ while let __rt::Some(production) = p.next_production() {{ match production {{ {dispatch} _ => continue }} }} __rt::Some(()) }}"
        ));
        quote! {
            #[inline]
            fn run(&mut self, p: &mut __rt::Evaluation<'input> #params) -> __rt::Option<()> #body
            #functions
        }
    }

    /// A closure that gives the value of the input from the byte `from` on.
    pub(super) fn evaluator(&self, start: RuleId, from: &str) -> TokenStream {
        let tokens = match self.has_extern_values() {
            true => format!("values.tokens = p.extern_values(__Lexer::tokens(input, {from}));"),
            false => String::new(),
        };
        let arguments = self.passed_params();
        let value = self.evaluated(start);
        rust(&format!(
            "|p| {{ let mut values = __Values::new(); {tokens} values.run(p {arguments})?; {value} }}"
        ))
    }

    /// An `Option` of the value of `rule`, once `values` has reduced it.
    pub(super) fn evaluated(&self, rule: RuleId) -> String {
        match self.values.rules[rule] {
            TypeId::UNIT => "__rt::Some(())".to_owned(),
            ty => format!("values.stack_{}.pop()", ty.0),
        }
    }

    pub(super) fn has_extern_values(&self) -> bool {
        let mut tokens = self.grammar.tokens.ids();
        tokens.any(|token| self.extern_value(token).is_some())
    }

    fn reducer(&self, id: ProductionId) -> Option<Reducer> {
        let production = &self.grammar.productions[id];
        let recipe = &self.values.recipes[id];
        let result = self.values.rules[production.rule];
        let rule = &self.grammar.rules[production.rule];
        // A derivation has only the written form of a soft token.
        if rule.token().is_some() && id != rule.productions[0] {
            return None;
        }
        let mut code = String::new();
        for position in self.values.nesting_symbols(id) {
            _ = write!(code, "p.nest({position})?;");
        }
        let mut stacked = 0;
        for (position, symbol) in production.symbols.iter().enumerate().rev() {
            if let Some(ty) = symbol
                .rule()
                .map(|rule| self.values.rules[rule])
                .filter(|&ty| ty != TypeId::UNIT)
            {
                _ = write!(code, "let value_{position} = self.stack_{}.pop()?;", ty.0);
                stacked += 1;
            }
        }
        let stays = |operand: &Operand| {
            stacked == 1
                && operand.ty == result
                && production.symbols[operand.position].rule().is_some()
        };
        if matches!(recipe, Recipe::Pass(operand) if stays(operand) && operand.is_plain()) {
            return None;
        }
        let value = self.production_value(
            id,
            &mut Popped {
                emitter: self,
                symbols: &production.symbols,
            },
        );
        if result != TypeId::UNIT {
            _ = write!(code, "self.stack_{}.push({value});", result.0);
        } else if self.has_effects(id) {
            _ = write!(code, "{value};");
        }
        (!code.is_empty()).then_some(Reducer {
            production: id,
            code,
        })
    }
}
