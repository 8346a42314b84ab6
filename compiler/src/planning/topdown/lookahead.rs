//! Proves that a few tokens settle a choice: LL(k), for one choice at a time.
//!
//! It follows all options side by side over each series of tokens that two of them share.

use super::network::{Branch, Node, NodeId, PhraseId};
use super::stepper::{Position, Stack, Stepper};
use super::viable::Functions;
use crate::base::limits::{
    MAX_ASSUMED_CALLERS, MAX_FOLLOW_LAST_WORK, MAX_LOOKAHEAD, MAX_LOOKAHEAD_WORK,
};
use crate::base::util::{CollectVec, Id, Map, PushAll, Set};
use crate::model::grammar::{TokenId, TokenSet};

/// One way in which an option of the choice can go on.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Reading {
    option: usize,
    at: Position,
    /// The calls that it has returned from, from the choice's function outwards. Its rivals must agree on these.
    callers: Vec<NodeId>,
}

impl Reading {
    fn moved(&self, at: Position) -> Self {
        Self { at, ..self.clone() }
    }
}

/// The readings after each token that can come next.
type ByToken = Map<TokenId, Vec<Reading>>;

struct Proof<'a> {
    functions: &'a Functions<'a>,
    stepper: Stepper<'a>,
    work: usize,
    max_work: usize,
    /// The end of the first function counts as the end of the input.
    stays_inside: bool,
}

impl Functions<'_> {
    /// How many tokens always settle the choice at `node`, if that is at most [`MAX_LOOKAHEAD`].
    pub fn lookahead(&self, node: NodeId) -> Option<usize> {
        let choice = self.network.choice(node)?;
        let mut proof = Proof::new(self, MAX_LOOKAHEAD_WORK);
        let start = |(option, branch): (usize, &Branch)| proof.start(option, branch.next);
        let readings = choice.options.iter().enumerate().map(start).collect_vec();
        let mut by_token = proof.successors(readings)?;
        // The last option stops the phrase, which it may not do before an operator that belongs to it.
        for token in choice.owned.iter() {
            let readings = by_token.get_or_default(token);
            readings.retain(|each| each.option + 1 < choice.options.len());
        }
        proof.tokens_needed(&by_token, 1)
    }

    /// The tokens by which a whole phrase can grow into a longer one, as far as short phrases show.
    pub fn follow_last(&self, phrase: PhraseId) -> TokenSet {
        let mut proof = Proof::new(self, MAX_FOLLOW_LAST_WORK);
        proof.stays_inside = true;
        let mut tokens = TokenSet::default();
        let mut sets = Set::default();
        sets.insert(vec![proof.start(0, self.network.bodies[phrase].entry)]);
        let mut done = 0;
        while let Some(by_token) = sets.get(done).and_then(|set| proof.successors(set.clone())) {
            let ends = by_token.get(&TokenId::END).map_or(&[][..], Vec::as_slice);
            for (&token, readings) in by_token.iter().filter(|it| *it.0 != TokenId::END) {
                let can_end = |end: &Reading| !proof.stepper.refused(end.at).contains(token);
                if ends.iter().any(can_end) {
                    tokens.insert(token);
                }
                sets.insert(readings.clone());
            }
            done += 1;
        }
        tokens
    }
}

impl<'a> Proof<'a> {
    fn new(functions: &'a Functions<'a>, max_work: usize) -> Self {
        Self {
            functions,
            stepper: Stepper::new(functions),
            work: 0,
            max_work,
            stays_inside: false,
        }
    }

    fn start(&mut self, option: usize, node: NodeId) -> Reading {
        Reading {
            option,
            at: self.stepper.start(node),
            callers: Vec::new(),
        }
    }

    /// The most tokens that any text needs until one option is left. `by_token` has the readings after token number `read`.
    fn tokens_needed(&mut self, by_token: &ByToken, read: usize) -> Option<usize> {
        let mut needed = read;
        // Many tokens, such as all operators of one level, lead to the same readings.
        let mut tried = Set::default();
        for (&token, readings) in by_token.iter() {
            let rivals = self.rivals(readings);
            if rivals.is_empty() {
                continue;
            } else if read == MAX_LOOKAHEAD || token.is_end() {
                return None;
            } else if tried.insert(rivals.clone()) {
                let next = self.successors(rivals)?;
                needed = needed.max(self.tokens_needed(&next, read + 1)?);
            }
        }
        Some(needed)
    }

    /// The readings for which another option is possible under the same callers.
    fn rivals(&mut self, readings: &[Reading]) -> Vec<Reading> {
        let mut contexts = Set::default();
        contexts.extend(readings.iter().map(|each| (each.option, &each.callers)));
        self.work += readings.len() * contexts.len() / 16;
        let has_rival = |one: &&Reading| {
            contexts.iter().any(|&(option, callers)| {
                option != one.option && callers.iter().zip(&one.callers).all(|(a, b)| a == b)
            })
        };
        readings.iter().filter(has_rival).cloned().collect_vec()
    }

    /// The readings after one more token. `None` once the work is used up.
    fn successors(&mut self, mut pending: Vec<Reading>) -> Option<ByToken> {
        let mut seen = Set::default();
        let mut by_token = ByToken::default();
        while let Some(mut reading) = pending.pop() {
            self.work += 1;
            if self.work > self.max_work {
                return None;
            } else if !seen.insert(reading.clone()) {
                continue;
            }
            let at = reading.at;
            match self.functions.network.nodes[at.node] {
                Node::Token(token, _) if self.stepper.refused(at).contains(token) => {}
                Node::Token(token, _) => {
                    reading.at = self.stepper.pass(at);
                    by_token.get_or_default(token).push(reading);
                }
                Node::Reduce(..) => pending.push(reading.moved(self.stepper.pass(at))),
                Node::Call(callee, _) => {
                    pending.push(reading.moved(self.stepper.enter(at, callee)))
                }
                Node::Choice(ref choice) => {
                    let open = (choice.options.iter()).filter(|it| self.stepper.allows(at, it));
                    pending.push_all(open.map(|option| reading.moved(at.at(option.next))));
                }
                Node::Return => self.leave(reading, &mut pending, &mut by_token),
            }
        }
        Some(by_token)
    }

    /// Returns from a call that the reading has opened, or else to every caller and to the end of the input.
    fn leave(&mut self, reading: Reading, pending: &mut Vec<Reading>, by_token: &mut ByToken) {
        let Stack::Bottom(function) = self.stepper.stacks[reading.at.stack] else {
            return pending.extend(self.stepper.leave(reading.at).map(|at| reading.moved(at)));
        };
        let grammar = self.functions.grammar;
        if self.stays_inside {
            by_token.get_or_default(TokenId::END).push(reading.clone());
        } else if function.index() < grammar.starts.len() {
            for end in grammar
                .ends()
                .without(self.stepper.refused(reading.at))
                .iter()
            {
                by_token.get_or_default(end).push(reading.clone());
            }
        }
        for &call in self.functions.calls[function]
            .iter()
            .filter(|_| !self.stays_inside)
        {
            let mut called = reading.moved(self.stepper.called_at(reading.at, call));
            called.at = self.stepper.leave(called.at).unwrap_or(called.at);
            if called.callers.len() < MAX_ASSUMED_CALLERS {
                called.callers.push(call);
            }
            pending.push(called);
        }
    }
}
