//! What the procedural macro is called with, and how it asks rustc whether a `cfg` option is set.

use crate::syntax::{CfgOption, Configuration, Origin, Surroundings, Unsettled};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

/// `$crate (true "unix") (false "feature" "json"); grammar`
pub struct Invocation {
    /// The path of the runtime crate.
    pub runtime: TokenStream,
    /// What rustc has said so far.
    answers: Vec<TokenTree>,
    pub grammar: TokenStream,
}

impl Invocation {
    pub fn new(input: TokenStream) -> Self {
        let mut tokens = input.into_iter();
        let is_end = |tree: &_| matches!(tree, TokenTree::Punct(mark) if mark.as_char() == ';');
        let head = tokens.by_ref().take_while(|tree| !is_end(tree));
        let (answers, runtime): (Vec<_>, Vec<_>) = head.partition(|tree| answer(tree).is_some());
        Self {
            runtime: runtime.into_iter().collect(),
            answers,
            grammar: tokens.collect(),
        }
    }

    pub fn surroundings(&self) -> Surroundings {
        let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        let configuration: Configuration = self.answers.iter().filter_map(answer).collect();
        Surroundings {
            origin: Origin::Crate(root.into()),
            configuration,
        }
    }

    /// This call twice, once with each answer. rustc keeps the one that is right.
    pub fn ask(&self, Unsettled { option, tokens }: &Unsettled) -> TokenStream {
        let Self {
            runtime,
            answers,
            grammar,
        } = self;
        let CfgOption { name, value } = option;
        let call = |is_set: bool| {
            quote!(#runtime::__private::grammar! {
                #runtime #(#answers)* (#is_set #name #value); #grammar
            })
        };
        let if_set = call(true);
        let if_unset = call(false);
        quote!(#[cfg(#tokens)] #if_set #[cfg(not(#tokens))] #if_unset)
    }
}

fn answer(tree: &TokenTree) -> Option<(CfgOption, bool)> {
    let TokenTree::Group(group) = tree else {
        return None;
    };
    let mut parts = group.stream().into_iter();
    let is_set = parts.next()?.to_string() == "true";
    let mut texts = parts.filter_map(|part| syn::parse2::<syn::LitStr>(part.into()).ok());
    let option = CfgOption {
        name: texts.next()?.value(),
        value: texts.next().map(|text| text.value()),
    };
    (group.delimiter() == Delimiter::Parenthesis).then_some((option, is_set))
}
