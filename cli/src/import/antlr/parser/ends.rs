//! `EOF` in parser rules. A parse always takes the whole input, so where nothing can follow it, it just goes.

use crate::import::antlr::ast::END_OF_INPUT;
use crate::import::model::{Alternative, Declaration, Term, TermKind};
use crate::import::sources::Sources;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

/// A name in a rule.
struct Use<'a> {
    owner: &'a str,
    name: &'a str,
    term: &'a Term,
    /// Nothing but `EOF` can follow it in its rule.
    is_last: bool,
}

fn uses(rules: &[Declaration]) -> Vec<Use<'_>> {
    fn sequence<'a>(
        owner: &'a str,
        terms: &'a [Term],
        mut is_last: bool,
        found: &mut Vec<Use<'a>>,
    ) {
        for term in terms.iter().rev() {
            match &term.kind {
                TermKind::Name(name) => found.push(Use {
                    owner,
                    name,
                    term,
                    is_last,
                }),
                TermKind::Group(inner) => inner
                    .iter()
                    .for_each(|each| sequence(owner, &each.terms, is_last, found)),
                TermKind::Optional(item) => {
                    sequence(owner, std::slice::from_ref(item), is_last, found)
                }
                TermKind::Repeat { item, .. } => {
                    sequence(owner, std::slice::from_ref(item), false, found)
                }
                TermKind::Pattern(_) | TermKind::Error => {}
            }
            is_last &= term.is_name(END_OF_INPUT);
        }
    }
    let mut found = Vec::new();
    for rule in rules {
        rule.alternatives
            .iter()
            .for_each(|each| sequence(&rule.name, &each.terms, true, &mut found));
    }
    found
}

/// The first rule, unless it is a part of one that asks for `EOF`. Those that do, and that no rule uses, are starts too.
/// Where none does, so is the rule that uses the most others, if no rule uses it.
pub fn starts(rules: &[Declaration]) -> Vec<String> {
    let uses = uses(rules);
    let mut named: HashMap<&str, Vec<&str>> = HashMap::new();
    let mut used = HashSet::new();
    for each in uses.iter().filter(|each| each.name != each.owner) {
        named.entry(each.owner).or_default().push(each.name);
        used.insert(each.name);
    }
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
        .min_by_key(|name| Reverse(reach(name, &named)));
    let mut starts: Vec<String> = first
        .into_iter()
        .chain(largest)
        .chain(entries)
        .cloned()
        .collect();
    starts.dedup();
    starts
}

/// How many names a rule leads to.
fn reach(root: &str, named: &HashMap<&str, Vec<&str>>) -> usize {
    let mut seen = HashSet::from([root]);
    let mut pending = vec![root];
    while let Some(rule) = pending.pop() {
        let names = named.get(rule).into_iter().flatten().copied();
        pending.extend(names.filter(|name| seen.insert(name)));
    }
    seen.len()
}

pub fn remove(rules: &mut [Declaration], sources: &mut Sources) {
    let uses = uses(rules);
    let mut followed: HashSet<&str> = HashSet::new();
    let is_followed =
        |each: &Use<'_>, followed: &HashSet<&str>| !each.is_last || followed.contains(each.owner);
    loop {
        let found: HashSet<&str> = uses
            .iter()
            .filter(|each| is_followed(each, &followed))
            .map(|each| each.name)
            .collect();
        if found.len() == followed.len() {
            break;
        }
        followed = found;
    }
    for each in uses
        .iter()
        .filter(|each| each.name == END_OF_INPUT && is_followed(each, &followed))
    {
        let message = "`EOF` is left out where more could follow, so the grammar also takes texts that go on here";
        sources.warn(each.term.place, message);
    }
    for rule in rules {
        choice(&mut rule.alternatives);
    }
}

fn is_only_end(alternative: &Alternative) -> bool {
    !alternative.terms.is_empty()
        && alternative
            .terms
            .iter()
            .all(|term| term.is_name(END_OF_INPUT))
}

/// The end can only be there when no token is, so it is tried last. Says whether it was one of the alternatives.
fn choice(alternatives: &mut [Alternative]) -> bool {
    alternatives.sort_by_key(is_only_end);
    let may_end = alternatives.last().is_some_and(is_only_end);
    for alternative in alternatives {
        alternative.terms.retain_mut(keep);
    }
    may_end
}

/// Says whether anything is left of the term.
fn keep(term: &mut Term) -> bool {
    match &mut term.kind {
        TermKind::Name(name) => return name != END_OF_INPUT,
        TermKind::Group(alternatives) => {
            if choice(alternatives) {
                alternatives.retain(|each| !each.terms.is_empty());
                if alternatives.is_empty() {
                    return false;
                }
                *term = term.clone().optional();
            }
        }
        TermKind::Optional(item) => {
            if !keep(item) {
                return false;
            } else if matches!(item.kind, TermKind::Optional(_)) {
                *term = Term::clone(item);
            }
        }
        TermKind::Repeat {
            item, may_be_empty, ..
        } => {
            if !keep(item) {
                return false;
            } else if let TermKind::Optional(inner) = &item.kind {
                *item = inner.clone();
                *may_be_empty = true;
            }
        }
        TermKind::Pattern(_) | TermKind::Error => {}
    }
    true
}
