//! What people write in both EBNF and BNF, though neither has it.

pub mod weights;

use crate::model::{Declaration, Term};
use crate::sources::{FileId, Location, Sources, listed};
use std::collections::HashSet;

/// The arrows, with those of LaTeX, and of the Symbol font as a PDF gives them.
pub const ARROWS: [&str; 21] = [
    "::=",
    ":: =",
    ": :=",
    ": : =",
    "∷=",
    "⩴",
    "-->",
    "->",
    "–>",
    "—>",
    "−>",
    "−→",
    "→",
    "⟶",
    "➔",
    "➝",
    "➞",
    "\u{F0AE}",
    "\u{F0E0}",
    "\\rightarrow",
    "\\to",
];

/// Arrows that are more often tokens, and so count only in a file that has none of [`ARROWS`].
pub const RARE_ARROWS: [&str; 7] = ["==>", "=>", "⇒", "⟹", ":=", "=", ":"];

/// Characters with no width, which nobody who pastes them means as tokens.
pub const INVISIBLE: [char; 5] = ['\u{AD}', '\u{200B}', '\u{200E}', '\u{2060}', '\u{FEFF}'];

pub const PRIMES: [char; 4] = ['\'', '’', '′', '″'];

/// The words for the empty text. A PDF gives several for an epsilon.
const EMPTY: [&str; 21] = [
    "Є",
    "Ɛ",
    "ε",
    "ϵ",
    "ɛ",
    "є",
    "𝜀",
    "𝜖",
    "∊",
    "∈",
    "\u{F065}",
    "λ",
    "Λ",
    "𝜆",
    "eps",
    "epsilon",
    "varepsilon",
    "lambda",
    "empty",
    "Epsilon",
    "EPSILON",
];

/// The end of the input, as flex writes it.
pub const END_OF_LEX: &str = "<<EOF>>";

/// Characters in a name. A search for its end stops there.
pub const MAX_NAME: usize = 200;

/// Brackets inside each other. The readers recurse on them, and the compiler takes 64 with those that the import adds.
pub const MAX_BRACKETS: usize = 40;

/// A line that is at least this wide may have been broken only to fit the page.
const WRAPPED_COLUMNS: usize = 64;

/// Comments inside each other. The limit keeps many that are left open from each reading the whole file.
const MAX_COMMENT_DEPTH: i32 = 3;

/// The names that one warning lists.
const MAX_LISTED_NAMES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    const ALL: [Self; 3] = [Self::Round, Self::Square, Self::Curly];

    pub fn opener(self) -> &'static str {
        match self {
            Self::Round => "(",
            Self::Square => "[",
            Self::Curly => "{",
        }
    }

    pub fn closer(self) -> &'static str {
        match self {
            Self::Round => ")",
            Self::Square => "]",
            Self::Curly => "}",
        }
    }

    pub fn opened_by(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|each| each.opener() == text)
    }

    pub fn closed_by(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|each| each.closer() == text)
    }

    /// What it is in EBNF.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Round => "a group",
            Self::Square => "an option",
            Self::Curly => "a repeat",
        }
    }
}

pub fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn means_empty(word: &str) -> bool {
    EMPTY.contains(&word)
}

/// Whether a word with no rule is the end of the input.
pub fn means_end(word: &str) -> bool {
    let letters = word.replace(['_', '-', ' '], "").to_ascii_lowercase();
    matches!(&*letters, "eof" | "endoffile" | "endofinput") || matches!(word, "EOI" | END_OF_LEX)
}

/// Whether a quoted text is one that EBNF forces its author to quote, so that it says nothing about the other tokens.
pub fn is_notation(text: &str) -> bool {
    text.chars().all(|c| "()[]{}|*+?<>".contains(c))
}

