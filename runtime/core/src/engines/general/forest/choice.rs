//! The tree that a parse gives, and whether the grammar's marks allow it to choose.

use super::ambiguity::Ambiguity;
use super::order::InDoubt;
use super::packed::Packed;
use crate::engines::derivation::Event;
use crate::tables::{Grammar, RuleId};
use alloc::vec::Vec;

pub(crate) struct Chosen {
    pub events: Vec<Event>,
    /// Two readings between which no order decides.
    pub ambiguity: Option<Ambiguity>,
}

impl Packed {
    /// Whether the first tree is another than that of the first families.
    pub(super) fn is_ordered(&self, grammar: &Grammar) -> bool {
        self.is_ambiguous && grammar.rules.rules.iter().any(|rule| rule.ordered)
    }

    pub fn first_tree(&self, grammar: &Grammar) -> Chosen {
        if !self.is_ordered(grammar) {
            return Chosen {
                events: self.events(|_| 0),
                ambiguity: self.smallest_ambiguity(&|_| true),
            };
        }
        let cut = self.is_cyclic.then(|| self.without_loops(grammar));
        let finite = cut.as_ref().unwrap_or(self);
        let first = finite.descend(grammar, InDoubt::First);
        let ambiguity = match first.doubt {
            Some(position) => {
                let second = finite.descend(grammar, InDoubt::Second);
                Ambiguity::between(grammar, [&first.events, &second.events], position)
            }
            None if self.is_cyclic => unordered_loop(grammar, &first.events).and_then(|found| {
                self.smallest_ambiguity(&|rule| empty_loop(grammar, rule) == Some(found))
            }),
            None => None,
        };
        Chosen {
            events: first.events,
            ambiguity,
        }
    }
}

fn empty_loop(grammar: &Grammar, rule: RuleId) -> Option<u32> {
    grammar.rules.rule(rule).empty_loop
}

/// A loop that the tree touches, and that has a rule which is not ordered.
fn unordered_loop(grammar: &Grammar, events: &[Event]) -> Option<u32> {
    let rules = grammar.rules.rules.iter();
    let unordered: Vec<u32> = rules
        .filter(|rule| !rule.ordered)
        .filter_map(|rule| rule.empty_loop)
        .collect();
    events.iter().find_map(|&event| match event {
        Event::Reduce(production) => empty_loop(grammar, grammar.rules.production(production).rule)
            .filter(|found| unordered.contains(found)),
        Event::Leaf => None,
    })
}
