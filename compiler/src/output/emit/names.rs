//! Readable names for generated things.

use crate::base::util::{CollectVec, IndexVec, Set};
use crate::input::syntax::{self, Source};
use crate::model::grammar::{Grammar, Kind, KindId, Token, TokenId, TokenSource};

/// The words for the ASCII punctuation, in its order.
const MARKS: &str = "BANG QUOTE HASH DOLLAR PERCENT AND TICK LPAREN RPAREN STAR PLUS COMMA MINUS DOT SLASH COLON SEMI \
    LT EQ GT QUESTION AT LBRACKET BACKSLASH RBRACKET CARET UNDERSCORE BACKTICK LBRACE PIPE RBRACE TILDE";

/// The names that are taken in one namespace.
pub(super) struct Names(Set<String>);

impl Names {
    pub fn without(reserved: &[&str]) -> Self {
        Self(reserved.iter().map(|&name| name.to_owned()).collect())
    }

    fn take(&mut self, name: &str) -> bool {
        !is_keyword(name) && self.0.insert(name.to_owned())
    }

    /// Takes `wanted`, with a number after it if that is a keyword or is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = 1;
        while !self.take(&name) {
            // The jump keeps a thousand uses of one name from taking a million tries.
            number = 1 + if number < 9 {
                number
            } else {
                number.max(self.0.len())
            };
            name = format!("{wanted}_{number}");
        }
        name
    }

    /// Takes `name`, with `_` after it if that is a keyword or is taken. Users see such names, so none has a number.
    pub fn claim(&mut self, mut name: String) -> String {
        while !self.take(&name) {
            name.push('_');
        }
        name
    }
}

pub(super) fn is_keyword(name: &str) -> bool {
    syntax::is_keyword(name) || ["Self", "self", "super", "crate", "_"].contains(&name)
}

pub(super) fn of_kind(kind: &Kind) -> String {
    let raw = if is_keyword(&kind.text) { "r#" } else { "" };
    format!("SyntaxKind::{raw}{}", kind.text)
}

/// An expression for a kind as the number that a tree stores.
pub(super) fn kind_number(grammar: &Grammar, kind: KindId) -> String {
    if grammar.public_kind(kind) == kind {
        of_kind(&grammar.kinds[kind]) + " as u16"
    } else {
        kind.0.to_string()
    }
}

/// A name for each token, such as `NUM`, `WHILE` or `LT_EQ`. Two tokens may get the same.
pub(super) fn of_tokens(source: &Source, grammar: &Grammar) -> IndexVec<TokenId, String> {
    // A regex or an `error` has no words of its own, so it is called after the first rule that has it.
    let mut users = grammar.tokens.map(|_| "");
    for production in grammar.productions.iter().rev() {
        let rule = &grammar.rules[production.rule];
        for token in production.symbols.iter().filter_map(|it| it.token()) {
            users[token] = &source.rules[rule.declaration].name.text;
        }
    }
    let name = |(id, token): (TokenId, &Token)| {
        let own = token
            .name
            .clone()
            .or_else(|| token.literal.as_deref().map(of_literal));
        let user = users[id].to_uppercase();
        match (&token.source, own) {
            (TokenSource::End, _) => "END_OF_INPUT".to_owned(),
            (TokenSource::Invalid, _) => "INVALID_TEXT".to_owned(),
            (TokenSource::Error, _) => format!("ERROR_IN_{user}"),
            (TokenSource::Hidden, Some(own)) => format!("SOFT_{own}"),
            (_, Some(own)) if !own.is_empty() => own,
            _ => format!("REGEX_IN_{user}"),
        }
    };
    grammar.tokens.entries().map(name).collect()
}

/// A literal in words: `non-sealed` is `NON_MINUS_SEALED`, and `0→` is `TEXT_0_U2192`.
fn of_literal(text: &str) -> String {
    let marks = || {
        ('!'..='~')
            .filter(char::is_ascii_punctuation)
            .zip(MARKS.split(' '))
    };
    let spell = |run: &[char]| match marks().find(|&(mark, _)| mark == run[0]) {
        Some((_, word)) => word.to_owned(),
        None if run[0].is_ascii_alphanumeric() => {
            run.iter().map(char::to_ascii_uppercase).collect()
        }
        None => format!("U{:04X}", run[0] as u32),
    };
    let chars = text.chars().collect_vec();
    let runs = chars.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    let prefix = if text.starts_with(|c: char| c.is_ascii_digit()) {
        "TEXT_"
    } else {
        ""
    };
    prefix.to_owned() + &runs.map(spell).collect_vec().join("_")
}
