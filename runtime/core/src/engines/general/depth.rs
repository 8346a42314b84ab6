//! `max_depth` for a parser that makes no calls.

use crate::engines::derivation::{Derivation, Event};
use crate::error::Error;
use alloc::vec::Vec;

/// The deepest phrase inside a symbol.
#[derive(Clone, Copy)]
struct Deepest {
    depth: usize,
    start: usize,
}

/// The error if the tree is deeper than `max_depth`. A phrase lies one deeper than its parent if it stands between two of
/// the parent's symbols, or is an operator's last operand. At either end it may be part of a list, and length is not
/// depth.
pub(super) fn too_deep(derivation: &Derivation, input: &str) -> Option<Error> {
    let limit = derivation.grammar.depth_limit()?;
    let mut leaves = derivation.leaves.iter();
    let mut open = Vec::<Deepest>::new();
    let mut end = 0;
    for &event in &derivation.events {
        let Event::Reduce(production) = event else {
            let span = leaves.next()?.lexeme.span;
            let start = span.start;
            open.push(Deepest { depth: 0, start });
            end = span.end;
            continue;
        };
        let production = derivation.grammar.rules.production(production);
        let len = production.symbols.len as usize;
        let first = open.len() - len;
        let mut deepest = Deepest {
            depth: 1,
            start: open.get(first).map_or(end, |part| part.start),
        };
        for (position, part) in open.drain(first..).enumerate() {
            let is_inside = position > 0 && (position + 1 < len || production.operator.is_some());
            let depth = part.depth + usize::from(is_inside);
            if depth > deepest.depth {
                deepest = Deepest { depth, ..part };
            }
        }
        if deepest.depth > limit {
            return Some(Error::too_deep(input, deepest.start));
        }
        open.push(deepest);
    }
    None
}
