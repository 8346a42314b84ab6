//! Runs the predictive table over tokens that are known to fit, this time with its reductions.

use crate::engines::derivation::{Event, Leaf, Origin};
use crate::tables::{Arm, Grammar, StartId, Take, TokenId};
use alloc::vec::Vec;

pub(super) struct Replay<'a> {
    grammar: &'static Grammar,
    leaves: &'a [Leaf],
    /// One for each leaf that is not skipped, and one for each reduction.
    pub events: Vec<Event>,
    /// The first event of each symbol that is not reduced yet.
    starts: Vec<usize>,
}

impl<'a> Replay<'a> {
    /// `then` is the token after the leaves, if it is known.
    pub fn new(
        grammar: &'static Grammar,
        start: StartId,
        leaves: &'a [Leaf],
        then: Option<TokenId>,
    ) -> Self {
        let mut replay = Self {
            grammar,
            leaves,
            events: Vec::with_capacity(leaves.len() * 3),
            starts: Vec::new(),
        };
        let read = leaves.iter().filter(|leaf| leaf.origin != Origin::Skipped);
        replay.run(start, read.map(|leaf| leaf.lexeme.token).chain(then));
        replay
    }

    /// Goes on until the start rule ends or the tokens run out.
    fn run(&mut self, start: StartId, mut tokens: impl Iterator<Item = TokenId>) -> Option<()> {
        let automaton = &self.grammar.automaton;
        let mut calls = Vec::new();
        let mut place = self.grammar.start(start).entry;
        let mut next = tokens.next();
        loop {
            let arm = match place {
                Some(state) => {
                    let id = automaton.choose(state, next?)?;
                    let arm = automaton.arm(id);
                    if let Take::Call | Take::TailCall = arm.take {
                        calls.push(id);
                        place = Some(arm.callee);
                        continue;
                    }
                    arm
                }
                None => automaton.arm(calls.pop()?),
            };
            if arm.take == Take::Token {
                next = tokens.next();
            }
            self.finish(arm);
            place = arm.next;
        }
    }

    /// A reduction that was put off goes in front of the symbols that were read meanwhile.
    #[inline]
    fn finish(&mut self, arm: Arm) {
        if arm.take == Take::Token {
            self.starts.push(self.events.len());
            self.events.push(Event::Leaf);
        }
        for reduction in self.grammar.automaton.reductions(arm).iter() {
            let len = self
                .grammar
                .rules
                .production(reduction.production)
                .symbols
                .len as usize;
            let end = self.starts.len() - reduction.behind as usize;
            let at = self.starts.get(end).copied().unwrap_or(self.events.len());
            if reduction.behind == 0 {
                self.events.push(Event::Reduce(reduction.production));
                self.starts.resize(end + 1 - len, at);
                continue;
            }
            self.events.insert(at, Event::Reduce(reduction.production));
            self.starts[end..].iter_mut().for_each(|start| *start += 1);
            match len {
                0 => self.starts.insert(end, at),
                _ => drop(self.starts.drain(end + 1 - len..end)),
            }
        }
    }

    /// The first leaf of each symbol that is not reduced yet.
    pub fn first_leaves(&self) -> Vec<usize> {
        let mut read = (0..self.leaves.len())
            .filter(|&leaf| self.leaves[leaf].origin != Origin::Skipped)
            .peekable();
        let mut passed = 0;
        let first_leaf = |&start: &usize| {
            self.events[passed..start]
                .iter()
                .filter(|event| matches!(event, Event::Leaf))
                .for_each(|_| _ = read.next());
            passed = start;
            read.peek().copied().unwrap_or(self.leaves.len())
        };
        self.starts.iter().map(first_leaf).collect()
    }
}
