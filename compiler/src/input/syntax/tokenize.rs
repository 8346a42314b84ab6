//! Splits an included file into Rust's tokens. rustc would do it, but says of no token where it stood.

use super::cursor::{Parsed, Piece, too_deep};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::MAX_NESTING;
use crate::base::site::{FileId, Site};
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, TokenTree};
use std::ops::Range;
use unicode_ident::{is_xid_continue, is_xid_start};

const MARKS: &str = "~!@#$%^&*-=+|;:,<.>/?";
const TYPOGRAPHIC_QUOTES: [char; 8] = ['“', '”', '„', '‘', '’', '‚', '«', '»'];

/// Splits the text of `file` into tokens. `include` is where the file is included.
pub(super) fn tokenize(text: &str, file: FileId, include: Site) -> Parsed<Vec<Piece>> {
    let mut tokenizer = Tokenizer {
        text,
        at: 0,
        file,
        include,
    };
    let pieces = tokenizer.pieces(0)?;
    match tokenizer.peek() {
        Some(closer) => tokenizer.error_at(tokenizer.at, format!("this `{closer}` closes nothing")),
        None => Ok(pieces),
    }
}

struct Tokenizer<'a> {
    text: &'a str,
    at: usize,
    file: FileId,
    include: Site,
}

impl<'a> Tokenizer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn take_while(&mut self, wanted: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.len() - rest.trim_start_matches(wanted).len();
        self.at += length;
        &rest[..length]
    }

    fn site(&self, bytes: Range<usize>) -> Site {
        self.include.in_file(self.file, bytes)
    }

    /// The token that began at `start` and ends here.
    fn piece(&self, start: usize, tree: impl Into<TokenTree>, inner: Vec<Piece>) -> Piece {
        let mut tree = tree.into();
        tree.set_span(self.include.first);
        Piece {
            tree,
            site: self.site(start..self.at),
            inner: inner.into(),
        }
    }

    fn leaf(&self, start: usize, tree: impl Into<TokenTree>) -> Piece {
        self.piece(start, tree, Vec::new())
    }

    fn group(&self, start: usize, delimiter: Delimiter, inner: Vec<Piece>) -> Piece {
        let trees = inner.iter().map(|piece| piece.tree.clone()).collect();
        self.piece(start, Group::new(delimiter, trees), inner)
    }

    fn error_at<T>(&self, at: usize, message: impl Into<String>) -> Parsed<T> {
        let length = self.text[at..].chars().next().map_or(0, char::len_utf8);
        Err(Diagnostic::error(self.site(at..at + length), message))
    }

    /// Reads tokens up to a closing bracket or the end.
    fn pieces(&mut self, depth: usize) -> Parsed<Vec<Piece>> {
        let mut pieces = Vec::new();
        loop {
            self.take_while(char::is_whitespace);
            let start = self.at;
            match self.peek() {
                None | Some(')' | ']' | '}') => return Ok(pieces),
                Some('(') => pieces.push(self.brackets(Delimiter::Parenthesis, ')', depth)?),
                Some('[') => pieces.push(self.brackets(Delimiter::Bracket, ']', depth)?),
                Some('{') => pieces.push(self.brackets(Delimiter::Brace, '}', depth)?),
                Some('/') if self.rest()[1..].starts_with(['/', '*']) => {
                    self.comment(&mut pieces)?;
                }
                Some(first) if MARKS.contains(first) => {
                    self.at += 1;
                    let spacing = match self.peek() {
                        Some(next) if MARKS.contains(next) => Spacing::Joint,
                        _ => Spacing::Alone,
                    };
                    pieces.push(self.leaf(start, Punct::new(first, spacing)));
                }
                Some('\'') if is_lifetime(self.rest()) => {
                    self.at += 1;
                    pieces.push(self.leaf(start, Punct::new('\'', Spacing::Joint)));
                }
                Some(first) => pieces.push(self.word_or_literal(first)?),
            }
        }
    }

    fn brackets(&mut self, delimiter: Delimiter, closer: char, depth: usize) -> Parsed<Piece> {
        let start = self.at;
        if depth == MAX_NESTING {
            return self.error_at(start, too_deep());
        }
        self.at += 1;
        let inner = self.pieces(depth + 1)?;
        if self.peek() != Some(closer) {
            let opener = &self.text[start..=start];
            return self.error_at(start, format!("this `{opener}` is never closed"));
        }
        self.at += 1;
        Ok(self.group(start, delimiter, inner))
    }

    /// Moves past a comment. An outer doc comment becomes `#[doc = ".."]`.
    fn comment(&mut self, pieces: &mut Vec<Piece>) -> Parsed<()> {
        let start = self.at;
        let doc = if self.rest().starts_with("//") {
            let line = self.take_while(|c| c != '\n');
            line.strip_prefix("///").filter(|doc| !doc.starts_with('/'))
        } else {
            let Some(length) = block_comment_length(self.rest()) else {
                return self.error_at(start, "this comment is never closed");
            };
            self.at += length;
            self.text[start..self.at - 2]
                .strip_prefix("/**")
                .filter(|doc| !doc.is_empty() && !doc.starts_with('*'))
        };
        if let Some(doc) = doc {
            let inner = vec![
                self.leaf(start, Ident::new("doc", self.include.first)),
                self.leaf(start, Punct::new('=', Spacing::Alone)),
                self.leaf(start, Literal::string(doc)),
            ];
            pieces.push(self.leaf(start, Punct::new('#', Spacing::Alone)));
            pieces.push(self.group(start, Delimiter::Bracket, inner));
        }
        Ok(())
    }

    fn word_or_literal(&mut self, first: char) -> Parsed<Piece> {
        let start = self.at;
        let span = self.include.first;
        if first.is_ascii_digit() {
            self.number();
            return self.literal(start, Some(0));
        } else if !starts_name(first) && first != '"' && first != '\'' {
            return self.unreadable(start);
        }
        let word = self.take_while(is_xid_continue);
        let rest = self.rest();
        match word {
            "" | "b" | "c" if rest.starts_with('"') => self.literal(start, quoted_length(rest)),
            "" | "b" if rest.starts_with('\'') => self.literal(start, quoted_length(rest)),
            "r" | "br" | "cr" if rest.trim_start_matches('#').starts_with('"') => {
                self.literal(start, raw_length(rest))
            }
            "r" if rest.starts_with('#') && rest[1..].starts_with(starts_name) => {
                self.at += 1;
                match self.take_while(is_xid_continue) {
                    name @ ("_" | "self" | "Self" | "super" | "crate") => {
                        self.error_at(start, format!("`{name}` cannot be a raw name"))
                    }
                    name => Ok(self.leaf(start, Ident::new_raw(name, span))),
                }
            }
            _ => Ok(self.leaf(start, Ident::new(word, span))),
        }
    }

    fn number(&mut self) {
        let mut digits = self.take_while(is_xid_continue);
        let is_decimal = |text: &str| text.chars().all(|c| c.is_ascii_digit() || c == '_');
        // In `1..2` and `1.max(2)`, the dot is no part of the number.
        let is_fraction = |after: &str| !after.starts_with('.') && !after.starts_with(starts_name);
        if self.rest().strip_prefix('.').is_some_and(is_fraction) && is_decimal(digits) {
            self.at += 1;
            digits = self.take_while(is_xid_continue);
        }
        let has_exponent = digits.strip_suffix(['e', 'E']).is_some_and(is_decimal);
        if has_exponent && self.rest().starts_with(['+', '-']) {
            self.at += 1;
            self.take_while(is_xid_continue);
        }
    }

    /// The literal from `start`, of which `length` bytes and any suffix are still to come.
    fn literal(&mut self, start: usize, length: Option<usize>) -> Parsed<Piece> {
        let Some(length) = length else {
            return self.unreadable(start);
        };
        self.at += length;
        self.take_while(is_xid_continue);
        match self.text[start..self.at].parse::<Literal>() {
            Ok(literal) => Ok(self.leaf(start, literal)),
            Err(_) => self.unreadable(start),
        }
    }

    fn unreadable<T>(&self, at: usize) -> Parsed<T> {
        let fault = LexicalFault::near(self.text, at);
        self.error_at(fault.at, fault.message)
    }
}

