//! Runs the actions over a finished derivation: after recovery, or where they cannot run while the input is read.
//!
//! It keeps one stack for each type, so no value needs a tag.

use super::code::{rust, tuple};
use super::emitter::Emitter;
use super::recipes::Symbols;
use crate::grammar::{ProductionId, Symbol};
use crate::util::BitSet;
use crate::values::{Operand, Recipe, TypeId};
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Write;

struct Popped<'a> {
    emitter: &'a Emitter<'a>,
    symbols: &'a [Symbol],
}

impl Symbols for Popped<'_> {
    fn value(&mut self, position: usize) -> String {
        match self.symbols[position] {
            Symbol::Rule(_) => format!("value_{position}"),
            token if self.emitter.is_extern_value(token) => {
                format!("p.extern_token({position}, &mut tokens)?")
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
    /// The function gives a tuple with an `Option` for each start rule, of which the one that was parsed is `Some`.
    pub(super) fn evaluation(&self) -> TokenStream {
        let types: BitSet<TypeId> = self
            .values
            .rules
            .iter()
            .copied()
            .filter(|&ty| ty != TypeId::UNIT)
            .collect();
        let mut body = String::new();
        if self
            .grammar
            .tokens
            .ids()
            .any(|token| self.extern_value(token).is_some())
        {
            body += "let mut tokens = __rt::collect(__Lexer::tokens(p.input()));";
        }
        for ty in types.iter() {
            _ = write!(body, "let mut stack_{} = __rt::Vec::new();", ty.0);
        }
        let arms: String = self
            .grammar
            .productions
            .ids()
            .filter_map(|id| self.evaluation_arm(id))
            .collect();
        let results = self
            .grammar
            .starts
            .iter()
            .map(|&start| self.values.rules[start]);
        let pop = |(start, ty): (usize, TypeId)| match ty {
            TypeId::UNIT => "__rt::Some(())".to_owned(),
            _ => format!(
                "if p.is_start({start}) {{ stack_{}.pop() }} else {{ __rt::None }}",
                ty.0
            ),
        };
        let values = results.clone().enumerate().map(pop);
        if !arms.is_empty() {
            _ = write!(
                body,
                "while let __rt::Some(production) = p.next_production() {{ match production {{ {arms} _ => continue }} }}"
            );
        }
        _ = write!(body, "__rt::Some({})", tuple(values));
        let generics = self.generics();
        let params = self.param_declarations();
        let body = rust(&body);
        let results = results.map(|ty| self.ty(ty));
        quote! {
            #[inline]
            fn __evaluate #generics(p: &mut __rt::Evaluation<'input> #params) -> __rt::Option<(#(__rt::Option<#results>,)*)> {
                #body
            }
        }
    }

    fn evaluation_arm(&self, id: ProductionId) -> Option<String> {
        let production = &self.grammar.productions[id];
        let recipe = &self.values.recipes[id];
        let result = self.values.rules[production.rule];
        let mut code = String::new();
        let mut stacked = 0;
        for (position, symbol) in production.symbols.iter().enumerate().rev() {
            if let Some(ty) = symbol
                .rule()
                .map(|rule| self.values.rules[rule])
                .filter(|&ty| ty != TypeId::UNIT)
            {
                _ = write!(code, "let value_{position} = stack_{}.pop()?;", ty.0);
                stacked += 1;
            }
        }
        let stays = |operand: &Operand| {
            stacked == 1
                && operand.ty == result
                && production.symbols[operand.position].rule().is_some()
        };
        if matches!(recipe, Recipe::Pass(operand) if stays(operand) && !operand.is_spanned) {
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
            _ = write!(code, "stack_{}.push({value});", result.0);
        } else if self.has_effects(id) {
            _ = write!(code, "{value};");
        }
        (!code.is_empty()).then(|| format!("{} => {{ {code} }}", id.0))
    }
}
