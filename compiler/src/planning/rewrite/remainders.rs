//! Cuts alternatives in two, so that what remains of each can be called like a rule.
//!
//! In `e ::= e "+" "x" | "(" e "+" ")"` the inner `e` cannot be called, since it would take the `"+"`. Opened in place, it
//! holds the same alternative again, without end. A function for `e "+" ")"` closes that loop. It is handed the `"("`, and
//! makes the whole alternative's reduction, so nothing after the search can tell it from the rest of a rule.

use crate::base::util::{CollectVec, Components, IndexVec, Map};
use crate::input::syntax::Operator;
use crate::model::analyse::Sets;
use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenSet};

/// For each written production that is cut, how many of its symbols come before the remainder.
pub(super) type Cuts = Map<ProductionId, usize>;

/// Cuts each production before its first inner symbol that leads back to the production's rule.
pub(super) fn cuts(grammar: &Grammar) -> Cuts {
    let recursions = Components::new(&grammar.uses());
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    let mut cuts = Cuts::default();
    for (id, production) in grammar.productions.entries() {
        let symbols = &production.symbols;
        let recurs = |rule| recursions.together(rule, production.rule);
        let mut inner = 1..symbols.len().saturating_sub(1);
        // A level speaks of the right operand and its operator together.
        if let Some(cut) = inner.find(|&at| symbols[at].rule().is_some_and(recurs))
            && !sets.can_be_empty(&symbols[cut..])
            && !production.has_right_operand()
        {
            cuts.insert(id, cut);
        }
    }
    cuts
}

/// A rule of the search: one of the copies, or a remainder.
pub struct SearchRule {
    pub written: RuleId,
    pub level: usize,
    /// Whether the rule may have a function. Most helpers are always opened in place.
    pub is_callable: bool,
    /// Tokens that start an operator of this copy, and none of a level below it.
    pub owned: TokenSet,
    /// The written symbols before a remainder. It is empty for a copy.
    pub prefix: Vec<Symbol>,
}

impl SearchRule {
    pub fn is_remainder(&self) -> bool {
        !self.prefix.is_empty()
    }
}

/// The part of one production that goes into a remainder.
#[derive(PartialEq, Eq, Hash)]
struct Tail<'a> {
    written: ProductionId,
    symbols: &'a [Symbol],
    not_before: &'a TokenSet,
}

/// The copies with their alternatives cut. The remainders come after the copies, which keep their ids.
#[derive(Default)]
pub(super) struct CutGrammar {
    pub rules: IndexVec<RuleId, SearchRule>,
    pub productions: IndexVec<ProductionId, Production>,
    /// For each production, the written one. It is `None` for one that ends in a remainder, which makes that reduction.
    pub written: IndexVec<ProductionId, Option<ProductionId>>,
}

impl CutGrammar {
    pub fn new(grammar: &Grammar, copies: &Copies, cuts: &Cuts) -> Self {
        let callable = grammar.callable_rules();
        let mut cut = Self {
            rules: copies.rules.map(|copy| SearchRule {
                written: copy.written,
                level: copy.level,
                is_callable: callable.contains(copy.written),
                owned: TokenSet::default(),
                prefix: Vec::new(),
            }),
            ..Self::default()
        };
        let beginning = |id: ProductionId| -> Option<(&[Symbol], Option<Operator>)> {
            let production = &copies.productions[id];
            // Releases compared a greedy production only with whole ones.
            let mut siblings = copies.rules[production.rule]
                .productions
                .iter()
                .map(|&it| &copies.productions[it]);
            let has_greedy_twin =
                siblings.any(|it| it.is_greedy && it.symbols.first() == production.symbols.first());
            let len = *cuts.get(&copies.written[id]).filter(|_| !has_greedy_twin)?;
            Some((&production.symbols[..len], production.operator))
        };
        // Productions that start alike share a remainder, and so do all copies that go on alike.
        let mut remainders = Map::<Vec<Tail<'_>>, RuleId>::default();
        for (id, production) in copies.productions.entries() {
            let Some(own @ (prefix, _)) = beginning(id) else {
                cut.push(production.clone(), Some(copies.written[id]));
                continue;
            };
            let siblings = copies.rules[production.rule].productions.iter().copied();
            let alike = siblings.filter(|&other| beginning(other) == Some(own));
            let alike = alike.collect_vec();
            // The first of the productions that start alike stands for all of them.
            if alike[0] != id {
                continue;
            }
            let tail = |&id: &ProductionId| Tail {
                written: copies.written[id],
                symbols: &copies.productions[id].symbols[prefix.len()..],
                not_before: &copies.productions[id].not_before,
            };
            let tails = alike.iter().map(tail).collect_vec();
            let remainder = *remainders.get_or(tails, |tails| {
                cut.add_remainder(grammar, prefix.len(), tails)
            });
            let symbols = [prefix, &[Symbol::Rule(remainder)]].concat();
            let start = Production {
                operator: production.operator,
                ..Production::plain(production.rule, symbols, production.site)
            };
            cut.push(start, None);
        }
        cut
    }

    fn push(&mut self, production: Production, written: Option<ProductionId>) {
        self.written.push(written);
        self.productions.push(production);
    }

    fn add_remainder(&mut self, grammar: &Grammar, cut: usize, tails: &[Tail<'_>]) -> RuleId {
        let first = &grammar.productions[tails[0].written];
        let remainder = self.rules.push(SearchRule {
            written: first.rule,
            level: 0,
            is_callable: true,
            owned: TokenSet::default(),
            prefix: first.symbols[..cut].to_vec(),
        });
        for tail in tails {
            let production = Production {
                not_before: tail.not_before.clone(),
                ..Production::plain(remainder, tail.symbols.to_vec(), first.site)
            };
            self.push(production, Some(tail.written));
        }
        remainder
    }
}
