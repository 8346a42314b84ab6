//! A piece in leftmost's notation. Only a regex can say that a repeat is lazy, so names are written out inside one.

use super::piece::{Bodies, Piece, written_out};
use crate::antlr::ast::Count;
use crate::antlr::chars::{CharSet, in_regex};
use crate::model::{Alternative, Term};
use crate::sources::Location;

/// A longer set is spelt as several, and no regexes are joined beyond it.
const MAX_REGEX_COLUMNS: usize = 80;

pub struct Spelling<'a> {
    pub bodies: &'a Bodies,
    /// The name in the output for a rule that a piece names.
    pub name_of: &'a dyn Fn(&str) -> String,
}

pub fn never(place: Location) -> Term {
    Term::regex(CharSet::default().regex(), place)
}

impl Spelling<'_> {
    /// The piece as alternatives. Each side has its own place, if `side_places` still fits them.
    pub fn alternatives(
        &self,
        piece: &Piece,
        place: Location,
        side_places: &[Location],
    ) -> Vec<Alternative> {
        let sides = piece.as_choice();
        if sides.is_empty() {
            return vec![never(place).into()];
        }
        let all = side_places
            .iter()
            .copied()
            .reduce(Location::to)
            .unwrap_or(place);
        let alternative = |(position, side): (usize, &Piece)| {
            let place = if sides.len() == side_places.len() {
                side_places[position]
            } else {
                all
            };
            let runs = side
                .as_sequence()
                .chunk_by(|a, b| is_plain_regex(a) && is_plain_regex(b));
            let terms = runs.flat_map(|run| self.run(run, place));
            Alternative {
                place,
                ..Alternative::new(terms.collect())
            }
        };
        sides.iter().enumerate().map(alternative).collect()
    }

    /// The terms for a run of parts. Sets that stand side by side make one regex.
    fn run(&self, parts: &[Piece], place: Location) -> Vec<Term> {
        let joined = (parts.len() > 1).then(|| parts.iter().map(regex).collect::<String>());
        match joined.filter(|joined| joined.len() <= MAX_REGEX_COLUMNS) {
            Some(joined) => vec![Term::regex(joined, place)],
            None => parts.iter().map(|part| self.term(part, place)).collect(),
        }
    }

    fn term(&self, piece: &Piece, place: Location) -> Term {
        match piece {
            Piece::Literal { text, ignores_case } => Term::literal(text, *ignores_case, place),
            Piece::Name(name) => Term::name((self.name_of)(name), place),
            Piece::Ahead {
                holds_if_present,
                item,
            } => self.term(item, place).guard(*holds_if_present),
            Piece::Sequence(_) | Piece::Choice(_) => {
                Term::group(self.alternatives(piece, place, &[]), place)
            }
            Piece::Repeat(item, suffix) if !suffix.is_lazy && !is_plain_regex(piece) => {
                let item = self.term(item, place);
                match suffix.count {
                    Count::Optional => item.optional(),
                    count => item.repeated(count == Count::ZeroOrMore),
                }
            }
            Piece::Set(set) if !is_plain_regex(piece) => {
                let parts = set.split(MAX_REGEX_COLUMNS).into_iter();
                Term::group(
                    parts
                        .map(|part| Term::regex(part.regex(), place).into())
                        .collect(),
                    place,
                )
            }
            Piece::Repeat(..) | Piece::Set(_) | Piece::EndOfInput => Term::regex(
                regex(&written_out(piece, self.bodies).unwrap_or(Piece::NOTHING)),
                place,
            ),
        }
    }
}

/// Whether the piece is a short set, or a greedy repeat of one.
fn is_plain_regex(piece: &Piece) -> bool {
    let is_short =
        |piece: &Piece| matches!(piece, Piece::Set(set) if set.split(MAX_REGEX_COLUMNS).len() == 1);
    match piece {
        Piece::Repeat(item, suffix) => !suffix.is_lazy && is_short(item),
        _ => is_short(piece),
    }
}

fn regex(piece: &Piece) -> String {
    match piece {
        Piece::Literal { text, ignores_case } => {
            let one = |c: char| {
                let set = CharSet::of_char(c).in_any_case();
                if *ignores_case && set.only_char().is_none() {
                    set.regex()
                } else {
                    in_regex(c, r"\.+*?()|[]{}^$")
                }
            };
            text.chars().map(one).collect()
        }
        Piece::Set(set) => set.regex(),
        Piece::Sequence(parts) => parts.iter().map(regex).collect(),
        Piece::Choice(sides) if !sides.is_empty() => {
            format!(
                "({})",
                sides.iter().map(regex).collect::<Vec<_>>().join("|")
            )
        }
        Piece::Repeat(item, suffix) => {
            let sign = match suffix.count {
                Count::Optional => '?',
                Count::ZeroOrMore => '*',
                Count::OneOrMore => '+',
            };
            let lazy = if suffix.is_lazy { "?" } else { "" };
            if item.as_set().is_some() || matches!(**item, Piece::Choice(_)) {
                format!("{}{sign}{lazy}", regex(item))
            } else {
                format!("({}){sign}{lazy}", regex(item))
            }
        }
        Piece::EndOfInput => r"\z".to_owned(),
        Piece::Choice(_) | Piece::Name(_) | Piece::Ahead { .. } => CharSet::default().regex(),
    }
}
