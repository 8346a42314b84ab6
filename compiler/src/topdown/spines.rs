//! Left recursion as a loop.
//!
//! A phrase of a left-recursive rule is a *spine*: one production starts it, and each further one has the phrase so far
//! as its first symbol. A rule that is not left-recursive has spines of one production.

use crate::cycles::mark_of;
use crate::grammar::{Grammar, Helper, Mark, ProductionId, RuleId, Symbol};
use crate::util::BitSet;

/// The productions of the spines of one rule, each list in the grammar's order.
#[derive(Default)]
pub(super) struct Spines {
    pub starts: Vec<ProductionId>,
    pub steps: Vec<ProductionId>,
    pub mark: Option<Mark>,
}

pub(super) fn head(grammar: &Grammar, production: ProductionId) -> Option<RuleId> {
    grammar.productions[production]
        .symbols
        .first()
        .copied()
        .and_then(Symbol::rule)
}

/// Last first. Going on with an option or a repeat comes before stopping.
fn productions_backwards(grammar: &Grammar, rule: RuleId) -> Vec<ProductionId> {
    let rule = &grammar.rules[rule];
    let mut productions = rule.productions.clone();
    if !matches!(rule.helper, Some(Helper::Optional | Helper::ZeroOrMore)) {
        productions.reverse();
    }
    productions
}

impl Spines {
    /// Walks depth first from `rule` through the `cycle`, and enters each of its rules once.
    pub fn new(grammar: &Grammar, rule: RuleId, cycle: &[RuleId]) -> Self {
        let mut spines = Self {
            mark: mark_of(grammar, cycle),
            ..Self::default()
        };
        let mut entered = BitSet::single(rule);
        let mut pending = productions_backwards(grammar, rule);
        while let Some(production) = pending.pop() {
            match head(grammar, production).filter(|head| cycle.contains(head)) {
                Some(head) => {
                    spines.steps.push(production);
                    if entered.insert(head) {
                        pending.extend(productions_backwards(grammar, head));
                    }
                }
                None => spines.starts.push(production),
            }
        }
        spines
    }
}
