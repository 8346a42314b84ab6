//! Splits the words of a grammar whose symbols are single letters, as in `A -> aAB | ba`.

use super::symbols::{Defined, Kind, Symbol};
use crate::handwritten::PRIMES;
use std::collections::HashSet;

/// Tokens that textbooks write beside single letters, as in `F -> (E) | id`.
const WORDS: [&str; 24] = [
    "and", "begin", "bool", "char", "const", "digit", "do", "else", "end", "false", "float", "for",
    "id", "if", "int", "let", "not", "num", "or", "real", "then", "true", "var", "while",
];

/// With more letters than this as tokens, a grammar spells out names, and its words are keywords.
const MAX_ALPHABET: usize = 12;

pub fn split(alternatives: &mut [&mut Vec<Symbol<'_>>], defined: &Defined<'_>) {
    let all = || alternatives.iter().flat_map(|symbols| symbols.iter());
    let mut pairs = alternatives.iter().flat_map(|symbols| symbols.windows(2));
    let has_blanks = pairs.any(|pair| pair[0].place.end < pair[1].place.start);
    let is_glued = all().any(|&symbol| has_name_inside(symbol, defined));
    let is_compact = has_only_capitals(defined) && (is_glued || !has_blanks);
    if is_compact {
        replace(alternatives, |symbol| at_names(symbol, defined));
    }

    let tokens = alternatives
        .iter()
        .flat_map(|symbols| symbols.iter())
        .filter(|symbol| matches!(symbol.kind, Kind::Quoted | Kind::Word | Kind::Signs));
    let singles: HashSet<char> = tokens
        .filter_map(|symbol| symbol.text.parse().ok())
        .collect();
    let is_small = singles.iter().filter(|c| c.is_alphabetic()).count() <= MAX_ALPHABET;
    replace(alternatives, |symbol| {
        let is_spelt = symbol.text.chars().all(|c| singles.contains(&c));
        let splits = match symbol.kind {
            Kind::Word if is_compact => is_spelt || !is_one_token(symbol.text),
            Kind::Word => is_spelt && is_small && !is_one_token(symbol.text),
            Kind::Signs => is_spelt && is_glued && is_compact,
            _ => false,
        };
        match splits {
            true => symbol
                .text
                .char_indices()
                .map(|(at, c)| symbol.part(symbol.kind, at, c.len_utf8()))
                .collect(),
            false => vec![symbol],
        }
    });
}

/// Whether all names are single capitals, and the file runs them together with other symbols.
pub fn are_glued(bodies: &[Vec<Symbol<'_>>], defined: &Defined<'_>) -> bool {
    has_only_capitals(defined)
        && bodies
            .iter()
            .flatten()
            .any(|&symbol| has_name_inside(symbol, defined))
}

fn has_only_capitals(defined: &Defined<'_>) -> bool {
    defined
        .names()
        .all(|name| capital(name) == Some(name.len()))
}

fn replace<'a>(
    alternatives: &mut [&mut Vec<Symbol<'a>>],
    parts: impl Fn(Symbol<'a>) -> Vec<Symbol<'a>>,
) {
    for symbols in alternatives {
        **symbols = symbols.iter().copied().flat_map(&parts).collect();
    }
}

/// Whether a word is a usual one, or has more letters than exercises on `a`, `b` and `c` have.
fn is_one_token(word: &str) -> bool {
    let letters: HashSet<char> = word.chars().filter(|c| c.is_alphabetic()).collect();
    WORDS.contains(&&*word.to_lowercase())
        || word.contains(PRIMES)
        || letters.len() > 3
            && letters
                .iter()
                .any(|c| ('h'..='v').contains(&c.to_ascii_lowercase()))
}

/// The length of a capital with its index and its primes, such as `A`, `E'` or `S_1`.
fn capital(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(char::is_uppercase)?;
    let rest = rest.strip_prefix('_').map_or(rest, |index| {
        index.trim_start_matches(char::is_alphanumeric)
    });
    Some(
        text.len()
            - rest
                .trim_start_matches(|c: char| c.is_numeric() || PRIMES.contains(&c))
                .len(),
    )
}

fn has_name_inside(symbol: Symbol<'_>, defined: &Defined<'_>) -> bool {
    let parts = at_names(symbol, defined);
    let is_undefined =
        |part: &Symbol<'_>| part.kind == Kind::Word && part.text.starts_with(char::is_uppercase);
    parts.len() > 1
        && parts.iter().any(|part| part.kind == Kind::Name)
        && (!parts.iter().any(is_undefined) || symbol.text.starts_with(|c: char| !c.is_uppercase()))
}

/// Splits a word into its names and other capitals, and the words between them.
fn at_names<'a>(symbol: Symbol<'a>, defined: &Defined<'_>) -> Vec<Symbol<'a>> {
    if symbol.kind != Kind::Word {
        return vec![symbol];
    }
    let mut parts = Vec::new();
    let mut start = 0;
    while let Some(first) = symbol.text[start..].chars().next() {
        let rest = &symbol.text[start..];
        let part = match defined.at_start(rest, |rest| !rest.starts_with(PRIMES)) {
            Some(length) => symbol.part(Kind::Name, start, length),
            None if first.is_uppercase() => symbol.part(
                Kind::Word,
                start,
                rest.len() - rest[first.len_utf8()..].trim_start_matches(PRIMES).len(),
            ),
            None => symbol.part(
                Kind::Word,
                start,
                rest.find(char::is_uppercase).unwrap_or(rest.len()),
            ),
        };
        start += part.text.len();
        parts.push(part);
    }
    let is_keyword = WORDS.contains(&&*symbol.text.to_lowercase())
        && parts
            .iter()
            .any(|part| part.kind == Kind::Word && part.text.starts_with(char::is_uppercase));
    if is_keyword { vec![symbol] } else { parts }
}