/// Why a text is not made of Rust's tokens.
pub struct LexicalFault {
    pub at: usize,
    pub message: String,
}

impl LexicalFault {
    /// Finds the fault in a text in which no token starts at `at`.
    pub fn near(text: &str, at: usize) -> Self {
        // A literal that opens with a plain quote and closes with a curly one runs on to the next plain quote.
        let line_start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let curly = line.find(TYPOGRAPHIC_QUOTES);
        let at = curly.map_or(at, |offset| line_start + offset);
        let found = text[at..].chars().next().unwrap_or(' ');
        let message = match found {
            _ if curly.is_some() => format!(
                "`{found}` is a typographic quote, perhaps pasted from a document: write `\"`"
            ),
            '\'' => "a literal has double quotes, not single ones".to_owned(),
            '"' | 'r' => "this literal never closes, or has a `\\` that only a regex takes: \
                          a regex is written r\"...\""
                .to_owned(),
            '0'..='9' | 'b' | 'c' => "this is not a literal of Rust".to_owned(),
            '(' | '[' | '{' => format!("this `{found}` is never closed"),
            ')' | ']' | '}' => format!("this `{found}` closes nothing"),
            '→' | '≔' => format!("a rule is defined with `::=`, not `{found}`"),
            _ => format!(
                "`{}` (U+{:04X}) can only stand inside a literal",
                found.escape_debug(),
                u32::from(found)
            ),
        };
        Self { at, message }
    }
}

fn starts_name(c: char) -> bool {
    c == '_' || is_xid_start(c)
}

fn is_lifetime(text: &str) -> bool {
    let name = &text[1..];
    name.starts_with(starts_name) && !name.trim_start_matches(is_xid_continue).starts_with('\'')
}

/// The length of a literal: up to the next quote like its first that has no `\` before it.
fn quoted_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 1;
    while *bytes.get(at)? != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// The length of a raw string, in a text that starts after its `r`.
fn raw_length(text: &str) -> Option<usize> {
    let (hashes, content) = text.split_once('"')?;
    let end = content.find(&format!("\"{hashes}"))?;
    Some(end + 2 * (hashes.len() + 1))
}

fn block_comment_length(text: &str) -> Option<usize> {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => depth += 1,
            b"*/" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
    Some(at)
}
