//! The body of a lexer rule as a regular expression with names in it.

use crate::antlr::ast::{Count, Suffix};
use crate::antlr::chars::CharSet;
use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    Literal {
        text: String,
        ignores_case: bool,
    },
    Set(CharSet),
    Name(String),
    EndOfInput,
    /// A lookahead. Its item has no names.
    Ahead {
        holds_if_present: bool,
        item: Box<Piece>,
    },
    Sequence(Vec<Piece>),
    Choice(Vec<Piece>),
    Repeat(Box<Piece>, Suffix),
}

impl Piece {
    pub const EMPTY: Self = Self::Sequence(Vec::new());
    pub const NOTHING: Self = Self::Choice(Vec::new());

    /// A literal, which ignores case only if it has letters.
    pub fn literal(text: String, ignores_case: bool) -> Self {
        let ignores_case = ignores_case && text.to_lowercase() != text.to_uppercase();
        Self::Literal { text, ignores_case }
    }

    pub fn set(set: CharSet) -> Self {
        match set.only_char() {
            Some(c) => Self::literal(c.into(), false),
            None if set.is_empty() => Self::NOTHING,
            None => Self::Set(set),
        }
    }

    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Sequence(inner) => flat.extend(inner),
                _ if part == Self::NOTHING => return part,
                _ => flat.push(part),
            }
        }
        <[Self; 1]>::try_from(flat).map_or_else(Self::Sequence, |[only]| only)
    }

    /// A choice. An empty last side makes an option, and ranges that stand side by side make one set.
    pub fn choice(sides: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for side in sides {
            match side {
                Self::Choice(inner) => flat.extend(inner),
                _ => flat.push(side),
            }
        }
        if flat.len() > 1 && flat.last() == Some(&Self::EMPTY) {
            flat.pop();
            return Self::choice(flat).repeated(Count::Optional);
        }
        let is_list = |side: &Self| matches!(side, Self::Set(_)) || flat.len() > 3;
        if flat.iter().any(is_list)
            && let Some(set) = union(&flat)
        {
            return Self::set(set);
        }
        <[Self; 1]>::try_from(flat).map_or_else(Self::Choice, |[only]| only)
    }

    pub fn ahead(self, holds_if_present: bool) -> Self {
        Self::Ahead {
            holds_if_present,
            item: Box::new(self),
        }
    }

    pub fn repeated(self, count: Count) -> Self {
        self.with_suffix(Suffix {
            count,
            is_lazy: false,
        })
    }

    pub fn with_suffix(self, suffix: Suffix) -> Self {
        match self {
            _ if self == Self::NOTHING && suffix.count != Count::OneOrMore => Self::EMPTY,
            _ if self == Self::NOTHING || self == Self::EMPTY => self,
            _ => Self::Repeat(Box::new(self), suffix),
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(item, _) => std::slice::from_ref(item),
            Self::Literal { .. }
            | Self::Set(_)
            | Self::Name(_)
            | Self::EndOfInput
            | Self::Ahead { .. } => &[],
        }
    }

    /// The parts of a sequence, or else the piece itself.
    pub fn as_sequence(&self) -> &[Self] {
        match self {
            Self::Sequence(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The sides of a choice, or else the piece itself.
    pub fn as_choice(&self) -> &[Self] {
        match self {
            Self::Choice(sides) => sides,
            _ => std::slice::from_ref(self),
        }
    }

    /// The piece with each of its parts changed.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Sequence(parts) => Self::sequence(parts.iter().map(change)),
            Self::Choice(sides) => Self::choice(sides.iter().map(change)),
            Self::Repeat(item, suffix) => change(item).with_suffix(*suffix),
            _ => self.clone(),
        }
    }

    /// The piece with each name that `meaning` knows replaced.
    pub fn replace(&self, meaning: &dyn Fn(&str) -> Option<Self>) -> Self {
        match self {
            Self::Name(name) => meaning(name).unwrap_or_else(|| self.clone()),
            _ => self.map(|part| part.replace(meaning)),
        }
    }

    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Name(name) => vec![name],
            _ => self.parts().iter().flat_map(Self::names).collect(),
        }
    }

    pub fn is_name(&self, wanted: &str) -> bool {
        matches!(self, Self::Name(name) if name == wanted)
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.any(&|part| part.is_name(name))
    }

    /// The set, if it is one character.
    pub fn as_set(&self) -> Option<CharSet> {
        match self {
            Self::Set(set) => Some(set.clone()),
            Self::Literal { text, ignores_case } if text.chars().count() == 1 => {
                let set = CharSet::of_char(text.chars().next()?);
                Some(if *ignores_case {
                    set.in_any_case()
                } else {
                    set
                })
            }
            _ => None,
        }
    }
}

/// The union of pieces that are each one listed character, or `None` if one is not.
pub fn union(pieces: &[Piece]) -> Option<CharSet> {
    let mut all = CharSet::default();
    for piece in pieces {
        all.extend(piece.as_set().filter(|set| !set.is_negated)?.members);
    }
    Some(all)
}

/// Each lexer rule's body, by its name.
pub type Bodies = HashMap<String, Piece>;

/// Parts of one token with all its names written out. The compiler takes no more.
const MAX_PARTS: usize = 20_000;

/// Names and brackets inside each other in one token.
const MAX_DEPTH: usize = 100;

/// The piece with all its names written out. `None` if that is too large, as it is if a rule contains itself.
pub fn written_out(piece: &Piece, bodies: &Bodies) -> Option<Piece> {
    fn go(piece: &Piece, bodies: &Bodies, depth: usize, parts: &mut usize) -> Piece {
        *parts += if depth > MAX_DEPTH { MAX_PARTS } else { 1 };
        match piece {
            _ if *parts > MAX_PARTS => Piece::EMPTY,
            Piece::Name(name) => bodies
                .get(name)
                .map_or(Piece::NOTHING, |body| go(body, bodies, depth + 1, parts)),
            _ => piece.map(|part| go(part, bodies, depth + 1, parts)),
        }
    }
    let mut parts = 0;
    let whole = go(piece, bodies, 0, &mut parts);
    (parts <= MAX_PARTS).then_some(whole)
}
