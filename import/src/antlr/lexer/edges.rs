//! What a token of ANTLR's can match and one of leftmost's cannot: the end of the input, and the empty text.
//!
//! No rule contains itself here, and each can be written out.

use super::piece::{Bodies, Piece, union, written_out};
use crate::antlr::ast::{Count, Suffix};
use crate::antlr::chars::CharSet;

/// Parts in a row that can all be empty. Without its empty match, the row has half the square of that.
const MAX_OPTIONAL_PARTS: usize = 100;

pub struct Edges<'a> {
    pub bodies: &'a Bodies,
}

/// A piece without `EOF`.
pub struct WithoutEnd {
    pub piece: Piece,
    /// Whether some text matched only at the end of the input, and now does not.
    pub loses_text: bool,
}

impl Edges<'_> {
    fn whole(&self, piece: &Piece) -> Piece {
        written_out(piece, self.bodies).unwrap_or(Piece::NOTHING)
    }

    pub fn has_end(&self, piece: &Piece) -> bool {
        self.whole(piece).any(&|part| *part == Piece::EndOfInput)
    }

    /// The piece with `end` for each `EOF`, also in the rules that it names.
    fn with_end_as(&self, piece: &Piece, end: &Piece) -> Piece {
        match piece {
            Piece::EndOfInput => end.clone(),
            Piece::Name(name) if self.has_end(piece) => self.with_end_as(&self.bodies[name], end),
            _ => piece.map(|part| self.with_end_as(part, end)),
        }
    }

    /// Takes each `EOF` out of a piece.
    ///
    /// After a run such as `~[\n]*`, the longest match goes on to the input's end by itself, so there `EOF` is the
    /// empty text. Elsewhere that would match in the middle of the input too, and the part that has it is left out.
    pub fn without_end(&self, piece: &Piece) -> WithoutEnd {
        let mut loses_text = false;
        let piece = self.drop_end(piece, &mut loses_text);
        WithoutEnd { piece, loses_text }
    }

    fn drop_end(&self, piece: &Piece, loses_text: &mut bool) -> Piece {
        match piece {
            _ if !self.has_end(piece) => piece.clone(),
            // On its own it is an empty match, which ANTLR's lexer does not look for.
            Piece::EndOfInput => Piece::NOTHING,
            Piece::Name(name) => self.drop_end(&self.bodies[name], loses_text),
            Piece::Sequence(parts) => {
                let [front @ .., run, last] = &parts[..] else {
                    return piece.clone();
                };
                let ending = self.ending(run, last).filter(|_| {
                    !parts[..parts.len() - 1]
                        .iter()
                        .any(|part| self.has_end(part))
                });
                *loses_text |= ending.is_none();
                match ending {
                    Some(ending) => Piece::sequence(front.iter().cloned().chain([ending])),
                    None => self.with_end_as(piece, &Piece::NOTHING),
                }
            }
            _ => piece.map(|part| self.drop_end(part, loses_text)),
        }
    }

    /// The sequence `run last` without the `EOF` in `last`, if no text is lost by that.
    fn ending(&self, run: &Piece, last: &Piece) -> Option<Piece> {
        let open_ended = self.with_end_as(last, &Piece::EMPTY);
        if ends_with_open_run(&self.whole(run)) {
            return Some(Piece::sequence([run.clone(), open_ended]));
        }
        let Piece::Repeat(
            item,
            Suffix {
                count,
                is_lazy: true,
            },
        ) = run
        else {
            return None;
        };
        let closer = self.whole(&self.with_end_as(last, &Piece::NOTHING));
        let stops = single_chars(&closer).filter(|_| **item == Piece::Set(CharSet::ANY))?;
        let until_stop = Piece::Set(CharSet {
            is_negated: true,
            ..stops
        })
        .repeated(*count);
        Some(Piece::sequence([until_stop, open_ended]))
    }

    pub fn can_be_empty(&self, piece: &Piece) -> bool {
        match piece {
            Piece::Literal { .. } | Piece::Set(_) | Piece::EndOfInput => false,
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

    /// A piece for all that this one matches but the empty text.
    pub fn without_empty(&self, piece: &Piece) -> Piece {
        match piece {
            _ if !self.can_be_empty(piece) => piece.clone(),
            Piece::Name(name) => self.without_empty(&self.bodies[name]),
            Piece::Sequence(parts) => {
                let from = |first: usize| {
                    let rest = parts[first + 1..].iter().cloned();
                    Piece::sequence([self.without_empty(&parts[first])].into_iter().chain(rest))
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

/// Whether it can end with a greedy repeat of all characters but some.
fn ends_with_open_run(piece: &Piece) -> bool {
    match piece {
        Piece::Repeat(
            item,
            Suffix {
                count: Count::Optional,
                ..
            },
        ) => ends_with_open_run(item),
        Piece::Repeat(item, suffix) => {
            !suffix.is_lazy && item.any(&|part| matches!(part, Piece::Set(set) if set.is_negated))
        }
        Piece::Sequence(parts) => parts.last().is_some_and(ends_with_open_run),
        Piece::Choice(sides) => sides.iter().any(ends_with_open_run),
        _ => false,
    }
}

/// The characters that are a whole match of a line end such as `'\r'? '\n'` or `'\r\n' | [\r\n]`.
fn single_chars(piece: &Piece) -> Option<CharSet> {
    let single = |side: &Piece| {
        let mut needed = side.as_sequence().iter().filter(
            |part| !matches!(part, Piece::Repeat(_, suffix) if suffix.count != Count::OneOrMore),
        );
        needed
            .next()
            .filter(|only| only.as_set().is_some() && needed.next().is_none())
            .cloned()
    };
    let singles: Vec<Piece> = piece.as_choice().iter().filter_map(single).collect();
    union(&singles).filter(|set| !set.is_empty())
}