/// Whether the inside of a bracket has a range such as `a-z`. In a name, a word stands on each side of a hyphen.
pub fn has_range(inside: &str) -> bool {
    let is_range = |three: &[u8]| {
        let kinds = [
            u8::is_ascii_digit,
            u8::is_ascii_lowercase,
            u8::is_ascii_uppercase,
        ];
        three[1] == b'-'
            && three[0] < three[2]
            && kinds.iter().any(|is| is(&three[0]) && is(&three[2]))
    };
    let is_in_name = |part: &str| part.len() > 2 && part.chars().all(|c| c.is_ascii_lowercase());
    let is_name = inside
        .split(['-', ' '])
        .filter(|part| is_in_name(part))
        .count()
        > 1;
    !is_name && inside.as_bytes().windows(3).any(is_range)
}

/// The length of the comment in `/* */` that the text starts with. As in C, the first `*/` ends it, unless those inside
/// it pair up with a later one that ends its line.
pub fn slash_comment_length(text: &str) -> Option<usize> {
    let first_end = text.strip_prefix("/*")?.find("*/")? + 4;
    let mut depth = 1;
    let mut at = 2;
    while (1..=MAX_COMMENT_DEPTH).contains(&depth) {
        let step = match text.as_bytes().get(at..at + 2) {
            Some(b"/*") => 1,
            Some(b"*/") => -1,
            Some(_) => 0,
            None => return Some(first_end),
        };
        depth += step;
        at += if step == 0 { 1 } else { 2 };
    }
    let ends_line = text[at..]
        .trim_start_matches(' ')
        .chars()
        .next()
        .is_none_or(|c| c == '\n');
    let is_nested = depth == 0
        && ends_line
        && text[..at - 2]
            .trim_end_matches('*')
            .ends_with(char::is_whitespace);
    Some(if is_nested { at } else { first_end })
}

/// Warns of short lines that go on with an alternative, since many people give each alternative a line and no bar.
pub fn warn_of_lines_without_bars(declarations: &[Declaration], sources: &mut Sources) {
    let text = sources.text(FileId::MAIN);
    let is_written = |each: &&Declaration| !each.place.is_made_up();
    for declaration in declarations.iter().filter(is_written) {
        // Whoever ends each rule with a sign does not count on its lines.
        if text[declaration.place.end..].trim_start().starts_with(';')
            || text[..declaration.place.end].ends_with([';', '.'])
        {
            continue;
        }
        let pairs = declaration
            .alternatives
            .iter()
            .flat_map(|each| each.terms.windows(2));
        for place in pairs.filter_map(|pair| after_early_break(&text, &pair[0], &pair[1])) {
            let message = "this line is read as going on with the last: put `|` before it if it is an alternative of its own";
            sources.warn_once(place, message);
        }
    }
}

/// The place of `next`, if nothing but the end of a short line parts it from `last`.
fn after_early_break(text: &str, last: &Term, next: &Term) -> Option<Location> {
    let (before, after) = text
        .get(last.place.end..next.place.start)?
        .split_once('\n')?;
    let is_open = before.contains(['(', '[', '{', ',']) || after.contains([')', ']', '}', ',']);
    let line = text[..last.place.end].chars().rev().take(WRAPPED_COLUMNS);
    let is_short = line.take_while(|&c| c != '\n').count() < WRAPPED_COLUMNS;
    (is_short && !is_open && !last.place.is_made_up()).then_some(next.place)
}

/// A use of a name in capitals that has no rule, such as `BEGIN` or `LPAREN`.
pub struct BareKeyword {
    pub text: String,
    pub place: Location,
}

pub fn warn_of_keywords(keywords: &[BareKeyword], sources: &mut Sources) {
    let mut seen = HashSet::new();
    let distinct = keywords.iter().filter(|each| seen.insert(&each.text));
    let names = listed(
        &Vec::from_iter(distinct.map(|each| format!("`{}`", each.text))),
        MAX_LISTED_NAMES,
    );
    if let Some(first) = keywords.first() {
        let message = format!(
            "a name in capitals with no rule stands for its own letters: {names}\n\
             quote each that is a keyword, and give the others a rule"
        );
        sources.warn(first.place, message);
    }
}
