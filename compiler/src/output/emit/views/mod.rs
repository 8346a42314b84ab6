//! The module `view`.
//!
//! It declares `SyntaxKind` too, since a module inside a function cannot name the function's other items.

mod names;
mod spelling;

use super::code::rust;
use super::emitter::Emitter;
use super::names::Names;
use super::names::{kind_number, of_kind};
use crate::base::util::{CollectVec, Map};
use crate::model::grammar::KindId;
use crate::model::views::{Instruction, Selection, View};
use names::{camel_case, snake_case};
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Write;

const DERIVES: &str = "#[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, \
    ::core::cmp::PartialEq, ::core::cmp::Eq)]";

const LIFETIMES: &str = "<'tree, 'input>";

const NODE: &str = "__Node<'tree, 'input>";

impl Emitter<'_> {
    pub(super) fn view_module(&self, views: &[View]) -> TokenStream {
        let mut types = Names::without(&["SyntaxKind", "__Node", "__rt"]);
        // All views claim their names before any enum of variants does, so a rule's view keeps the plain one.
        let mut name = |view: &View| types.claim(camel_case(&self.grammar.kinds[view.kind].text));
        let names = views.iter().map(|view| (view.kind, name(view))).collect();
        let mut writer = Writer {
            emitter: self,
            types,
            names,
            code: String::new(),
        };
        for view in views {
            writer.view(view);
        }
        let items = rust(&writer.code);
        let kinds = self.syntax_kind(&quote!(pub));
        let visibility = self.visibility();
        let runtime = &self.runtime;
        quote! {
            /// A typed view of a tree's nodes for each rule.
            #[allow(unused, unreachable_pub, unnameable_types, non_camel_case_types, non_snake_case)]
            #[allow(unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery)]
            #visibility mod view {
                use #runtime::__private as __rt;
                type __Node<'tree, 'input> = #runtime::Node<'tree, 'input, SyntaxKind>;
                #kinds
                #items
            }
            #[allow(unused_imports, unreachable_pub)]
            #visibility use view::SyntaxKind;
        }
    }
}

struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    types: Names,
    /// The type of each rule's view.
    names: Map<KindId, String>,
    code: String,
}

