//! Finds out whether productions that are in no sentence can lead a parser past the right place of an error.
//!
//! Mostly they cannot. Before an `"else"` no `"if" s` can end, but all that it reads also starts an `"if" s "else" s`.
//! The search runs an LR(0) parser on all readings, and looks for a token that only dead productions can shift.

use super::model::Copies;
use crate::base::limits::MAX_DEAD_END_ITEMS;
use crate::base::util::{BitSet, CollectVec, IndexVec, Map, PushAll, Set, Sort, close_over};
use crate::model::grammar::{ProductionId, RuleId, Symbol};

/// Copies for each set of tokens that can follow them.
#[derive(Default)]
pub(super) struct ByFollowers {
    pub copies: Copies,
    /// The copy that each was made from. Those of one origin have the same phrases.
    pub origins: IndexVec<RuleId, RuleId>,
    pub dead: BitSet<ProductionId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    production: ProductionId,
    dot: usize,
}

impl ByFollowers {
    /// Whether some text starts a reading, but no sentence. Past [`MAX_DEAD_END_ITEMS`] that is taken to be so.
    pub fn can_mislead(&self) -> bool {
        let above_dead = self.rules_above_dead();
        let matters = |item: &Item| {
            let mut rest = self.rest(*item).iter().filter_map(|symbol| symbol.rule());
            self.dead.contains(item.production) || rest.any(|rule| above_dead.contains(rule))
        };
        let mut kernels = Set::<Vec<Item>>::default();
        for &start in &self.copies.starts {
            kernels.insert(self.starts_of(start).collect_vec());
        }
        let mut work = 0;
        let mut next = 0;
        while let Some(kernel) = kernels.get(next).cloned() {
            next += 1;
            let items = self.closed(kernel);
            work += items.len();
            let successors = self.successors(&items);
            for (symbol, kernel) in successors.iter() {
                let is_dead = kernel.iter().all(|it| self.dead.contains(it.production));
                if is_dead && symbol.token().is_some() || work > MAX_DEAD_END_ITEMS {
                    return true;
                }
                if kernel.iter().any(matters) {
                    kernels.insert(kernel.clone());
                }
            }
        }
        false
    }

    /// The rules that have a dead production, or lead to one that has.
    fn rules_above_dead(&self) -> BitSet<RuleId> {
        let mut dead = self.copies.rules.map(|_| BitSet::<ProductionId>::default());
        for id in self.dead.iter() {
            dead[self.copies.productions[id].rule].insert(id);
        }
        close_over(&self.copies.uses(), &mut dead);
        dead.ids().filter(|&rule| !dead[rule].is_empty()).collect()
    }

    fn rest(&self, item: Item) -> &[Symbol] {
        &self.copies.productions[item.production].symbols[item.dot..]
    }

    fn starts_of(&self, rule: RuleId) -> impl Iterator<Item = Item> {
        let productions = self.copies.rules[rule].productions.iter();
        productions.map(|&production| Item { production, dot: 0 })
    }

    fn closed(&self, mut items: Vec<Item>) -> Vec<Item> {
        let mut predicted = BitSet::default();
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            next += 1;
            if let Some(&Symbol::Rule(rule)) = self.rest(item).first()
                && predicted.insert(rule)
            {
                items.push_all(self.starts_of(rule));
            }
        }
        items.order();
        items.dedup();
        items
    }

    /// For each token and each origin, the items that have just read it.
    fn successors(&self, items: &[Item]) -> Map<Symbol, Vec<Item>> {
        let mut successors = Map::<Symbol, Vec<Item>>::default();
        for &item in items {
            let symbol = match self.rest(item).first() {
                Some(&Symbol::Rule(rule)) => Symbol::Rule(self.origins[rule]),
                Some(&token) => token,
                None => continue,
            };
            successors.get_or_default(symbol).push(Item {
                dot: item.dot + 1,
                ..item
            });
        }
        successors
    }
}
