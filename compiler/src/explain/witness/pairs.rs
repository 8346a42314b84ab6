//! Follows two configurations side by side: do they meet again, or only stay undecided?

use crate::grammar::Symbol;
use crate::limits::{MAX_DELAY, MAX_WITNESS_PAIRS};
use crate::rewrite::ConflictKind;
use crate::rewrite::lr::{
    Configuration, ConfigurationSet, PathId, Paths, StackId, StackSymbol, Stacks,
};
use crate::util::Set;
use std::collections::VecDeque;

pub(super) type Pair = [Configuration; 2];

/// Sees the paths of a pair that is still undecided.
type Visit<'a> = &'a mut dyn FnMut(&Stacks<'_>, &Paths);

/// Two configurations that agree as far as `base`.
pub(super) struct Parting {
    pub base: StackId,
    pub pair: Pair,
}

/// A parting, and the kind of conflict that it shows.
pub(super) struct Finding {
    pub kind: ConflictKind,
    pub parting: Parting,
}

impl Finding {
    pub fn new(kind: ConflictKind, base: StackId, pair: Pair) -> Self {
        let parting = Parting { base, pair };
        Self { kind, parting }
    }
}

pub(super) enum Outcome {
    Meet(Pair),
    Undecided(Pair),
    Decided,
}

/// Each two paths that take the same token on `base`, or end there.
pub(super) fn partings(stacks: &mut Stacks<'_>, base: StackId) -> Vec<Parting> {
    let both = [Configuration::at(base), Configuration::at(base)];
    successors(stacks, &both, &mut |_, _| {})
        .into_iter()
        .filter(|[one, other]| one.delayed < other.delayed)
        .map(|pair| Parting { base, pair })
        .collect()
}

/// The pair after one more token, on any two paths, or at the function's end.
fn successors(stacks: &mut Stacks<'_>, pair: &Pair, visit: Visit<'_>) -> Vec<Pair> {
    let from = ConfigurationSet {
        base: pair[0].stack,
        members: pair.to_vec(),
    };
    let Some(paths) = Paths::new(stacks, &from, stacks.work() + MAX_WITNESS_PAIRS) else {
        return Vec::new();
    };
    visit(stacks, &paths);
    let accepting = paths.accepting(stacks);
    let (ones, others): (Vec<PathId>, _) = paths.ids().partition(|&id| paths[id].member == 0);
    let mut pairs = Vec::new();
    for &one in &ones {
        for &other in &others {
            let reached = || [one, other].map(|path| paths.configuration(&from, path));
            if accepting.contains(&one) && accepting.contains(&other) {
                pairs.push(reached());
            }
            let shared = paths[one].lookahead.intersection(&paths[other].lookahead);
            for token in shared.iter() {
                let mut pair = reached();
                for each in &mut pair {
                    each.shift(stacks, StackSymbol::Plain(Symbol::Token(token)));
                }
                pairs.push(pair);
            }
        }
    }
    pairs
}

/// Breadth first, with at most half of what is left of the budget.
pub(super) fn follow(
    stacks: &mut Stacks<'_>,
    start: Pair,
    budget: &mut usize,
    visit: Visit<'_>,
) -> Outcome {
    let floor = *budget / 2;
    let mut pending = VecDeque::from([start]);
    let mut seen = Set::default();
    let mut longest = None;
    while let Some(pair) = pending.pop_front() {
        if pair[0].stack == pair[1].stack {
            return Outcome::Meet(pair);
        }
        let read = pair[0].shifted().count();
        if *budget <= floor || read > MAX_DELAY {
            return if read > 1 {
                Outcome::Undecided(pair)
            } else {
                Outcome::Decided
            };
        }
        for next in successors(stacks, &pair, visit) {
            *budget = budget.saturating_sub(1);
            if seen.insert([next[0].stack, next[1].stack]) {
                pending.push_back(next);
            } else {
                longest = Some(next);
            }
        }
    }
    // Coming back to the same two stacks can go on for ever.
    longest.map_or(Outcome::Decided, Outcome::Undecided)
}
