//! Cuts the cycles out of a forest, whose endless trees may have no first.
//!
//! A *loop* is a set of rules that derive each other without reading anything. A phrase of one keeps only the readings
//! with the shortest chain of the loop's phrases over the same text.

use super::packed::{Extent, Family, Graph, Label, NodeId, Packed};
use crate::tables::Grammar;
use alloc::vec;
use alloc::vec::Vec;

/// A prefix that spans all of a phrase may also start a longer one, where none of its readings is a loop. So it gets a
/// copy for the first use, whose id is its own plus the number of nodes.
struct Cut<'a> {
    packed: &'a Packed,
    grammar: &'a Grammar,
    /// The shortest chain under each node.
    chains: Vec<u32>,
    /// For a prefix with a copy, that of its phrase.
    allowed: Vec<u32>,
}

impl Packed {
    pub(super) fn without_loops(&self, grammar: &Grammar) -> Self {
        let mut cut = Cut {
            packed: self,
            grammar,
            chains: vec![u32::MAX; self.nodes.len()],
            allowed: vec![0; self.nodes.len()],
        };
        let mut shrank = true;
        while core::mem::take(&mut shrank) {
            for node in self.ids().rev() {
                let families = self.families_of(node).iter();
                let shortest = families.map(|family| cut.chain(node, family)).min();
                let shortest = shortest.unwrap_or(0);
                shrank |= shortest < core::mem::replace(&mut cut.chains[node.index()], shortest);
            }
        }
        Self::collect(&mut cut, 0)
    }
}

impl Cut<'_> {
    /// Whether a chain can go on from `node` into this child of its family.
    fn continues(&self, node: NodeId, family: &Family, child: NodeId) -> bool {
        let rules = &self.grammar.rules;
        let own_loop = rules
            .rule(rules.production(family.production).rule)
            .empty_loop;
        let outer = self.packed.node(node);
        let inner = self.packed.node(child);
        let is_in_loop = match inner.label {
            Label::Phrase(rule) => rules.rule(rule).empty_loop == own_loop,
            label => label == Label::Prefix,
        };
        own_loop.is_some() && is_in_loop && inner.start == outer.start && inner.end == outer.end
    }

    fn chain(&self, node: NodeId, family: &Family) -> u32 {
        let through = |child: NodeId| {
            let is_phrase = self.packed.node(child).label != Label::Prefix;
            self.chains[child.index()].saturating_add(is_phrase.into())
        };
        family
            .children()
            .filter(|&child| self.continues(node, family, child))
            .map(through)
            .max()
            .unwrap_or(0)
    }
}

impl Graph for Cut<'_> {
    fn describe(&mut self, id: usize, families: &mut Vec<Family>) -> Extent {
        let count = self.packed.nodes.len();
        let node = NodeId::new(id % count);
        let extent = self.packed.node(node);
        let allowed = match extent.label {
            Label::Phrase(_) => self.chains[node.index()],
            _ if id >= count => self.allowed[node.index()],
            _ => {
                families.extend(self.packed.families_of(node));
                return extent;
            }
        };
        for mut family in self.packed.families_of(node).iter().copied() {
            if self.chain(node, &family) > allowed {
                continue;
            }
            if let Some(prefix) = family.children[0]
                && self.continues(node, &family, prefix)
            {
                self.allowed[prefix.index()] = allowed;
                family.children[0] = Some(NodeId::new(prefix.index() + count));
            }
            families.push(family);
        }
        extent
    }
}
