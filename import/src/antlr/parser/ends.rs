//! `EOF` in parser rules. A parse always takes the whole input, so where nothing can follow it, it just goes.

use crate::antlr::ast::END_OF_INPUT;
use crate::model::{Alternative, Declaration, Term, TermKind};
use crate::sources::Sources;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

/// A name in a rule.
struct Use<'a> {
    owner: &'a str,
    name: &'a str,
    term: &'a Term,
    /// Whether nothing but `EOF` can follow the name in its rule.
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

/// The start rules. The first rule is one, unless it is a part of a rule that asks for `EOF`. So are those that ask for
/// it, and that no rule uses. Where none does, so is the rule that uses the most others, if no rule uses it.
pub fn starts(rules: &[Declaration]) -> Vec<String> {
    let uses = uses(rules);
    let named = names_by_rule(&uses);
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

fn names_by_rule<'a>(uses: &[Use<'a>]) -> NamesByRule<'a> {
    let mut named = NamesByRule::new();
    for each in uses.iter().filter(|each| each.name != each.owner) {
        named.entry(each.owner).or_default().push(each.name);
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

pub fn remove(rules: &mut [Declaration], sources: &mut Sources) {
    let uses = uses(rules);
    // What stands last in a rule is followed by whatever follows that rule.
    let inner = uses.iter().filter(|each| !each.is_last);
    let followed = reach(inner.map(|each| each.name), &names_by_rule(&uses));
    let is_followed = |each: &Use<'_>| !each.is_last || followed.contains(each.owner);
    for each in uses
        .iter()
        .filter(|each| each.name == END_OF_INPUT && is_followed(each))
    {
        let message = "`EOF` is left out where more could follow, so this also matches before the end: more texts fit, and trees may differ";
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

/// Takes `EOF` out of a choice, and says whether it was one of the alternatives. The end can only be there when no
/// token is, so it is tried last.
fn choice(alternatives: &mut [Alternative]) -> bool {
    alternatives.sort_by_key(is_only_end);
    let may_end = alternatives.last().is_some_and(is_only_end);
    for alternative in alternatives {
        alternative.terms.retain_mut(keep);
    }
    may_end
}

/// Takes `EOF` out of a term, and says whether anything is left of it.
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
