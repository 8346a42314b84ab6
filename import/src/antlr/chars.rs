//! Literals and sets of characters: ANTLR's escapes in, a regex's out.

use super::ast::Word;
use crate::sources::Note;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::str::Chars;

/// A set as its author listed it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet {
    pub members: Vec<Member>,
    pub is_negated: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    Range(char, char),
    /// A Unicode property as a regex spells it, such as `\p{Lu}`.
    Property(String),
}

fn inside(word: &Word) -> Chars<'_> {
    let mut chars = word.text.chars();
    chars.next();
    chars.next_back();
    chars
}

/// The code point of the escape after a backslash.
fn escaped(chars: &mut Chars<'_>, word: &Word) -> Result<u32, Note> {
    let plain = match chars.next().unwrap_or('\\') {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'b' => '\u{8}',
        'f' => '\u{C}',
        'u' => {
            let rest = chars.as_str();
            let split = match rest.strip_prefix('{') {
                Some(braced) => braced.split_once('}'),
                None => rest.split_at_checked(4),
            };
            let (digits, after) = split.unwrap_or_default();
            *chars = after.chars();
            let code = u32::from_str_radix(digits, 16)
                .ok()
                .filter(|&code| code <= u32::from(char::MAX));
            let message = "a `\\u` needs four hexadecimal digits, or a code point in braces";
            return code.ok_or_else(|| Note::new(word.place, message));
        }
        c if c.is_ascii_alphanumeric() => {
            return Err(Note::new(
                word.place,
                format!("ANTLR has no escape `\\{c}`"),
            ));
        }
        c => c,
    };
    Ok(plain.into())
}

fn code_points(literal: &Word) -> Result<Vec<u32>, Note> {
    let mut chars = inside(literal);
    let mut codes: Vec<u32> = Vec::new();
    while let Some(c) = chars.next() {
        let code = if c == '\\' {
            escaped(&mut chars, literal)?
        } else {
            c.into()
        };
        match (codes.last_mut(), code) {
            (Some(high @ 0xD800..0xDC00), 0xDC00..0xE000) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (code - 0xDC00)
            }
            _ => codes.push(code),
        }
    }
    if codes.is_empty() {
        return Err(Note::new(literal.place, "a literal cannot be empty"));
    }
    Ok(codes)
}

/// The text of a literal. `None` if it holds half a surrogate pair, which no text does.
pub fn literal_text(literal: &Word) -> Result<Option<String>, Note> {
    Ok(code_points(literal)?
        .into_iter()
        .map(char::from_u32)
        .collect())
}

impl CharSet {
    pub const ANY: Self = Self {
        members: Vec::new(),
        is_negated: true,
    };

    pub fn of_char(c: char) -> Self {
        Self {
            members: vec![Member::Range(c, c)],
            is_negated: false,
        }
    }

    /// Reads a range such as `'a'..'z'`.
    pub fn of_range(first: &Word, last: &Word) -> Result<Self, Note> {
        let mut set = Self::default();
        let place = first.place.to(last.place);
        match (&code_points(first)?[..], &code_points(last)?[..]) {
            (&[first], &[last]) if first <= last => set.add(first, last),
            ([_], [_]) => return Err(Note::new(place, BACKWARDS)),
            _ => return Err(Note::new(place, "each end of a range is one character")),
        }
        Ok(set)
    }

