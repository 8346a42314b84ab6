//! Runs the actions over a derivation: after recovery, past the stack's budget, or where they cannot
//! run while the input is read.
//!

//! It keeps one stack for each type, so no value needs a tag.

use super::code::{allow_lints, rust, tuple};
use super::emitter::Emitter;
use super::recipes::Symbols;
use crate::base::util::{BitSet, CollectVec};
use crate::model::grammar::{ProductionId, RuleId, Symbol};
use crate::model::values::{Operand, Recipe, TypeId};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::fmt::Write;

/// The most productions that one function reduces. Without optimisation, each arm of a function adds its values to the
/// frame.
const ARMS_PER_FUNCTION: usize = 16;

/// Code that reduces any of several productions, such as all spellings of soft words.
struct Reducer {
    productions: Vec<ProductionId>,
    code: String,
}

impl Reducer {
    fn arm(&self) -> String {
        let ids = self.productions.iter().map(|id| id.0.to_string());
        format!("{} => {{ {} }}", ids.collect_vec().join(" | "), self.code)
    }
}

/// The symbols of a production, once their values have been popped into variables.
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

fn may_fail(recipe: &Recipe) -> bool {
    matches!(recipe, Recipe::Action { action, .. } if action.may_fail)
}

impl Emitter<'_> {
    /// The type `__Values`, which holds the stacks, and whose `run` goes over an `Evaluation`.
    pub(super) fn evaluation(&self) -> TokenStream {
        let mut types: BitSet<TypeId> = self.values.rules.iter().copied().collect();
        // A value of this type holds nothing, and so needs no stack.
        types.remove(TypeId::UNIT);
        let names = types.iter().map(|ty| format_ident!("stack_{}", ty.0));
        let mut names = names.collect_vec();
        let mut items = types.iter().map(|ty| self.ty(ty)).collect_vec();
        if let Some(lexer) = &self.source.extern_lexer
            && self.has_extern_values()
        {
            let ty = &lexer.ty.code.tokens;
            names.push(format_ident!("tokens"));
            items.push(quote!(__rt::Option<#ty>));
        }
        let generics = self.generics();
        let lifetimes = self.generic_lifetimes();
        // A lifetime of a `param` may appear in no stack, and a struct must use all that it declares.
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

    /// The code that `code_of` gives, in the order of the productions. Neighbours with the same code share one reducer.
    fn reducers(&self, code_of: &dyn Fn(ProductionId) -> String) -> Vec<Reducer> {
        let mut reducers = Vec::<Reducer>::new();
        for id in self.grammar.productions.ids() {
            let code = code_of(id);
            match reducers.last_mut() {
                _ if code.is_empty() => {}
                Some(last) if last.code == code => last.productions.push(id),
                _ => reducers.push(Reducer {
                    productions: vec![id],
                    code,
                }),
            }
        }
        reducers
    }

    fn evaluation_functions(&self) -> TokenStream {
        let reducers = self.reducers(&|id| self.reduction(id));
        let params = self.param_declarations();
        let arguments = self.passed_params();
        let mut functions = TokenStream::new();
        let mut dispatch = String::new();
        for (index, part) in reducers.chunks(ARMS_PER_FUNCTION).enumerate() {
            let arms: String = part.iter().map(Reducer::arm).collect();
            let name = format_ident!("reduce_{index}");
            let body = rust(&format!(
                "{{ match production {{ {arms} _ => return __rt::Some(()) }} __rt::Some(()) }}"
            ));
            functions.extend(quote! {
            #[inline]
            fn #name(&mut self, p: &mut __rt::Evaluation<'input>, production: u32 #params) -> __rt::Option<()> #body
        });
            // The reducers are in the order of their ids, so one range finds each function.
            let first = part[0].productions[0].0;
            let last = &part[part.len() - 1].productions;
            let last = last[last.len() - 1].0;
            dispatch += &format!("{first}..={last} => self.{name}(p, production {arguments}),");
        }
        // A production with a part that has no value, or whose action fails, has none either. The run still goes on, to
        // find the errors of later actions.
        let body = rust(&format!(
            "{{ while let __rt::Some(production) = p.next_production() {{
                if p.is_spoiled() || match production {{ {dispatch} _ => __rt::Some(()) }}.is_none() {{
                    p.spoil(production)?;
                    self.pass_actions(p, production {arguments});
                }}
            }} __rt::Some(()) }}"
        ));
        let passes = self.reducers(&|id| self.passed_actions(id));
        let passes: String = passes.iter().map(Reducer::arm).collect();
        let passes = (!passes.is_empty())
            .then(|| rust(&format!("match production {{ {passes} _ => {{}} }}")));
        quote! {
            #[inline]
            fn run(&mut self, p: &mut __rt::Evaluation<'input> #params) -> __rt::Option<()> #body
            #[cold]
            #[inline]
            fn pass_actions(&mut self, p: &mut __rt::Evaluation<'input>, production: u32 #params) { #passes }
            #functions
        }
    }

    /// The code for a production that gets no value, after an error. The actions of its `extern` tokens need none, and
    /// so still run.
    fn passed_actions(&self, id: ProductionId) -> String {
        let symbols = &self.grammar.productions[id].symbols;
        let recipe = &self.values.recipes[id];
        let mut code = String::new();
        for operand in recipe.operands().iter().filter(|operand| !operand.is_text) {
            let token = symbols[operand.position].token();
            if let Some(external) = token.and_then(|token| self.extern_value(token)) {
                let may_fail = external.action.may_fail;
                let value = self.operand(id, operand, &mut self.popped(id));
                _ = write!(
                    code,
                    "if p.pass_action({may_fail}) {{ _ = (|| {{ _ = {value}; __rt::Some(()) }})(); }}"
                );
            }
        }
        // Such an action is known by how many ran before it, so one that is left out must be counted too.
        if may_fail(recipe) && self.can_repeat_span(id) {
            code += "p.pass_action(true);";
        }
        code
    }

    fn popped(&self, production: ProductionId) -> Popped<'_> {
        Popped {
            emitter: self,
            symbols: &self.grammar.productions[production].symbols,
        }
    }

    pub(super) fn has_fallible_actions(&self) -> bool {
        let tokens = self.grammar.tokens.ids();
        let mut externs = tokens.filter_map(|token| self.extern_value(token));
        self.values.recipes.iter().any(may_fail) || externs.any(|external| external.action.may_fail)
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

    /// The code that reduces one production on the stacks. A soft token's hidden spellings have code too, since a call
    /// on the heap reduces them as descent does.
    fn reduction(&self, id: ProductionId) -> String {
        let production = &self.grammar.productions[id];
        let recipe = &self.values.recipes[id];
        let result = self.values.rules[production.rule];
        let mut code = String::new();
        for position in self.values.nesting_symbols(id) {
            _ = write!(code, "p.nest({position})?;");
        }
        let mut stacked = 0;
        // Backwards, since two symbols of one type share a stack, with the later on top.
        for (position, symbol) in production.symbols.iter().enumerate().rev() {
            let ty = self.values.type_of(*symbol);
            if symbol.rule().is_some() && ty != TypeId::UNIT {
                _ = write!(code, "let value_{position} = self.stack_{}.pop()?;", ty.0);
                stacked += 1;
            }
        }
        let stays = |operand: &Operand| {
            stacked == 1
                && operand.ty == result
                && production.symbols[operand.position].rule().is_some()
        };
        // The value would be popped and pushed again as it is.
        if matches!(recipe, Recipe::Pass(operand) if stays(operand) && self.is_unchanged(id, operand))
        {
            return String::new();
        }
        let value = self.production_value(id, &mut self.popped(id));
        if result != TypeId::UNIT {
            _ = write!(code, "self.stack_{}.push({value});", result.0);
        } else if self.has_effects(id) {
            _ = write!(code, "{value};");
        }
        code
    }
}
