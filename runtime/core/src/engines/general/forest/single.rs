//! The forest of an input that the automaton has read with no fork, and which so has one tree.

use super::{Extent, Family, Graph, Label, NodeId, Packed};
use crate::engines::derivation::{Derivation, Event};
use crate::tables::ProductionId;
use alloc::vec::Vec;

/// The nodes of one tree, in the shape of a forest.
#[derive(Default)]
struct Nodes {
    extents: Vec<Extent>,
    families: Vec<Option<Family>>,
}

impl Nodes {
    fn add(&mut self, label: Label, start: u32, end: u32, family: Option<Family>) -> NodeId {
        self.extents.push(Extent { label, start, end });
        self.families.push(family);
        NodeId::new(self.extents.len() - 1)
    }
}

impl Graph for Nodes {
    fn describe(&mut self, node: usize, families: &mut Vec<Family>) -> Extent {
        families.extend(self.families[node]);
        self.extents[node]
    }
}

/// The forest that has just this tree.
pub(crate) fn forest_of(derivation: &Derivation) -> Packed {
    let mut nodes = Nodes::default();
    let mut open = Vec::<NodeId>::new();
    let mut at = 0;
    for &event in &derivation.events {
        let Event::Reduce(id) = event else {
            let token = derivation.leaves[at as usize].lexeme.token;
            open.push(nodes.add(Label::Token(token), at, at + 1, None));
            at += 1;
            continue;
        };
        let production = derivation.grammar.rules.production(id);
        let first = open.len() - production.symbols.len as usize;
        let start = open
            .get(first)
            .map_or(at, |child| nodes.extents[child.index()].start);
        let mut family = Family {
            production: id,
            children: [None; 2],
        };
        // A family has two children at most, so all symbols but the last go into a chain of prefixes.
        for child in open.drain(first..) {
            let end = nodes.extents[child.index()].start;
            family.children = [
                family.children[1].map(|_| nodes.add(Label::Prefix, start, end, Some(family))),
                Some(child),
            ];
        }
        open.push(nodes.add(Label::Phrase(production.rule), start, at, Some(family)));
    }
    let whole = Family {
        production: ProductionId(0),
        children: [None, open.pop()],
    };
    let root = nodes.add(Label::Root, 0, 0, Some(whole));
    Packed::collect(&mut nodes, root.index())
}
