//! `EOF` in parser rules: it shows which are the start rules.

use crate::antlr::ast::END_OF_INPUT;
use crate::model::{Alternative, Declaration, Term, TermKind};
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

/// The start rules. The first rule is one, unless it is a part of a rule that asks for `EOF`. So are those that ask for
/// it, and that no rule uses. Where none does, so is the rule that uses the most others, if no rule uses it.
pub fn starts(rules: &[Declaration]) -> Vec<String> {
    let named = names_by_rule(rules);
    let used: HashSet<&str> = named.values().flatten().copied().collect();
    let is_used = |name: &str| used.contains(name);
    let has_end = |name: &str| {
        named
            .get(name)
            .is_some_and(|all| all.contains(&END_OF_INPUT))
    };
    let names = || rules.iter().map(|rule| &rule.name);
    let entries: Vec<&String> = names()
        .filter(|name| has_end(name) && !is_used(name))
        .collect();
    let first = names()
        .next()
        .filter(|name| entries.is_empty() || !is_used(name) || has_end(name));
    let roots = names().filter(|name| entries.is_empty() && !is_used(name));
    let largest = first
        .into_iter()
        .chain(roots)
        .min_by_key(|name| Reverse(reach([name.as_str()], &named).len()));
    let mut starts: Vec<String> = first
        .into_iter()
        .chain(largest)
        .chain(entries)
        .cloned()
        .collect();
    starts.dedup();
    starts
}

/// The names in each rule, but for its own.
type NamesByRule<'a> = HashMap<&'a str, Vec<&'a str>>;

fn names_by_rule(rules: &[Declaration]) -> NamesByRule<'_> {
    let mut named = NamesByRule::new();
    for rule in rules {
        let names = named.entry(&rule.name).or_default();
        rule.walk(&mut |term| match &term.kind {
            TermKind::Name(name) if *name != rule.name => names.push(name),
            TermKind::End => names.push(END_OF_INPUT),
            _ => {}
        });
    }
    named
}

/// The roots, and all names that they lead to.
fn reach<'a>(
    roots: impl IntoIterator<Item = &'a str>,
    named: &NamesByRule<'a>,
) -> HashSet<&'a str> {
    let mut seen = HashSet::from_iter(roots);
    let mut pending: Vec<&str> = seen.iter().copied().collect();
    while let Some(rule) = pending.pop() {
        let names = named.get(rule).into_iter().flatten().copied();
        pending.extend(names.filter(|name| seen.insert(name)));
    }
    seen
}

/// The repeat of an item. `(x | EOF)+` becomes `x+ | EOF`, since a repeat of what reads nothing has no end.
pub fn repeated(mut item: Term, may_be_empty: bool) -> Term {
    let place = item.place;
    let is_end =
        |side: &Alternative| matches!(&side.terms[..], [only] if only.kind == TermKind::End);
    let TermKind::Group(sides) = &mut item.kind else {
        return item.repeated(may_be_empty);
    };
    if !sides.iter().any(is_end) || sides.iter().all(is_end) {
        return item.repeated(may_be_empty);
    }
    sides.retain(|side| !is_end(side));
    match may_be_empty {
        true => item.repeated(true),
        false => Term::group(
            vec![item.repeated(false).into(), Term::end(place).into()],
            place,
        ),
    }
}
