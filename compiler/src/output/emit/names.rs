//! Readable names for generated things.

use crate::base::util::Set;
use crate::model::grammar::{Grammar, Kind, KindId, Token};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield Self self super crate _";

/// The words for the ASCII punctuation, in its order.
const MARKS: &str = "BANG QUOTE HASH DOLLAR PERCENT AND TICK LPAREN RPAREN STAR PLUS COMMA MINUS DOT SLASH COLON SEMI \
    LT EQ GT QUESTION AT LBRACKET BACKSLASH RBRACKET CARET UNDERSCORE BACKTICK LBRACE PIPE RBRACE TILDE";

/// One namespace.
pub(super) struct Names(Set<String>);

impl Names {
    pub fn without(reserved: &[&str]) -> Self {
        Self(
            KEYWORDS
                .split(' ')
                .chain(reserved.iter().copied())
                .map(str::to_owned)
                .collect(),
        )
    }

    /// `wanted`, with a number if it is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = 1;
        while !self.0.insert(name.clone()) {
            // Doubling keeps a thousand uses of one name from taking a million tries.
            number = if number < 9 {
                number + 1
            } else {
                number.max(self.0.len()) + 1
            };
            name = format!("{wanted}{number}");
        }
        name
    }
}

pub(super) fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

pub(super) fn of_kind(kind: &Kind) -> String {
    let raw = if is_keyword(&kind.text) { "r#" } else { "" };
    format!("SyntaxKind::{raw}{}", kind.text)
}

/// A kind as a tree stores it.
pub(super) fn kind_number(grammar: &Grammar, kind: KindId) -> String {
    if grammar.public_kind(kind) == kind {
        of_kind(&grammar.kinds[kind]) + " as u16"
    } else {
        kind.0.to_string()
    }
}

/// `NUM`, `WHILE` or `LT_EQ`.
pub(super) fn of_token(token: &Token) -> String {
    let spell = |c: char| {
        let position = ('!'..='~')
            .filter(char::is_ascii_punctuation)
            .position(|mark| mark == c)?;
        MARKS.split(' ').nth(position)
    };
    let from_literal = |text: &String| match text.chars().all(|c| c.is_ascii_alphabetic()) {
        true => Some(text.to_ascii_uppercase()),
        false => text
            .chars()
            .map(spell)
            .collect::<Option<Vec<_>>>()
            .map(|words| words.join("_")),
    };
    let name = token
        .name
        .clone()
        .or_else(|| token.literal.as_ref().and_then(from_literal));
    name.filter(|name| !name.is_empty())
        .unwrap_or_else(|| "TOKEN".to_owned())
}
