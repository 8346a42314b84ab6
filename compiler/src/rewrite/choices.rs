//! Decides what a state does on each token: call a rule, reduce, or read the token and keep several readings open.

use super::conflict::{Doubt, Obstacle};
use super::frames::{Entry, FrameId, StackId};
use super::search::Search;
use super::ways::{Move, Reading, Situation, Ways};
use crate::automaton::{FunctionId, Reduction};
use crate::grammar::{RuleId, Symbol, TokenSet};
use crate::limits::MAX_DELAY;
use crate::util::{Interner, Sort};

/// An arm whose target is still a situation.
#[derive(Clone)]
pub(super) struct Choice {
    pub tokens: TokenSet,
    pub ends: bool,
    pub action: Action,
    pub reductions: Vec<Reduction>,
    /// `None` returns.
    pub next: Option<Situation>,
    pub labelled: Option<RuleId>,
}

#[derive(Clone)]
pub(super) enum Action {
    Nothing,
    Token,
    Call(CallSite),
    Fail,
}

#[derive(Clone)]
pub(super) struct CallSite {
    pub function: FunctionId,
    pub rule: RuleId,
    /// The frames in which the rule starts. A call that turns out to clash is banned there.
    pub frames: Vec<FrameId>,
    pub may_be_empty: bool,
}

/// Tokens that the same ways take.
pub(super) struct Group {
    pub tokens: TokenSet,
    pub ways: Vec<usize>,
}

/// One state while its arms are being chosen.
pub(super) struct Decision<'a> {
    pub function: FunctionId,
    pub situation: &'a Situation,
    pub ways: &'a Ways,
    /// The tokens that have no arm yet.
    pub open: TokenSet,
    /// The way to the function's end, while it has no arm.
    pub end: Option<usize>,
    pub barred: TokenSet,
    pub choices: Vec<Choice>,
    pub doubts: Vec<Doubt>,
}

impl Choice {
    pub fn new(tokens: TokenSet, action: Action, next: Option<Situation>) -> Self {
        Self {
            tokens,
            ends: false,
            action,
            reductions: Vec::new(),
            next,
            labelled: None,
        }
    }
}

impl Decision<'_> {
    fn add(&mut self, choice: Choice) {
        self.open.subtract(&choice.tokens);
        let is_same = |old: &&mut Choice| {
            matches!(
                (&old.action, &choice.action),
                (Action::Nothing, Action::Nothing)
            ) && (&old.reductions, &old.next, old.labelled)
                == (&choice.reductions, &choice.next, choice.labelled)
        };
        match self.choices.iter_mut().find(is_same) {
            Some(old) => {
                (old.tokens, old.ends) = (old.tokens.union(&choice.tokens), old.ends || choice.ends)
            }
            None => self.choices.push(choice),
        }
    }

    fn groups(&self) -> Vec<Group> {
        let mut groups = vec![Group {
            tokens: self.open.clone(),
            ways: Vec::new(),
        }];
        for (index, way) in self
            .ways
            .0
            .iter()
            .enumerate()
            .filter(|(_, way)| way.takes.intersects(&self.open))
        {
            for position in 0..groups.len() {
                let group = &mut groups[position];
                if group.tokens.is_subset(&way.takes) {
                    group.ways.push(index);
                } else if group.tokens.intersects(&way.takes) {
                    let taken = Group {
                        tokens: group.tokens.intersection(&way.takes),
                        ways: [&group.ways[..], &[index]].concat(),
                    };
                    group.tokens.subtract(&way.takes);
                    groups.push(taken);
                }
            }
        }
        groups.retain(|group| !group.ways.is_empty());
        groups
    }

    fn readings(&self, ways: &[usize]) -> Vec<Reading> {
        ways.iter()
            .map(|&way| self.ways.reading(self.situation, way))
            .collect()
    }
}

