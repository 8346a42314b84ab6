//! Follows two readings side by side: do they meet again, or only stay undecided?

use super::frames::{Entry, Frames, StackId};
use super::ways::{Move, Reading, Situation, Ways};
use crate::grammar::Symbol;
use crate::limits::{MAX_DELAY, MAX_WITNESS_PAIRS};
use crate::util::Set;
use std::collections::VecDeque;

pub(super) type Pair = [Reading; 2];

/// Sees the ways to go on from a pair that is still undecided.
type Visit<'a> = &'a mut dyn FnMut(&Frames<'_>, &Ways);

/// Two readings that agree as far as `base`.
pub(super) struct Parting {
    pub base: StackId,
    pub pair: Pair,
}

pub(super) enum Outcome {
    Meet(Pair),
    Undecided(Pair),
    Decided,
}

/// Each two ways to take the same token on `base`, or to end there.
pub(super) fn partings(
    frames: &mut Frames<'_>,
    base: StackId,
) -> impl Iterator<Item = Parting> + use<> {
    let certain = Reading {
        delayed: Vec::new(),
        stack: base,
    };
    let pairs = successors(frames, &[certain.clone(), certain], &mut |_, _| {}).into_iter();
    pairs
        .filter(|[one, other]| one.delayed < other.delayed)
        .map(move |pair| Parting { base, pair })
}

/// The pair after one more token, in each way, or at the function's end.
fn successors(frames: &mut Frames<'_>, pair: &Pair, visit: Visit<'_>) -> Vec<Pair> {
    let situation = Situation {
        base: pair[0].stack,
        readings: pair.to_vec(),
    };
    let Some(ways) = Ways::new(frames, &situation, frames.work + MAX_WITNESS_PAIRS) else {
        return Vec::new();
    };
    visit(frames, &ways);
    let (ends, mut pairs) = (ways.ends(frames), Vec::new());
    let of_reading = |reading: usize| {
        (0..ways.0.len())
            .filter(|&way| ways.0[way].reading == reading)
            .collect::<Vec<_>>()
    };
    let others = of_reading(1);
    for both in of_reading(0)
        .into_iter()
        .flat_map(|one| others.iter().map(move |&other| [one, other]))
    {
        let readings = || both.map(|way| ways.reading(&situation, way));
        pairs.extend(both.iter().all(|way| ends.contains(way)).then(readings));
        for token in ways.0[both[0]]
            .takes
            .intersection(&ways.0[both[1]].takes)
            .iter()
        {
            let entry = Entry::Plain(Symbol::Token(token));
            pairs.push(readings().map(|Reading { delayed, stack }| Reading {
                delayed: [delayed, vec![Move::Read(entry)]].concat(),
                stack: frames.push(stack, entry),
            }));
        }
    }
    pairs
}

/// Breadth first, with at most half of what is left of the budget.
pub(super) fn follow(
    frames: &mut Frames<'_>,
    start: Pair,
    budget: &mut usize,
    visit: Visit<'_>,
) -> Outcome {
    let (mut pending, mut seen, floor) = (VecDeque::from([start]), Set::default(), *budget / 2);
    let mut longest = None;
    while let Some(pair) = pending.pop_front() {
        let read = pair[0].delayed.iter().filter(|step| step.is_read()).count();
        if pair[0].stack == pair[1].stack {
            return Outcome::Meet(pair);
        } else if *budget <= floor || read > MAX_DELAY {
            return if read > 1 {
                Outcome::Undecided(pair)
            } else {
                Outcome::Decided
            };
        }
        for next in successors(frames, &pair, visit) {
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
