//! Steps through Rust tokens.

use super::code::{Code, Name};
use super::configuration::Lookup;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::MAX_NESTING;
use crate::base::site::Site;
use crate::base::util::CollectVec;
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use std::cell::Cell;
use std::rc::Rc;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// A token, with those inside it already numbered.
pub(super) struct Piece {
    pub tree: TokenTree,
    pub site: Site,
    pub inner: Rc<[Piece]>,
}

#[derive(Clone)]
pub(super) struct Cursor {
    pieces: Rc<[Piece]>,
    at: usize,
    /// What an error at the end marks if there is no token at all.
    around: Site,
    pub lookup: Rc<Lookup>,
}

fn number(
    tokens: TokenStream,
    depth: usize,
    next: &Cell<u32>,
    pieces: &mut Vec<Piece>,
) -> Parsed<()> {
    for tree in tokens {
        let order = next.replace(next.get() + 1);
        let mut inner = Vec::new();
        if let TokenTree::Group(group) = &tree {
            if depth == MAX_NESTING {
                let site = Site::of_token(group.span_open(), order);
                return error_at(site, too_deep());
            }
            // Braces hold an action, which is passed on whole.
            if group.delimiter() != Delimiter::Brace {
                number(group.stream(), depth + 1, next, &mut inner)?;
            }
            // A `macro_rules!` wraps each fragment in invisible brackets.
            if group.delimiter() == Delimiter::None && needs_no_brackets(&inner) {
                pieces.append(&mut inner);
                continue;
            }
        }
        pieces.push(Piece {
            site: Site::of_token(tree.span(), order),
            tree,
            inner: inner.into(),
        });
    }
    Ok(())
}

/// The message for brackets that pass [`MAX_NESTING`].
pub(super) fn too_deep() -> String {
    format!("brackets are nested more than {MAX_NESTING} deep")
}

/// Whether the pieces are one token, a visibility or a negative number.
fn needs_no_brackets(pieces: &[Piece]) -> bool {
    match pieces.iter().map(|piece| &piece.tree).collect_vec()[..] {
        [] | [_] => true,
        [TokenTree::Ident(first), ..] => first == "pub",
        [TokenTree::Punct(sign), TokenTree::Literal(_)] => sign.as_char() == '-',
        _ => false,
    }
}

impl Cursor {
    pub fn new(tokens: TokenStream, lookup: Rc<Lookup>) -> Parsed<Self> {
        let mut pieces = Vec::new();
        number(tokens, 0, &Cell::new(1), &mut pieces)?;
        Ok(Self {
            pieces: pieces.into(),
            at: 0,
            around: Site::default(),
            lookup,
        })
    }

