//! The `enum`s and `struct`s that rules declare.

use super::emitter::Emitter;
use super::types::lifetimes;
use crate::base::util::CollectVec;
use crate::model::values::{Derived, Type, TypeId, Variant};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

impl Emitter<'_> {
    pub(super) fn derived_types(&self) -> TokenStream {
        let all = self.values.derived.iter();
        all.map(|derived| self.derived_type(derived)).collect()
    }

    fn derived_type(&self, derived: &Derived) -> TokenStream {
        let name = &derived.name.ident;
        let lifetimes = lifetimes(&derived.lifetimes);
        let visibility = self.visibility();
        let attributes = derived.declarations.iter().flat_map(|&declaration| {
            let attributes = &self.source.rules[declaration].attributes;
            attributes.for_rustc().map(|code| &code.tokens)
        });
        let fields = |variant: &Variant, visibility: &TokenStream| {
            let names = variant.fields.iter().map(|field| &field.name.ident);
            let types = variant.fields.iter().map(|field| self.ty(field.ty));
            quote!(#(#visibility #names: #types),*)
        };
        let definition = if derived.is_enum {
            let variants = derived.variants.iter().map(|variant| {
                let name = &variant.name.ident;
                let attributes = variant.attributes.iter().map(|code| &code.tokens);
                // A variant with no fields is a unit variant, with no braces.
                let fields = (!variant.fields.is_empty())
                    .then(|| fields(variant, &TokenStream::new()))
                    .into_iter();
                quote!(#(#attributes)* #name #({ #fields })*)
            });
            quote!(enum #name #lifetimes { #(#variants),* })
        } else {
            let fields = derived.variants.first().map(|it| fields(it, &visibility));
            quote!(struct #name #lifetimes { #fields })
        };
        quote! {
            #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]
            #[allow(dead_code, missing_docs)]
            #(#attributes)*
            #visibility #definition
        }
    }

    /// The expression `value`, of the type `from`, with the boxes that the field's type `to` has in addition.
    pub(super) fn boxed(&self, value: TokenStream, from: TypeId, to: TypeId) -> TokenStream {
        match (&self.values.types[from], &self.values.types[to]) {
            _ if from == to => value,
            (_, Type::Child(_)) => quote!(__rt::Child::new(#value)),
            (&Type::Option(from), &Type::Option(to)) => {
                let inner = self.boxed(quote!(inner), from, to);
                quote!(#value.map(|inner| #inner))
            }
            (&Type::Spanned(from), &Type::Spanned(to)) => {
                let inner = self.boxed(quote!(#value.value), from, to);
                quote!(__rt::Spanned { value: #inner, span: #value.span })
            }
            (Type::Tuple(from), Type::Tuple(to)) => {
                let indices = (0..).map(Literal::usize_unsuffixed);
                let parts = indices.zip(from.iter().zip(to));
                let parts =
                    parts.map(|(at, (&from, &to))| self.boxed(quote!(#value.#at), from, to));
                quote!((#(#parts,)*))
            }
            _ => value,
        }
    }

    /// The impls of `Unlink`, which let a derived tree drop without recursion.
    pub(super) fn unlink_impls(&self) -> TokenStream {
        let unlink_impl = |derived: &Derived| {
            let arms = derived.variants.iter().map(|variant| {
                let name = &variant.name.ident;
                let fields = variant.fields.iter().map(|field| &field.name.ident);
                let variant_name = derived.is_enum.then(|| quote!(::#name));
                let bindings = (0..variant.fields.len())
                    .map(|index| format_ident!("_field_{index}"))
                    .collect_vec();
                let types = variant.fields.iter().map(|field| field.ty);
                let unlinks = bindings
                    .iter()
                    .zip(types)
                    .filter_map(|(name, ty)| self.unlink(quote!((*#name)), ty));
                let unlinks: TokenStream = unlinks.collect();
                (!unlinks.is_empty())
                    .then(|| quote!(Self #variant_name { #(#fields: #bindings),* } => { #unlinks }))
            });
            let arms = arms.flatten().collect_vec();
            // The `_` arm is only written if some variant needs it, since rustc would warn of it otherwise.
            let body = if arms.len() == derived.variants.len() {
                quote!(match self { #(#arms)* })
            } else if arms.is_empty() {
                TokenStream::new()
            } else {
                quote!(match self { #(#arms)* _ => {} })
            };
            let name = &derived.name.ident;
            let lifetimes = lifetimes(&derived.lifetimes);
            quote! {
                impl #lifetimes __rt::Unlink for #name #lifetimes {
                    fn unlink<'boxes>(&mut self, _boxes: &mut __rt::Unlinked<'boxes>) where Self: 'boxes {
                        #body
                    }
                }
            }
        };
        let all = self.values.derived.iter();
        all.filter(|it| it.unlinks).map(unlink_impl).collect()
    }

    /// Statements that take the boxes out of the value at `place`. `None` if its type holds none.
    fn unlink(&self, place: TokenStream, ty: TypeId) -> Option<TokenStream> {
        match &self.values.types[ty] {
            Type::Derived(derived) if !self.values.derived[*derived].unlinks => None,
            Type::Derived(_) | Type::Child(_) => {
                Some(quote!(__rt::Unlink::unlink(&mut #place, _boxes);))
            }
            Type::Option(item) | Type::Vec(item) => self
                .unlink(quote!((*item)), *item)
                .map(|each| quote!(for item in #place.iter_mut() { #each })),
            Type::Spanned(value) => self.unlink(quote!(#place.value), *value),
            Type::Tuple(parts) => {
                let indices = (0..).map(Literal::usize_unsuffixed);
                let parts = indices
                    .zip(parts)
                    .filter_map(|(index, &part)| self.unlink(quote!(#place.#index), part));
                Some(parts.collect::<TokenStream>()).filter(|code| !code.is_empty())
            }
            Type::Text | Type::Unknown | Type::Written { .. } => None,
        }
    }
}
