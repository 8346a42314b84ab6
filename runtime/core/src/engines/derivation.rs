//! A parse as a list of events, in the order of a bottom-up walk of the grammar as written.

use crate::lexer::Lexeme;
use crate::source::BufferedToken;
use crate::tables::{Grammar, ProductionId, TokenId};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Read,
    /// Recovery made the token up. Its span is empty.
    Missing,
    /// Recovery passed over this text. It is no symbol of any production.
    Skipped,
    /// The element `error`, for text that recovery gave up on.
    GivenUp,
}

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

/// The leaves that recovery has not skipped.
pub(crate) fn symbols_of(leaves: &[Leaf]) -> impl DoubleEndedIterator<Item = &Leaf> {
    leaves.iter().filter(|leaf| leaf.origin != Origin::Skipped)
}

pub(crate) fn tokens_of(leaves: &[Leaf]) -> impl Iterator<Item = TokenId> {
    symbols_of(leaves).map(|leaf| leaf.lexeme.token)
}

/// The leaves that recovery has not skipped, for a stream. There is room for the end of the input.
pub(crate) fn buffered(leaves: &[Leaf]) -> Vec<BufferedToken> {
    let mut tokens = Vec::with_capacity(leaves.len() + 1);
    tokens.extend(symbols_of(leaves).map(|leaf| BufferedToken::from(leaf.lexeme)));
    tokens
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The next leaf.
    Leaf,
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
    /// `events` has none for skipped leaves. Each goes in front of the next token, or at the end into the root.
    pub(crate) fn new(
        grammar: &'static Grammar,
        leaves: Vec<Leaf>,
        mut events: Vec<Event>,
    ) -> Self {
        if !grammar.rules.stood_for.is_empty() {
            events = as_written(grammar, events);
        }
        if leaves.iter().any(|leaf| leaf.origin == Origin::Skipped) {
            let root = events.pop();
            let mut rest = leaves.iter();
            let mut all = Vec::with_capacity(events.len() + leaves.len());
            for event in events {
                if let Event::Leaf = event {
                    all.extend(
                        rest.by_ref()
                            .take_while(|leaf| leaf.origin == Origin::Skipped)
                            .map(|_| Event::Leaf),
                    );
                }
                all.push(event);
            }
            all.extend(rest.map(|_| Event::Leaf).chain(root));
            events = all;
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
            let last = self.leaves[self.leaves.len() - 1];
            let mut first = last;
            let mut parts = production.symbols.len;
            while parts > 0 {
                if self.events.pop() == Some(Event::Leaf) {
                    first = self.leaves.pop().expect("a leaf for each event");
                    parts -= u32::from(first.origin != Origin::Skipped);
                }
            }
            first.lexeme.token = token;
            first.lexeme.span.end = last.lexeme.span.end;
            first.lexeme.after = last.lexeme.after;
            self.leaves.push(first);
            let written = ProductionId(rule.productions.first);
            self.events.extend([Event::Leaf, Event::Reduce(written)]);
        }
    }
}