    /// A cursor over other pieces, which stand at `around`.
    pub fn over(&self, pieces: Rc<[Piece]>, around: Site) -> Self {
        Self {
            pieces,
            at: 0,
            around,
            lookup: self.lookup.clone(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.at == self.pieces.len()
    }

    pub fn peek_at(&self, ahead: usize) -> Option<&TokenTree> {
        self.pieces.get(self.at + ahead).map(|piece| &piece.tree)
    }

    pub fn peek(&self) -> Option<&TokenTree> {
        self.peek_at(0)
    }

    pub fn bump(&mut self) -> Option<TokenTree> {
        let tree = self.peek()?.clone();
        self.at += 1;
        Some(tree)
    }

    fn site_at(&self, index: usize) -> Site {
        let piece = self.pieces.get(index).or(self.pieces.last());
        piece.map_or(self.around, |piece| piece.site)
    }

    /// The site of the next token, or at the end that of the last one.
    pub fn site(&self) -> Site {
        self.site_at(self.at)
    }

    pub fn last_site(&self) -> Site {
        self.site_at(self.at.saturating_sub(1))
    }

    pub fn error<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(Diagnostic::error(self.site(), message))
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        match self.peek() {
            Some(TokenTree::Group(group)) if group.delimiter() != Delimiter::None => {
                let opener = group.to_string().chars().next().unwrap_or('(');
                self.error(format!("expected {what}, found `{opener}`"))
            }
            Some(found) => self.error(format!("expected {what}, found `{found}`")),
            None => self.error(format!("expected {what} after this")),
        }
    }

    /// Whether these marks come `ahead` tokens on, with no space between them.
    pub fn is_punct_at(&self, ahead: usize, marks: &str) -> bool {
        marks.chars().enumerate().all(|(offset, mark)| {
            let is_last = offset + 1 == marks.len();
            matches!(self.peek_at(ahead + offset), Some(TokenTree::Punct(punct))
            if punct.as_char() == mark && (is_last || punct.spacing() == Spacing::Joint))
        })
    }

    pub fn is_punct(&self, marks: &str) -> bool {
        self.is_punct_at(0, marks)
    }

    /// Whether `::=` comes `ahead` tokens on. Rust reads it as two tokens, which a macro may pass on apart.
    pub fn is_definition_at(&self, ahead: usize) -> bool {
        self.is_punct_at(ahead, "::") && self.is_punct_at(ahead + 2, "=")
    }

    pub fn eat_punct(&mut self, marks: &str) -> bool {
        let found = self.is_punct(marks);
        self.at += if found { marks.len() } else { 0 };
        found
    }

    /// Moves past `**` or `++`. Rust has no such tokens, so a macro or an editor may pass the halves on apart.
    pub fn eat_doubled(&mut self, mark: &str) -> bool {
        let found = self.is_punct(mark) && self.is_punct_at(1, mark);
        self.at += if found { 2 } else { 0 };
        found
    }

    pub fn expect_punct(&mut self, marks: &str) -> Parsed<()> {
        match self.eat_punct(marks) {
            true => Ok(()),
            false => self.expected(&format!("`{marks}`")),
        }
    }

    /// Reads items with commas between them, up to the end. A comma may follow the last.
    pub fn list<T>(mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_done() {
            items.push(item(&mut self)?);
            if !self.is_done() {
                self.expect_punct(",")?;
            }
        }
        Ok(items)
    }

    /// Reads `<item, item>`, if a `<` comes.
    pub fn angled_list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
        items: &mut Vec<T>,
    ) -> Parsed<()> {
        let is_open = self.eat_punct("<");
        while is_open && !self.eat_punct(">") {
            items.push(item(self)?);
            if !self.eat_punct(",") && !self.is_punct(">") {
                return self.expected("`,` or `>`");
            }
        }
        Ok(())
    }

    /// Whether the next token is the last of its declaration.
    pub fn is_at_last(&self) -> bool {
        self.peek_at(1).is_none() || self.is_punct_at(1, ";")
    }

    pub fn is_word(&self, word: &str) -> bool {
        matches!(self.peek(), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn is_name_at(&self, ahead: usize) -> bool {
        matches!(self.peek_at(ahead), Some(TokenTree::Ident(_)))
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.is_word(word);
        self.at += usize::from(found);
        found
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        let Some(TokenTree::Ident(ident)) = self.peek() else {
            return self.expected(what);
        };
        let name = Name::new(ident.clone(), self.site());
        self.at += 1;
        Ok(name)
    }

    /// Reads the name that a declaration introduces.
    pub fn new_name(&mut self, what: &str) -> Parsed<Name> {
        self.name(what)?.unreserved()
    }

    pub fn peek_group(&self, delimiter: Delimiter) -> Option<&Group> {
        match self.peek() {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    /// Moves past round or square brackets, and gives a cursor over what they hold.
    pub fn enter(&mut self, delimiter: Delimiter) -> Option<Self> {
        self.peek_group(delimiter)?;
        let inner = self.over(self.pieces[self.at].inner.clone(), self.site());
        self.at += 1;
        Some(inner)
    }

    /// Takes at least one token, up to where `ends` holds or to a `;`.
    pub fn code_until(&mut self, what: &str, ends: impl Fn(&Self) -> bool) -> Parsed<Code> {
        let start = self.site();
        let mut tokens = TokenStream::new();
        while !self.is_done() && !self.is_punct(";") && !ends(self) {
            tokens.extend(self.bump());
        }
        if tokens.is_empty() {
            return self.expected(what);
        }
        let site = start.to(self.last_site());
        Ok(Code { tokens, site })
    }
}

/// Fails with an error at `site`.
pub(super) fn error_at<T>(site: Site, message: impl Into<String>) -> Parsed<T> {
    Err(Diagnostic::error(site, message))
}

pub(super) fn is_pattern(tree: Option<&TokenTree>) -> bool {
    matches!(tree, Some(TokenTree::Literal(_)))
}

pub(super) fn string_literal(cursor: &Cursor) -> Option<syn::LitStr> {
    let literal = cursor.peek().filter(|tree| is_pattern(Some(tree)))?;
    syn::parse2(literal.clone().into()).ok()
}
