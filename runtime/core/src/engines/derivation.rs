//! A parse as a list of events, in the order of a bottom-up walk of the grammar as written.

use crate::error::Error;
use crate::lexer::Lexeme;
use crate::tables::{Grammar, Kind, ProductionId};
use crate::tree::{Tree, TreeBuilder};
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
        if grammar.rules.stood_for.len() > 0 {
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
        Self {
            grammar,
            leaves,
            events,
        }
    }

    pub(crate) fn tree<'input, K>(
        &self,
        input: &'input str,
        kinds: &'static [K],
    ) -> Result<Tree<'input, K>, Error> {
        self.nodes().finish(input, self.grammar, kinds)
    }

    fn nodes(&self) -> TreeBuilder {
        let rules = &self.grammar.rules;
        let mut nodes = TreeBuilder::default();
        let mut marks = Vec::new();
        let mut leaves = self.leaves.iter();
        for (position, &event) in self.events.iter().enumerate() {
            match event {
                Event::Leaf => {
                    let Leaf { lexeme, origin } = *leaves.next().expect("an event for each leaf");
                    if origin != Origin::Skipped {
                        marks.push(nodes.mark());
                    }
                    let kind = if origin == Origin::Skipped {
                        Kind::ERROR
                    } else {
                        rules.token(lexeme.token).kind
                    };
                    nodes.token(kind, lexeme.span, origin == Origin::Missing);
                }
                Event::Reduce(production) => {
                    let production = rules.production(production);
                    let first = marks.len() - production.symbols.len as usize;
                    let is_root = position + 1 == self.events.len();
                    let mark = if is_root {
                        0
                    } else {
                        marks.get(first).copied().unwrap_or(nodes.mark())
                    };
                    marks.truncate(first);
                    marks.push(mark);
                    if let Some(kind) = rules.rule(production.rule).kind {
                        nodes.rule(kind, mark);
                    }
                }
            }
        }
        nodes
    }
}
