//! Precedence by order, as ANTLR's rewriting of left recursion gives it.
//!
//! It applies to a rule with an alternative that starts with the rule's own name. Each alternative that starts or ends with
//! that name is then an operator, and an earlier one binds tighter. At each step ANTLR tries the binary operators before
//! the postfix ones.

use crate::antlr::ast::{self, Atom, Element};
use crate::model::{Alternative, Declaration, Operator, Term, TermKind};
use leftmost_compiler::input::syntax::Fixity;
use std::collections::{HashMap, HashSet};

fn fixity(alternative: &ast::Alternative, name: &str) -> Option<Fixity> {
    let is_own = |element: &Element| {
        element.suffix.is_none()
            && matches!(&element.atom, Atom::Rule { name: used, .. } if used.text == name)
    };
    let mut elements = alternative.without_predicates();
    let starts = is_own(elements.next()?);
    let ends = is_own(elements.next_back()?);
    let is_right =
        ast::setting(&alternative.options, "assoc").is_some_and(|it| it.value == "right");
    match (starts, ends) {
        (true, true) if is_right => Some(Fixity::Right),
        (true, true) => Some(Fixity::Left),
        (true, false) => Some(Fixity::Postfix),
        (false, true) => Some(Fixity::Prefix),
        (false, false) => None,
    }
}

/// The operator level of each alternative. A rule in which no two operators can compete for an operand needs none.
pub fn levels(rule: &ast::Rule) -> Vec<Option<Operator>> {
    let fixities: Vec<_> = rule
        .alternatives
        .iter()
        .map(|each| fixity(each, &rule.name.text))
        .collect();
    let operators = || fixities.iter().flatten();
    let needs_levels =
        operators().any(|it| it.has_left_operand()) && operators().any(|it| it.has_right_operand());
    let mut levels = (1..=operators().count() as u32).rev();
    let operator = |fixity: &Option<Fixity>| {
        Some(Operator {
            fixity: fixity.filter(|_| needs_levels)?,
            level: levels.next()?,
        })
    };
    fixities.iter().map(operator).collect()
}

/// The last term of a postfix operator, if it is the rule's name in brackets or before `EOF`. To leftmost that would be an
/// operand, and to ANTLR it is none.
pub fn false_operand<'a>(alternative: &'a mut Alternative, name: &str) -> Option<&'a mut Term> {
    fn find<'a>(terms: &'a mut [Term], name: &str) -> Option<&'a mut Term> {
        let last = terms.iter_mut().rfind(|term| term.kind != TermKind::End)?;
        if last.is_name(name) {
            return Some(last);
        }
        match &mut last.kind {
            TermKind::Group(inner) if inner.len() == 1 => find(&mut inner[0].terms, name),
            _ => None,
        }
    }
    alternative
        .operator
        .filter(|it| it.fixity == Fixity::Postfix)?;
    find(&mut alternative.terms[1..], name)
}

/// Moves a postfix operator behind the binary ones that can start with the same token.
pub fn order_as_tried(declarations: &mut [Declaration]) {
    let orders: Vec<Vec<usize>> = {
        let starts = Starts(
            declarations
                .iter()
                .map(|each| (&*each.name, each))
                .collect(),
        );
        declarations.iter().map(|rule| starts.order(rule)).collect()
    };
    for (rule, order) in declarations.iter_mut().zip(orders) {
        if !order.is_sorted() {
            rule.alternatives = order
                .iter()
                .map(|&each| rule.alternatives[each].clone())
                .collect();
        }
    }
}

/// The rules and the tokens, by their names.
struct Starts<'a>(HashMap<&'a str, &'a Declaration>);

/// The tokens that some terms can start with.
#[derive(Default)]
struct First<'a> {
    tokens: HashSet<String>,
    /// Whether each rule that has been entered can be empty. One that is still open counts as not.
    entered: HashMap<&'a str, bool>,
}

impl<'a> Starts<'a> {
    fn order(&self, rule: &'a Declaration) -> Vec<usize> {
        let fixity = |position: usize| rule.alternatives[position].operator.map(|it| it.fixity);
        let first = |position: usize| {
            let mut first = First::default();
            self.add_all(&rule.alternatives[position].terms[1..], &mut first);
            first.tokens
        };
        let all = 0..rule.alternatives.len();
        let is_binary =
            |&position: &usize| matches!(fixity(position), Some(Fixity::Left | Fixity::Right));
        let binary: Vec<_> = all
            .clone()
            .filter(is_binary)
            .map(|position| (position, first(position)))
            .collect();
        // A moved operator also takes along the later ones that it has to stay ahead of.
        let mut rivals = binary;
        let mut behind: Vec<usize> = all.clone().collect();
        for position in all
            .clone()
            .filter(|&position| fixity(position) == Some(Fixity::Postfix))
        {
            let own = first(position);
            let clashing = rivals.iter().filter(|(_, other)| !other.is_disjoint(&own));
            behind[position] = clashing.map(|&(other, _)| other).fold(position, usize::max);
            rivals.push((behind[position], own));
        }
        let mut order: Vec<usize> = all.collect();
        order.sort_by_key(|&position| (behind[position], !is_binary(&position), position));
        order
    }

    /// Adds the tokens that the terms can start with, and says whether they can be empty.
    fn add_all(&self, terms: &'a [Term], first: &mut First<'a>) -> bool {
        terms.iter().all(|term| self.add(term, first))
    }

    fn add_any(&self, alternatives: &'a [Alternative], first: &mut First<'a>) -> bool {
        alternatives
            .iter()
            .filter(|each| self.add_all(&each.terms, first))
            .count()
            > 0
    }

    fn add(&self, term: &'a Term, first: &mut First<'a>) -> bool {
        match &term.kind {
            TermKind::Group(alternatives) => self.add_any(alternatives, first),
            TermKind::Optional(item) => self.add(item, first) | true,
            TermKind::Repeat {
                item, may_be_empty, ..
            } => self.add(item, first) || *may_be_empty,
            TermKind::Pattern(pattern) => {
                first.tokens.insert(pattern.to_string());
                false
            }
            TermKind::Name(name) => match self.0.get(&**name) {
                Some(rule) if rule.is_rule() => {
                    if !first.entered.contains_key(&**name) {
                        first.entered.insert(name, false);
                        let can_be_empty = self.add_any(&rule.alternatives, first);
                        first.entered.insert(name, can_be_empty);
                    }
                    first.entered[&**name]
                }
                token => {
                    let pattern = token.and_then(|token| token.only_pattern());
                    first
                        .tokens
                        .insert(pattern.map_or_else(|| name.clone(), ToString::to_string));
                    false
                }
            },
            TermKind::Counted { item, count } => self.add(item, first) || count.fewest == 0,
            TermKind::Guard { .. } | TermKind::End => true,
            TermKind::Error => false,
        }
    }
}
