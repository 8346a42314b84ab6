//! Doubts a start rule that the file does not name, and that leads to few of the others.

use crate::sources::{Location, Sources};
use leftmost_compiler::base::util::{BitSet, IndexVec, reachable};
use std::collections::HashMap;

/// A rule as it is written, with the names in it.
pub struct Uses<'a> {
    pub name: &'a str,
    pub names: Vec<&'a str>,
    pub place: Location,
}

/// Warns if `start` leads to half of the rules at most, or to less than three quarters while it is a part of another.
pub fn warn_if_small(rules: &[Uses<'_>], start: &str, sources: &mut Sources) {
    let rules = Vec::from_iter(rules.iter().filter(|rule| !rule.place.is_made_up()));
    let positions: HashMap<&str, usize> = rules.iter().map(|rule| rule.name).zip(0..).collect();
    let Some(&first) = positions.get(start) else {
        return;
    };
    let used = |rule: &&Uses<'_>| {
        let names = rule.names.iter();
        names
            .filter_map(|name| positions.get(name).copied())
            .collect()
    };
    let edges: IndexVec<usize, Vec<usize>> = rules.iter().map(used).collect();
    let own = reachable(vec![first], &edges);

    // A rule that an earlier one leads to cannot lead to more than that one.
    let mut covered: BitSet<usize> = own.clone();
    let (mut largest, mut most) = (first, own.clone());
    for rule in 0..rules.len() {
        if !covered.contains(rule) {
            let reached = reachable(vec![rule], &edges);
            covered.add(&reached);
            if reached.len() > most.len() {
                (largest, most) = (rule, reached);
            }
        }
    }
    let is_part = largest != first && most.contains(first);
    if 2 * own.len() > rules.len() && !(is_part && 4 * own.len() < 3 * rules.len()) {
        return;
    }
    let advice = match largest == first {
        true => "if another rule is the start, name it with --rule".to_owned(),
        false => format!(
            "`{}` covers {}: if that is the start, name it with --rule",
            rules[largest].name,
            most.len()
        ),
    };
    let message = format!(
        "`{start}` is taken as the start rule, but covers only {} of the {} rules\n{advice}",
        own.len(),
        rules.len()
    );
    sources.warn(rules[first].place, message);
}
