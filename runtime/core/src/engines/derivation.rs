//! A parse as a list of events, in the order of a bottom-up walk of the grammar as written.

use crate::lexer::Lexeme;

use crate::tables::{Grammar, ProductionId};
use alloc::vec::Vec;

/// How a leaf got into a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The lexer found the token in the input.
    Read,
    /// Recovery made the token up. Its span is empty.
    Missing,
    /// Recovery passed over this text. Only recovery has such leaves, and no derivation.
    Skipped,
    /// The token is the element `error`, and stands for text that recovery gave up on.
    GivenUp,
}

/// A token of a parse, or text that recovery skipped.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub lexeme: Lexeme,
    pub origin: Origin,
}

impl From<Lexeme> for Leaf {
    fn from(lexeme: Lexeme) -> Self {
        Self {
            lexeme,
            origin: Origin::Read,
        }
    }
}

/// One step of a bottom-up walk over a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The walk passes the next leaf.
    Leaf,
    /// The last symbols become one phrase of this production.
    Reduce(ProductionId),
}

/// Replaces each reduction that stands for several of the grammar as written.
fn as_written(grammar: &Grammar, events: Vec<Event>) -> Vec<Event> {
    let rules = &grammar.rules;
    let mut written = Vec::with_capacity(events.len());
    for event in events {
        match event {
            Event::Reduce(id) if rules.production(id).stands_for.len > 0 => {
                let parts = rules.stood_for.slice(rules.production(id).stands_for);
                written.extend(parts.iter().map(Event::Reduce));
            }
            _ => written.push(event),
        }
    }
    written
}

/// One tree of one input. The last event is the start rule's reduction.
pub struct Derivation {
    pub(crate) grammar: &'static Grammar,
    pub leaves: Vec<Leaf>,
    pub events: Vec<Event>,
}

impl Derivation {
    /// Turns the events of the grammar as it is parsed into those of the grammar as written.
    pub(crate) fn new(
        grammar: &'static Grammar,
        leaves: Vec<Leaf>,
        mut events: Vec<Event>,
    ) -> Self {
        if !grammar.rules.stood_for.is_empty() {
            events = as_written(grammar, events);
        }
        let mut derivation = Self {
            grammar,
            leaves,
            events,
        };
        if grammar.rules.rules.iter().any(|rule| rule.token.is_some()) {
            derivation.respell_soft_tokens();
        }
        derivation
    }

    /// Makes each phrase of a soft token's helper one leaf of the written token, under the helper's first production.
    fn respell_soft_tokens(&mut self) {
        let rules = &self.grammar.rules;
        let mut read = core::mem::take(&mut self.leaves).into_iter();
        for event in core::mem::take(&mut self.events) {
            let Event::Reduce(id) = event else {
                self.leaves.extend(read.next());
                self.events.push(event);
                continue;
            };
            let production = rules.production(id);
            let rule = rules.rule(production.rule);
            let Some(token) = rule.token else {
                self.events.push(event);
                continue;
            };
            // A part that is soft itself has become one leaf already.
            let first = self.leaves.len() - production.symbols.len as usize;
            let last = self.leaves[self.leaves.len() - 1].lexeme;
            // The parts' events go, with the reductions that lie between them.
            while self.leaves.len() > first + 1 {
                if self.events.pop() == Some(Event::Leaf) {
                    self.leaves.pop();
                }
            }
            while self.events.pop().is_some_and(|event| event != Event::Leaf) {}
            let joined = &mut self.leaves[first].lexeme;
            joined.token = token;
            joined.span.end = last.span.end;
            joined.after = last.after;
            let written = ProductionId(rule.productions.first);
            self.events.extend([Event::Leaf, Event::Reduce(written)]);
        }
    }
}
