//! Fragments that a `macro_rules!` passes on, such as `$e:expr`.
//!
//! Each comes in invisible brackets, which rustc no longer heeds once a procedural macro has looked
//! at them.

use crate::base::util::CollectVec;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// What starts an item, a statement or a visibility, none of which can stand in brackets.
const ITEM_WORDS: &str =
    "const enum extern fn impl let macro_rules mod pub static struct trait type union use";

/// A fragment with real brackets around it, if an operator beside it could tear it apart.
pub fn kept_together(fragment: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = fragment.clone().into_iter().collect_vec();
    let is_whole = match &trees[..] {
        [] | [_] => true,
        [TokenTree::Ident(word), ..] if ITEM_WORDS.split(' ').any(|item| word == item) => true,
        [TokenTree::Punct(mark), ..] if "#'".contains(mark.as_char()) => true,

        _ => syn::parse2::<syn::TypePath>(fragment.clone()).is_ok(),
    };
    if is_whole {
        fragment
    } else {
        bracketed(fragment)
    }
}

/// A type with its fragments written out, so that its form shows.
pub(super) fn open_type(tokens: TokenStream) -> TokenStream {
    let mut opened = TokenStream::new();
    let mut is_length = false;
    for tree in tokens {
        match &tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                let inner = open_type(group.stream());
                let has_bounds = inner.clone().into_iter().any(|tree| is_mark(&tree, '+'));
                let is_object =
                    || matches!(syn::parse2(inner.clone()), Ok(syn::Type::TraitObject(_)));
                opened.extend(match () {
                    () if is_length => kept_together(group.stream()),
                    () if has_bounds && is_object() => bracketed(inner),
                    () => inner,
                });
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace && !is_length => {
                opened.extend([refilled(group, open_type(group.stream()))]);
            }
            _ => {
                is_length |= is_mark(&tree, ';');
                opened.extend([tree]);
            }
        }
    }
    opened
}

/// The tokens in round brackets. Those are the macro's own, so that no lint calls them needless.
fn bracketed(tokens: TokenStream) -> TokenStream {
    TokenTree::from(Group::new(Delimiter::Parenthesis, tokens)).into()
}

/// The brackets of `group`, at their place in the source, around other tokens.
pub fn refilled(group: &Group, tokens: TokenStream) -> TokenTree {
    let mut changed = Group::new(group.delimiter(), tokens);
    changed.set_span(group.span());
    changed.into()
}

pub(super) fn is_mark(tree: &TokenTree, mark: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == mark)
}
