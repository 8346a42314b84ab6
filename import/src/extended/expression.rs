//! A grammar in ABNF or EBNF. It is about characters, and knows no tokens.

use crate::sources::{Location, Note};
use leftmost_compiler::base::limits::MAX_COUNT;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

pub struct Definition {
    pub name: String,
    pub body: Expression,
    /// Whether the source says that no blank may stand inside it.
    pub is_terminal: bool,
    pub place: Location,
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: Kind,
    pub place: Location,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Choice(Vec<Expression>),
    Sequence(Vec<Expression>),
    Repeat(Box<Expression>, Count),
    /// The texts of the first that are none of the second.
    Except(Box<[Expression; 2]>),
    Name(String),
    Text {
        text: String,
        ignores_case: bool,
    },
    Class(ClassUnicode),
    /// What the source leaves to prose. It matches this text, until the user fills it in.
    Placeholder(String),
    /// The end of the input.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    pub min: u32,
    pub max: Option<u32>,
}

impl Count {
    pub const OPTIONAL: Self = Self {
        min: 0,
        max: Some(1),
    };
    pub const ANY: Self = Self { min: 0, max: None };
    pub const SOME: Self = Self { min: 1, max: None };

    /// The count of `?`, `*` or `+`.
    pub fn of_suffix(sign: &str) -> Option<Self> {
        match sign {
            "?" => Some(Self::OPTIONAL),
            "*" => Some(Self::ANY),
            "+" => Some(Self::SOME),
            _ => None,
        }
    }

    /// The count such as `{2}`, `{2,}` or `{2,3}` that a text starts with.
    pub fn braces_at(text: &str) -> Option<&str> {
        let inside = text.strip_prefix('{')?;
        let after = inside.trim_start_matches(|c: char| c.is_ascii_digit() || ", \t".contains(c));
        let bounds = &inside[..inside.len() - after.len()];
        let is_count = bounds.contains(|c: char| c.is_ascii_digit())
            && bounds
                .splitn(2, ',')
                .all(|bound| !bound.trim().contains([',', ' ', '\t']));
        (is_count && after.starts_with('}')).then(|| &text[..bounds.len() + 2])
    }

    /// Reads what [`Self::braces_at`] has found.
    pub fn in_braces(written: &str, place: Location) -> Result<Self, Note> {
        let bounds = written.trim_matches(['{', '}']);
        let (min, max) = bounds.split_once(',').unwrap_or((bounds, bounds));
        Self::written(min.trim(), max.trim(), place)
    }

    /// Reads a count from the digits of its bounds. A bound with no digits is open.
    pub fn written(min: &str, max: &str, place: Location) -> Result<Self, Note> {
        let bound = |digits: &str| match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(count @ ..=MAX_COUNT) => Ok(Some(count)),
            _ => Err(Note::new(
                place,
                format!("a count can be at most {MAX_COUNT}: leave a larger one to an action"),
            )),
        };
        let min = bound(min)?.unwrap_or(0);
        match bound(max)? {
            Some(max) if max < min => Err(Note::new(
                place,
                "this repeat's least count is above its greatest",
            )),
            max => Ok(Self { min, max }),
        }
    }
}

impl Definition {
    pub fn new(name: impl Into<String>, body: Expression, place: Location) -> Self {
        Self {
            name: name.into(),
            body,
            is_terminal: false,
            place,
        }
    }

    /// Adds the alternatives of another. If that comes next in the file, its comments stay with them.
    pub fn extend(&mut self, more: Self, is_next: bool) {
        if is_next {
            self.place = self.place.to(more.place);
        }
        let mut alternatives = self.body.alternatives().to_vec();
        alternatives.extend_from_slice(more.body.alternatives());
        self.body.kind = Kind::Choice(alternatives);
    }
}

impl Kind {
    pub fn at(self, place: Location) -> Expression {
        Expression { kind: self, place }
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::Text {
            text: text.into(),
            ignores_case: false,
        }
    }
}

impl Expression {
    pub fn choice(parts: Vec<Self>, place: Location) -> Self {
        <[Self; 1]>::try_from(parts)
            .map_or_else(|parts| Kind::Choice(parts).at(place), |[only]| only)
    }

    pub fn sequence(parts: Vec<Self>, place: Location) -> Self {
        <[Self; 1]>::try_from(parts)
            .map_or_else(|parts| Kind::Sequence(parts).at(place), |[only]| only)
    }

    pub fn repeated(self, count: Count, place: Location) -> Self {
        Kind::Repeat(Box::new(self), count).at(place)
    }

    pub fn except(self, excluded: Self, place: Location) -> Self {
        Kind::Except(Box::new([self, excluded])).at(place)
    }

    /// The character that is all of a text or a class.
    pub fn only_char(&self) -> Option<char> {
        match &self.kind {
            Kind::Text { text, .. } => text.parse().ok(),
            Kind::Class(set) => match set.ranges() {
                [only] if only.len() == 1 => Some(only.start()),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn alternatives(&self) -> &[Self] {
        match &self.kind {
            Kind::Choice(alternatives) => alternatives,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn parts(&self) -> &[Self] {
        match &self.kind {
            Kind::Choice(parts) | Kind::Sequence(parts) => parts,
            Kind::Repeat(item, _) => std::slice::from_ref(item),
            Kind::Except(both) => &both[..],
            Kind::Name(_)
            | Kind::Text { .. }
            | Kind::Class(_)
            | Kind::Placeholder(_)
            | Kind::End => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            Kind::Choice(parts) | Kind::Sequence(parts) => parts,
            Kind::Repeat(item, _) => std::slice::from_mut(item),
            Kind::Except(both) => &mut both[..],
            Kind::Name(_)
            | Kind::Text { .. }
            | Kind::Class(_)
            | Kind::Placeholder(_)
            | Kind::End => &mut [],
        }
    }

    /// This expression and all inside it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts().iter().rev());
            Some(next)
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.descendants().filter_map(|each| match &each.kind {
            Kind::Name(name) => Some(&**name),
            _ => None,
        })
    }

    /// Changes each expression inside this one, and then this one.
    pub fn change(&mut self, change: &mut dyn FnMut(&mut Self)) {
        self.parts_mut()
            .iter_mut()
            .for_each(|part| part.change(change));
        change(self);
    }
}

/// The characters from one code point to another. No text has a surrogate.
pub fn range(first: u32, last: u32, place: Location) -> Result<ClassUnicode, Note> {
    if first > last {
        return Err(Note::new(place, "this range goes backwards"));
    }
    let last = last.min(char::MAX.into());
    let first = (first..=last).find_map(char::from_u32);
    let last = (0..=last).rev().find_map(char::from_u32);
    match first.zip(last) {
        Some((first, last)) => Ok(ClassUnicode::new([ClassUnicodeRange::new(first, last)])),
        None => Err(Note::new(place, "Unicode has no such character")),
    }
}

/// What one character of a text matches. Only ASCII has letter case here.
pub fn class_of(c: char, ignores_case: bool) -> ClassUnicode {
    let cases = match ignores_case {
        true => [c.to_ascii_lowercase(), c.to_ascii_uppercase()],
        false => [c, c],
    };
    ClassUnicode::new(cases.map(|c| ClassUnicodeRange::new(c, c)))
}

/// All characters that are not in the set. `negate` would leave the two beside the surrogates in a set that has both.
pub fn complement(set: &ClassUnicode) -> ClassUnicode {
    let mut others = ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]);
    others.difference(set);
    others
}
