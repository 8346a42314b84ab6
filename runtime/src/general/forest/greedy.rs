//! Lets `#[greedy]` choose among the trees: from left to right, a token that can continue a greedy alternative does so.

use super::packed::Uses;
use super::{Extent, Family, Label, NodeId, Packed, Source};
use crate::tables::{Grammar, ProductionId, RuleId, Symbol};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};

/// A forest from which families are being removed, with all that then is part of no tree.
struct Pruning<'a> {
    packed: &'a Packed,
    uses: Uses,
    is_alive: Vec<bool>,
    /// For each node, how many of its families are alive, and how many of those that use it.
    readings: Vec<usize>,
    users: Vec<usize>,
}

/// What happens between two tokens.
#[derive(Default)]
struct Boundary {
    /// The phrases that end here.
    ending: Vec<NodeId>,
    /// The families whose children meet here. Each tree has exactly one.
    joining: Vec<usize>,
}

impl Packed {
    /// A cyclic forest stays as it is.
    pub fn preferring_greedy(self, grammar: &Grammar) -> Self {
        let is_greedy = |family: &Family| grammar.rules.production(family.production).greedy;
        if !self.is_ambiguous || self.is_cyclic || !self.families.iter().any(is_greedy) {
            return self;
        }
        let mut pruning = Pruning::new(&self);
        let (mut boundaries, mut recursive) = (BTreeMap::<u32, Boundary>::new(), BTreeMap::new());
        // The greedy families of each rule at each start. A left-recursive one holds the shorter phrase, and is left out.
        let mut longer = BTreeMap::<(RuleId, u32), Vec<usize>>::new();
        for (index, family) in self.families.iter().enumerate() {
            let Extent { label, start, end } = self.node(pruning.uses.owners[index]);
            let middle =
                family.children[1].map(|right| self.node(right).start).filter(|&middle| start < middle && middle < end);
            middle.into_iter().for_each(|middle| boundaries.entry(middle).or_default().joining.push(index));
            if let (Label::Phrase(rule), true) = (label, is_greedy(family))
                && !*recursive.entry(family.production).or_insert_with(|| is_left_recursive(grammar, family.production))
            {
                longer.entry((rule, start)).or_default().push(index);
            }
        }
        for node in self.ids().filter(|&node| matches!(self.node(node).label, Label::Phrase(_))) {
            boundaries.entry(self.node(node).end).or_default().ending.push(node);
        }
        for Boundary { ending, joining } in boundaries.into_values() {
            for node in ending {
                let Extent { label: Label::Phrase(rule), start, end } = self.node(node) else { continue };
                let goes_on = |&family: &usize| pruning.is_alive[family] && pruning.owner(family).end > end;
                if longer.get(&(rule, start)).is_some_and(|families| families.iter().any(goes_on)) {
                    pruning.remove(self.range(node).collect());
                }
            }
            let start = |family: usize| pruning.owner(family).start;
            let greedy =
                joining.iter().filter(|&&family| pruning.is_alive[family] && is_greedy(&self.families[family]));
            let Some(&winner) = greedy.max_by_key(|&&family| start(family)) else { continue };
            let ends_more = |&family: &usize| match self.last_before_joint(family) {
                Some(Label::Phrase(_)) if start(family) < start(winner) => true,
                ended @ Some(Label::Phrase(_)) if start(family) == start(winner) => {
                    ended != self.last_before_joint(winner) && !is_greedy(&self.families[family])
                }
                _ => false,
            };
            pruning.remove(joining.into_iter().filter(ends_more).collect());
        }
        Self::collect(&mut pruning, 0)
    }

    /// The last symbol of the family's prefix.
    fn last_before_joint(&self, family: usize) -> Option<Label> {
        Some(self.node(self.families_of(self.families[family].children[0]?)[0].children[1]?).label)
    }
}

fn is_left_recursive(grammar: &Grammar, production: ProductionId) -> bool {
    let (mut todo, mut seen) = (vec![production], BTreeSet::new());
    while let Some(next) = todo.pop() {
        if let Some(Symbol::Rule(rule)) = grammar.rules.body(next).iter().next()
            && seen.insert(rule)
        {
            todo.extend(grammar.rules.rule(rule).productions.indices().map(|index| ProductionId(index as u32)));
        }
    }
    seen.contains(&grammar.rules.production(production).rule)
}

impl<'a> Pruning<'a> {
    fn new(packed: &'a Packed) -> Self {
        let uses = packed.uses();
        let readings = packed.ids().map(|node| packed.range(node).len()).collect();
        let users = packed.ids().map(|node| uses.of(node).len()).collect();
        Self { packed, uses, is_alive: vec![true; packed.families.len()], readings, users }
    }

    fn owner(&self, family: usize) -> Extent {
        self.packed.node(self.uses.owners[family])
    }

    /// Removes the families, unless that would leave no tree.
    fn remove(&mut self, mut todo: Vec<usize>) {
        let mut removed = Vec::new();
        while let Some(family) = todo.pop() {
            let owner = self.uses.owners[family];
            if core::mem::take(&mut self.is_alive[family]) {
                removed.push(family);
                self.readings[owner.index()] -= 1;
                todo.extend(self.uses.of(owner).take(if self.readings[owner.index()] == 0 { usize::MAX } else { 0 }));
            }
        }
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
                    removed
                        .extend(self.packed.range(child).filter(|&below| core::mem::take(&mut self.is_alive[below])));
                }
            }
        }
    }
}

impl Source for Pruning<'_> {
    fn describe(&mut self, node: usize, families: &mut Vec<Family>) -> Extent {
        let alive = self.packed.range(NodeId::new(node)).filter(|&family| self.is_alive[family]);
        families.extend(alive.map(|family| self.packed.families[family]));
        self.packed.nodes[node]
    }
}
