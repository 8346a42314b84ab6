//! Splits a production's text into names, quoted tokens, words and signs.

use super::lines::{BARS, bracketed_name};
use crate::extended::Count;
use crate::handwritten::weights::{Position, Weights};
use crate::handwritten::{Bracket, END_OF_LEX, MAX_NAME, PRIMES, has_range, is_in_word, means_end};
use crate::reading::inside;
use crate::sources::{FileId, Location};
use std::collections::HashMap;

/// Signs that never join others, so that `:=` is one token and `);` is two.
const SEPARATE_SIGNS: &str = "()[]{},;'\"`$#";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Bar,
    /// The name of a rule, or any name in angle brackets.
    Name,
    /// A token in quotes. The symbol's text is without them.
    Quoted,
    Word,
    Signs,
    /// A class of characters, with its brackets.
    Class,
    /// What may be a weight, such as `[0.7]`.
    Weight,
    /// A bracket that is notation and no token. Each has its partner.
    Open(Bracket),
    Close,
    /// A `?`, `*`, `+` or count that is notation and no token.
    Suffix,
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub place: Location,
}

impl Symbol<'_> {
    pub fn touches(&self, next: &Self) -> bool {
        self.place.end == next.place.start
    }

    /// The symbol that some bytes of this one make.
    pub fn part(self, kind: Kind, start: usize, length: usize) -> Self {
        let first = self.place.start + start;
        Self {
            kind,
            text: &self.text[start..start + length],
            place: FileId::MAIN.at(first..first + length),
        }
    }
}

/// The names that have a rule, each as it is first written.
pub struct Defined<'a> {
    by_key: HashMap<String, &'a str>,
    /// The length of the longest name, in characters.
    longest: usize,
    has_brackets: bool,
}

impl<'a> Defined<'a> {
    pub fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut defined = Self {
            by_key: HashMap::new(),
            longest: 0,
            has_brackets: false,
        };
        for name in names {
            defined.by_key.entry(key(name)).or_insert(name);
            defined.longest = defined.longest.max(name.chars().count());
            defined.has_brackets |= bracketed_name(name).is_some();
        }
        defined
    }

    pub fn get(&self, written: &str) -> Option<&'a str> {
        self.by_key.get(&key(written)).copied()
    }

    /// The rule that has this name with angle brackets if it is written without, or the other way round.
    pub fn in_other_spelling(&self, written: &str) -> Option<&'a str> {
        match bracketed_name(written) {
            Some(_) => self.get(inside(written)),
            None => self.get(&format!("<{written}>")),
        }
    }

    /// The name of a rule that the text starts with, in angle brackets that the rule itself does not have.
    fn in_brackets<'t>(&self, text: &'t str) -> Option<&'t str> {
        bracketed_name(text)
            .filter(|name| self.in_other_spelling(name).is_some() || means_end(inside(name)))
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.by_key.values().copied()
    }

    /// The length of the longest plain name that `text` starts with, of those before a text that `can_follow`.
    pub fn at_start(&self, text: &str, can_follow: impl Fn(&str) -> bool) -> Option<usize> {
        let ends = text
            .char_indices()
            .take(self.longest + 1)
            .map(|(at, c)| at + c.len_utf8());
        ends.filter(|&end| can_follow(&text[end..]) && self.get(&text[..end]).is_some())
            .last()
    }

    /// The name in angle brackets that the text starts with. `< a >` is three tokens, unless `<a>` has a rule.
    fn bracketed<'t>(&self, text: &'t str) -> Option<&'t str> {
        let name = bracketed_name(text).filter(|_| self.has_brackets)?;
        let is_spaced = name.chars().nth(1).is_some_and(char::is_whitespace);
        (!is_spaced || self.get(name).is_some()).then_some(name)
    }
}

/// The name with one spelling for all brackets, primes and blanks.
pub fn key(name: &str) -> String {
    let plain = name.replace('″', "''").replace(PRIMES, "'");
    match bracketed_name(&plain) {
        Some(whole) if whole == plain => format!(
            "<{}>",
            inside(whole)
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
        ),
        _ => plain,
    }
}

/// Splits a body into symbols. With `quotes_bars`, `‘|’` is a token, and without it, two quotes that are alternatives.
pub fn symbols<'a>(
    file: &'a str,
    body: Location,
    defined: &Defined<'_>,
    weights: Weights,
    quotes_bars: bool,
) -> Vec<Symbol<'a>> {
    let mut symbols = Vec::new();
    let mut rest = file[body.start..body.end].trim_start();
    while !rest.is_empty() {
        let start = body.end - rest.len();
        let last = symbols
            .last()
            .filter(|last: &&Symbol<'_>| last.kind != Kind::Bar);
        let (kind, length) = of_ebnf(rest, start, last, defined, weights)
            .unwrap_or_else(|| first_symbol(rest, defined, quotes_bars));
        let (text, after) = rest.split_at(length);
        symbols.push(Symbol {
            kind,
            text: if kind == Kind::Quoted {
                inside(text)
            } else {
                text
            },
            place: FileId::MAIN.at(start..start + length),
        });
        rest = after.trim_start();
    }
    symbols
}

