//! What enters the user's namespace: `SyntaxKind`, and the functions and the constant of each start rule.
//!
//! They reach everything else through private items of `SyntaxKind`.

use super::code::{allow_lints, rust};
use super::emitter::Emitter;
use super::types::is_reference;
use crate::model::grammar::{Kind, KindId, RuleId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

/// A start rule, with its position among them.
#[derive(Clone, Copy)]
pub(super) struct StartRule {
    pub position: usize,
    pub rule: RuleId,
}

impl StartRule {
    /// The name of a private item of `SyntaxKind`.
    pub fn private(self, purpose: &str) -> Ident {
        format_ident!("__{purpose}_{}", self.position)
    }
}

impl Emitter<'_> {
    pub(super) fn starts(&self) -> impl Iterator<Item = StartRule> {
        let starts = self.grammar.starts.iter().enumerate();
        starts.map(|(position, &rule)| StartRule { position, rule })
    }

    /// The widest visibility of any start rule, which the generated types get.
    pub(super) fn visibility(&self) -> TokenStream {
        let all = self.source.rules.iter().flat_map(|rule| &rule.visibility);
        let widest = all.max_by_key(|each| each.reach);
        widest.map_or(TokenStream::new(), |it| it.code.tokens.clone())
    }

    pub(super) fn kind_names(&self) -> impl Iterator<Item = Ident> {
        let name = |kind: &Kind| match &kind.name {
            Some(name) => name.ident.clone(),
            None => Ident::new(&kind.text, Span::call_site()),
        };
        self.grammar.kinds.iter().map(name)
    }

    pub(super) fn result_type(&self, start: StartRule) -> TokenStream {
        let runtime = &self.runtime;
        match self.values.builds_tree {
            true => quote!(#runtime::Tree<'input, SyntaxKind>),
            false => self.ty(self.values.rules[start.rule]),
        }
    }

    pub(super) fn syntax_kind(&self, visibility: &TokenStream) -> TokenStream {
        let grammar = self.grammar;
        let is_public = |kind: &KindId| grammar.public_kind(*kind) == *kind;
        // The kinds that only views know of come last, and are no variants.
        let count = grammar.kinds.ids().filter(is_public).count();
        let kinds = self.kind_names().take(count);
        quote! {
            /// The rules and named tokens of the grammar. Unnamed tokens, skipped text and what recovery gave up on
            /// are `_Token`, `_Skip` and `_Error`.
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord)]
            #[allow(dead_code, missing_docs, non_camel_case_types, clippy::upper_case_acronyms)]
            #visibility enum SyntaxKind { #(#kinds),* }
        }
    }

    pub(super) fn interface(&self) -> TokenStream {
        self.starts().map(|start| self.start_items(start)).collect()
    }

    /// The name for an argument of a generated function. It gets underscores if a `param` has taken it.
    fn own_argument(&self, name: &str) -> TokenStream {
        let mut params = self.source.params.iter();
        match params.any(|param| param.name.text == name) {
            true => rust(&format!("__{name}")),
            false => rust(name),
        }
    }

    fn start_items(&self, start: StartRule) -> TokenStream {
        let declaration = self.declaration(start.rule);
        let visibility = declaration.visibility.as_ref().map(|it| &it.code.tokens);
        let name = &declaration.name.text;
        // The names lie at the rule's, so that an editor leads from a use to the rule.
        let span = Span::call_site().located_at(declaration.name.site.first);
        let named = |text: String| Ident::new(&text, span);
        let parse = named(format!("parse_{name}"));
        let recover = named(format!("recover_{name}"));
        let constant = named(name.to_uppercase());
        let [to_parse, to_recover, to_start] =
            ["parse", "recover", "START"].map(|purpose| start.private(purpose));

        let docs = |own: String| {
            let docs = &declaration.attributes.docs;
            let written = docs.iter().map(|doc| &doc.attribute.tokens);
            let gap = (!docs.is_empty()).then(|| quote!(#[doc = ""]));
            quote!(#(#written)* #gap #[doc = #own])
        };
        let parse_docs = docs(format!(
            " Parses the whole input as `{name}`.\n\n # Errors\n At the first token that cannot go on, or where an \
             action fails."
        ));
        let recover_docs = docs(format!(
            " Parses the whole input as `{name}`, and goes on after errors."
        ));
        let constant_docs =
            format!(" The start rule `{name}`, for trees, completions and forests.");

        let mut params = TokenStream::new();
        let mut arguments = TokenStream::new();
        for param in &self.source.params {
            let name = &param.name.ident;
            let ty = &param.ty.code.tokens;
            params.extend(quote!(, #name: #ty));
            // An action takes such a `param` out of the `Option`, and puts it back.
            let lent = if is_reference(param) {
                quote!(#name)
            } else {
                quote!(&mut ::core::option::Option::Some(#name))
            };
            arguments.extend(quote!(, #lent));
        }
        let input = self.own_argument("input");
        let runtime = &self.runtime;
        let generics = self.generics();
        let result = self.result_type(start);
        let allow = allow_lints();
        let partial = self.is_partial(start.rule).then(|| {
            let docs = docs(format!(
                " Parses one `{name}` from the byte `start`, up to the first token that cannot continue it. Places are \
                 those of the whole input.\n\n # Errors\n The phrase is not whole at that token, an action fails, or \
                 `start` is no place in the input."
            ));
            let parse_at = named(format!("parse_{name}_at"));
            let to_parse_at = start.private("parse_at");
            let offset = self.own_argument("start");
            quote! {
                #docs #allow
                #[inline]
                #visibility fn #parse_at #generics(#input: &'input str, #offset: ::core::primitive::usize #params)
                    -> ::core::result::Result<#runtime::Spanned<#result>, #runtime::Error>
                {
                    SyntaxKind::#to_parse_at(#input, #runtime::__private::phrase_start(#input, #offset)? #arguments)
                }
            }
        });
        quote! {
            #partial

            #parse_docs #allow
            #[inline]
            #visibility fn #parse #generics(#input: &'input str #params) -> ::core::result::Result<#result, #runtime::Error> {
                SyntaxKind::#to_parse(#input #arguments)
            }

            #recover_docs #allow
            #[inline]
            #visibility fn #recover #generics(#input: &'input str #params) -> #runtime::Recovered<#result> {
                SyntaxKind::#to_recover(#input #arguments)
            }

            #[doc = #constant_docs]
            #[allow(dead_code, non_upper_case_globals)]
            #visibility const #constant: #runtime::Start<SyntaxKind> = SyntaxKind::#to_start;
        }
    }
}
