//! What several readers share.

use super::model::{Comment, Declaration, DeclarationKind, Lexing, Term};
use super::sources::{FileId, Location};
use leftmost::{Spanned, Start};

/// A hyphen, and what a PDF or a word processor makes of one.
pub const DASHES: [char; 5] = ['-', '‐', '‑', '–', '−'];

/// A token of a source.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    pub place: Location,
}

impl<'a> Word<'a> {
    pub fn new(file: FileId, token: Spanned<&'a str>) -> Self {
        Self {
            text: token.value,
            place: file.at(token.span),
        }
    }

    /// The text without its first and its last character.
    pub fn inside(self) -> &'a str {
        inside(self.text)
    }
}

/// The text without its first and its last character.
pub fn inside(text: &str) -> &str {
    let mut chars = text.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}

/// The comments of the main file, which are the skips of one kind.
pub fn comments<K: Copy + PartialEq>(start: &Start<K>, text: &str, kind: K) -> Vec<Comment> {
    let Some(tree) = start.tree(text).value else {
        return Vec::new();
    };
    let rules = tree.root().descendants().filter(|node| !node.is_token());
    let leaves = rules.flat_map(|rule| rule.children_with_skips());
    leaves
        .filter(|leaf| leaf.kind() == kind)
        .map(|leaf| comment(leaf.text(), FileId::MAIN.at(leaf.span())))
        .collect()
}

/// A comment, from its text with the delimiters.
pub fn comment(written: &str, place: Location) -> Comment {
    let between = |open, close| written.strip_prefix(open)?.strip_suffix(close);
    let text = between("/*", "*/")
        .or_else(|| between("(*", "*)"))
        .or_else(|| written.strip_prefix("//"))
        .or_else(|| written.strip_prefix("--"))
        .or_else(|| written.strip_prefix([';', '#', '%']))
        .unwrap_or(written);
    Comment {
        text: text.replace('\u{A0}', " "),
        place,
    }
}

/// Skips the blanks that start none of these tokens.
pub fn skip_of_blanks<'a>(tokens: impl Iterator<Item = &'a String>) -> Option<Declaration> {
    let mut blanks = String::from(" \t\r\n");
    tokens.for_each(|text| blanks.retain(|blank| !text.starts_with(blank)));
    let regex = Term::regex(
        format!("[{}]+", blanks.escape_default()),
        Location::default(),
    );
    let kind = DeclarationKind::Skip(Lexing::default());
    (!blanks.is_empty())
        .then(|| Declaration::new(kind, "", vec![regex.into()], Location::default()))
}
