//! What a token, a skip or a fragment is made of, with its names resolved.

use crate::base::site::Site;
use crate::input::syntax::{Count, Pattern};
use std::fmt;
use std::rc::Rc;

/// A regular expression in the notation of rules, over literals, regexes and named pieces.
#[derive(Clone, Debug)]
pub enum Piece {
    Pattern(Pattern),
    Named(Rc<Definition>),
    Sequence(Vec<Piece>),
    Choice(Vec<Piece>),
    Optional(Box<Piece>),
    Counted {
        item: Box<Piece>,
        count: Count,
    },
    Repeat {
        item: Box<Piece>,
        separator: Option<Box<Piece>>,
        may_be_empty: bool,
    },
    /// `&item` or `!item`.
    Lookahead {
        holds_if_present: bool,
        item: Box<Piece>,
    },
}

/// A fragment, or a token or skip that is a piece of another.
#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub piece: Piece,
    pub site: Site,
    /// How deep pieces are nested in it, through any names.
    pub depth: usize,
}

impl Piece {
    /// The literal or regex by which a rule can name this piece, if it is just one. Through a name, only a literal
    /// counts.
    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Self::Pattern(pattern) => Some(pattern),
            Self::Named(definition) => {
                let pattern = definition.piece.pattern();
                pattern.filter(|pattern| matches!(pattern, Pattern::Literal { .. }))
            }
            _ => None,
        }
    }

    pub fn depth(&self) -> usize {
        1 + match self {
            Self::Pattern(_) => 0,
            Self::Named(definition) => definition.depth,
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().map(Self::depth).max().unwrap_or(0)
            }
            Self::Optional(item) | Self::Counted { item, .. } | Self::Lookahead { item, .. } => {
                item.depth()
            }
            Self::Repeat {
                item, separator, ..
            } => (item.depth()).max(separator.as_deref().map_or(0, Self::depth)),
        }
    }

    /// Spells the piece, in brackets unless it holds together at least as tightly as `needed`.
    fn spell(&self, needed: Tightness, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let own = match self {
            Self::Choice(_) => Tightness::Choice,
            Self::Sequence(parts) if !parts.is_empty() => Tightness::Sequence,
            Self::Optional(_)
            | Self::Counted { .. }
            | Self::Repeat { .. }
            | Self::Lookahead { .. } => Tightness::Suffix,
            _ => Tightness::Atom,
        };
        if own < needed {
            return write!(f, "({self})");
        }
        let mut join = |parts: &[Piece], joint: &str, needed: Tightness| {
            for (position, part) in parts.iter().enumerate() {
                f.write_str(if position == 0 { "" } else { joint })?;
                part.spell(needed, f)?;
            }
            Ok(())
        };
        match self {
            Self::Pattern(pattern) => write!(f, "{pattern}"),
            Self::Named(definition) => f.write_str(&definition.name),
            Self::Sequence(parts) if parts.is_empty() => f.write_str("()"),
            Self::Sequence(parts) => join(parts, " ", Tightness::Suffix),
            Self::Choice(sides) => join(sides, " | ", Tightness::Sequence),
            Self::Counted { item, count } => {
                item.spell(Tightness::Atom, f)?;
                write!(f, "{count}")
            }
            Self::Lookahead {
                holds_if_present,
                item,
            } => {
                f.write_str(if *holds_if_present { "&" } else { "!" })?;
                item.spell(Tightness::Suffix, f)
            }
            Self::Optional(item) => {
                item.spell(Tightness::Atom, f)?;
                f.write_str("?")
            }
            Self::Repeat {
                item,
                separator,
                may_be_empty,
            } => {
                item.spell(Tightness::Atom, f)?;
                let mark = if *may_be_empty { '*' } else { '+' };
                let Some(separator) = separator else {
                    return write!(f, "{mark}");
                };
                write!(f, " {mark}{mark} ")?;
                separator.spell(Tightness::Atom, f)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tightness {
    Choice,
    Sequence,
    Suffix,
    Atom,
}

impl fmt::Display for Piece {
    /// Writes the piece as the notation spells it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spell(Tightness::Choice, f)
    }
}
