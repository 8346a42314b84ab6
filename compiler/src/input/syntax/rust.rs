//! The pieces of Rust in a grammar, with the little that later passes need to know of them.

use super::code::Code;
use super::cursor::{Cursor, Parsed, error_at};
use super::macro_fragments::{is_mark, open_type, refilled};
use crate::base::limits::MAX_NESTING;
use crate::base::util::{CollectVec, PushAll};
use proc_macro2::{Delimiter, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

#[derive(Clone, Debug)]
pub struct Visibility {
    pub code: Code,
    pub reach: Reach,
}

/// How far a visibility reaches, narrowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Module,
    /// `pub(super)` or `pub(in path)`, by the number of `super`s.
    Above(usize),
    /// `pub(in crate::path)`, or `pub(crate)`: the shorter the path, the wider.
    FromRoot(std::cmp::Reverse<usize>),
    Everywhere,
}

impl Visibility {
    pub(super) fn parse(cursor: &mut Cursor) -> Option<Self> {
        if !cursor.is_word("pub") {
            return None;
        }
        let start = cursor.site();
        let mut tokens: TokenStream = cursor.bump().into_iter().collect();
        let mut reach = Reach::Everywhere;
        if let Some(group) = cursor.peek_group(Delimiter::Parenthesis) {
            let mut words: Vec<String> =
                leaves(group.stream()).iter().filter_map(word).collect_vec();
            words.retain(|word| word != "in" && word != "self");
            reach = match words.first().map(String::as_str) {
                None => Reach::Module,
                Some("super") => Reach::Above(words.len()),
                Some(_) => Reach::FromRoot(std::cmp::Reverse(words.len())),
            };
            tokens.extend(cursor.bump());
        }
        let site = start.to(cursor.last_site());
        let code = Code { tokens, site };
        Some(Self { code, reach })
    }
}

#[derive(Clone, Debug)]
pub struct Action {
    pub code: Code,
    /// The action's own word `span`, if it may use the variable. Declaring that very word keeps macro hygiene.
    pub span: Option<Ident>,
    /// Whether the action has a `?`, a `return`, or a macro call that could hide one.
    pub may_fail: bool,
}

