//! Runs the predictive table with its reductions.

use super::steps::Steps;
use super::walk::{Move, Reduce};
use crate::engines::derivation::{Event, Leaf, Origin, tokens_of};
use crate::tables::{Arm, ArmId, Goal, Grammar, ProductionId, StateId, Take, TokenId};
use alloc::{vec, vec::Vec};

/// Where a replay gets its tokens. Any `None` stops it.
pub(crate) trait Feed {
    fn token(&mut self) -> Option<TokenId>;
    /// Moves past the token that `arm` takes.
    fn shift(&mut self, arm: Arm) -> Option<()>;

    fn open_call(&mut self, _: Arm) -> Option<()> {
        Some(())
    }

    fn close_call(&mut self, _: Arm) {}

    /// Hears of each reduction that was not put off.
    fn reduce(&mut self, _: ProductionId) {}

    /// The option to take at a fork. The arms are those of the open calls, innermost last.
    fn choose(&mut self, _: StateId, _: &[ArmId]) -> Option<usize> {
        None
    }
}

/// Tokens that are known to fit.
struct Known<I> {
    next: Option<TokenId>,
    rest: I,
}

impl<I: Iterator<Item = TokenId>> Feed for Known<I> {
    fn token(&mut self) -> Option<TokenId> {
        self.next
    }

    fn shift(&mut self, _: Arm) -> Option<()> {
        self.next = self.rest.next();
        Some(())
    }
}

pub(crate) struct Replay {
    grammar: &'static Grammar,
    /// One for each leaf that is not skipped, and one for each reduction.
    pub events: Vec<Event>,
    /// The first event of each symbol that is not reduced yet.
    starts: Vec<usize>,
}

impl Replay {
    /// For a function that is handed so many symbols. Each counts as a leaf.
    pub fn after_symbols(grammar: &'static Grammar, handed: usize) -> Self {
        Self {
            grammar,
            events: vec![Event::Leaf; handed],
            starts: (0..handed).collect(),
        }
    }

    /// For the leaves of a sentence.
    pub(super) fn of_sentence(goal: Goal, steps: &mut Steps, leaves: &[Leaf]) -> Self {
        let mut replay = Self::after_symbols(goal.grammar, 0);
        replay.events.reserve(leaves.len() * 3);
        let mut tokens = tokens_of(leaves);
        let next = || tokens.next().unwrap_or(TokenId::END);
        steps.follow(goal.entry(), usize::MAX, next, |steps, step, _| {
            for &each in &steps.moves[step.moves.indices()] {
                match each {
                    Move::Leaf => replay.leaf(),
                    Move::Reduce(reduce) => replay.reduce(reduce),
                }
            }
        });
        replay
    }

    /// Goes on until the leaves run out.
    pub fn of_prefix(goal: Goal, leaves: &[Leaf]) -> Self {
        let mut replay = Self::after_symbols(goal.grammar, 0);
        let mut rest = tokens_of(leaves);
        if let Some(entry) = goal.entry() {
            replay.run(
                entry,
                &mut Known {
                    next: rest.next(),
                    rest,
                },
            );
        }
        replay
    }

    /// Runs the function that starts at `entry`. `None` if it does not get to its end.
    pub fn run(&mut self, entry: StateId, feed: &mut impl Feed) -> Option<()> {
        let automaton = &self.grammar.automaton;
        let mut calls = Vec::new();
        let mut state = entry;
        loop {
            let id = match automaton.choose(state, feed.token()?) {
                Some(id) => id,
                None => {
                    ArmId(automaton.fork(state)?.arms.first + feed.choose(state, &calls)? as u32)
                }
            };
            let mut arm = automaton.arm(id);
            match arm.take {
                Take::Nothing => {}
                Take::Token => {
                    feed.shift(arm)?;
                    self.leaf();
                }
                Take::Call | Take::TailCall => {
                    feed.open_call(arm)?;
                    calls.push(id);
                    state = arm.callee;
                    continue;
                }
                Take::Fail => return None,
            }
            state = loop {
                self.finish(arm, feed);
                if let Some(next) = arm.next {
                    break next;
                }
                let Some(call) = calls.pop() else {
                    return Some(());
                };
                arm = automaton.arm(call);
                feed.close_call(arm);
            };
        }
    }

    #[inline(always)]
    fn leaf(&mut self) {
        self.starts.push(self.events.len());
        self.events.push(Event::Leaf);
    }

    #[inline]
    fn finish(&mut self, arm: Arm, feed: &mut impl Feed) {
        for reduction in self.grammar.automaton.reductions(arm).iter() {
            if reduction.behind == 0 {
                feed.reduce(reduction.production);
            }
            self.reduce(Reduce::new(self.grammar, reduction));
        }
    }

    #[inline(always)]
    fn reduce(&mut self, reduce: Reduce) {
        if reduce.behind > 0 || reduce.symbols == 0 {
            return self.insert(reduce);
        }
        self.events.push(Event::Reduce(reduce.production));
        self.starts
            .truncate(self.starts.len() + 1 - reduce.symbols as usize);
    }

    /// A reduction that was put off goes in front of the symbols that were read meanwhile.
    fn insert(&mut self, reduce: Reduce) {
        let end = self.starts.len() - reduce.behind as usize;
        let at = self.starts.get(end).copied().unwrap_or(self.events.len());
        self.events.insert(at, Event::Reduce(reduce.production));
        for start in &mut self.starts[end..] {
            *start += 1;
        }
        match reduce.symbols as usize {
            0 => self.starts.insert(end, at),
            len => drop(self.starts.drain(end + 1 - len..end)),
        }
    }

    /// The first leaf of each symbol that is not reduced yet.
    pub fn first_leaves(&self, leaves: &[Leaf]) -> Vec<usize> {
        let mut read = (0..leaves.len())
            .filter(|&leaf| leaves[leaf].origin != Origin::Skipped)
            .peekable();
        let mut passed = 0;
        let first_leaf = |&start: &usize| {
            self.events[passed..start]
                .iter()
                .filter(|event| matches!(event, Event::Leaf))
                .for_each(|_| _ = read.next());
            passed = start;
            read.peek().copied().unwrap_or(leaves.len())
        };
        self.starts.iter().map(first_leaf).collect()
    }
}
