//! The alternatives of a production or of a group.

use super::symbols::{Kind, Symbol};
use crate::handwritten::means_empty;
use crate::sources::{FileId, Location};

pub struct Sequence<'a> {
    pub symbols: Vec<Symbol<'a>>,
    pub place: Location,
}

/// Splits symbols at the bars that stand in no group. They start at the offset `start`.
pub fn sequences<'a>(body: &[Symbol<'a>], start: usize) -> Vec<Sequence<'a>> {
    let empty = |at: usize| Sequence {
        symbols: Vec::new(),
        place: FileId::MAIN.at(at..at),
    };
    let mut sequences = Vec::new();
    let mut open = empty(start);
    let mut depth = 0;
    for &symbol in body {
        depth += depth_change(symbol);
        if symbol.kind == Kind::Bar && depth == 0 {
            sequences.push(std::mem::replace(&mut open, empty(symbol.place.end)));
        } else {
            open.symbols.push(symbol);
            open.place = open.symbols[0].place.to(symbol.place);
        }
    }
    sequences.push(open);
    for Sequence { symbols, .. } in &mut sequences {
        if is_sign_for_empty(symbols) {
            symbols.clear();
        }
    }
    sequences
}

fn is_sign_for_empty(symbols: &[Symbol<'_>]) -> bool {
    let is_bare = |symbol: &Symbol<'_>| matches!(symbol.kind, Kind::Word | Kind::Signs);
    symbols.iter().all(is_bare)
        && match symbols {
            [only] => means_empty(only.text.trim_start_matches(['\\', '%'])),
            [first, last] => first.touches(last) && [first.text, last.text] == ["\\", "e"],
            _ => false,
        }
}

fn depth_change(symbol: Symbol<'_>) -> isize {
    match symbol.kind {
        Kind::Open(_) => 1,
        Kind::Close => -1,
        _ => 0,
    }
}

/// How many symbols the first item has: one, or a group with its brackets.
pub fn item_length(symbols: &[Symbol<'_>]) -> usize {
    let mut depth = 0;
    let last = symbols.iter().position(|&symbol| {
        depth += depth_change(symbol);
        depth == 0
    });
    last.map_or(symbols.len(), |last| last + 1)
}

impl Sequence<'_> {
    fn is_dots(&self) -> bool {
        let is_dots = |symbol: &Symbol<'_>| {
            symbol.kind != Kind::Quoted && symbol.text.chars().all(|c| ".…⋯·".contains(c))
        };
        self.symbols.iter().all(is_dots)
            && !matches!(self.symbols[..], [] | [Symbol { text: ".", .. }])
    }
}

/// If this alternative is the dots of `a | b | … | z`, the characters from the one before it up to the one after it.
pub fn between(sequences: &[Sequence<'_>], position: usize) -> Option<std::ops::Range<char>> {
    let character = |position: usize| match &sequences.get(position)?.symbols[..] {
        [only] if only.kind != Kind::Name => only
            .text
            .parse()
            .ok()
            .filter(|c: &char| c.is_alphanumeric()),
        _ => None,
    };
    let first = character(position.checked_sub(1)?)?;
    let last = character(position + 1)?;
    (sequences[position].is_dots() && first < last).then_some(first..last)
}
