//! Builds a tree from the automaton's steps, in one pass over the tokens.

use super::steps::Steps;
use super::walk::Operation;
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

impl From<Piece> for TokenId {
    #[inline(always)]
    fn from(piece: Piece) -> Self {
        piece.token
    }
}

/// The tree of the tokens that `next` gives, if the steps can be [followed](Steps::follow) over them.
#[inline]
pub(super) fn build(
    goal: Goal,
    steps: &mut Steps,
    nodes: TreeBuilder,
    max_depth: usize,
    next: impl FnMut() -> Piece,
) -> Option<TreeBuilder> {
    let mut tree = Building {
        grammar: goal.grammar,
        marks: Vec::with_capacity(64),
        nodes,
    };
    steps.follow(goal.entry(), max_depth, next, |steps, step, piece| {
        for &operation in &steps.operations[step.operations.indices()] {
            tree.perform(operation, piece);
        }
    })?;
    Some(tree.nodes)
}

struct Building {
    grammar: &'static Grammar,
    /// Where each symbol starts that is not reduced yet.
    marks: Vec<usize>,
    nodes: TreeBuilder,
}

impl Building {
    #[inline(always)]
    fn perform(&mut self, operation: Operation, piece: Piece) {
        match operation {
            Operation::Leaf(kind) => {
                self.marks.push(self.nodes.mark());
                self.nodes.token(kind, piece.span, piece.is_missing);
            }
            Operation::LaterLeaf(kind) => self.nodes.token(kind, piece.span, piece.is_missing),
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
