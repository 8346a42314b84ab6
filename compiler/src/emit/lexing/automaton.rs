//! The states of the lexer's automaton as blocks of code, which move the variable `at`.

use super::bytes::{self, ASCII, Bytes, Constants, LEADING};
use super::plan::Plan;
use crate::emit::control::{Block, BlockId, Case, Graph, Pattern};
use crate::lexer::{Dfa, DfaState};
use crate::util::Map;

/// Adds the block for a scan that cannot go on in some state.
pub(super) type Stop<'a> = &'a mut dyn FnMut(&mut Graph, &mut Constants, DfaState) -> BlockId;

pub(super) struct Coder<'a> {
    pub dfa: &'a Dfa,
    pub plan: &'a Plan,
    pub graph: &'a mut Graph,
    pub constants: &'a mut Constants,
    pub stop: Stop<'a>,
    pub blocks: Map<DfaState, BlockId>,
    pub pending: Vec<DfaState>,
}

impl Coder<'_> {
    /// The block that scans a token whose first byte is known to be among `first`.
    pub fn scan(mut self, first: &Bytes) -> Block {
        let mut cases = self.cases(DfaState::START, first);
        match cases.last_mut() {
            Some(last) => last.patterns.clear(),
            None => cases.push(Case::otherwise(self.stop(DfaState::START))),
        }
        while let Some(state) = self.pending.pop() {
            let block = self.state(state);
            self.graph[self.blocks[&state]] = block;
        }
        Block::choose("at = p.at;", "p.byte(at)", cases)
    }

    fn stop(&mut self, state: DfaState) -> BlockId {
        (self.stop)(self.graph, self.constants, state)
    }

    fn step(&mut self, code: String, to: DfaState) -> BlockId {
        let block = *self.blocks.get_or(to, |_| {
            self.pending.push(to);
            self.graph.push(Block::leave(""))
        });
        self.graph.push(Block::goto(code, block))
    }

    fn by_byte(&self, state: DfaState, byte: usize) -> DfaState {
        self.dfa.step(state, self.plan.ascii_classes[byte])
    }

    /// Where every character beyond ASCII leads, if that is one state.
    fn by_any_wide(&self, state: DfaState) -> Option<DfaState> {
        let mut targets = self
            .plan
            .wide_classes
            .iter()
            .map(|&class| self.dfa.step(state, class));
        targets
            .next()
            .filter(|&first| targets.all(|other| other == first))
    }

    fn state(&mut self, state: DfaState) -> Block {
        let stop = self.stop(state);
        let (mut word, mut after_word) = (Vec::new(), state);
        while let Some(byte) = self.only_byte(after_word) {
            word.push(byte as u8);
            after_word = self.by_byte(after_word, byte);
        }
        if word.len() > 1 {
            let matched = Case::new(
                vec![Pattern::True],
                self.step(format!("at += {};", word.len()), after_word),
            );
            let subject = format!("p.has(at, {})", bytes::as_string(&word));
            return Block::choose("", subject, vec![matched, Case::otherwise(stop)]);
        }
        let mut staying: Bytes = ASCII
            .filter(|&byte| self.by_byte(state, byte) == state)
            .collect();
        if self.by_any_wide(state) == Some(state) {
            // The input is valid UTF-8, so a run of such bytes ends between two characters.
            staying.add(&(0x80..=0xFF).collect());
        }
        let run = (!staying.is_empty())
            .then(|| format!("at = p.run(at, {});", self.constants.reference(&staying)));
        let mut cases = self.cases(
            state,
            &ASCII.chain(LEADING).collect::<Bytes>().without(&staying),
        );
        cases.push(Case::otherwise(stop));
        Block::choose(run.unwrap_or_default(), "p.byte(at)", cases)
    }

    /// The one byte that must come next. A state like that is on no cycle of such states, since it leads to a match.
    fn only_byte(&self, state: DfaState) -> Option<usize> {
        let mut live = ASCII.filter(|&byte| self.by_byte(state, byte) != DfaState::DEAD);
        let is_plain =
            self.dfa.accepts[state].is_none() && self.by_any_wide(state) == Some(DfaState::DEAD);
        live.next().filter(|_| is_plain && live.next().is_none())
    }

    fn cases(&mut self, state: DfaState, among: &Bytes) -> Vec<Case> {
        let mut targets = Map::<DfaState, Bytes>::default();
        for byte in among.iter().filter(|byte| ASCII.contains(byte)) {
            targets
                .get_or_default(self.by_byte(state, byte))
                .insert(byte);
        }
        let mut cases = Vec::new();
        for (&target, bytes) in targets
            .iter()
            .filter(|(target, _)| **target != DfaState::DEAD)
        {
            cases.push(Case::new(
                bytes::patterns(bytes, bytes::as_byte),
                self.step("at += 1;".to_owned(), target),
            ));
        }
        if among.contains(*LEADING.start()) && self.by_any_wide(state) != Some(DfaState::DEAD) {
            cases.push(Case::new(
                bytes::patterns(&LEADING.collect(), bytes::as_byte),
                self.wide(state),
            ));
        }
        cases
    }

    fn wide(&mut self, state: DfaState) -> BlockId {
        let mut targets = Map::<DfaState, Vec<Pattern>>::default();
        for &class in &self.plan.wide_classes {
            targets
                .get_or_default(self.dfa.step(state, class))
                .push(Pattern::Value(class.0.to_string()));
        }
        let can_stop = targets.get(&DfaState::DEAD).is_some();
        let mut cases = Vec::new();
        for (&target, classes) in targets
            .iter()
            .filter(|(target, _)| **target != DfaState::DEAD)
        {
            cases.push(Case::new(
                classes.clone(),
                self.step("at = p.after_char(at);".to_owned(), target),
            ));
        }
        match cases.last_mut() {
            Some(last) if !can_stop => last.patterns.clear(),
            _ => cases.push(Case::otherwise(self.stop(state))),
        }
        self.graph
            .push(Block::choose("", "p.class(&__GRAMMAR, at)", cases))
    }
}
