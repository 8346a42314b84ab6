//! The grammar that the search works on: the copies for the operator levels, indexed for building LR(0) item sets.

use super::copies::{Copies, RuleCopy, is_loop_operator};
use super::remainders::Cuts;
use crate::analyse::Sets;
use crate::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenSet};
use crate::topdown::Phrase;
use crate::util::{BitSet, Components, Id, IndexVec, Map, close_over};

pub struct Levelled {
    /// The grammar's own rules come first, as their level 0.
    pub rules: IndexVec<RuleId, RuleCopy>,
    /// After the real ones comes one for each rule, `goal ::= rule`, whose end is the end of a function.
    pub productions: IndexVec<ProductionId, Production>,
    /// For each real production, the one that the author wrote. One that ends in a remainder leaves that to it.
    pub written: IndexVec<ProductionId, Option<ProductionId>>,
    pub sets: Sets,
    /// The rules that stand first in each rule's productions.
    pub direct_left_corners: IndexVec<RuleId, Vec<RuleId>>,
    /// The rules that each rule can start with, itself included: what it adds to a closure.
    pub left_corners: IndexVec<RuleId, BitSet<RuleId>>,
    pub left_cycles: Components<RuleId>,
    /// The tokens that stand first in each rule's productions.
    pub direct_shifts: IndexVec<RuleId, TokenSet>,
    /// The direct shifts of all its left corners.
    pub shifts: IndexVec<RuleId, TokenSet>,
    pub empty: Vec<ProductionId>,
    pub greedy: Vec<ProductionId>,
    by_first_symbol: Map<Symbol, Vec<ProductionId>>,
}

impl Levelled {
    pub(super) fn new(grammar: &Grammar, cuts: &Cuts) -> Self {
        let mut copies = Copies::new(grammar, cuts);
        let sets = Sets::new(copies.rules.len(), &copies.productions);
        let signs = |operator: &Production| sets.first_of(&operator.symbols[1..]);
        for production in copies.productions.iter() {
            if is_loop_operator(production) {
                copies.rules[production.rule].owned.add(&signs(production));
            }
        }
        for operator in &copies.left_out {
            let signs = signs(&grammar.productions[operator.written]);
            copies.rules[operator.copy].owned.subtract(&signs);
        }
        Self::indexed(copies, sets)
    }

    fn indexed(copies: Copies<'_>, sets: Sets) -> Self {
        let rules = copies.rules;
        let mut productions = copies.productions;
        let mut direct_left_corners = rules.map(|_| Vec::new());
        let mut direct_shifts = rules.map(|_| TokenSet::default());
        let mut by_first_symbol = Map::<_, Vec<_>>::default();
        let mut empty = Vec::new();
        let mut greedy = Vec::new();
        for (id, production) in productions.entries() {
            if production.is_greedy {
                greedy.push(id);
            }
            let Some(&first) = production.symbols.first() else {
                empty.push(id);
                continue;
            };
            by_first_symbol.get_or_default(first).push(id);
            let corners = &mut direct_left_corners[production.rule];
            match first {
                Symbol::Token(token) => _ = direct_shifts[production.rule].insert(token),
                Symbol::Rule(corner) if !corners.contains(&corner) => corners.push(corner),
                Symbol::Rule(_) => {}
            }
        }
        let mut left_corners = rules.ids().map(BitSet::single).collect();
        close_over(&direct_left_corners, &mut left_corners);
        let mut shifts = direct_shifts.clone();
        close_over(&direct_left_corners, &mut shifts);
        for rule in rules.ids() {
            let site = productions[ProductionId(0)].site;
            productions.push(Production::plain(rule, vec![Symbol::Rule(rule)], site));
        }
        Self {
            rules,
            productions,
            written: copies.written,
            sets,
            left_cycles: Components::new(&direct_left_corners),
            direct_left_corners,
            left_corners,
            direct_shifts,
            shifts,
            empty,
            greedy,
            by_first_symbol,
        }
    }

    pub(super) fn phrase(&self, copy: RuleId) -> Phrase {
        Phrase {
            rule: self.rules[copy].written,
            level: self.rules[copy].level,
        }
    }

    pub(super) fn copy_for(&self, phrase: Phrase) -> RuleId {
        if phrase.level == 0 {
            return phrase.rule;
        }
        self.rules
            .ids()
            .rev()
            .find(|&copy| self.phrase(copy) == phrase)
            .unwrap_or(phrase.rule)
    }

    pub fn goal(&self, rule: RuleId) -> ProductionId {
        ProductionId::new(self.written.len() + rule.index())
    }

    pub fn is_goal(&self, production: ProductionId) -> bool {
        production.index() >= self.written.len()
    }

    /// Whether the production is one of a declared rule.
    pub fn is_alternative(&self, production: ProductionId) -> bool {
        !self.rules[self.productions[production].rule].is_helper
    }

    pub fn starting_with(&self, symbol: Symbol) -> &[ProductionId] {
        self.by_first_symbol.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// What the parser's stack holds when a function for `goal` has pushed these symbols.
    pub fn written_stack(
        &self,
        goal: RuleId,
        symbols: impl IntoIterator<Item = Symbol>,
    ) -> Vec<Symbol> {
        let mut stack = self.rules[goal].prefix.clone();
        for symbol in symbols {
            if let Symbol::Rule(rule) = symbol {
                stack.truncate(stack.len() - self.rules[rule].prefix.len());
            }
            stack.push(self.written_symbol(symbol));
        }
        stack
    }

    pub fn written_symbol(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Token(_) => symbol,
            Symbol::Rule(rule) => Symbol::Rule(self.rules[rule].written),
        }
    }
}
