//! Makes a conflict as short and as sure as a small search can.

use super::nesting::shallow_finding;
use super::pairs::{Finding, Outcome, Pair, Parting, follow, partings};
use crate::limits::MAX_WITNESS_PAIRS;
use crate::rewrite::ConflictKind;
use crate::rewrite::lr::{Configuration, StackId, Stacks, agreed};

/// How many symbols of an undecided stretch an example shows.
const SHOWN_SYMBOLS: usize = 3;

/// Two configurations that part at their base, with a proof of ambiguity if there is a short one.
pub(super) fn sharpened(stacks: &mut Stacks<'_>, kind: ConflictKind, given: Parting) -> Finding {
    let mut pair = given.pair;
    let agreed = agreed(&pair);
    let base = Configuration::after(stacks, given.base, pair[0].delayed[..agreed].to_vec()).stack;
    for each in &mut pair {
        each.delayed.drain(..agreed);
    }
    let mut best = Finding::new(kind, base, pair.clone());
    let mut starts = Vec::new();
    match kind {
        ConflictKind::Ambiguity => return best,
        ConflictKind::Lookahead => best.parting.pair = cut(stacks, base, &pair, SHOWN_SYMBOLS),
        // The choice that made the search open rule after rule lies somewhere below.
        ConflictKind::Nesting | ConflictKind::Size => {
            let below: Vec<_> = stacks.downwards(base).collect();
            for stack in below.into_iter().rev() {
                starts.extend(partings(stacks, stack));
            }
        }
    }
    if pair.iter().all(|each| each.shifted().next().is_some()) {
        let pair = cut(stacks, base, &pair, 1);
        starts.push(Parting { base, pair });
    }
    let mut budget = MAX_WITNESS_PAIRS;
    for Parting { base, pair } in starts {
        match follow(stacks, pair, &mut budget, &mut |_, _| {}) {
            Outcome::Meet(pair) => return Finding::new(ConflictKind::Ambiguity, base, pair),
            Outcome::Undecided(pair) if best.kind != ConflictKind::Lookahead => {
                let pair = cut(stacks, base, &pair, SHOWN_SYMBOLS);
                best = Finding::new(ConflictKind::Lookahead, base, pair);
            }
            Outcome::Undecided(_) | Outcome::Decided => {}
        }
    }
    if kind == ConflictKind::Lookahead {
        return best;
    }
    std::cmp::min_by_key(shallow_finding(stacks, kind, base), best, |each| {
        let [one, other] = &each.parting.pair;
        (each.kind, one == other)
    })
}

/// Each configuration up to its `symbols`th shift.
fn cut(stacks: &mut Stacks<'_>, base: StackId, pair: &Pair, symbols: usize) -> Pair {
    pair.each_ref().map(|Configuration { delayed, .. }| {
        let shifts = (0..delayed.len()).filter(|&at| delayed[at].is_shift());
        let len = shifts.take(symbols).last().map_or(0, |last| last + 1);
        Configuration::after(stacks, base, delayed[..len].to_vec())
    })
}
