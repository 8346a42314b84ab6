//! What the procedural macro is called with, and how it asks rustc whether a `cfg` option is set.

use crate::input::syntax::{CfgOption, Configuration, Origin, Surroundings, Unsettled};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

/// The macro's input, which has this form:
///
/// ```text
/// $crate [(each) (token)] (true "unix") (false "feature" "json"); grammar
/// ```
pub struct Invocation {
    /// The path of the runtime crate.
    pub runtime: TokenStream,
    /// The grammar again, with brackets around each token.
    copy: Option<Group>,
    /// What rustc has said so far about `cfg` options.
    answers: Vec<TokenTree>,
    pub grammar: TokenStream,
}

impl Invocation {
    pub fn new(input: TokenStream) -> Self {
        let mut tokens = input.into_iter();
        let is_end = |tree: &_| matches!(tree, TokenTree::Punct(mark) if mark.as_char() == ';');
        let head = tokens.by_ref().take_while(|tree| !is_end(tree));
        let mut runtime = TokenStream::new();
        let mut copy = None;
        let mut answers = Vec::new();
        for tree in head {
            match tree {
                TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                    copy = Some(group)
                }
                _ if answer(&tree).is_some() => answers.push(tree),
                _ => runtime.extend([tree]),
            }
        }
        Self {
            runtime,
            copy,
            answers,
            grammar: tokens.collect(),
        }
    }

    /// Whether tokens were lost on the way here, so that the mistakes in what is left are not the author's.
    /// rust-analyzer drops a literal such as `"select"i` where a `macro_rules!` passes it on, as ours must for
    /// `$crate`.
    pub fn has_lost_tokens(&self) -> bool {
        let program = std::env::current_exe().unwrap_or_default();
        let name = program.file_name().unwrap_or_default().to_string_lossy();
        let is_empty = |tree| matches!(tree, TokenTree::Group(group) if group.stream().is_empty());
        name.starts_with("rust-analyzer") && self.copy.iter().flat_map(Group::stream).any(is_empty)
    }

    pub fn surroundings(&self) -> Surroundings {
        let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        // `collect` would compile a sort for the map.
        let mut configuration = Configuration::new();
        configuration.extend(self.answers.iter().filter_map(answer));
        Surroundings {
            origin: Origin::Crate(root.into()),
            configuration,
        }
    }

    /// Asks rustc about an option: expands to this call twice, once with each answer. rustc keeps the one that is
    /// right.
    pub fn ask(&self, Unsettled { option, tokens }: &Unsettled) -> TokenStream {
        let Self {
            runtime,
            copy,
            answers,
            grammar,
        } = self;
        let CfgOption { name, value } = option;
        let call = |is_set: bool| {
            quote!(#runtime::__private::grammar! {
                #runtime #copy #(#answers)* (#is_set #name #value); #grammar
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
