//! Finds the brackets in a token that contains itself: at each level an opener, a repeat and a closer.

use super::lexeme::Lexeme;
use super::piece::{Bodies, Piece, written_out};
use super::starts::can_start_with;
use crate::antlr::ast::Count;
use std::collections::HashSet;

/// Names that are written out to find the brackets of one token. Real ones take five or ten.
const MAX_NAMES: usize = 100;

pub struct Level {
    pub opener: Piece,
    pub closer: Piece,
    /// The text of the opener.
    pub opening: String,
    /// The items of one character.
    pub characters: Piece,
    /// The longer items, such as strings and comments.
    pub phrases: Vec<Piece>,
    /// The levels that can stand directly inside, by their positions.
    pub inner: Vec<usize>,
}

struct Search<'a> {
    bodies: &'a Bodies,
    recursive: &'a HashSet<String>,
    /// The sequence of each level that has been met.
    found: Vec<Vec<Piece>>,
    names: usize,
}

/// The levels of a token, the outermost first. `recursive` has the rules that lead to a recursion.
pub fn levels(lexeme: &Lexeme, bodies: &Bodies, recursive: &HashSet<String>) -> Option<Vec<Level>> {
    let mut search = Search {
        bodies,
        recursive,
        found: Vec::new(),
        names: 0,
    };
    search.position(&lexeme.body)?;
    let mut levels = Vec::new();
    while let Some(parts) = search.found.get(levels.len()).cloned() {
        levels.push(search.level(&parts)?);
    }
    Some(levels)
}

/// The text of a piece that has just one.
pub fn literal(piece: &Piece, bodies: &Bodies) -> Option<String> {
    let whole = written_out(piece, bodies)?;
    let text = |part: &Piece| match part {
        Piece::Literal {
            text,
            ignores_case: false,
        } => Some(text.clone()),
        _ => None,
    };
    whole.as_sequence().iter().map(text).collect()
}

impl Search<'_> {
    fn is_recursive(&self, piece: &Piece) -> bool {
        piece
            .names()
            .into_iter()
            .any(|name| self.recursive.contains(name))
    }

    /// The piece with the body in the place of each recursive name among its `parts`, until none is left there.
    fn opened(&mut self, piece: &Piece, parts: fn(&Piece) -> &[Piece]) -> Option<Vec<Piece>> {
        let mut opened = Vec::new();
        let mut pending = Vec::from_iter(parts(piece).iter().rev());
        while let Some(part) = pending.pop() {
            match part {
                Piece::Name(name) if self.recursive.contains(name) => {
                    self.names += 1;
                    let body = Some(&self.bodies[name]).filter(|_| self.names <= MAX_NAMES)?;
                    pending.extend(parts(body).iter().rev());
                }
                _ => opened.push(part.clone()),
            }
        }
        Some(opened)
    }

    fn position(&mut self, level: &Piece) -> Option<usize> {
        let parts = self.opened(level, Piece::as_sequence)?;
        let known = self.found.iter().position(|found| *found == parts);
        self.found.extend(known.is_none().then_some(parts));
        Some(known.unwrap_or(self.found.len() - 1))
    }

    fn level(&mut self, parts: &[Piece]) -> Option<Level> {
        let middle = parts.iter().position(|part| self.is_recursive(part))?;
        let Piece::Repeat(item, suffix) = &parts[middle] else {
            return None;
        };
        let opener = Piece::sequence(parts[..middle].to_vec());
        let closer = Piece::sequence(parts[middle + 1..].to_vec());
        let opening = literal(&opener, self.bodies).filter(|text| !text.is_empty())?;
        let closing =
            literal(&closer, self.bodies).filter(|text| !text.is_empty() && *text != opening)?;

        let (mut characters, mut phrases, mut inner) = (Vec::new(), Vec::new(), Vec::new());
        for side in self.opened(item, Piece::as_choice)? {
            // Inside the repeat, a run of characters is just those characters.
            let once = match &side {
                Piece::Repeat(item, own) if !own.is_lazy && !suffix.is_lazy => item,
                _ => &side,
            };
            if self.is_recursive(&side) {
                inner.push(self.position(&side)?);
            } else if written_out(once, self.bodies)?
                .as_choice()
                .iter()
                .all(|side| side.as_set().is_some())
            {
                characters.push(once.clone());
            } else {
                phrases.push(side);
            }
        }
        // Without a lazy repeat, text that can pass over a closer does so.
        let passing = phrases
            .iter()
            .chain(characters.iter().filter(|_| !suffix.is_lazy));
        let passing = Piece::choice(passing.cloned()).repeated(Count::OneOrMore);
        let stops = !can_start_with(&passing, &closing, self.bodies);
        (stops && suffix.count == Count::ZeroOrMore).then(|| Level {
            opener,
            closer,
            opening,
            characters: Piece::choice(characters),
            phrases,
            inner,
        })
    }
}
