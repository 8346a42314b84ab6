//! One function for each action, however often the rewriting copied it, so that a type error in it shows once.

use super::code::{ALWAYS_INLINE, rust};
use super::emitter::Emitter;
use super::included::located;
use super::types::{is_reference, lent_type};
use crate::base::util::CollectVec;
use crate::input::syntax::{Action, ExternValue, Site};
use crate::model::grammar::{ProductionId, TokenId, TokenSource};
use crate::model::values::{Argument, Bound, Operand, Recipe, Type};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// An action of more bytes than this is left to rustc to inline or not.
const MAX_INLINED_ACTION: usize = 80;

/// An action, with the bindings and the type arguments that it can see.
struct Scope<'a> {
    action: &'a Action,
    bound: &'a [Bound],
    arguments: &'a [Argument],
    result: TokenStream,
}

impl Emitter<'_> {
    /// The type `__Actions`, which has a function for each action.
    pub(super) fn actions(&self) -> TokenStream {
        let grammar = self.grammar;
        let productions = grammar.productions.ids();
        let of_rules =
            productions.filter_map(|id| Some((self.value_site(id), self.function_of(id)?)));
        let tokens = grammar.tokens.entries();
        let of_tokens =
            tokens.filter_map(|(id, token)| Some((token.site, self.token_function(id)?)));
        // The allowances are few, since the author's own code in these functions should keep its lints.
        let block = |functions: TokenStream| {
            quote! {
                #[allow(dead_code, unused_braces, clippy::ptr_arg)]
                impl __Actions { #functions }
            }
        };
        let mut own = TokenStream::new();
        let mut included = TokenStream::new();
        for (site, function) in of_rules.chain(of_tokens) {
            match site.included {
                None => own.extend(function),
                // Each needs a block of its own, so that an error in it can name its file and line.
                Some(_) => included.extend(located(self.source, site, block(function))),
            }
        }
        if own.is_empty() && included.is_empty() {
            return own;
        }
        let own = block(own);
        quote!(struct __Actions; #own #included)
    }

    /// Where the author wrote what makes the production's value.
    fn value_site(&self, production: ProductionId) -> Site {
        match &self.values.recipes[production] {
            Recipe::Action { action, .. } => action.code.site,
            _ => self.grammar.productions[production].site,
        }
    }

    pub(super) fn action_name(&self, production: ProductionId) -> String {
        let rule = self.grammar.productions[production].rule;
        format!("{}_{}", self.declared_name(rule), production.0)
    }

    /// The function for an `extern` token's action. That of a production ends in a number, so the two never collide.
    pub(super) fn token_action_name(&self, token: TokenId) -> String {
        let name = self.grammar.tokens[token]
            .name
            .as_deref()
            .unwrap_or("token");
        format!("{}_{}_value", name.to_ascii_lowercase(), token.0)
    }

    pub(super) fn extern_value(&self, token: TokenId) -> Option<&ExternValue> {
        match &self.grammar.tokens[token].source {
            TokenSource::Extern(external) if !self.values.builds_tree => external.value.as_ref(),
            _ => None,
        }
    }

    /// Whether the production's value is made by a function of `__Actions`. A value that is only passed on needs one
    /// too, where rustc must say whether two types are the same.
    pub(super) fn has_function(&self, production: ProductionId) -> bool {
        let result = self.values.rules[self.grammar.productions[production].rule];
        match &self.values.recipes[production] {
            Recipe::Action { .. } | Recipe::Construct { .. } => true,
            Recipe::Pass(operand) => operand.ty != result,
            Recipe::Tuple(parts) => {
                let types = parts.iter().map(|each| each.ty).collect_vec();
                self.values.types[result] != Type::Tuple(types)
            }
            _ => false,
        }
    }

    fn function_of(&self, production: ProductionId) -> Option<TokenStream> {
        if !self.has_function(production) {
            return None;
        }
        let name = rust(&self.action_name(production));
        let generics = self.generics();
        let recipe = &self.values.recipes[production];
        let written = &self.grammar.productions[production];
        let result = self.values.rules[written.rule];
        let operands = recipe.operands();
        let types = operands.iter().map(|operand| operand.ty);
        // An unknown type has been reported already, and rustc would only add errors that follow from it.
        if types.chain([result]).any(|ty| self.values.is_unknown(ty)) {
            return None;
        }
        if let Recipe::Action {
            action,
            bound,
            arguments,
        } = recipe
        {
            let declare = |Bound { binding, operand }: &Bound| {
                let mutability = binding.mutability.as_ref().map(|code| &code.tokens);
                let name = &binding.name.ident;
                let ty = self.ty(operand.ty);
                quote!(#mutability #name: #ty,)
            };
            let scope = Scope {
                action,
                bound,
                arguments,
                result: self.declared_type(written.rule),
            };
            let inputs = bound.iter().map(declare).collect();
            return Some(self.action_function(&name, &inputs, &scope, |code| code));
        }
        // Each name lies at its element, so that rustc shows a wrong type there.
        let name_of = |operand: &Operand| {
            format_ident!("element_{}", operand.position, span = operand.site.first)
        };
        let names: Vec<Ident> = operands.iter().map(name_of).collect_vec();
        let value = match recipe {
            Recipe::Construct {
                derived, variant, ..
            } => {
                let derived = &self.values.derived[*derived];
                let type_name = &derived.name.ident;
                let variant = &derived.variants[*variant];
                let variant_name = derived.is_enum.then_some(&variant.name.ident).into_iter();
                let fields = variant.fields.iter().zip(&operands).zip(&names).map(
                    |((field, operand), name)| {
                        let field_name = &field.name.ident;
                        let value = self.boxed(quote!(#name), operand.ty, field.ty);
                        quote!(#field_name: #value)
                    },
                );
                quote!(#type_name #(::#variant_name)* { #(#fields),* })
            }
            Recipe::Tuple(_) => quote_spanned!(written.site.first=> (#(#names,)*)),
            _ => quote!(#(#names)*),
        };
        let types = operands.iter().map(|operand| self.ty(operand.ty));
        let result = self.declared_type(written.rule);
        Some(quote!(#[inline] fn #name #generics(#(#names: #types),*) -> #result { #value }))
    }

    fn token_function(&self, token: TokenId) -> Option<TokenStream> {
        let TokenSource::Extern(external) = &self.grammar.tokens[token].source else {
            return None;
        };
        let action = &self.extern_value(token)?.action;
        let pattern = &external.pattern.tokens;
        let ty = &self.source.extern_lexer.as_ref()?.ty.code.tokens;
        let scope = Scope {
            action,
            bound: &[],
            arguments: &[],
            result: self.ty(self.values.tokens[token]),
        };
        // The parser has chosen by this token's id, so the pattern is sure to match.
        let matched = |code| quote!({ match token { #pattern => #code, #[allow(unreachable_patterns)] _ => ::core::unreachable!() } });
        let name = rust(&self.token_action_name(token));
        Some(self.action_function(&name, &quote!(token: #ty,), &scope, matched))
    }

    /// The function for an action. It takes `inputs`, then the span if the action names it, then the `param`s.
    fn action_function(
        &self,
        name: &TokenStream,
        inputs: &TokenStream,
        scope: &Scope<'_>,
        wrap: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Scope { action, bound, .. } = scope;
        let is_bound = |name: &str| bound.iter().any(|each| each.binding.name.text == name);
        // A binding hides `span` or a `param` of its name, and a function cannot have two parameters of one name.
        let unless_bound = |name: &Ident, text| match is_bound(text) {
            true => quote!(_),
            false => quote!(#name),
        };
        let span = action.span.iter().map(|span| unless_bound(span, "span"));
        // A rule's parameter is replaced by its type only if it has a capital. Any other may be one of the action's
        // variables.
        let is_type = |argument: &&Argument| {
            argument.name.starts_with(char::is_uppercase) && !is_bound(&argument.name)
        };
        let arguments: Vec<Argument> = scope
            .arguments
            .iter()
            .filter(is_type)
            .cloned()
            .collect_vec();
        let mut body = wrap(self.substituted(action.code.tokens.clone(), &arguments));
        let mut result = scope.result.clone();
        // The action gives its value plainly, and only a `?` or a `return` in it gives a `Result`.
        if action.may_fail {
            body =
                quote!({ let value: #result = #body; #[allow(unreachable_code)] __rt::Ok(value) });
            result = quote!(__rt::Result<#result, __rt::ActionError>);
        }
        let mut params = TokenStream::new();
        for (index, param) in self.source.params.iter().enumerate() {
            let name = &param.name.ident;
            let ty = lent_type(param);
            let mut lent = unless_bound(name, &param.name.text);
            if !is_reference(param) && !is_bound(&param.name.text) {
                // The action owns the `param` while it runs. The closure keeps a `?` or a `return` from leaving before
                // it is put back.
                let home = Ident::new(&format!("__param_{index}"), Span::call_site());
                lent = quote!(#home);
                body = quote!({
                    #[allow(unused_mut)]
                    let mut #name = __rt::take_param(#home);
                    let value = (|| -> #result #body)();
                    *#home = __rt::Some(#name);
                    value
                });
            }
            params.extend(quote!(#[allow(unused_variables)] #lent: #ty,));
        }
        let generics = self.generics();
        let is_short = action.code.tokens.to_string().len() <= MAX_INLINED_ACTION;
        let inline = rust(if is_short { ALWAYS_INLINE } else { "#[inline]" });
        quote!(#inline fn #name #generics(#inputs #(#[allow(unused_variables)] #span: __rt::Span,)* #params) -> #result #body)
    }
}
