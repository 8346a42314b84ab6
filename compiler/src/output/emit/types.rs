//! Types, generics and `param`s, as Rust.

use super::code::rust;
use super::emitter::Emitter;
use crate::base::util::CollectVec;
use crate::input::syntax::{Param, RuleResult, kept_together, refilled};
use crate::model::grammar::RuleId;
use crate::model::values::{Argument, Type, TypeId};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

impl Emitter<'_> {
    pub(super) fn ty(&self, id: TypeId) -> TokenStream {
        let runtime = &self.runtime;
        let wrapped = |path: TokenStream, part: &TypeId| {
            let part = self.ty(*part);
            quote!(#path<#part>)
        };
        match &self.values.types[id] {
            Type::Tuple(parts) => {
                let parts = parts.iter().map(|&part| self.ty(part));
                quote!((#(#parts,)*))
            }
            Type::Text => quote!(&'input str),
            Type::Unknown => quote!(()),
            Type::Written { written, arguments } => {
                self.substituted(self.values.written[*written].code.tokens.clone(), arguments)
            }
            Type::Derived(derived) => {
                let derived = &self.values.derived[*derived];
                let name = &derived.name.ident;
                let lifetimes = lifetimes(&derived.lifetimes);
                quote!(#name #lifetimes)
            }
            Type::Option(part) => wrapped(quote!(::core::option::Option), part),
            Type::Vec(part) => wrapped(quote!(#runtime::__private::Vec), part),
            Type::Spanned(part) => wrapped(quote!(#runtime::Spanned), part),
            Type::Child(part) => wrapped(quote!(#runtime::Child), part),
        }
    }

    /// A rule's type in the words of its own declaration, so that rustc's errors point there and not to an equal one.
    pub(super) fn declared_type(&self, id: RuleId) -> TokenStream {
        let ty = self.values.rules[id];
        match (&self.declaration(id).result, &self.values.types[ty]) {
            (Some(RuleResult::Written(own)), Type::Written { written, arguments })
                if own.text == self.values.written[*written].text =>
            {
                self.substituted(own.code.tokens.clone(), arguments)
            }
            _ => self.ty(ty),
        }
    }

    /// The tokens with each of a rule's parameters replaced by its argument's type.
    pub(super) fn substituted(&self, tokens: TokenStream, arguments: &[Argument]) -> TokenStream {
        if arguments.is_empty() {
            return tokens;
        }
        let trees: Vec<TokenTree> = tokens.into_iter().collect_vec();
        let has_mark = |index: usize, marks: &str| matches!(trees.get(index), Some(TokenTree::Punct(mark)) if marks.contains(mark.as_char()));
        let is_path_step =
            |index: usize| has_mark(index, ":") && has_mark(index.wrapping_add(1), ":");
        let substitute = |(index, tree): (usize, &TokenTree)| match tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                self.substituted(kept_together(group.stream()), arguments)
            }
            TokenTree::Group(group) => {
                refilled(group, self.substituted(group.stream(), arguments)).into()
            }
            // After `.`, `'` or `::`, the word is a field, a lifetime or part of a path, and not the parameter.
            TokenTree::Ident(name)
                if !has_mark(index.wrapping_sub(1), ".'")
                    && !is_path_step(index.wrapping_sub(2)) =>
            {
                let argument = arguments.iter().find(|argument| *name == argument.name);
                match argument.map(|argument| self.ty(argument.ty)) {
                    // A type such as `Vec<u8>` can only start a path in angle brackets.
                    Some(ty) if is_path_step(index + 1) => quote!(<#ty>),
                    Some(ty) => ty,
                    None => quote!(#tree),
                }
            }
            _ => quote!(#tree),
        };
        trees.iter().enumerate().map(substitute).collect()
    }

    /// The lifetimes that every function which deals with values is generic over.
    pub(super) fn generics(&self) -> TokenStream {
        lifetimes(&self.generic_lifetimes())
    }

    pub(super) fn generic_lifetimes(&self) -> Vec<String> {
        let mut names = vec!["input".to_owned()];
        for name in self.source.params.iter().flat_map(|it| &it.ty.lifetimes) {
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        names
    }

    /// The `param`s, as the internal functions declare them, each with a comma in front.
    pub(super) fn param_declarations(&self) -> TokenStream {
        let declare = |(index, param)| {
            let name = rust(&format!("param_{index}"));
            let ty = lent_type(param);
            quote!(, #name: #ty)
        };
        self.source.params.iter().enumerate().map(declare).collect()
    }

    /// The `param`s as further arguments, each with a comma in front.
    pub(super) fn passed_params(&self) -> String {
        self.param_arguments()
            .map(|name| format!(", {name}"))
            .collect()
    }

    /// The `param`s, as the internal functions pass them on.
    pub(super) fn param_arguments(&self) -> impl Iterator<Item = String> + use<> {
        (0..self.source.params.len()).map(|index| format!("param_{index}"))
    }
}

/// Whether a `param` is a reference, which is lent as it is. Any other is moved into each action and back, so it need
/// not be `Copy`.
pub(super) fn is_reference(param: &Param) -> bool {
    param.ty.text.starts_with('&')
}

pub(super) fn lent_type(param: &Param) -> TokenStream {
    let ty = &param.ty.code.tokens;
    if is_reference(param) {
        ty.clone()
    } else {
        quote!(&mut __rt::Option<#ty>)
    }
}

pub(super) fn lifetimes(names: &[String]) -> TokenStream {
    if names.is_empty() {
        TokenStream::new()
    } else {
        rust(&format!("<'{}>", names.join(", '")))
    }
}
