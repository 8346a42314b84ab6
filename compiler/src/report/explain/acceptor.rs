//! Runs a planned parser at compile time, to learn which sentences it takes.

use crate::base::limits::MAX_LOSS_READINGS;
use crate::base::util::{Interner, Map, Set, ids};
use crate::model::grammar::TokenId;
use crate::planning::automaton::{Automaton, StateId, Take};

ids! {
    StackId;
    SetId;
}

/// A reading between two tokens. No state means a function's end.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Reading {
    state: Option<StateId>,
    stack: Option<StackId>,
}

/// Runs an automaton, with every option of each fork. It works each move out once.
pub(super) struct Acceptor<'a> {
    automaton: &'a Automaton,
    /// Where each call returns to.
    stacks: Interner<StackId, Reading>,
    sets: Interner<SetId, Vec<Reading>>,
    moves: Map<(SetId, TokenId), SetId>,
    /// The readings that it has followed.
    pub work: usize,
}

impl<'a> Acceptor<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        Self {
            automaton,
            stacks: Interner::default(),
            sets: Interner::default(),
            moves: Map::default(),
            work: 0,
        }
    }

    /// The readings before the first token, for the start rule at this position.
    pub fn start(&mut self, start: usize) -> SetId {
        let entry = self.automaton.functions[self.automaton.starts[start]].entry;
        self.sets.intern(vec![Reading {
            state: Some(entry),
            stack: None,
        }])
    }

    /// Whether the tokens are a sentence of that start rule. `None` if there are too many readings to tell.
    pub fn accepts(&mut self, start: usize, tokens: &[TokenId]) -> Option<bool> {
        let start = self.start(start);
        let mut tokens = tokens.iter().chain(&[TokenId::END]);
        let end = tokens.try_fold(start, |set, &token| self.after(set, token))?;
        Some(self.is_alive(end))
    }

    pub fn is_alive(&self, set: SetId) -> bool {
        !self.sets[set].is_empty()
    }

    pub fn after(&mut self, from: SetId, token: TokenId) -> Option<SetId> {
        if let Some(&known) = self.moves.get(&(from, token)) {
            return Some(known);
        }
        let next = self.step(from, token)?;
        self.moves.insert((from, token), next);
        Some(next)
    }

    fn step(&mut self, from: SetId, token: TokenId) -> Option<SetId> {
        let mut readings: Set<Reading> = self.sets[from].iter().copied().collect();
        let mut after = Set::default();
        for position in 0..MAX_LOSS_READINGS {
            self.work += 1;
            let Some(&reading) = readings.get(position) else {
                return Some(self.sets.intern(after.to_vec()));
            };
            let Some(state) = reading.state.map(|state| &self.automaton.states[state]) else {
                readings.extend(reading.stack.map(|stack| self.stacks[stack]));
                after.extend((reading.stack.is_none() && token.is_end()).then_some(reading));
                continue;
            };
            let mut own = state.arms.iter().filter(|arm| arm.tokens.contains(token));
            let first = own.next().or(state.default.map(|arm| &state.arms[arm]));
            for arm in first
                .into_iter()
                .chain(own.filter(|_| state.fork.is_some()))
            {
                let next = Reading {
                    state: arm.next,
                    ..reading
                };
                match &arm.take {
                    Take::Nothing => readings.extend([next]),
                    Take::Token => after.extend(arm.tokens.contains(token).then_some(next)),
                    Take::Call(call) => readings.extend([Reading {
                        state: Some(self.automaton.functions[call.function].entry),
                        stack: arm.next.map(|_| self.stacks.intern(next)).or(reading.stack),
                    }]),
                    Take::Fail => {}
                }
            }
        }
        None
    }
}
