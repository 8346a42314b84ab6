//! The predictive parser without its reductions: it only knows what can come next.

use crate::error::Expectation;
use crate::tables::{Grammar, StartId, StateId, Take, Text, TokenId};
use alloc::vec::Vec;

/// Why a token was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Unexpected,
    TooDeep,
}

/// Where a function goes on. `None` is its end.
type Place = Option<StateId>;

/// A parser between two tokens.
#[derive(Clone)]
pub struct Recognizer {
    grammar: &'static Grammar,
    max_depth: usize,
    place: Place,
    /// Where each open call returns to.
    callers: Vec<Place>,
    /// The calls that the last probe opened.
    opened: Vec<Place>,
}

/// What taking a token would do.
struct Probe {
    place: Place,
    /// How many callers stay open.
    kept: usize,
    label: Option<Text>,
    too_deep: bool,
}

impl Recognizer {
    pub fn new(grammar: &'static Grammar, start: StartId) -> Self {
        let place = grammar.start(start).entry;
        Self { grammar, max_depth: grammar.max_depth(), place, callers: Vec::new(), opened: Vec::new() }
    }

    pub fn can_take(&mut self, token: TokenId) -> bool {
        self.probe(token).is_some()
    }

    /// Moves past `token`. Nothing changes if it is refused, or if it is the end of the input.
    #[inline]
    pub fn take(&mut self, token: TokenId) -> Result<(), Refusal> {
        let probe = self.probe(token).ok_or(Refusal::Unexpected)?;
        if probe.too_deep {
            return Err(Refusal::TooDeep);
        }
        if token != TokenId::END {
            self.place = probe.place;
            self.callers.truncate(probe.kept);
            self.callers.extend(self.opened.iter().copied());
        }
        Ok(())
    }

    /// Exactly the tokens that can come next.
    pub fn expectation(&mut self) -> Expectation {
        let mut expectation = Expectation::new(self.grammar);
        for token in self.grammar.rules.input_tokens() {
            if let Some(probe) = self.probe(token) {
                expectation.add(token, probe.label);
            }
        }
        expectation
    }

    #[inline]
    fn probe(&mut self, token: TokenId) -> Option<Probe> {
        let automaton = &self.grammar.automaton;
        let mut probe = Probe { place: self.place, kept: self.callers.len(), label: None, too_deep: false };
        self.opened.clear();
        loop {
            let Some(state) = probe.place else {
                probe.place = match self.opened.pop() {
                    Some(caller) => caller,
                    None if probe.kept == 0 => return (token == TokenId::END).then_some(probe),
                    None => {
                        probe.kept -= 1;
                        self.callers[probe.kept]
                    }
                };
                continue;
            };
            let arm = automaton.arm(automaton.choose(state, token)?);
            probe.label = probe.label.or(arm.label);
            match arm.take {
                Take::Nothing => probe.place = arm.next,
                Take::Token => return Some(Probe { place: arm.next, ..probe }),
                Take::Call => {
                    self.opened.push(arm.next);
                    probe.too_deep |= probe.kept + self.opened.len() >= self.max_depth;
                    probe.place = Some(arm.callee);
                }
                Take::TailCall => probe.place = Some(arm.callee),
                Take::Fail => return None,
            }
        }
    }
}
