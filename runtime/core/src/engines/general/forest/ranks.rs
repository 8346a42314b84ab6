//! The order among the productions that a call of a rule can choose from.
//!
//! Those are the rule's own, and under left recursion those of its whole cycle. They rank as a depth-first walk meets
//! them that goes from each production into its first symbol, and enters each rule of the cycle once.

use crate::tables::{Grammar, ProductionId, RuleId};
use crate::util::KeyMap;
use alloc::vec::Vec;

/// The ranks of productions, which are worked out for each rule when it is first called.
pub(super) struct Ranks<'a> {
    grammar: &'a Grammar,
    /// The rank for each called rule and production.
    ranks: KeyMap,
    /// Each called rule, with each rule that its walk has entered.
    entered: KeyMap,
}

impl<'a> Ranks<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self {
            grammar,
            ranks: KeyMap::default(),
            entered: KeyMap::default(),
        }
    }

    /// The one of two productions that ranks first in a call of the rule.
    pub fn earlier(&mut self, called: RuleId, a: ProductionId, b: ProductionId) -> ProductionId {
        if a == b {
            return a;
        }
        self.walk(called);
        core::cmp::min_by_key(a, b, |each| self.ranks.get([called.0, each.0, 0]))
    }

    fn walk(&mut self, called: RuleId) {
        let rules = &self.grammar.rules;
        let mut pending = Vec::new();
        self.enter(called, called, &mut pending);
        let mut rank = 0;
        while let Some(production) = pending.pop() {
            self.ranks.get_or_insert([called.0, production.0, 0], rank);
            rank += 1;
            if let Some(first) = rules.left_recursion(production) {
                self.enter(called, first, &mut pending);
            }
        }
    }

    /// Stacks the rule's productions with the earliest on top, unless the walk has been there.
    fn enter(&mut self, called: RuleId, rule: RuleId, pending: &mut Vec<ProductionId>) {
        if !self.entered.insert([called.0, rule.0, 0]) {
            return;
        }
        let rule = self.grammar.rules.rule(rule);
        let productions = rule.production_ids();
        if rule.optional {
            pending.extend(productions);
        } else {
            pending.extend(productions.rev());
        }
    }
}
