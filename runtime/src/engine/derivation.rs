//! A parse as a list of events, in the order of a bottom-up walk of the grammar as written.

use crate::lexer::Lexeme;
use crate::tables::{Arm, Grammar, Kind, ProductionId, StartId, Take, TokenId};
use crate::tree::TreeBuilder;
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Read,
    /// Recovery made the token up. Its span is empty.
    Missing,
    /// Recovery passed over this text. It is no symbol of any production.
    Skipped,
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub lexeme: Lexeme,
    pub origin: Origin,
}

impl From<Lexeme> for Leaf {
    fn from(lexeme: Lexeme) -> Self {
        Self { lexeme, origin: Origin::Read }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The next leaf.
    Leaf,
    Reduce(ProductionId),
}

/// One tree of one input. The last event is the start rule's reduction.
pub struct Derivation {
    pub(crate) grammar: &'static Grammar,
    pub(crate) start: StartId,
    pub(crate) leaves: Vec<Leaf>,
    pub(crate) events: Vec<Event>,
}

impl Derivation {
    /// Runs the automaton over leaves that form a sentence.
    pub(crate) fn replay(grammar: &'static Grammar, start: StartId, leaves: Vec<Leaf>) -> Self {
        let automaton = &grammar.automaton;
        let mut replay = Replay { grammar, events: Vec::with_capacity(leaves.len() * 2), starts: Vec::new() };
        let (mut place, mut calls) = (grammar.start(start).entry, Vec::new());
        let (mut taken, mut next) = (0, next_symbol(&leaves, 0));
        loop {
            let Some(state) = place else {
                let Some(call) = calls.pop() else { break };
                place = replay.finish(automaton.arm(call));
                continue;
            };
            let token = leaves.get(next).map_or(TokenId::END, |leaf| leaf.lexeme.token);
            let id = automaton.choose(state, token).expect("the leaves form a sentence");
            let arm = automaton.arm(id);
            if let Take::Call | Take::TailCall = arm.take {
                calls.push(id);
                place = Some(arm.callee);
                continue;
            }
            if arm.take == Take::Token {
                replay.starts.push(replay.events.len());
                replay.events.extend((taken..=next).map(|_| Event::Leaf));
                (taken, next) = (next + 1, next_symbol(&leaves, next + 1));
            }
            place = replay.finish(arm);
        }
        let mut events = replay.events;
        let root = events.pop();
        events.extend((taken..leaves.len()).map(|_| Event::Leaf).chain(root));
        Self { grammar, start, leaves, events }
    }

    pub(crate) fn nodes(&self) -> TreeBuilder {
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
                    let kind = if origin == Origin::Skipped { Kind::ERROR } else { rules.token(lexeme.token).kind };
                    nodes.token(kind, lexeme.span, origin == Origin::Missing);
                }
                Event::Reduce(production) => {
                    let production = rules.production(production);
                    let first = marks.len() - production.symbols.len as usize;
                    let is_root = position + 1 == self.events.len();
                    let mark = if is_root { 0 } else { marks.get(first).copied().unwrap_or(nodes.mark()) };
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

fn next_symbol(leaves: &[Leaf], from: usize) -> usize {
    from + leaves[from..].iter().take_while(|leaf| leaf.origin == Origin::Skipped).count()
}

struct Replay {
    grammar: &'static Grammar,
    events: Vec<Event>,
    /// The first event of each symbol that is not reduced yet.
    starts: Vec<usize>,
}

impl Replay {
    /// Records the arm's reductions. One that was put off goes in front of the symbols that were read meanwhile.
    #[inline]
    fn finish(&mut self, arm: Arm) -> Option<crate::tables::StateId> {
        for reduction in self.grammar.automaton.reductions(arm).iter() {
            let len = self.grammar.rules.production(reduction.production).symbols.len as usize;
            let end = self.starts.len() - reduction.behind as usize;
            let at = self.starts.get(end).copied().unwrap_or(self.events.len());
            self.events.insert(at, Event::Reduce(reduction.production));
            self.starts[end..].iter_mut().for_each(|start| *start += 1);
            match len {
                0 => self.starts.insert(end, at),
                1 => {}
                _ => drop(self.starts.drain(end + 1 - len..end)),
            }
        }
        arm.next
    }
}