impl Search<'_> {
    pub(super) fn choose(&mut self, decision: &mut Decision<'_>) {
        let refused = decision.barred.without(&decision.ways.tokens());
        if !refused.is_empty() {
            decision.add(Choice::new(refused, Action::Fail, None));
        }
        if !self.must_reduce(decision) {
            while let Some(choice) = self.call_from_base(decision) {
                decision.end = decision.end.filter(|_| !choice.ends);
                decision.add(choice);
            }
        }
        for mut group in decision.groups() {
            // After a reduction, the next state would no longer know that an operator is barred.
            let free = group.tokens.without(&decision.barred);
            if let Some(choice) = self
                .progress(decision, &group.ways, &free)
                .filter(|_| !free.is_empty())
            {
                group.tokens.subtract(&free);
                decision.add(choice);
            }
            while let Some(call) = self.call_from_ways(decision, &group) {
                group.tokens.subtract(&call.tokens);
                let entry = self.frames.called(call.site.rule);
                self.read(
                    decision,
                    &call.ways,
                    entry,
                    Choice::new(call.tokens, Action::Call(call.site), None),
                );
            }
            for token in group.tokens.iter() {
                let choice = Choice::new(TokenSet::single(token), Action::Token, None);
                self.read(
                    decision,
                    &group.ways,
                    Entry::Plain(Symbol::Token(token)),
                    choice,
                );
            }
        }
        if let Some(end) = decision.end {
            let choice = self.progress(decision, &[end], &TokenSet::default());
            decision.add(Choice {
                ends: true,
                ..choice.unwrap_or(Choice::new(TokenSet::default(), Action::Nothing, None))
            });
        }
    }

    /// Whether the only thing to do is one reduction of what has been read. Any call can wait until after it.
    fn must_reduce(&self, decision: &Decision<'_>) -> bool {
        let frame = self.frames.top(decision.situation.base);
        decision.situation.is_certain()
            && frame.kernel.len() == 1
            && frame.closure.is_empty()
            && frame.shifts.is_empty()
    }

    /// Runs what all the ways agree on, if there is anything, and reads nothing.
    fn progress(
        &mut self,
        decision: &Decision<'_>,
        ways: &[usize],
        tokens: &TokenSet,
    ) -> Option<Choice> {
        let (situation, mut choice) = (
            decision.situation,
            Choice::new(tokens.clone(), Action::Nothing, None),
        );
        let readings = if situation.is_certain() {
            let mut firsts = ways
                .iter()
                .map(|&way| decision.ways.reductions(way).first().copied());
            let first = firsts.next()??;
            if !firsts.all(|other| other == Some(first)) {
                return None;
            }
            if self.frames.grammar.productions[first].symbols.is_empty() {
                choice.labelled = self.label(situation.base, tokens);
            }
            vec![Reading {
                delayed: vec![Move::Reduce(first)],
                stack: self.frames.reduce(situation.base, first)?,
            }]
        } else {
            let mut left = Interner::<usize, usize>::default();
            left.extend(ways.iter().map(|&way| decision.ways.0[way].reading));
            let readings: Vec<_> = left
                .iter()
                .map(|&reading| situation.readings[reading].clone())
                .collect();
            if agreed(&readings) == 0 {
                return None;
            }
            readings
        };
        self.flush(situation.base, readings, &mut choice);
        Some(choice)
    }

    /// Reads one symbol on each of the ways.
    fn read(
        &mut self,
        decision: &mut Decision<'_>,
        ways: &[usize],
        entry: Entry,
        mut choice: Choice,
    ) {
        let mut readings = decision.readings(ways);
        choice.labelled = self.label(
            decision.ways.0[decision.ways.0[ways[0]].anchor].stack,
            &choice.tokens,
        );
        for reading in &mut readings {
            reading.delayed.push(Move::Read(entry));
            reading.stack = self.frames.push(reading.stack, entry);
        }
        readings.order_by(|reading| reading.stack);
        let base = decision.situation.base;
        let doubt = |obstacle, pair: [&Reading; 2]| Doubt {
            obstacle,
            base,
            readings: pair.map(Reading::clone).to_vec(),
        };
        if let Some(pair) = readings
            .windows(2)
            .find(|pair| pair[0].stack == pair[1].stack)
        {
            return decision
                .doubts
                .push(doubt(Obstacle::Ambiguity, [&pair[0], &pair[1]]));
        }
        readings.order();
        let (first, last) = (&readings[0], &readings[readings.len() - 1]);
        if first.delayed[agreed(&readings)..]
            .iter()
            .filter(|step| step.is_read())
            .count()
            > MAX_DELAY
        {
            return decision
                .doubts
                .push(doubt(Obstacle::Lookahead, [first, last]));
        }
        self.flush(base, readings, &mut choice);
        decision.add(choice);
    }

    /// Gives the choice the reductions that all readings start with, and the situation that is left.
    fn flush(&mut self, mut base: StackId, mut readings: Vec<Reading>, choice: &mut Choice) {
        let (agreed, moves) = (agreed(&readings), &readings[0].delayed);
        for (position, &step) in moves[..agreed].iter().enumerate() {
            base = self.frames.apply(base, step).unwrap_or(base);
            if let Move::Reduce(production) = step
                && let Some(production) = self.frames.grammar.written[production]
            {
                let behind = moves[position..]
                    .iter()
                    .filter(|step| step.is_read())
                    .count();
                choice.reductions.push(Reduction { production, behind });
            }
        }
        readings
            .iter_mut()
            .for_each(|reading| drop(reading.delayed.drain(..agreed)));
        readings.order();
        choice.next = Some(Situation { base, readings });
    }

    /// The outermost labelled rule that starts in the top frame with each of the tokens.
    pub(super) fn label(&self, stack: StackId, tokens: &TokenSet) -> Option<RuleId> {
        let (grammar, closure) = (self.frames.grammar, &self.frames.top(stack).closure);
        let starts = |rule: &&RuleId| {
            closure.contains(**rule) && tokens.is_subset(&grammar.sets.first[**rule])
        };
        let outermost = self
            .labelled
            .iter()
            .filter(starts)
            .max_by_key(|&&rule| grammar.opens[rule].len());
        outermost
            .filter(|_| !tokens.is_empty())
            .map(|&rule| grammar.rules[rule].written)
    }
}

/// How many moves all readings start with.
pub(super) fn agreed(readings: &[Reading]) -> usize {
    let first = &readings[0].delayed;
    let shared = |other: &Reading| {
        first
            .iter()
            .zip(&other.delayed)
            .take_while(|(a, b)| a == b)
            .count()
    };
    readings.iter().map(shared).min().unwrap_or(0)
}
