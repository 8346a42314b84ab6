//! A grammar that asks for a byte-order mark. The lexer passes over one at the start of the input, so no rule sees it.

use super::expression::{Count, Expression, Kind};
use super::rules::{DefinitionId, Rules};
use crate::sources::Sources;
use leftmost_compiler::base::util::BitSet;
use std::collections::HashSet;

pub const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// Makes the mark optional where the start rule demands it first.
pub fn make_optional(rules: &mut Rules, start: DefinitionId, sources: &mut Sources) {
    let definitions = rules.definitions.iter();
    let marks = definitions.filter(|each| each.body.only_char() == Some(BYTE_ORDER_MARK));
    let marks: HashSet<String> = marks.map(|each| each.name.clone()).collect();
    let mut seen = BitSet::single(start);
    let mut pending = vec![start];
    while let Some(id) = pending.pop() {
        let mut names = Vec::new();
        at_start(&mut rules.definitions[id].body, &mut |part| {
            if let Some(optional) = with_optional_mark(part, &marks) {
                let message = "a byte-order mark at the start of the input is passed over, so an input without one is taken too";
                sources.warn_once(part.place, message);
                *part = optional;
            } else if let Kind::Name(name) = &part.kind {
                names.push(name.clone());
            }
        });
        let used = rules.uses[id].iter().copied();
        pending.extend(
            used.filter(|&used| names.contains(&rules.definitions[used].name) && seen.insert(used)),
        );
    }
}

/// Visits each name, text and class that has to come first in one of the alternatives.
fn at_start(expression: &mut Expression, visit: &mut dyn FnMut(&mut Expression)) {
    let count = match &expression.kind {
        Kind::Choice(sides) => sides.len(),
        Kind::Sequence(_) | Kind::Except(_) => 1,
        Kind::Repeat(_, count) => usize::from(count.min > 0),
        _ => return visit(expression),
    };
    for part in expression.parts_mut().iter_mut().take(count) {
        at_start(part, visit);
    }
}

fn with_optional_mark(part: &Expression, marks: &HashSet<String>) -> Option<Expression> {
    let place = part.place;
    let optional = |mark: Expression| mark.repeated(Count::OPTIONAL, place);
    match &part.kind {
        Kind::Name(name) => marks.contains(name).then(|| optional(part.clone())),
        _ if part.only_char() == Some(BYTE_ORDER_MARK) => Some(optional(part.clone())),
        Kind::Text { text, .. } => {
            let rest = Kind::text(text.strip_prefix(BYTE_ORDER_MARK)?).at(place);
            let mark = optional(Kind::text(BYTE_ORDER_MARK).at(place));
            Some(Kind::Sequence(vec![mark, rest]).at(place))
        }
        _ => None,
    }
}