impl Writer<'_> {
    fn view(&mut self, view: &View) {
        let grammar = self.emitter.grammar;
        let name = self.names[&view.kind].clone();
        let docs = format!(
            "A node of the rule `{}`.\n\n{}",
            grammar.kinds[view.kind].text,
            spelling::code_block(&self.emitter.source.rules[view.declaration]),
        );
        let mut methods = self.methods(view);
        if let Some(variants) = &view.variants {
            methods += &self.variant(&name, variants);
        }
        let kind = of_kind(&grammar.kinds[view.kind]);
        _ = write!(
            self.code,
            "#[doc = {docs:?}] {DERIVES} pub struct {name}{LIFETIMES}({NODE});
            impl{LIFETIMES} {name}{LIFETIMES} {{
                #[doc = \"The view of `node`, if it is of this rule.\"] #[inline]
                pub fn cast(node: {NODE}) -> __rt::Option<Self> {{ __rt::cast(node, {kind}, Self) }}
                #[doc = \"The untyped node.\"] #[inline]
                pub fn node(self) -> {NODE} {{ self.0 }}
                {methods}
            }}"
        );
    }

    fn methods(&self, view: &View) -> String {
        let mut names = Names::without(&["cast", "node", "variant", "__PATTERN"]);
        let mut code = self.pattern(&view.pattern);
        for (number, binding) in view.bindings.iter().enumerate() {
            let name = &binding.name;
            let among = match binding.goes_by_place {
                true => format!("__rt::bound(self.0, &Self::__PATTERN, {number})"),
                false => "self.0.children()".to_owned(),
            };
            let docs = format!("What `{name}` binds.");
            code += &self.method(
                &names.claim(name.clone()),
                &docs,
                &binding.selection,
                &among,
            );
        }
        let is_rule = |child: &&Selection| self.names.get(&child.kinds[0]).is_some();
        let (rules, tokens): (Vec<_>, Vec<_>) = view.children.iter().partition(is_rule);
        // The first to claim a name gets it with no `_`: bindings, then rules, then tokens.
        for child in rules.into_iter().chain(tokens) {
            let name = &self.emitter.grammar.kinds[child.kinds[0]].text;
            let article = if child.is_many { "Each" } else { "The" };
            let docs = format!("{article} `{name}` among its children.");
            let name = names.claim(snake_case(name));
            code += &self.method(&name, &docs, child, "self.0.children()");
        }
        code
    }

    /// The method for a selection. `among` is an expression for the nodes that it selects from.
    fn method(&self, name: &str, docs: &str, selection: &Selection, among: &str) -> String {
        let view = match &selection.kinds[..] {
            [only] => self.names.get(only),
            _ => None,
        };
        let (item, wrap) = match view {
            Some(view) => (format!("{view}{LIFETIMES}"), &view[..]),
            None => (NODE.to_owned(), "::core::convert::identity"),
        };
        let (result, select) = match selection.is_many {
            true => (
                format!(
                    "impl __rt::Iterator<Item = {item}> + ::core::clone::Clone + use{LIFETIMES}"
                ),
                "each_of",
            ),
            false => (format!("__rt::Option<{item}>"), "first_of"),
        };
        let number = |&kind: &KindId| kind_number(self.emitter.grammar, kind);
        let kinds = selection.kinds.iter().map(number).joined(", ");
        format!(
            "#[doc = {docs:?}] #[inline]
            pub fn {name}(self) -> {result} {{ __rt::{select}({among}, &[{kinds}], {wrap}) }}"
        )
    }

    fn pattern(&self, steps: &[Instruction]) -> String {
        if steps.is_empty() {
            return String::new();
        }
        let mut code = String::new();
        for step in steps {
            _ = match *step {
                Instruction::Child { kind, binding } => {
                    let kind = kind_number(self.emitter.grammar, kind);
                    match binding {
                        Some(binding) => {
                            write!(code, "__rt::Instruction::Bound({kind}, {binding}),")
                        }
                        None => write!(code, "__rt::Instruction::Child({kind}),"),
                    }
                }
                Instruction::Split(to) => write!(code, "__rt::Instruction::Split({to}),"),
                Instruction::Jump(to) => write!(code, "__rt::Instruction::Jump({to}),"),
            };
        }
        format!(
            "const __PATTERN: [__rt::Instruction; {}] = [{code} __rt::Instruction::End];",
            steps.len() + 1
        )
    }

    /// Declares the enum of a view's alternatives, and gives the method that returns it.
    fn variant(&mut self, view: &str, kinds: &[KindId]) -> String {
        let stem = view.trim_end_matches('_');
        let name = self.types.claim(format!("{stem}Variant"));
        let mut variants = String::new();
        let mut arms = String::new();
        for kind in kinds {
            let variant = &self.names[kind];
            let kind = &self.emitter.grammar.kinds[*kind];
            _ = write!(
                variants,
                "#[doc = \"The rule `{}`.\"] {variant}({variant}{LIFETIMES}),",
                kind.text
            );
            _ = write!(
                arms,
                "{} => __rt::Some({name}::{variant}({variant}(child))),",
                of_kind(kind)
            );
        }
        _ = write!(
            self.code,
            "#[doc = \"The alternatives of [`{view}`].\"] {DERIVES} pub enum {name}{LIFETIMES} {{ {variants} }}"
        );
        format!(
            "#[doc = \"Which alternative it is.\"] #[inline]
            pub fn variant(self) -> __rt::Option<{name}{LIFETIMES}> {{
                let child = __rt::only_rule(self.0)?;
                match child.kind() {{ {arms} _ => __rt::None }}
            }}"
        )
    }
}