    /// Reads a set such as `[a-z\p{Lu}]`.
    pub fn of_brackets(word: &Word) -> Result<Self, Note> {
        let mut set = Self::default();
        let mut chars = inside(word);
        let code = |c: char, chars: &mut Chars<'_>| {
            if c == '\\' {
                escaped(chars, word)
            } else {
                Ok(c.into())
            }
        };
        while let Some(c) = chars.next() {
            if c == '\\' && chars.as_str().starts_with(['p', 'P']) {
                set.members.push(property(&mut chars, word)?);
                continue;
            }
            let first = code(c, &mut chars)?;
            let mut last = first;
            let mut ahead = chars.clone();
            if let (Some('-'), Some(end)) = (ahead.next(), ahead.next()) {
                last = code(end, &mut ahead)?;
                chars = ahead;
            }
            if last < first {
                return Err(Note::new(word.place, BACKWARDS));
            }
            set.add(first, last);
        }
        Ok(set)
    }

    /// Adds a range of code points, without the surrogates.
    fn add(&mut self, first: u32, last: u32) {
        let first = char::from_u32(first).unwrap_or('\u{E000}');
        let last = char::from_u32(last).unwrap_or('\u{D7FF}');
        self.members
            .extend((first <= last).then_some(Member::Range(first, last)));
    }

    /// The set with both cases of its letters. As in ANTLR, a range gets its other case only if both ends have one,
    /// equally far apart.
    pub fn in_any_case(mut self) -> Self {
        for member in self.members.clone() {
            let Member::Range(first, last) = member else {
                continue;
            };
            let lower = [first, last].map(|c| only(c.to_lowercase()).unwrap_or(c));
            let upper = [first, last].map(|c| only(c.to_uppercase()).unwrap_or(c));
            let length = |[first, last]: [char; 2]| u32::from(last).checked_sub(first.into());
            let is_mixed = (lower[0] == first) != (lower[1] == last);
            if !is_mixed && length(lower) == length(upper) && length(lower).is_some() {
                self.extend([lower, upper].map(|[first, last]| Member::Range(first, last)));
            }
        }
        self
    }

    pub fn extend(&mut self, members: impl IntoIterator<Item = Member>) {
        for member in members {
            if !self.members.contains(&member) {
                self.members.push(member);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && !self.is_negated
    }

    pub fn only_char(&self) -> Option<char> {
        match self.members[..] {
            [Member::Range(first, last)] if first == last && !self.is_negated => Some(first),
            _ => None,
        }
    }

    pub fn contains(&self, c: char) -> bool {
        let holds = |member: &Member| match member {
            Member::Range(first, last) => (first..=last).contains(&&c),
            Member::Property(regex) => class(regex).is_some_and(|class| {
                class
                    .iter()
                    .any(|range| (range.start()..=range.end()).contains(&c))
            }),
        };
        self.members.iter().any(holds) != self.is_negated
    }

    pub fn to_class(&self) -> ClassUnicode {
        class(&self.regex()).unwrap_or_else(ClassUnicode::empty)
    }

    /// Sets that together are this one, each of about so many columns. A negated one stays whole.
    pub fn split(&self, columns: usize) -> Vec<Self> {
        if self.is_negated || self.regex().chars().count() <= columns {
            return vec![self.clone()];
        }
        let mut parts = Vec::new();
        let mut part = Self::default();
        for member in &self.members {
            part.members.push(member.clone());
            if part.members.len() > 1 && part.regex().chars().count() > columns {
                let members = part.members.split_off(part.members.len() - 1);
                parts.push(std::mem::replace(
                    &mut part,
                    Self {
                        members,
                        is_negated: false,
                    },
                ));
            }
        }
        parts.push(part);
        parts
    }

    pub fn regex(&self) -> String {
        let member = |member: &Member| match member {
            Member::Range(first, last) if first == last => in_set(*first),
            Member::Range(first, last) => format!("{}-{}", in_set(*first), in_set(*last)),
            Member::Property(regex) => regex.clone(),
        };
        let members: String = self.members.iter().map(member).collect();
        match (&self.members[..], self.is_negated) {
            ([], true) => "(?s:.)".to_owned(),
            ([], false) => r"[^\s\S]".to_owned(),
            ([Member::Property(_)], false) => members,
            (_, true) => format!("[^{members}]"),
            (_, false) => format!("[{members}]"),
        }
    }
}

const BACKWARDS: &str = "a range here ends before it starts";

fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

fn class(regex: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(regex).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            let c = only(str::from_utf8(&literal.0).ok()?.chars())?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(c, c)]))
        }
        _ => None,
    }
}

/// Reads a property such as `p{Lu}`, after its backslash.
fn property(chars: &mut Chars<'_>, word: &Word) -> Result<Member, Note> {
    let (head, rest) = chars.as_str().split_once('}').unwrap_or_default();
    *chars = rest.chars();
    let regex = format!("\\{head}}}");
    if head.get(1..2) != Some("{") {
        return Err(Note::new(
            word.place,
            "a `\\p` needs the name of a property, in braces",
        ));
    }
    let regex = emoji_property(head).unwrap_or(regex);
    if class(&regex).is_none() {
        let message =
            format!("leftmost's regexes have no property `{regex}`: list its ranges instead");
        return Err(Note::new(word.place, message));
    }
    Ok(Member::Property(regex))
}

/// The properties that ANTLR adds to Unicode's. `head` is `p{Name` or `P{Name`.
fn emoji_property(head: &str) -> Option<String> {
    let flags_and_keycaps = r"\p{Regional_Indicator}*#0-9\xA9\xAE\x{2122}\x{3030}\x{303D}";
    let members = match &*head.get(2..)?.to_ascii_lowercase() {
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        "emojirk" => flags_and_keycaps.to_owned(),
        "emojinrk" => format!(r"\p{{Emoji}}--[{flags_and_keycaps}]"),
        _ => return None,
    };
    let negation = if head.starts_with('P') { "^" } else { "" };
    Some(format!("[{negation}{members}]"))
}

fn in_set(c: char) -> String {
    in_regex(c, r"\[]^-&~")
}

/// One character as a regex spells it, where those of `special` need a backslash.
pub fn in_regex(c: char, special: &str) -> String {
    match c {
        '\n' => r"\n".to_owned(),
        '\r' => r"\r".to_owned(),
        '\t' => r"\t".to_owned(),
        '\u{C}' => r"\f".to_owned(),
        _ if special.contains(c) => format!("\\{c}"),
        // Letters of other scripts would mostly be the ends of ranges, and may turn the line's direction.
        ' '..='~' | 'À'..='ſ' | 'Α'..='ω' | 'Ё'..='ё' if c.is_ascii() || c.is_alphabetic() => {
            c.to_string()
        }
        _ => format!("\\x{{{:X}}}", u32::from(c)),
    }
}
