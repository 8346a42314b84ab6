//! Warns of a word or a sign that is read as a token, but may be meant as something else.

use super::symbols::{Defined, Kind, Symbol};
use crate::handwritten::{PRIMES, is_notation};

/// Words by which a sentence of prose shows, among others that have no rule.
const PROSE: [&str; 8] = [
    "any",
    "character",
    "characters",
    "digits",
    "except",
    "letters",
    "sequence",
    "valid",
];

/// How a file writes its tokens and its names.
pub struct Style {
    /// Whether most signs are quoted.
    pub quotes_signs: bool,
    /// Whether most words with no rule are quoted.
    pub quotes_words: bool,
    has_capital_names: bool,
    has_compound_names: bool,
}

fn is_capital(word: &str) -> bool {
    word.trim_end_matches(PRIMES)
        .parse()
        .is_ok_and(char::is_uppercase)
}

/// Whether a word is joined of several, as `if_stmt` and `ifStmt` are.
fn is_compound(word: &str) -> bool {
    word.contains(char::is_lowercase) && word.chars().skip(1).any(|c| c == '_' || c.is_uppercase())
}

impl Style {
    pub fn new<'a>(
        symbols: impl Iterator<Item = &'a Symbol<'a>> + Clone,
        defined: &Defined<'_>,
    ) -> Self {
        let count =
            |test: fn(&Symbol<'_>) -> bool| symbols.clone().filter(|symbol| test(symbol)).count();
        let quoted = count(|symbol| symbol.kind == Kind::Quoted && !is_notation(symbol.text));
        let quoted_words = count(|symbol| {
            symbol.kind == Kind::Quoted && symbol.text.starts_with(char::is_alphabetic)
        });
        let words =
            count(|symbol| symbol.kind == Kind::Word && symbol.text.contains(char::is_lowercase));
        Self {
            quotes_signs: quoted > 0 && quoted >= count(|symbol| symbol.kind == Kind::Signs),
            quotes_words: quoted > 0 && (quoted_words >= words || quoted > words),
            has_capital_names: defined.names().any(is_capital),
            has_compound_names: defined
                .names()
                .any(|name| is_compound(name) && !name.starts_with('<')),
        }
    }

    /// What is doubtful about this symbol as a token.
    pub fn doubt(&self, Symbol { kind, text, .. }: Symbol<'_>) -> Option<String> {
        let looks_like_name = self.has_capital_names && is_capital(text)
            || self.has_compound_names && is_compound(text);
        match kind {
            Kind::Word
                if looks_like_name
                    || self.quotes_words && text.starts_with(char::is_alphabetic) =>
            {
                Some(format!(
                    "`{text}` has no rule, so it is a token: quote it if that is meant"
                ))
            }
            Kind::Signs if self.quotes_signs => Some(format!(
                "`{text}` has no quotes, as other tokens have, but is read as one: quote it if that is meant"
            )),
            _ => None,
        }
    }
}

/// The first word of an alternative that reads as a description, such as `any letter`.
pub fn prose<'a>(symbols: &[Symbol<'a>]) -> Option<Symbol<'a>> {
    let is_prose = |pair: &&[Symbol<'_>]| {
        pair.iter()
            .all(|symbol| symbol.kind == Kind::Word && symbol.text.contains(char::is_lowercase))
            && pair
                .iter()
                .any(|symbol| PROSE.contains(&&*symbol.text.to_lowercase()))
    };
    symbols.windows(2).find(is_prose).map(|pair| pair[0])
}
