//! The grammar that the search works on: the copies of the rules and their remainders, indexed for building LR(0) item sets.

use super::remainders::{CutGrammar, Cuts, SearchRule};
use crate::model::analyse::Sets;
use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenSet};

use crate::base::site::Site;
use crate::base::util::{BitSet, Components, Id, IndexVec, Map, close_over};

/// The rules and productions of one search, with the relations that `closure` and `goto` need.
pub struct Levelled {
    /// The copies of the written rules, which keep their ids, and then the remainders.
    pub rules: IndexVec<RuleId, SearchRule>,
    /// The real productions, and then one `goal ::= rule` for each rule, whose end is the end of a function.
    pub productions: IndexVec<ProductionId, Production>,
    /// For each real production, the one that the author wrote. It is `None` for one that ends in a remainder, since
    /// the remainder makes that reduction.
    pub written: IndexVec<ProductionId, Option<ProductionId>>,
    pub sets: Sets,
    /// The rules that stand first in each rule's productions.
    pub direct_left_corners: IndexVec<RuleId, Vec<RuleId>>,
    /// The rules that each rule can start with, itself included: what it adds to a closure.
    pub left_corners: IndexVec<RuleId, BitSet<RuleId>>,
    pub left_cycles: Components<RuleId>,
    /// The tokens that stand first in each rule's productions.
    pub direct_shifts: IndexVec<RuleId, TokenSet>,
    /// For each rule, the direct shifts of all its left corners.
    pub shifts: IndexVec<RuleId, TokenSet>,
    /// The productions with no symbols.
    pub empty: Vec<ProductionId>,
    /// It is made of [`Copies::as_released`].
    pub is_as_released: bool,

    by_first_symbol: Map<Symbol, Vec<ProductionId>>,
}

impl Levelled {
    pub(super) fn new(grammar: &Grammar, copies: &Copies, cuts: &Cuts) -> Self {
        let mut cut = CutGrammar::new(grammar, copies, cuts);
        let sets = Sets::new(cut.rules.len(), &cut.productions);
        // For each written rule and level, the tokens with which an operator goes on after its left operand.
        let mut signs = Map::<RuleId, Map<u32, TokenSet>>::default();
        for production in cut.productions.iter() {
            if let Some(level) = production.loop_level() {
                let own = signs.get_or_default(cut.rules[production.rule].written);
                own.get_or_default(level)
                    .add(&sets.first_of(&production.symbols[1..]));
            }
        }
        for copy in cut.rules.iter_mut().filter(|copy| !copy.is_remainder()) {
            let Some(signs) = signs.get(&copy.written) else {
                continue;
            };
            let levels = grammar.levels(copy.written);
            let (looser, own) = levels.split_at(copy.level);
            let of = |levels: &[u32]| {
                TokenSet::union_of(levels.iter().filter_map(|level| signs.get(level)))
            };
            // A token that a looser level uses too may belong to an outer copy, so this one has no first claim to it.
            copy.owned = of(own).without(&of(looser));
        }
        Self::indexed(cut, sets, grammar.rules[grammar.starts[0]].site)
    }

    fn indexed(copies: CutGrammar, sets: Sets, site: Site) -> Self {
        let rules = copies.rules;
        let mut productions = copies.productions;
        let mut direct_left_corners = rules.map(|_| Vec::new());
        let mut direct_shifts = rules.map(|_| TokenSet::default());
        let mut by_first_symbol = Map::<_, Vec<_>>::default();
        let mut empty = Vec::new();

        for (id, production) in productions.entries() {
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
            productions.push(Production::plain(rule, vec![Symbol::Rule(rule)], site));
        }
        Self {
            is_as_released: productions.iter().any(|it| it.is_greedy),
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
            by_first_symbol,
        }
    }

    pub fn goal(&self, rule: RuleId) -> ProductionId {
        ProductionId::new(self.written.len() + rule.index())
    }

    pub fn is_goal(&self, production: ProductionId) -> bool {
        production.index() >= self.written.len()
    }

    pub fn starting_with(&self, symbol: Symbol) -> &[ProductionId] {
        self.by_first_symbol.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// What the generated parser's stack holds, in written symbols, when a function for `goal` has pushed `symbols`.
    pub fn written_stack(
        &self,
        goal: RuleId,
        symbols: impl IntoIterator<Item = Symbol>,
    ) -> Vec<Symbol> {
        let mut stack = self.rules[goal].prefix.clone();
        for symbol in symbols {
            // A remainder reduces the whole alternative, and so takes the symbols before it off the stack.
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
