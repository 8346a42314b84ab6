//! The private items of `SyntaxKind`, which join the interface to the tables, the descent and the evaluation.

use super::code::{allow_lints, rust};
use super::descent::Descent;
use super::emitter::Emitter;
use super::interface::StartRule;
use crate::model::grammar::{TokenId, TokenSource};
use crate::planning::list_depth;
use crate::{Parser, Predictive};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

impl Emitter<'_> {
    /// Stand-ins for the private items after an error, which let the interface compile.
    pub(super) fn without_parser(&self) -> TokenStream {
        let constant = quote!(__rt::start(&__rt::NO_GRAMMAR, 0, &[]));
        let never = quote!(::core::unreachable!());
        let items = self.starts().map(|start| {
            let mut items = self.private_items(start, &constant, &never, &never);
            items.extend(self.partial_item(start, || never.clone()));
            items
        });
        let allow = allow_lints();
        let lexer = self.users_lexing();
        quote!(#lexer #allow #[allow(unused_variables)] impl SyntaxKind { #(#items)* })
    }

    /// The tables, the descent, the evaluation, and the private items that call them.
    pub(super) fn with_parser(&self, parser: &Parser) -> TokenStream {
        let predictive = parser.predictive.as_ref();
        let loops_too_deep = list_depth::nests_on_the_left(self.grammar, self.values);
        // With no descent, every parse runs from the tables.
        let descent = predictive
            .filter(|_| !loops_too_deep)
            .map(|predictive| Descent::new(self, &parser.lexer, predictive));
        let recovers_by_descent =
            descent.is_some() && predictive.is_some_and(|it| self.can_resume_actions(it));
        let engine = match predictive {
            Some(predictive) => predictive
                .automaton
                .has_forks()
                .then(|| quote!(.scanning())),
            None => Some(quote!(.general())),
        };
        let items = self.starts().map(|start| {
            let constant = start.private("START");
            let position = Literal::usize_unsuffixed(start.position);
            let evaluate = self.evaluator(start.rule, "0");
            let descend = start.private("descend");
            // `Start::tree` can only try descent first where that builds a tree, and runs no actions.
            let for_trees = descent.as_ref().filter(|_| self.values.builds_tree);
            let descending = for_trees.map(|_| quote!(.descending(Self::#descend)));
            let parse = match &descent {
                Some(_) if self.values.builds_tree => {
                    quote!(__rt::parse_by_descent(&Self::#constant, input))
                }
                Some(descent) => descent.entry(start),
                None if self.values.builds_tree => {
                    quote!(__rt::parse_tree(&Self::#constant, input))
                }
                None => quote!(__rt::parse(&Self::#constant, input, #evaluate)),
            };
            let recover = self.recover(start, recovers_by_descent, &evaluate);
            let mut items = self.private_items(
                start,
                &quote!(__rt::start(&__GRAMMAR, #position, __KINDS) #engine #descending),
                &parse,
                &recover,
            );
            items.extend(self.partial_item(start, || self.parse_phrase(start, descent.as_ref())));
            items.extend(for_trees.map(|descent| {
                let body = descent.entry(start);
                quote! {
                    #[allow(unused_variables)]
                    fn #descend(input: &str, mended: __rt::Option<__rt::Vec<__rt::BufferedToken>>)
                        -> __rt::Result<__rt::TreeBuilder, __rt::Unbuilt> { #body }
                }
            }));
            items
        });
        let mut tables = self.tables(parser);
        if descent.as_ref().is_some_and(Descent::serves_engines) {
            tables.extend(
                quote!(.lexed_by(|grammar, input| __rt::batches(grammar, input, __Lexer::fill))),
            );
        }
        let kinds = self.kind_names();
        let lexer = self.users_lexing();
        // Even with descent, the actions need an evaluation: after a repair, and once the stack is spent.
        let evaluation = (!self.values.builds_tree).then(|| self.evaluation());
        let allow = allow_lints();
        let functions = descent.as_ref().map(Descent::functions);
        quote! {
            static __GRAMMAR: __rt::Grammar = #tables;
            const __KINDS: &[SyntaxKind] = &[#(SyntaxKind::#kinds),*];
            #lexer
            #allow
            impl SyntaxKind { #(#items)* }
            #functions
            #evaluation
        }
    }

    /// Whether a count of the actions that descent ran says which ones those are, so that recovery can go on after
    /// them. The rewriting keeps the order of the alternatives' actions, but not that of the `extern` tokens'.
    fn can_resume_actions(&self, predictive: &Predictive) -> bool {
        if !self.has_extern_values() || !self.has_fallible_actions() {
            return true;
        }
        let overtaken = predictive.automaton.overtaken_productions(self.grammar);
        !overtaken
            .iter()
            .any(|production| self.has_effects(production))
    }

    /// The body of a `recover_*`. Descent only gets a valid input, since actions must not run twice.
    fn recover(&self, start: StartRule, by_descent: bool, evaluate: &TokenStream) -> TokenStream {
        let [constant, parse] = ["START", "parse"].map(|purpose| start.private(purpose));
        if self.values.builds_tree {
            return quote!(Self::#constant.tree(input));
        }
        let arguments = rust(&self.passed_params());
        let by_descent = by_descent.then(|| {
            quote! {
                if Self::#constant.is_plain_sentence(input) {
                    match Self::#parse(input #arguments) {
                        __rt::Ok(__value) => return __rt::recovered(__value),
                        __rt::Err(__error) => __failure = __rt::Some(__error),
                    }
                }
            }
        });
        quote! {
            let mut __failure = __rt::None;
            #by_descent
            __rt::recover(&Self::#constant, input, __failure, #evaluate)
        }
    }

    fn private_items(
        &self,
        start: StartRule,
        constant: &TokenStream,
        parse: &TokenStream,
        recover: &TokenStream,
    ) -> TokenStream {
        let [parse_name, recover_name, name] =
            ["parse", "recover", "START"].map(|purpose| start.private(purpose));
        let generics = self.generics();
        let params = self.param_declarations();
        let result = self.result_type(start);
        quote! {
            const #name: __rt::Start<Self> = #constant;
            fn #parse_name #generics(input: &'input str #params) -> __rt::Result<#result, __rt::Error> { #parse }
            #[inline]
            fn #recover_name #generics(input: &'input str #params) -> __rt::Recovered<#result> { #recover }
        }
    }

    fn partial_item(
        &self,
        start: StartRule,
        body: impl FnOnce() -> TokenStream,
    ) -> Option<TokenStream> {
        let body = self.is_partial(start.rule).then(body)?;
        let name = start.private("parse_at");
        let generics = self.generics();
        let params = self.param_declarations();
        let result = self.result_type(start);
        Some(quote! {
            fn #name #generics(input: &'input str, from: usize #params) -> __rt::Result<__rt::Spanned<#result>, __rt::Error> { #body }
        })
    }

    /// The body of a `parse_*_at`.
    fn parse_phrase(&self, start: StartRule, descent: Option<&Descent<'_>>) -> TokenStream {
        let by_descent = descent.and_then(|descent| descent.phrase_entry(start));
        let parse = by_descent.unwrap_or_else(|| match self.values.builds_tree {
            true => quote!(__rt::parse_tree(start, input).map(__rt::spanned_tree)),
            false => {
                let evaluate = self.evaluator(start.rule, "from");
                quote!(__rt::parse_phrase(start, input, #evaluate))
            }
        });
        let constant = start.private("START");
        quote!(let start = &Self::#constant.at(from); #parse)
    }

    fn tables(&self, parser: &Parser) -> TokenStream {
        let bytes = Literal::byte_string(&parser.tables.bytes);
        let text = &parser.tables.text;
        let scanners = self
            .grammar
            .scanners
            .ids()
            .map(|scanner| format_ident!("SCANNER_{}", scanner.0));
        let lexer = match self.source.extern_lexer {
            Some(_) => quote!(__rt::Some(__Lexer::report_tokens)),
            None => quote!(__rt::None),
        };
        quote!(__rt::Grammar::new(#bytes, #text, &[#(__Lexer::#scanners),*], #lexer))
    }

    /// The author's `with` functions and `extern` lexer.
    fn users_lexing(&self) -> TokenStream {
        let mut items = TokenStream::new();
        for (id, scanner) in self.grammar.scanners.entries() {
            let name = format_ident!("SCANNER_{}", id.0);
            let function = &scanner.tokens;
            items.extend(quote!(const #name: __rt::Scanner = #function;));
        }
        if let Some(lexer) = &self.source.extern_lexer {
            let ty = &lexer.ty.code.tokens;
            let function = &lexer.function.tokens;
            // Where rustc says that the function is no lexer of these tokens.
            let place = Span::call_site().located_at(lexer.function.site.first);
            let call =
                quote_spanned!(place=> __rt::checked_tokens::<#ty, _, _>(input, from, #function));
            let arms = self.grammar.tokens.entries().filter_map(|(id, token)| {
                let TokenSource::Extern(external) = &token.source else {
                    return None;
                };
                let pattern = &external.pattern.tokens;
                let id = id.0;
                Some(quote!(#pattern => #id,))
            });
            let invalid = TokenId::INVALID.0;
            items.extend(quote! {
                #[inline]
                fn tokens<'input>(input: &'input str, from: usize) -> impl __rt::CheckedTokens<#ty> + use<'input> {
                    use __rt::CopyError as _;
                    let tokens = #call;
                    tokens.copying_errors(|error| (&&&&__rt::Foreign(error)).copy_error())
                }

                #[inline]
                #[allow(unused_variables, clippy::ref_option)]
                fn token_id<'input>(token: &__rt::Option<#ty>) -> u32 {
                    let __rt::Some(token) = token else { return #invalid };
                    match token { #(#arms)* _ => #invalid }
                }

                fn report_tokens(input: &str, from: usize, report: &mut dyn ::core::ops::FnMut(u32, __rt::Span, __rt::Option<__rt::LexerError>) -> bool) {
                    let mut tokens = Self::tokens(input, from);
                    while let __rt::Some((token, span)) = __rt::Iterator::next(&mut tokens) {
                        let error = __rt::CheckedTokens::take_error(&mut tokens);
                        if !report(Self::token_id(&token), span, error) { break }
                    }
                }
            });
        }
        let allow = allow_lints();
        let items = (!items.is_empty()).then(|| quote!(#allow impl __Lexer { #items }));
        quote!(struct __Lexer; #items)
    }
}
