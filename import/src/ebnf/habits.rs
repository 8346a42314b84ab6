//! How one file writes, as far as its tokens show.

use super::token::{Role, Token};
use crate::extended::Conventions;
use crate::handwritten::Bracket;
use crate::model::Comment;
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    W3c,
    Iso,
    Wirth,
    /// A mixture, as most people write it.
    Mixed,
}

/// What a backslash in a string means.
#[derive(Clone, Copy, PartialEq)]
pub enum Backslash {
    /// It starts an escape, as `"\""` or `[^\n]` shows.
    Escapes,
    /// It is taken to start an escape, though nothing shows that.
    LikelyEscapes,
    /// It stands for itself, as `'\'` or W3C's `#xA` shows.
    Itself,
}

pub struct Habits<'a> {
    pub dialect: Dialect,
    pub sign: &'static str,
    pub backslash: Backslash,
    /// The text of each string.
    pub quoted: HashSet<&'a str>,
    /// Whether it joins items with commas, so that a blank between two words is part of one name.
    pub has_commas: bool,
    /// Whether more items are joined with no comma than with one.
    pub seldom_has_commas: bool,
    pub has_bars: bool,
    /// Whether most rules start with a bar, which then stands for no empty alternative.
    pub opens_with_bars: bool,
    /// Whether a dot ends its rules, and so does not stand for any character.
    pub ends_with_dots: bool,
    has_codes: bool,
}

impl<'a> Habits<'a> {
    pub fn new(
        tokens: &'a [Token<'_>],
        sign: &'static str,
        comments: &[Comment],
        text: &str,
    ) -> Self {
        let count =
            |test: fn(&Token<'_>) -> bool| tokens.iter().filter(|token| test(token)).count();
        let commas = count(|token| matches!(token.role, Role::Comma));
        let rules = count(|token| matches!(token.role, Role::Head(_)));
        let is_joined = |pair: &&[Token<'_>]| {
            pair[0].ends_item() && pair[1].starts_item() && !pair.iter().all(Token::is_word)
        };
        let opens_with_bar = |pair: &&[Token<'_>]| {
            matches!((&pair[0].role, &pair[1].role), (Role::Head(_), Role::Bar))
        };
        let has_codes = count(|token| {
            matches!(token.role, Role::Code | Role::Class) && token.text.contains("#x")
        }) > 0;
        let is_iso_comment = |each: &Comment| text[each.place.start..].starts_with("(*");
        let dialect = match sign {
            "::=" if tokens.iter().all(is_of_w3c) && !comments.iter().any(is_iso_comment) => {
                Dialect::W3c
            }
            "=" if commas > 0 => Dialect::Iso,
            "=" => Dialect::Wirth,
            _ => Dialect::Mixed,
        };
        let strings = tokens
            .iter()
            .filter(|token| matches!(token.role, Role::Text));
        Self {
            dialect,
            sign,
            backslash: backslash(tokens, has_codes),
            quoted: strings.map(Token::inside).collect(),
            has_commas: commas > 0,
            seldom_has_commas: tokens.windows(2).filter(is_joined).count() > commas,
            opens_with_bars: rules > 2
                && 2 * tokens.windows(2).filter(opens_with_bar).count() > rules,
            has_bars: count(|token| token.text == "|") > 0,
            ends_with_dots: 2 * count(|token| token.text == ".") > rules,
            has_codes,
        }
    }

    /// The dialect as messages and the first comment name it.
    pub fn title(&self) -> String {
        match self.dialect {
            Dialect::W3c => "W3C's EBNF".to_owned(),
            Dialect::Iso => "the EBNF of ISO 14977".to_owned(),
            Dialect::Wirth => "Wirth's EBNF".to_owned(),
            Dialect::Mixed => format!("EBNF with `{}`", self.sign),
        }
    }

    pub fn conventions(&self) -> Conventions {
        Conventions {
            reserves_words: self.dialect != Dialect::W3c,
            // Whoever gives characters by number is exact about them.
            has_loose_lines: !self.has_codes,
            has_loose_signs: !matches!(self.sign, "::=" | "="),
        }
    }

    pub fn quotes_keywords(&self) -> bool {
        self.quoted
            .iter()
            .any(|text| text.len() > 1 && text.chars().all(char::is_alphabetic))
    }
}

fn is_of_w3c(token: &Token<'_>) -> bool {
    match &token.role {
        Role::Head(head) => head.sign == "::=" && !head.name.contains([' ', '<', '⟨']),
        Role::Name => !token.text.starts_with(['<', '⟨']),
        Role::Open(bracket) => *bracket == Bracket::Round,
        Role::Bar => token.text == "|",
        Role::Stop => token.text == ";",
        Role::Number | Role::Prose | Role::Comma | Role::Dots => false,
        _ => true,
    }
}

/// Whether a text has the escape of a line break or a tab.
pub fn has_blank_escape(text: &str) -> bool {
    let paired = text.replace("\\\\", "");
    ["\\n", "\\r", "\\t"]
        .iter()
        .any(|escape| paired.contains(escape))
}

fn backslash(tokens: &[Token<'_>], has_codes: bool) -> Backslash {
    let strings = || {
        tokens
            .iter()
            .filter(|token| matches!(token.role, Role::Text))
    };
    let escapes_quote = |string: &Token<'_>| {
        string
            .text
            .chars()
            .next()
            .is_some_and(|quote| string.inside().contains(&format!("\\{quote}")))
    };
    let ends_with_backslash =
        |string: &Token<'_>| string.inside().replace("\\\\", "").ends_with('\\');
    let is_escaped_class =
        |token: &Token<'_>| matches!(token.role, Role::Class) && has_blank_escape(token.text);
    if strings().any(escapes_quote) {
        Backslash::Escapes
    } else if has_codes || strings().any(ends_with_backslash) {
        Backslash::Itself
    } else if tokens.iter().any(is_escaped_class) {
        Backslash::Escapes
    } else {
        Backslash::LikelyEscapes
    }
}
