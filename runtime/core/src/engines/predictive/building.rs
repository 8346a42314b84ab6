//! Builds a tree from the automaton's steps, in one pass over the tokens.

use super::steps::{Operation, Outcome, Place, Steps};
use crate::span::Span;
use crate::tables::{Goal, Grammar, ProductionId, TokenId};
use crate::tree::TreeBuilder;
use alloc::vec::Vec;

/// A token for the tree.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub token: TokenId,
    pub span: Span,
    pub is_missing: bool,
}

/// The tree of the tokens that `next` gives, up to the end of the input. `None` if one does not fit, or if there may
/// be `max_depth` calls open at once. Tail calls count too.
#[inline]
pub(super) fn build(
    goal: Goal,
    steps: &mut Steps,
    input: &str,
    max_depth: usize,
    mut next: impl FnMut() -> Piece,
) -> Option<TreeBuilder> {
    let mut place = Place::of(goal.entry());
    let mut calls = Vec::with_capacity(64);
    let mut tree = Building {
        grammar: goal.grammar,
        marks: Vec::with_capacity(64),
        nodes: TreeBuilder::for_input(input),
    };
    let mut piece = next();
    loop {
        while place == Place::END {
            match calls.pop() {
                Some(caller) => place = caller,
                None => return (piece.token == TokenId::END).then_some(tree.nodes),
            }
        }
        let step = steps.get(place, piece.token);
        if calls.len() + usize::from(step.depth) >= max_depth {
            return None;
        }
        for &operation in &steps.operations[step.operations.indices()] {
            match operation {
                Operation::Leaf(kind) => {
                    tree.marks.push(tree.nodes.mark());
                    tree.nodes.token(kind, piece.span, piece.is_missing);
                }
                Operation::LaterLeaf(kind) => tree.nodes.token(kind, piece.span, piece.is_missing),
                Operation::Call(after) => calls.push(after),
                Operation::Empty => tree.marks.push(tree.nodes.mark()),
                Operation::Group(earlier) => _ = tree.group(earlier),
                Operation::Node(kind, earlier) => {
                    let mark = tree.group(earlier);
                    tree.nodes.rule(kind, mark);
                }
                Operation::Wrap(kind) => tree.nodes.wrap(&[kind.0]),
                Operation::Reduce { production, behind } => tree.reduce(production, behind),
            }
        }
        place = step.next;
        match step.outcome {
            Outcome::Taken => piece = next(),
            Outcome::Returned => {}
            Outcome::Refused => return None,
        }
    }
}

struct Building {
    grammar: &'static Grammar,
    /// Where each symbol starts that is not reduced yet.
    marks: Vec<usize>,
    nodes: TreeBuilder,
}

impl Building {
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
