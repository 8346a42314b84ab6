//! What operator levels mean for a top-down function: precedence climbing.
//!
//! A right operand takes every operator that binds tightly enough. So it never stops at one, and its caller never
//! takes one. Mostly the token says so. Where it can also mean something else, both are told in full.

use crate::model::analyse::Sets;
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenSet};

use crate::base::util::IndexVec;
use crate::input::syntax::Fixity;

pub(super) struct Operators<'a> {
    grammar: &'a Grammar,
    levels: IndexVec<RuleId, Vec<u32>>,
    /// The tokens that start each operator that follows an operand.
    signs: IndexVec<ProductionId, TokenSet>,
    /// What can follow a rule where it is no operand.
    plain_follow: IndexVec<RuleId, TokenSet>,
    /// The operators' signs that can also be something else, or an operator of another level.
    shared: IndexVec<RuleId, TokenSet>,
}

impl<'a> Operators<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let levels = grammar.rules.ids().map(|rule| grammar.levels(rule));
        let mut operators = Self {
            grammar,
            levels: levels.collect(),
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
        let follow = sets.follow_in(grammar);
        for id in grammar.reachable_productions() {
            let production = &grammar.productions[id];
            let symbols = &production.symbols;
            let first = usize::from(production.loop_level().is_some());
            let end = symbols.len() - usize::from(production.operand_level().is_some());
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
        let level = |id: ProductionId| self.grammar.productions[id].loop_level();
        let wanted = productions.filter(|&&id| level(id).is_some_and(&is_wanted));
        TokenSet::union_of(wanted.map(|&id| &self.signs[id]))
    }

    /// The tokens on which a function for the rule from the level at `rank` on must not stop.
    pub fn owned(&self, rule: RuleId, rank: usize) -> TokenSet {
        let Some(&lowest) = self.levels[rule].get(rank) else {
            return TokenSet::default();
        };
        let own = self.signs_where(rule, |level| level >= lowest);
        let looser = self.signs_where(rule, |level| level < lowest);
        own.without(&looser).without(&self.plain_follow[rule])
    }

    /// The signs that may follow the non-associative operator `ended`, though not as an operator of any caller.
    ///
    /// A caller leaves out the steps that its own last operator bars. Behind a looser prefix operator, as in
    /// `a + !b < c < d`, it does not know that its operand has ended in `ended`.
    pub fn unsure_after(&self, ended: ProductionId) -> TokenSet {
        let production = &self.grammar.productions[ended];
        let Some(own) = production.operator.filter(|it| it.fixity.is_nonassoc()) else {
            return TokenSet::default();
        };
        let siblings = self.grammar.rules[production.rule].productions.iter();
        let mut operators = siblings.filter_map(|&id| self.grammar.productions[id].operator);
        if !operators.any(|it| it.fixity == Fixity::Prefix && it.level <= own.level) {
            return TokenSet::default();
        }
        let signs = self.signs_where(production.rule, |level| level == own.level);
        signs.intersection(&self.shared[production.rule])
    }

    /// Whether `step` must be left out after `ended`. Steps whose tokens the right operand keeps need not be.
    pub fn is_barred(&self, ended: ProductionId, step: ProductionId) -> bool {
        let before = &self.grammar.productions[ended];
        let after = &self.grammar.productions[step];
        let Some(next) = after.operator.filter(|_| after.loop_level().is_some()) else {
            return false;
        };
        let is_owned = before
            .operand_level()
            .is_some_and(|lowest| u64::from(next.level) >= lowest)
            && !self.signs[step].intersects(&self.shared[after.rule]);
        before.bars(next) && !is_owned
    }
}