impl Action {
    pub(super) fn parse(cursor: &mut Cursor) -> Option<Self> {
        let group = cursor.peek_group(Delimiter::Brace)?.clone();
        let site = cursor.site();
        let tokens: TokenStream = cursor.bump().into_iter().collect();
        let leaves = leaves(group.stream());
        let span = leaves.iter().find_map(|leaf| match leaf {
            TokenTree::Ident(ident) if ident == "span" => Some(ident.clone()),
            TokenTree::Literal(text) if text.to_string().contains("{span") => {
                Some(Ident::new("span", text.span()))
            }
            _ => None,
        });
        let may_fail = leaves.iter().any(|leaf| match leaf {
            TokenTree::Punct(mark) => mark.as_char() == '?' || mark.as_char() == '!',
            _ => word(leaf).is_some_and(|word| word == "return"),
        });
        Some(Self {
            code: Code { tokens, site },
            span,
            may_fail,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Type {
    pub code: Code,
    /// The type as text. Equal texts are taken to be the same type, and for others rustc decides.
    pub text: String,
    pub form: TypeForm,
    /// Every name in the type.
    pub names: Vec<String>,
    /// Every lifetime in the type but `'static` and `'_`, without the tick.
    pub lifetimes: Vec<String>,
}

/// As much of a type's structure as derived trees look into.
#[derive(Clone, Debug)]
pub enum TypeForm {
    /// One name, with any lifetimes.
    Named(String),
    Vec(Box<Type>),
    Option(Box<Type>),
    Tuple(Vec<Type>),
    Other,
}

impl Type {
    /// Checks the type of a `param`, where Rust allows lifetimes to be left out.
    pub(super) fn checked(mut code: Code) -> Parsed<Self> {
        code.tokens = open_type(code.tokens);
        let is_mark = |leaf: &&TokenTree| matches!(leaf, TokenTree::Punct(_));
        // syn recurses on a type, so one that is nested too deep could overflow rustc's stack.
        if leaves(code.tokens.clone()).iter().filter(is_mark).count() > 4 * MAX_NESTING {
            let message = "this type is too large: give it a name with `type`";
            return error_at(code.site, message);
        }
        match syn::parse2::<syn::Type>(code.tokens.clone()) {
            Ok(ty) if is_unsized(&ty) => error_at(
                code.site,
                "a value needs a type with a size: put this behind `&` or in a `Box`",
            ),
            Ok(_) => Ok(Self::new(code)),
            Err(error) => error_at(code.site, format!("this is not a Rust type: {error}")),
        }
    }

    /// Checks the type of a value. A lifetime that is left out can only be that of the input, and is filled in.
    pub(super) fn of_value(code: Code) -> Parsed<Self> {
        let Self { code, names, .. } = Self::checked(code)?;
        if let Some(word) = names.iter().find(|&name| name == "impl" || name == "Self") {
            let message = format!(
                "the parser stores this value, so its type needs a name: `{word}` cannot stand in it"
            );
            return error_at(code.site, message);
        }
        let tokens = borrow_from_input(code.tokens);
        Ok(Self::new(Code { tokens, ..code }))
    }

    fn new(code: Code) -> Self {
        let leaves = leaves(code.tokens.clone());
        let after_ticks = leaves
            .windows(2)
            .filter(|pair| is_mark(&pair[0], '\''))
            .filter_map(|pair| word(&pair[1]));
        // After a `for<'a>`, the type declares lifetimes of its own, which are no parameters of the parser.
        let is_bound = leaves.iter().filter_map(word).any(|word| word == "for");
        let lifetimes = after_ticks
            .filter(|name| name == "input" || !(is_bound || name == "static" || name == "_"));
        Self {
            text: code.tokens.to_string(),
            form: form(&code),
            names: leaves.iter().filter_map(word).collect_vec(),
            lifetimes: lifetimes.collect_vec(),
            code,
        }
    }
}

fn is_unsized(ty: &syn::Type) -> bool {
    match ty {
        syn::Type::Slice(_) | syn::Type::TraitObject(_) => true,
        syn::Type::Path(named) => named.path.is_ident("str"),
        _ => false,
    }
}

fn form(code: &Code) -> TypeForm {
    let part = |trees: &[TokenTree]| {
        let tokens = trees.iter().cloned().collect();
        Type::new(Code { tokens, ..*code })
    };
    match &code.tokens.clone().into_iter().collect_vec()[..] {
        [TokenTree::Ident(name)] => TypeForm::Named(name.to_string()),
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            let trees = group.stream().into_iter().collect_vec();
            let parts = split_at_commas(&trees);
            if parts.len() == 1 {
                TypeForm::Other
            } else {
                TypeForm::Tuple(parts.into_iter().map(part).collect_vec())
            }
        }
        [TokenTree::Ident(name), open, inner @ .., close]
            if is_mark(open, '<') && is_mark(close, '>') =>
        {
            let parts = split_at_commas(inner);
            match (&*name.to_string(), &parts[..]) {
                (name, _) if parts.iter().all(|part| is_mark(&part[0], '\'')) => {
                    TypeForm::Named(name.to_owned())
                }
                ("Vec", [item]) => TypeForm::Vec(Box::new(part(item))),
                ("Option", [item]) => TypeForm::Option(Box::new(part(item))),
                _ => TypeForm::Other,
            }
        }
        _ => TypeForm::Other,
    }
}

fn split_at_commas(trees: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut depth = 0;
    let parts = trees.split(|tree| {
        depth += i32::from(is_mark(tree, '<')) - i32::from(is_mark(tree, '>'));
        depth <= 0 && is_mark(tree, ',')
    });
    parts.filter(|part| !part.is_empty()).collect_vec()
}

/// Turns `&T` into `&'input T` and `'_` into `'input`, except in the type of a function, which has its own rules.
fn borrow_from_input(tokens: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect_vec();
    let is_function = |word: String| matches!(&*word, "fn" | "Fn" | "FnMut" | "FnOnce");
    if trees.iter().filter_map(word).any(is_function) {
        return trees.into_iter().collect();
    }
    let input = |span: Span| TokenTree::from(Ident::new("input", span));
    let has_mark = |index: usize, mark| trees.get(index).is_some_and(|it| is_mark(it, mark));
    let mut result = Vec::new();
    for (index, tree) in trees.iter().enumerate() {
        match tree {
            // What follows a `;` is the length of an array, where `&` is an operator.
            TokenTree::Group(group) if !has_mark(index.wrapping_sub(1), ';') => {
                result.push(refilled(group, borrow_from_input(group.stream())));
            }
            TokenTree::Ident(name) if name == "_" && has_mark(index.wrapping_sub(1), '\'') => {
                result.push(input(name.span()));
            }
            _ if has_mark(index, '&') && !has_mark(index + 1, '\'') => {
                let tick = Punct::new('\'', Spacing::Joint);
                result.push_all([tree.clone(), tick.into(), input(tree.span())]);
            }
            _ => result.push(tree.clone()),
        }
    }
    result.into_iter().collect()
}

fn word(tree: &TokenTree) -> Option<String> {
    if let TokenTree::Ident(ident) = tree {
        Some(ident.to_string())
    } else {
        None
    }
}

/// All tokens but the brackets, in order.
fn leaves(tokens: TokenStream) -> Vec<TokenTree> {
    let mut leaves = Vec::new();
    let mut open = vec![tokens.into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(leaf) => leaves.push(leaf),
            None => _ = open.pop(),
        }
    }
    leaves
}
