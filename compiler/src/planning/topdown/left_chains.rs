//! Left recursion as a loop.
//!
//! A phrase of a left-recursive rule is a *chain*: one production starts it, and each further one has the phrase so far
//! as its first symbol. A rule that is not left-recursive has chains of one production.
//!
//! The order knows only written productions, while a chain can pass through several copies of a rule: in `a + b()` the
//! `b` is a right operand, or the `e` of `call ::= e "(" ")"`, which starts again at the lowest level. So the loop follows
//! all copies that the phrase so far could be of.

use crate::base::util::{BitSet, CollectVec, Map, Set};
use crate::model::copies::Copies;
use crate::model::cycles::mark_of;
use crate::model::grammar::{Grammar, Helper, Mark, ProductionId, RuleId, Symbol};

/// Copies of one written production that read the same from here on, and so are one option.
pub(super) type Variant = Vec<ProductionId>;

/// The productions of the chains of one copy. Each list has the copies of each written one, in the grammar's order.
#[derive(Default)]
pub(super) struct LeftChains {
    starts: Vec<Vec<ProductionId>>,
    steps: Vec<Vec<ProductionId>>,
    pub mark: Option<Mark>,
}

fn head(symbols: &[Symbol]) -> Option<RuleId> {
    symbols.first().copied().and_then(Symbol::rule)
}

/// A rule's productions, the last in the order first. Going on with an option or a repeat comes before stopping.
fn productions_backwards(grammar: &Grammar, rule: RuleId) -> Vec<ProductionId> {
    let rule = &grammar.rules[rule];
    let mut productions = rule.productions.clone();
    if !matches!(rule.helper, Some(Helper::Optional | Helper::ZeroOrMore)) {
        productions.reverse();
    }
    productions
}

/// For each written production, its copies that can be on a chain of `called`.
fn copies_in_chains(
    copies: &Copies,
    called: RuleId,
    cycle: &[RuleId],
) -> Map<ProductionId, Vec<ProductionId>> {
    let mut found = Map::<_, Vec<_>>::default();
    let mut members = Set::default();
    members.insert(called);
    let mut done = 0;
    while let Some(&member) = members.get(done) {
        done += 1;
        for &id in &copies.rules[member].productions {
            found.get_or_default(copies.written[id]).push(id);
            let head = head(&copies.productions[id].symbols);
            members.extend(head.filter(|&head| cycle.contains(&copies.rules[head].written)));
        }
    }
    found
}

/// Sorts the copies of one production by what they read after so many symbols.
fn add_variants(
    copies: &Copies,
    productions: impl Iterator<Item = ProductionId>,
    read: usize,
    variants: &mut Vec<Variant>,
) {
    let first = variants.len();
    let rest = |id: ProductionId| {
        let production = &copies.productions[id];
        (&production.symbols[read..], &production.not_before)
    };
    for id in productions {
        let mut known = variants[first..].iter_mut();
        match known.find(|variant| rest(variant[0]) == rest(id)) {
            Some(variant) => variant.push(id),
            None => variants.push(vec![id]),
        }
    }
}

impl LeftChains {
    /// Walks depth first from the called copy's rule through its left `cycle`, and enters each of those rules once.
    pub fn new(grammar: &Grammar, copies: &Copies, called: RuleId, cycle: &[RuleId]) -> Self {
        let mut chains = Self {
            mark: mark_of(grammar, cycle),
            ..Self::default()
        };
        let in_chains = copies_in_chains(copies, called, cycle);
        let rule = copies.rules[called].written;
        let mut entered = BitSet::single(rule);
        let mut pending = productions_backwards(grammar, rule);
        while let Some(production) = pending.pop() {
            let own = in_chains.get(&production).cloned();
            match head(&grammar.productions[production].symbols).filter(|it| cycle.contains(it)) {
                Some(head) => {
                    chains.steps.extend(own);
                    if entered.insert(head) {
                        pending.extend(productions_backwards(grammar, head));
                    }
                }
                None => chains.starts.extend(own),
            }
        }
        chains
    }

    pub fn has_steps(&self) -> bool {
        !self.steps.is_empty()
    }

    pub fn starts(&self, copies: &Copies) -> Vec<Variant> {
        let mut variants = Vec::new();
        for start in &self.starts {
            add_variants(copies, start.iter().copied(), 0, &mut variants);
        }
        variants
    }

    /// The steps that can continue a phrase which has been read as each of the copies `made`.
    pub fn steps(&self, copies: &Copies, made: &BitSet<RuleId>) -> Vec<Variant> {
        let mut variants = Vec::new();
        let fits = |&id: &ProductionId| {
            head(&copies.productions[id].symbols).is_some_and(|head| made.contains(head))
        };
        for step in &self.steps {
            let fitting = step.iter().copied().filter(fits).collect_vec();
            add_variants(copies, fitting.into_iter(), 1, &mut variants);
        }
        variants
    }
}
