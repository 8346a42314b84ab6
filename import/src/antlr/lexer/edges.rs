//! The empty text, which a token of ANTLR's can match and one of leftmost's cannot.
//!
//! No rule contains itself here, and each can be written out.

use super::piece::{Bodies, Piece};
use crate::antlr::ast::{Count, Suffix};

/// Parts in a row that can all be empty. Without its empty match, the row has half the square of that.
const MAX_OPTIONAL_PARTS: usize = 100;

pub struct Edges<'a> {
    pub bodies: &'a Bodies,
}

impl Edges<'_> {
    pub fn can_be_empty(&self, piece: &Piece) -> bool {
        match piece {
            Piece::Literal { .. } | Piece::Set(_) => false,
            Piece::EndOfInput | Piece::Ahead { .. } => true,
            Piece::Name(name) => self.can_be_empty(&self.bodies[name]),
            Piece::Sequence(parts) => parts.iter().all(|part| self.can_be_empty(part)),
            Piece::Choice(sides) => sides.iter().any(|side| self.can_be_empty(side)),
            Piece::Repeat(item, suffix) => {
                suffix.count != Count::OneOrMore || self.can_be_empty(item)
            }
        }
    }

    /// Whether [`Self::without_empty`] stays small.
    pub fn can_lose_empty(&self, whole: &Piece) -> bool {
        let is_long = |part: &Piece| part.as_sequence().len() > MAX_OPTIONAL_PARTS;
        !(whole.any(&is_long) && self.can_be_empty(whole))
    }

    /// What has to hold for the piece to match the empty text.
    pub fn only_empty(&self, piece: &Piece) -> Piece {
        match piece {
            Piece::Literal { .. } | Piece::Set(_) => Piece::NOTHING,
            Piece::Name(name) => self.only_empty(&self.bodies[name]),
            Piece::Repeat(item, suffix) if suffix.count == Count::OneOrMore => {
                self.only_empty(item)
            }
            Piece::Repeat(..) => Piece::EMPTY,
            Piece::Choice(sides) => {
                let sides = Vec::from_iter(sides.iter().map(|side| self.only_empty(side)));
                if sides.contains(&Piece::EMPTY) {
                    Piece::EMPTY
                } else {
                    Piece::choice(sides)
                }
            }
            _ => piece.map(|part| self.only_empty(part)),
        }
    }

    /// A piece for all that this one matches but the empty text.
    pub fn without_empty(&self, piece: &Piece) -> Piece {
        match piece {
            _ if !self.can_be_empty(piece) => piece.clone(),
            Piece::Name(name) => self.without_empty(&self.bodies[name]),
            Piece::EndOfInput | Piece::Ahead { .. } => Piece::NOTHING,
            Piece::Sequence(parts) => {
                let from = |first: usize| {
                    let rest = parts[first + 1..].iter().cloned();
                    let before = parts[..first].iter().map(|part| self.only_empty(part));
                    Piece::sequence(
                        before
                            .chain([self.without_empty(&parts[first])])
                            .chain(rest),
                    )
                };
                Piece::choice((0..parts.len()).map(from))
            }
            Piece::Repeat(item, suffix) if suffix.count == Count::Optional => {
                self.without_empty(item)
            }
            Piece::Repeat(item, suffix) => self.without_empty(item).with_suffix(Suffix {
                count: Count::OneOrMore,
                ..*suffix
            }),
            _ => piece.map(|side| self.without_empty(side)),
        }
    }
}
