//! How a piece can start, also one that contains itself.

use super::piece::{Bodies, Piece};
use crate::antlr::ast::Count;

/// Names that are followed to see how a rule can start.
const MAX_DEPTH: usize = 16;

/// Whether a match can start with the text, or be it.
pub fn can_start_with(piece: &Piece, text: &str, bodies: &Bodies) -> bool {
    fits(piece, &Vec::from_iter(text.chars().map(Some)), bodies)
}

/// Whether a match can start with the text, and be longer.
pub fn can_exceed(piece: &Piece, text: &str, bodies: &Bodies) -> bool {
    fits(
        piece,
        &Vec::from_iter(text.chars().map(Some).chain([None])),
        bodies,
    )
}

fn fits(piece: &Piece, text: &[Option<char>], bodies: &Bodies) -> bool {
    let mut matching = Matching {
        text,
        bodies,
        steps: 0,
    };
    matching.ends(piece, vec![0], 0).contains(&text.len())
}

struct Matching<'a> {
    /// The characters, where `None` stands for any.
    text: &'a [Option<char>],
    bodies: &'a Bodies,
    steps: usize,
}

/// Pieces that are tried on one opener. After that, the answer is that it may match.
const MAX_STEPS: usize = 10_000;

impl Matching<'_> {
    /// The positions at which a match from one of `starts` can end. One that has used up the text stays at its end.
    fn ends(&mut self, piece: &Piece, starts: Vec<usize>, depth: usize) -> Vec<usize> {
        let end = self.text.len();
        self.steps += 1;
        if starts.is_empty() {
            return starts;
        } else if starts.contains(&end) || depth > MAX_DEPTH || self.steps > MAX_STEPS {
            return vec![end];
        }
        let mut ends: Vec<usize> = match piece {
            Piece::Literal { text, ignores_case } => {
                let is_same = |(a, b): (char, &Option<char>)| {
                    b.is_none_or(|b| a == b || *ignores_case && a.eq_ignore_ascii_case(&b))
                };
                let fitting = starts
                    .iter()
                    .filter(|&&at| text.chars().zip(&self.text[at..]).all(is_same));
                fitting
                    .map(|at| end.min(at + text.chars().count()))
                    .collect()
            }
            Piece::Set(set) => starts
                .iter()
                .filter(|&&at| self.text[at].is_none_or(|c| set.contains(c)))
                .map(|at| at + 1)
                .collect(),
            Piece::Name(name) => self.ends(&self.bodies[name], starts, depth + 1),
            Piece::EndOfInput => Vec::new(),
            Piece::Ahead { .. } => starts,
            Piece::Sequence(parts) => parts
                .iter()
                .fold(starts, |starts, part| self.ends(part, starts, depth)),
            Piece::Choice(sides) => sides
                .iter()
                .flat_map(|side| self.ends(side, starts.clone(), depth))
                .collect(),
            Piece::Repeat(item, suffix) => {
                let mut all = if suffix.count == Count::OneOrMore {
                    Vec::new()
                } else {
                    starts.clone()
                };
                let mut latest = starts;
                for _ in 0..if suffix.count == Count::Optional {
                    1
                } else {
                    end
                } {
                    latest = self.ends(item, latest, depth);
                    all.extend(&latest);
                }
                all
            }
        };
        ends.sort_unstable();
        ends.dedup();
        ends
    }
}
