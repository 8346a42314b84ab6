//! What operator levels mean for a top-down function: precedence climbing.
//!
//! A right operand takes every operator that binds tightly enough. So it never stops at one, and its caller never
//! takes one. Mostly the token says so. Where it can also mean something else, both are told in full.

use crate::analyse::Sets;
use crate::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenSet};
use crate::syntax::{Fixity, Operator};
use crate::util::IndexVec;

/// The level of an operator that follows an operand.
pub fn loop_level(production: &Production) -> Option<u32> {
    let operator = production.operator?;
    operator.fixity.has_left_operand().then_some(operator.level)
}

/// The lowest level of the operators that the right operand takes.
pub fn operand_level(production: &Production) -> Option<u64> {
    let Operator { fixity, level } = production.operator?;
    let is_above = matches!(fixity, Fixity::Left | Fixity::Nonassoc);
    fixity
        .has_right_operand()
        .then_some(u64::from(level) + u64::from(is_above))
}

pub(super) struct Operators<'a> {
    grammar: &'a Grammar,
    pub levels: IndexVec<RuleId, Vec<u32>>,
    /// The tokens that start each operator that follows an operand.
    signs: IndexVec<ProductionId, TokenSet>,
    /// What can follow a rule where it is no operand.
    plain_follow: IndexVec<RuleId, TokenSet>,
    /// The operators' signs that can also be something else, or an operator of another level.
    shared: IndexVec<RuleId, TokenSet>,
}

impl<'a> Operators<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut operators = Self {
            grammar,
            levels: grammar
                .rules
                .ids()
                .map(|rule| grammar.levels(rule))
                .collect(),
            signs: grammar.productions.map(|_| TokenSet::default()),
            plain_follow: grammar.rules.map(|_| TokenSet::default()),
            shared: grammar.rules.map(|_| TokenSet::default()),
        };
        if operators.levels.iter().any(|levels| !levels.is_empty()) {
            operators.find_tokens();
        }
        operators
    }

    fn find_tokens(&mut self) {
        let grammar = self.grammar;
        let sets = Sets::new(grammar.rules.len(), &grammar.productions);
        let follow = sets.follow(&grammar.productions, &grammar.starts);
        for id in grammar.reachable_productions() {
            let production = &grammar.productions[id];
            let symbols = &production.symbols;
            let first = usize::from(loop_level(production).is_some());
            let end = symbols.len() - usize::from(operand_level(production).is_some());
            if first == 1 {
                self.signs[id] = sets.first_of(&symbols[1..]);
            }
            for position in first..end {
                let Symbol::Rule(rule) = symbols[position] else {
                    continue;
                };
                let rest = &symbols[position + 1..];
                self.plain_follow[rule].add(&sets.first_of(rest));
                if sets.can_be_empty(rest) {
                    self.plain_follow[rule].add(&follow[production.rule]);
                }
            }
        }
        for rule in grammar.rules.ids() {
            let mut seen = self.plain_follow[rule].clone();
            for &level in &self.levels[rule] {
                let signs = self.signs_where(rule, |other| other == level);
                self.shared[rule].add(&signs.intersection(&seen));
                seen.add(&signs);
            }
        }
    }

    fn signs_where(&self, rule: RuleId, is_wanted: impl Fn(u32) -> bool) -> TokenSet {
        let productions = self.grammar.rules[rule].productions.iter();
        let wanted = productions
            .filter(|&&id| loop_level(&self.grammar.productions[id]).is_some_and(&is_wanted));
        TokenSet::union_of(wanted.map(|&id| &self.signs[id]))
    }

    /// The position among the rule's levels of the first that is at least `level`.
    pub fn rank(&self, rule: RuleId, level: u64) -> usize {
        self.levels[rule].partition_point(|&lower| u64::from(lower) < level)
    }

    /// The tokens on which a function for the rule from the level at `rank` on must not stop.
    pub fn kept(&self, rule: RuleId, rank: usize) -> TokenSet {
        let Some(&lowest) = self.levels[rule].get(rank) else {
            return TokenSet::default();
        };
        let own = self.signs_where(rule, |level| level >= lowest);
        let looser = self.signs_where(rule, |level| level < lowest);
        own.without(&looser).without(&self.plain_follow[rule])
    }

    /// Whether `step` must be left out after `ended`. Steps whose tokens the right operand keeps need not be.
    pub fn is_barred(&self, ended: ProductionId, step: ProductionId) -> bool {
        let before = &self.grammar.productions[ended];
        let after = &self.grammar.productions[step];
        let Some(level) = loop_level(after) else {
            return false;
        };
        let nonassoc_level = |production: &Production| {
            let operator = production.operator?;
            operator.fixity.is_nonassoc().then_some(operator.level)
        };
        nonassoc_level(before) == Some(level) && nonassoc_level(after) == Some(level)
            || operand_level(before).is_some_and(|lowest| u64::from(level) >= lowest)
                && self.signs[step].intersects(&self.shared[after.rule])
    }
}
