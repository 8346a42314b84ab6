//! Builds a tree from the automaton's steps, in one pass over the tokens.

use super::steps::{Operation, Outcome, Place, Steps};
use crate::span::Span;
use crate::tables::{Goal, Grammar, ProductionId, TokenId};
use crate::tree::TreeBuilder;
use alloc::vec::Vec;

pub(super) struct Building<'a> {
    grammar: &'static Grammar,
    steps: &'a mut Steps,
    place: Place,
    calls: Vec<Place>,
    /// Where each symbol starts that is not reduced yet.
    marks: Vec<usize>,
    pub nodes: TreeBuilder,
    /// At least the most calls that were open at once. Tail calls count too.
    pub depth: usize,
}

impl<'a> Building<'a> {
    pub fn new(goal: Goal, steps: &'a mut Steps, input: &str) -> Self {
        Self {
            grammar: goal.grammar,
            steps,
            place: Place::of(goal.entry()),
            calls: Vec::with_capacity(64),
            marks: Vec::with_capacity(64),
            nodes: TreeBuilder::for_input(input),
            depth: 0,
        }
    }

    /// Says whether the token fits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, token: TokenId, span: Span, is_missing: bool) -> bool {
        loop {
            while self.place == Place::END {
                match self.calls.pop() {
                    Some(caller) => self.place = caller,
                    None => return token == TokenId::END,
                }
            }
            let step = self.steps.get(self.place, token);
            self.depth = self.depth.max(self.calls.len() + usize::from(step.depth));
            for position in step.operations.indices() {
                match self.steps.operations[position] {
                    Operation::Leaf => {
                        self.marks.push(self.nodes.mark());
                        let kind = self.grammar.rules.token(token).kind;
                        self.nodes.token(kind, span, is_missing);
                    }
                    Operation::Call(after) => self.calls.push(after),
                    Operation::Empty => self.marks.push(self.nodes.mark()),
                    Operation::Group(earlier) => _ = self.group(earlier),
                    Operation::Node(kind, earlier) => {
                        let mark = self.group(earlier);
                        self.nodes.rule(kind, mark);
                    }
                    Operation::Wrap(kind) => self.nodes.wrap(&[kind.0]),
                    Operation::Reduce { production, behind } => self.reduce(production, behind),
                }
            }
            self.place = step.next;
            if step.outcome != Outcome::Returned {
                return step.outcome == Outcome::Taken;
            }
        }
    }

    #[inline(always)]
    fn group(&mut self, earlier: u32) -> usize {
        let len = self.marks.len() - earlier as usize;
        self.marks.truncate(len);
        self.marks[len - 1]
    }

    /// The production's last symbol lies in front of so many others.
    #[inline(never)]
    fn reduce(&mut self, production: ProductionId, behind: u32) {
        let rules = &self.grammar.rules;
        let production = rules.production(production);
        let rule = rules.rule(production.rule);
        let after = self.marks.len() - behind as usize;
        let first = after - production.symbols.len as usize;
        let end = self.marks.get(after).map_or(self.nodes.mark(), |&it| it);
        let start = self.marks.get(first).map_or(end, |&it| it);
        let growth = match (rule.token, rule.kind) {
            (Some(token), _) => self.nodes.join(rules.token(token).kind, start, end),
            (None, Some(kind)) => self.nodes.rule_before(kind, start, end),
            (None, None) => 0,
        };
        for later in &mut self.marks[after..] {
            *later = later.wrapping_add(growth);
        }
        match first == after {
            true => self.marks.insert(first, start),
            false => drop(self.marks.drain(first + 1..after)),
        }
    }
}
