//! The graph behind a forest. Every node of it is part of some tree.

use crate::engines::general::indices::indices;
use crate::tables::{Grammar, ProductionId, RuleId, TokenId};
use crate::util::sorted;
use alloc::{vec, vec::Vec};
use core::ops::Range;

indices! {
    NodeId;
}

/// What a node of a forest stands for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Label {
    /// The node above the start rule's phrases.
    Root,
    Token(TokenId),
    Phrase(RuleId),
    /// The start of a production. With these, no family has more than two children and a forest is cubic at most.
    Prefix,
}

impl Label {
    /// The label as the author sees it, to whom the phrase of a soft token's helper is that token.
    pub fn written(self, grammar: &Grammar) -> Self {
        match self {
            Self::Phrase(rule) => grammar.rules.rule(rule).token.map_or(self, Self::Token),
            _ => self,
        }
    }
}

/// What a node is, and between which positions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Extent {
    pub label: Label,
    pub start: u32,
    pub end: u32,
}

/// One way to read a node.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    pub production: ProductionId,
    /// A prefix, and the symbol after it.
    pub children: [Option<NodeId>; 2],
}

impl Family {
    pub fn children(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        self.children.into_iter().flatten()
    }
}

/// A graph that a forest can be copied from. It may have dead ends.
pub(crate) trait Graph {
    /// Adds the node's families to `families`, and says what the node is.
    fn describe(&mut self, node: usize, families: &mut Vec<Family>) -> Extent;
}

/// A forest whose root is the first node. Taking the first family everywhere gives a finite tree.
pub(crate) struct Packed {
    pub nodes: Vec<Extent>,
    pub families: Vec<Family>,
    /// Where each node's families start, and where the last one's end.
    bounds: Vec<u32>,
    /// Whether some node has several families.
    pub is_ambiguous: bool,
    pub is_cyclic: bool,
}

/// The ways up in a forest: from a family to its node, and from a node to the families that use it.
pub(super) struct Uses {
    pub owners: Vec<NodeId>,
    families: Vec<u32>,
    bounds: Vec<u32>,
}

impl Uses {
    /// The families that have the node as a child, once for each time.
    pub fn of(&self, node: NodeId) -> impl ExactSizeIterator<Item = usize> {
        let range = self.bounds[node.index()] as usize..self.bounds[node.index() + 1] as usize;
        self.families[range].iter().map(|&family| family as usize)
    }
}

impl Packed {
    /// Copies the nodes that `root` leads to, breadth first.
    pub fn collect(source: &mut impl Graph, root: usize) -> Self {
        let mut packed = Self {
            nodes: Vec::with_capacity(root),
            families: Vec::with_capacity(root),
            bounds: Vec::with_capacity(root),
            is_ambiguous: false,
            is_cyclic: false,
        };
        packed.bounds.push(0);
        let mut found = vec![NodeId::new(root)];
        let mut ids = vec![None; root + 1];
        while let Some(old) = found.get(packed.nodes.len()) {
            let first = packed.families.len();
            let extent = source.describe(old.index(), &mut packed.families);
            packed.nodes.push(extent);
            packed.bounds.push(packed.families.len() as u32);
            if packed.families.len() > first + 1 {
                packed.is_ambiguous = true;
                // The order of the trees must follow the grammar, and not the order in which the chart found them.
                if !packed.families[first..].is_sorted_by_key(|family| family.production) {
                    let in_order = sorted(&packed.families[first..], |family| family.production);
                    packed.families[first..].copy_from_slice(&in_order);
                }
            }
            let mut renumber = |child: NodeId| {
                // The source may add nodes while it is described.
                if ids.len() <= child.index() {
                    ids.resize(2 * child.index(), None);
                }
                *ids[child.index()].get_or_insert_with(|| {
                    found.push(child);
                    NodeId::new(found.len() - 1)
                })
            };
            for family in &mut packed.families[first..] {
                let [left, right] = &mut family.children;
                *left = left.map(&mut renumber);
                *right = right.map(&mut renumber);
            }
        }
        packed.is_cyclic = packed.is_ambiguous && packed.bottom_up().is_none();
        if packed.is_cyclic {
            packed.put_finite_families_first(&packed.uses());
        }
        packed
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn node(&self, node: NodeId) -> Extent {
        self.nodes[node.index()]
    }

    /// The positions of the node's families.
    pub fn range(&self, node: NodeId) -> Range<usize> {
        self.bounds[node.index()] as usize..self.bounds[node.index() + 1] as usize
    }

    pub fn families_of(&self, node: NodeId) -> &[Family] {
        &self.families[self.range(node)]
    }

    pub(super) fn uses(&self) -> Uses {
        // A counting sort: count each node's uses, sum the counts up, and fill each stretch from its end.
        let mut bounds = vec![0; self.nodes.len() + 1];
        for child in self.families.iter().flat_map(Family::children) {
            bounds[child.index()] += 1;
        }
        (1..bounds.len()).for_each(|index| bounds[index] += bounds[index - 1]);
        let mut families = vec![0; bounds[self.nodes.len()] as usize];
        for (index, family) in self.families.iter().enumerate() {
            for child in family.children() {
                bounds[child.index()] -= 1;
                families[bounds[child.index()] as usize] = index as u32;
            }
        }
        let owner_of_each = |node| self.range(node).map(move |_| node);
        Uses {
            owners: self.ids().flat_map(owner_of_each).collect(),
            families,
            bounds,
        }
    }

    /// All nodes, each after all its children. `None` if there is a cycle.
    pub(super) fn bottom_up(&self) -> Option<Vec<NodeId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Due,
            Open,
            Done,
        }
        let mut visits = vec![Visit::Due; self.nodes.len()];
        let mut order = Vec::new();
        let mut path = vec![(NodeId::new(0), self.families_of(NodeId::new(0)))];
        while let Some((node, families)) = path.last_mut() {
            visits[node.index()] = Visit::Open;
            let is_left = |child: &NodeId| visits[child.index()] != Visit::Done;
            let is_done = |family: &&Family| !family.children().any(|child| is_left(&child));
            let done = families.iter().take_while(is_done).count();
            *families = &families[done..];
            match families.first().and_then(|it| it.children().find(is_left)) {
                Some(child) if visits[child.index()] == Visit::Open => return None,
                Some(child) => path.push((child, self.families_of(child))),
                None => {
                    visits[node.index()] = Visit::Done;
                    order.push(*node);
                    path.pop();
                }
            }
        }
        Some(order)
    }

    /// Gives each node of a cyclic forest a first family that does not lead back to it.
    fn put_finite_families_first(&mut self, uses: &Uses) {
        let is_inner = |child: &NodeId| !self.range(*child).is_empty();
        // A family is ready once each of its children has a finite tree, and the first that is ready gives its node one.
        let inner_children = |family: &Family| family.children().filter(is_inner).count();
        let mut waiting: Vec<usize> = self.families.iter().map(inner_children).collect();
        let mut ready: Vec<usize> = (0..waiting.len())
            .filter(|&family| waiting[family] == 0)
            .collect();
        let mut is_done = vec![false; self.nodes.len()];
        let mut next = 0;
        while let Some(&family) = ready.get(next) {
            let owner = uses.owners[family];
            if !core::mem::replace(&mut is_done[owner.index()], true) {
                let first = self.range(owner).start;
                self.families.swap(first, family);
                for user in uses.of(owner) {
                    waiting[user] -= 1;
                    ready.extend((waiting[user] == 0).then_some(user));
                }
            }
            next += 1;
        }
    }
}
