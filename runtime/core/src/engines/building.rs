//! Builds a tree from tokens and reductions, for a [`Replay`](super::replay::Replay) or a [`Derivation`].

use super::derivation::{Derivation, Event};
use super::replay::{Listener, Reduce};
use crate::error::Error;
use crate::source::BufferedToken;
use crate::tables::{Grammar, ProductionId, Rules};
use crate::tree::{Tree, TreeBuilder};
use alloc::vec::Vec;

/// A tree under construction, with the symbols that are not reduced yet.
pub(crate) struct Building {
    rules: &'static Rules,
    /// Where each of those symbols starts in the tree.
    marks: Vec<usize>,
    pub nodes: TreeBuilder,
}

impl Listener for Building {
    #[inline(always)]
    fn token(&mut self, token: BufferedToken) {
        self.marks.push(self.nodes.mark());
        (self.nodes).token(self.rules.token(token.id).kind, token.span);
    }

    #[inline(always)]
    fn reduce(&mut self, reduce: Reduce) {
        if !reduce.is_plain {
            return self.reduce_inside(reduce.production, reduce.behind);
        }
        let first = self.marks.len() - reduce.len as usize;
        // The new phrase takes over the mark of its first symbol. An empty one starts where the tree ends.
        let mark = match self.marks.get(first) {
            Some(&mark) => {
                self.marks.truncate(first + 1);
                mark
            }
            None => {
                self.marks.push(self.nodes.mark());
                self.nodes.mark()
            }
        };
        if let Some(kind) = reduce.kind {
            self.nodes.rule(kind, mark);
        }
    }
}

impl Building {
    pub fn new(grammar: &'static Grammar, nodes: TreeBuilder) -> Self {
        Self {
            rules: &grammar.rules,
            marks: Vec::with_capacity(64),
            nodes,
        }
    }

    /// Makes any reduction, also one whose last symbol lies in front of `behind` others.
    #[inline(never)]
    fn reduce_inside(&mut self, production: ProductionId, behind: u32) {
        let rules = self.rules;
        let production = rules.production(production);
        if production.stands_for.len > 0 {
            let written = rules.stood_for.slice(production.stands_for);
            return written
                .iter()
                .for_each(|each| self.reduce_inside(each, behind));
        }
        let rule = rules.rule(production.rule);
        let after = self.marks.len() - behind as usize;
        let first = after - production.symbols.len as usize;
        let end = self.marks.get(after).map_or(self.nodes.mark(), |&it| it);
        let start = self.marks.get(first).map_or(end, |&it| it);
        let growth = match (rule.token, rule.kind) {
            // The phrase of a soft token's helper is that one token to the author.
            (Some(token), _) => self.nodes.join(rules.token(token).kind, start, end),
            (None, Some(kind)) => self.nodes.rule_before(kind, start, end),
            (None, None) => 0,
        };
        // The symbols behind have moved by as many entries as the tree has gained or lost.
        for later in &mut self.marks[after..] {
            *later = later.wrapping_add(growth);
        }
        match first == after {
            true => self.marks.insert(first, start),
            false => drop(self.marks.drain(first + 1..after)),
        }
    }
}

impl Derivation {
    pub(crate) fn tree<'input, K>(
        &self,
        input: &'input str,
        kinds: &'static [K],
    ) -> Result<Tree<'input, K>, Error> {
        self.nodes().finish(input, None, self.grammar, kinds)
    }

    pub(crate) fn nodes(&self) -> TreeBuilder {
        let mut tree = Building::new(self.grammar, TreeBuilder::default());
        let mut leaves = self.leaves.iter();
        for &event in &self.events {
            if let Event::Reduce(production) = event {
                tree.reduce(Reduce::new(tree.rules, production, 0));
            } else if let Some(leaf) = leaves.next() {
                tree.token(leaf.lexeme.into());
            }
        }
        tree.nodes
    }
}