/// The symbol at the offset `start`, if it is one that only its place after `last` tells from some tokens: `a[i-j]` has no
/// class, and `List<T>` no name in brackets.
fn of_ebnf(
    text: &str,
    start: usize,
    last: Option<&Symbol<'_>>,
    defined: &Defined<'_>,
    weights: Weights,
) -> Option<(Kind, usize)> {
    let touched = last.filter(|last| last.place.end == start);
    let is_apart = touched.is_none_or(|last| {
        matches!(last.kind, Kind::Signs | Kind::Class) || last.text.ends_with('>')
    });
    let position = last.map_or(Position::First, |_| Position::AfterItem);
    if let Some(length) = weights.length(text, position).filter(|_| touched.is_none()) {
        Some((Kind::Weight, length))
    } else if let Some(count) = touched.and(Count::braces_at(text)) {
        Some((Kind::Suffix, count.len()))
    } else if let Some(class) = class(text, defined).filter(|_| is_apart) {
        Some((Kind::Class, class.len()))
    } else {
        let name = defined.in_brackets(text).filter(|_| is_apart)?;
        Some((Kind::Name, name.len()))
    }
}

/// The class that the text starts with. It has a range such as `a-z`.
fn class<'t>(text: &'t str, defined: &Defined<'_>) -> Option<&'t str> {
    let mut chars = text.strip_prefix('[')?.char_indices().take(MAX_NAME);
    let (length, last) = chars.find(|&(_, c)| "[]<".contains(c) || c.is_whitespace())?;
    let members = &text[1..1 + length];
    (last == ']' && has_range(members) && defined.get(members).is_none())
        .then(|| &text[..length + 2])
}

fn first_symbol(text: &str, defined: &Defined<'_>, quotes_bars: bool) -> (Kind, usize) {
    let first = text.chars().next().unwrap_or_default();
    let is_in_name = |c| is_in_word(c) || PRIMES.contains(&c);
    let joins =
        |c: char| c.is_ascii_punctuation() && !SEPARATE_SIGNS.contains(c) && c != '|' && c != '_';
    if text.starts_with(END_OF_LEX) {
        (Kind::Word, END_OF_LEX.len())
    } else if text.starts_with("||") {
        (Kind::Signs, 2)
    } else if BARS.contains(&first) {
        (Kind::Bar, first.len_utf8())
    } else if let Some(name) = defined.bracketed(text) {
        (Kind::Name, name.len())
    } else if let Some(quoted) = quoted(text, defined, quotes_bars) {
        (Kind::Quoted, quoted.len())
    } else if is_in_word(first) {
        let word = text.find(|c| !is_in_name(c)).unwrap_or(text.len());
        defined
            .at_start(text, |rest| !rest.starts_with(is_in_name))
            .map_or((Kind::Word, word), |length| (Kind::Name, length))
    } else if let Some(word) = text.strip_prefix(['\\', '%']).filter(|word| {
        ["empty", "epsilon", "varepsilon", "lambda", "prec "]
            .iter()
            .any(|known| word.starts_with(known))
    }) {
        (
            Kind::Word,
            1 + word.find(|c| !is_in_word(c)).unwrap_or(word.len()),
        )
    } else if joins(first) {
        let mut later = text.char_indices().skip(1);
        let end = later.find(|&(at, c)| !joins(c) || defined.bracketed(&text[at..]).is_some());
        (Kind::Signs, end.map_or(text.len(), |(at, _)| at))
    } else {
        (Kind::Signs, first.len_utf8())
    }
}

/// The quoted token that the text starts with. A quote stands for itself unless another closes it, around what can be
/// one token.
fn quoted<'t>(text: &'t str, defined: &Defined<'_>, quotes_bars: bool) -> Option<&'t str> {
    /// Characters between the quotes.
    const MAX_QUOTED: usize = 100;
    let closers = match text.chars().next()? {
        '"' => "\"",
        '\'' => "'",
        '“' | '”' | '„' => "”“",
        '‘' | '’' => "’‘",
        '`' => "`'",
        _ => return None,
    };
    let later = text.char_indices().skip(1).take(MAX_QUOTED);
    let mut ends = later
        .take_while(|&(_, c)| c != '\n')
        .filter(|&(_, c)| closers.contains(c));
    let first = ends.next()?;
    // In `"\" x` the backslash is the text, and in `"\""` it escapes a quote.
    let is_escaped = |&(at, closer): &(usize, char)| {
        let goes_on = text[at + closer.len_utf8()..]
            .starts_with(|c: char| !c.is_whitespace() && !BARS.contains(&c));
        goes_on && text[..at].replace("\\\\", "").ends_with('\\')
    };
    let (at, closer) = [first]
        .into_iter()
        .chain(ends)
        .find(|end| !is_escaped(end))
        .unwrap_or(first);
    let quoted = &text[..at + closer.len_utf8()];
    let token = inside(quoted);
    let has_name = token.char_indices().any(|(at, _)| {
        defined
            .bracketed(&token[at..])
            .is_some_and(|name| defined.get(name).is_some())
    });
    let is_split = token.contains(BARS)
        && (!quotes_bars && text.starts_with(['‘', '’', '`']) || token.contains(' '));
    let is_around_name = token.trim() != token
        && token
            .split_whitespace()
            .any(|word| defined.get(word).is_some());
    (!has_name && !is_split && !is_around_name).then_some(quoted)
}
