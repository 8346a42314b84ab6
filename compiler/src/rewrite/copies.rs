//! Copies each operator rule once for each lowest level that it may take, and cuts off the remainders.
//!
//! `e ::= #[left(1)] e "+" e | #[left(2)] e "*" e | "a"` becomes:
//!
//! ```text
//! e0 ::= e0 "+" e1 | e0 "*" e2 | "a"
//! e1 ::=             e1 "*" e2 | "a"
//! e2 ::=                         "a"
//! ```
//!
//! The copies are ambiguous, since an operator after an operand could also go to an outer copy. The search settles
//! that for the inner one, and the emitter folds the copies back into one function.

use super::remainders::Cuts;
use crate::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenSet};
use crate::syntax::{Fixity, Operator};
use crate::util::{IndexVec, Map, Set};

pub struct RuleCopy {
    pub written: RuleId,
    pub level: usize,
    pub is_helper: bool,
    /// It may have a function. Most helpers are always opened in place.
    pub is_callable: bool,
    /// Tokens that start an operator of this copy, and none of a level below it.
    pub owned: TokenSet,
    /// For a remainder of productions of `written`, the symbols before it.
    pub prefix: Vec<Symbol>,
}

impl RuleCopy {
    fn new(grammar: &Grammar, written: RuleId, level: usize, is_callable: bool) -> Self {
        Self {
            written,
            level,
            is_helper: grammar.rules[written].helper.is_some(),
            is_callable,
            owned: TokenSet::default(),
            prefix: Vec::new(),
        }
    }

    pub fn is_remainder(&self) -> bool {
        !self.prefix.is_empty()
    }
}

/// An operator that binds too loosely for a copy of its rule.
pub(super) struct LeftOut {
    pub copy: RuleId,
    pub written: ProductionId,
}

#[derive(Default)]
pub(super) struct Copies<'a> {
    /// The grammar's own rules come first, as their level 0.
    pub rules: IndexVec<RuleId, RuleCopy>,
    pub productions: IndexVec<ProductionId, Production>,
    pub written: IndexVec<ProductionId, Option<ProductionId>>,
    pub left_out: Vec<LeftOut>,
    /// Productions that start alike share a remainder, and so do all copies.
    remainders: Map<(RuleId, &'a [Symbol], Option<Operator>), RuleId>,
    /// The copies that have a production for a remainder.
    beginnings: Set<[RuleId; 2]>,
}

impl<'a> Copies<'a> {
    pub fn new(grammar: &'a Grammar, cuts: &Cuts) -> Self {
        let callable = grammar.callable_rules();
        let rule_copy = |rule, level| RuleCopy::new(grammar, rule, level, callable.contains(rule));
        let mut all = Self {
            rules: grammar.rules.ids().map(|id| rule_copy(id, 0)).collect(),
            ..Self::default()
        };
        for (id, rule) in grammar.rules.entries() {
            let levels = grammar.levels(id);
            let mut copies = vec![id];
            for level in 1..=levels.len() {
                copies.push(all.rules.push(rule_copy(id, level)));
            }
            for level in 0..copies.len() {
                for &written in &rule.productions {
                    let mut copy = at_level(&grammar.productions[written], &levels, &copies, level);
                    // In a marked rule `#[greedy]` only prefers one of two trees, which a scan does.
                    if let Some(copy) = &mut copy {
                        copy.is_greedy &= rule.mark.is_none();
                    }
                    match (copy, cuts.get(&written)) {
                        (Some(copy), None) => all.push(copy, Some(written)),
                        (Some(copy), Some(&cut)) => all.push_cut(grammar, copy, written, cut),
                        (None, _) => all.left_out.push(LeftOut {
                            copy: copies[level],
                            written,
                        }),
                    }
                }
            }
        }
        all
    }

    fn push(&mut self, production: Production, written: Option<ProductionId>) {
        self.written.push(written);
        self.productions.push(production);
    }

    fn push_cut(
        &mut self,
        grammar: &'a Grammar,
        mut copy: Production,
        written: ProductionId,
        cut: usize,
    ) {
        let rule = grammar.productions[written].rule;
        let prefix = &grammar.productions[written].symbols[..cut];
        let remainder = *self.remainders.get_or((rule, prefix, copy.operator), |_| {
            self.rules.push(RuleCopy {
                prefix: prefix.to_vec(),
                ..RuleCopy::new(grammar, rule, 0, true)
            })
        });
        let symbols = copy.symbols.split_off(cut);
        if copy.rule == rule {
            let rest = Production {
                rule: remainder,
                symbols,
                operator: None,
                ..copy.clone()
            };
            self.push(rest, Some(written));
        }
        if self.beginnings.insert([copy.rule, remainder]) {
            copy.symbols.push(Symbol::Rule(remainder));
            self.push(copy, None);
        }
    }
}

/// An operator that follows an operand.
pub(super) fn is_loop_operator(production: &Production) -> bool {
    production
        .operator
        .is_some_and(|operator| operator.fixity.has_left_operand())
}

/// The production for one copy of its rule, unless it is an operator that binds too loosely for it.
fn at_level(
    production: &Production,
    levels: &[u32],
    copies: &[RuleId],
    level: usize,
) -> Option<Production> {
    let mut copy = Production {
        rule: copies[level],
        ..production.clone()
    };
    if copy.symbols.first() == Some(&Symbol::Rule(production.rule)) {
        copy.symbols[0] = Symbol::Rule(copy.rule);
    }
    if let Some(operator) = production.operator {
        let own = levels.partition_point(|&lower| lower < operator.level);
        if operator.fixity.has_left_operand() && own < level {
            return None;
        }
        if operator.fixity.has_right_operand() {
            let is_above = matches!(operator.fixity, Fixity::Left | Fixity::Nonassoc);
            *copy.symbols.last_mut()? = Symbol::Rule(copies[own + usize::from(is_above)]);
        }
    }
    Some(copy)
}
