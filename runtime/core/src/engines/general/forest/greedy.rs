//! Lets the `#[greedy]` of marked rules choose among the trees, from left to right, as `docs/meaning.md` says.

use super::packed::Uses;
use super::{Extent, Family, Graph, Label, NodeId, Packed};
use crate::tables::Grammar;
use crate::util::{KeyMap, sorted};
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

/// A forest from which families are being removed, with all that then is part of no tree.
struct Pruning<'a> {
    packed: &'a Packed,
    uses: Uses,
    is_alive: Vec<bool>,
    /// For each node, how many of its families are alive.
    readings: Vec<usize>,
    /// For each node, how many of the families that use it are alive.
    users: Vec<usize>,
}

/// What happens in the forest between two tokens.
#[derive(Clone, Default)]
struct Boundary {
    /// The nodes that end here.
    ending: Vec<NodeId>,
    /// The families whose children meet here. Each tree has exactly one.
    joining: Vec<usize>,
}

impl Packed {
    /// The forest without the trees that `#[greedy]` drops. A cyclic forest stays as it is.
    pub fn preferring_greedy(self, grammar: &Grammar) -> Self {
        let is_greedy = |family: &Family| grammar.rules.production(family.production).is_preferred;
        if !self.is_ambiguous || self.is_cyclic || !self.families.iter().any(is_greedy) {
            return self;
        }
        let mut pruning = Pruning::new(&self);
        let ends = self.nodes.iter().map(|node| node.end as usize + 1);
        let mut boundaries = vec![Boundary::default(); ends.max().unwrap_or(0)];
        // A left-recursive production holds the shorter phrase, and so cannot stand in its place.
        let replaces = |family: &Family| {
            is_greedy(family) && grammar.rules.left_recursion(family.production).is_none()
        };
        // The families with such a production, for each rule and start.
        let mut longer = Vec::<Vec<usize>>::new();
        let mut groups = KeyMap::default();
        for (index, family) in self.families.iter().enumerate() {
            let Extent { label, start, end } = pruning.owner(index);
            if let Some(middle) = family.children[1]
                .map(|right| self.node(right).start)
                .filter(|&at| start < at && at < end)
            {
                boundaries[middle as usize].joining.push(index);
            }
            if let (Label::Phrase(rule), true) = (label, replaces(family)) {
                let group = groups.get_or_insert([rule.0, start, 0], longer.len());
                longer.resize(longer.len().max(group + 1), Vec::new());
                longer[group].push(index);
            }
        }
        self.ids()
            .for_each(|node| boundaries[self.node(node).end as usize].ending.push(node));
        for Boundary { ending, joining } in boundaries {
            // First, a shorter phrase loses to a greedy one from the same token on.
            let innermost_first = sorted(&ending, |&node| Reverse(self.node(node).start));
            for alike in innermost_first.chunk_by(|&a, &b| self.node(a).start == self.node(b).start)
            {
                let has_longer = |&&node: &&NodeId| {
                    let Extent { label, start, end } = self.node(node);
                    let Label::Phrase(rule) = label else {
                        return false;
                    };
                    let goes_on = |&family: &usize| {
                        pruning.is_alive[family] && pruning.owner(family).end > end
                    };
                    (groups.get([rule.0, start, 0]))
                        .is_some_and(|group| longer[group].iter().any(goes_on))
                };
                let shorter = alike.iter().filter(has_longer);
                pruning.remove(shorter.flat_map(|&node| self.range(node)).collect());
            }
            // Then a tree that ends more loses to the greedy alternatives that start last.
            let start = |family: usize| pruning.owner(family).start;
            let counts = |&it: &usize| pruning.is_alive[it] && is_greedy(&self.families[it]);
            let greedy = joining.iter().copied().filter(counts);
            let Some(latest) = greedy.clone().map(start).max() else {
                continue;
            };
            let winners = greedy.filter(|&family| start(family) == latest);
            let before_winners: Vec<_> = winners
                .map(|family| self.last_before_joint(grammar, family))
                .collect();
            let ends_more = |&family: &usize| match self.last_before_joint(grammar, family) {
                Some(Label::Phrase(_)) if start(family) < latest => true,
                ended @ Some(Label::Phrase(_)) if start(family) == latest => {
                    !before_winners.contains(&ended)
                }
                _ => false,
            };
            pruning.remove(joining.into_iter().filter(ends_more).collect());
        }
        Self::collect(&mut pruning, 0)
    }

    /// The last symbol of the family's prefix.
    fn last_before_joint(&self, grammar: &Grammar, family: usize) -> Option<Label> {
        let prefix = self.families[family].children[0]?;
        let last = self.families_of(prefix)[0].children[1]?;
        Some(self.node(last).label.written(grammar))
    }
}

impl<'a> Pruning<'a> {
    fn new(packed: &'a Packed) -> Self {
        let uses = packed.uses();
        let readings = packed.ids().map(|node| packed.range(node).len()).collect();
        let users = packed.ids().map(|node| uses.of(node).len()).collect();
        Self {
            packed,
            uses,
            is_alive: vec![true; packed.families.len()],
            readings,
            users,
        }
    }

    fn owner(&self, family: usize) -> Extent {
        self.packed.node(self.uses.owners[family])
    }

    /// Removes the families, unless that would leave no tree.
    fn remove(&mut self, mut pending: Vec<usize>) {
        // Going up: a node with no family left takes the families that use it along.
        let mut removed = Vec::new();
        while let Some(family) = pending.pop() {
            let owner = self.uses.owners[family];
            if core::mem::take(&mut self.is_alive[family]) {
                removed.push(family);
                self.readings[owner.index()] -= 1;
                if self.readings[owner.index()] == 0 {
                    pending.extend(self.uses.of(owner));
                }
            }
        }
        // Going down: a node that nothing uses is in no tree. If the root has died, all is put back instead.
        let is_undone = self.readings[0] == 0;
        while let Some(family) = removed.pop() {
            if is_undone {
                self.is_alive[family] = true;
                self.readings[self.uses.owners[family].index()] += 1;
                continue;
            }
            for child in self.packed.families[family].children() {
                self.users[child.index()] -= 1;
                if self.users[child.index()] == 0 {
                    let below = self.packed.range(child);
                    removed.extend(below.filter(|&it| core::mem::take(&mut self.is_alive[it])));
                }
            }
        }
    }
}

impl Graph for Pruning<'_> {
    fn describe(&mut self, node: usize, families: &mut Vec<Family>) -> Extent {
        let all = self.packed.range(NodeId::new(node));
        let alive = all.filter(|&family| self.is_alive[family]);
        families.extend(alive.map(|family| self.packed.families[family]));
        self.packed.nodes[node]
    }
}
