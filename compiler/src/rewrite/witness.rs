//! Follows two readings side by side, to learn why the search gave up: do they meet again, or only stay undecided?

use super::choices::agreed;
use super::conflict::{Doubt, Obstacle};
use super::frames::{Entry, Frames, StackId};
use super::ways::{Move, Reading, Situation, Ways};
use crate::grammar::Symbol;
use crate::limits::{MAX_DELAY, MAX_WITNESS_PAIRS};
use crate::util::Set;
use std::collections::VecDeque;

type Pair = [Reading; 2];

/// How many symbols of an undecided stretch an example shows.
const SHOWN_SYMBOLS: usize = 3;

enum Outcome {
    Meet(Pair),
    Undecided(Pair),
    Decided,
}

/// The doubt as two readings that part at its base, with a proof of ambiguity if there is a short one.
pub(super) fn sharpened(frames: &mut Frames<'_>, doubt: &Doubt) -> Doubt {
    let mut pair = [doubt.readings[0].clone(), doubt.readings[doubt.readings.len() - 1].clone()];
    let agreed = agreed(&pair);
    let base =
        pair[0].delayed[..agreed].iter().fold(doubt.base, |stack, &step| frames.apply(stack, step).unwrap_or(stack));
    pair.iter_mut().for_each(|reading| drop(reading.delayed.drain(..agreed)));
    let mut best = Doubt { obstacle: doubt.obstacle, base, readings: pair.to_vec() };
    let mut starts = Vec::new();
    match doubt.obstacle {
        Obstacle::Ambiguity => return best,
        Obstacle::Lookahead => best.readings = pair.iter().map(|each| cut(frames, base, each, SHOWN_SYMBOLS)).collect(),
        // The choice that made the search open rule after rule lies somewhere below.
        Obstacle::Nesting | Obstacle::Size => {
            for stack in frames.downwards(base).collect::<Vec<_>>().into_iter().rev() {
                let certain = Reading { delayed: Vec::new(), stack };
                let parting = successors(frames, &[certain.clone(), certain]).into_iter();
                starts.extend(parting.filter(|[one, other]| one.delayed < other.delayed).map(|pair| (stack, pair)));
            }
        }
    }
    if pair.iter().all(|reading| reading.delayed.iter().any(|step| step.is_read())) {
        starts.push((base, pair.map(|reading| cut(frames, base, &reading, 1))));
    }
    if best.readings[0] == best.readings[1] {
        best.readings = ways_to_close(frames, base).map_or(best.readings, Vec::from);
    }
    let mut budget = MAX_WITNESS_PAIRS;
    for (base, pair) in starts {
        match follow(frames, pair, &mut budget) {
            Outcome::Meet(pair) => return Doubt { obstacle: Obstacle::Ambiguity, base, readings: pair.to_vec() },
            Outcome::Undecided(pair) if best.obstacle != Obstacle::Lookahead => {
                let readings = pair.iter().map(|reading| cut(frames, base, reading, SHOWN_SYMBOLS)).collect();
                best = Doubt { obstacle: Obstacle::Lookahead, base, readings };
            }
            Outcome::Undecided(_) | Outcome::Decided => {}
        }
    }
    best
}

/// Two ways to end the open rules that differ from their first reduction on, each with a token that it takes.
fn ways_to_close(frames: &mut Frames<'_>, stack: StackId) -> Option<Pair> {
    let situation = Situation::certain(stack);
    let ways = Ways::new(frames, &situation, frames.work + MAX_WITNESS_PAIRS)?;
    let mut readings = (0..ways.0.len()).rev().filter_map(|way| {
        let Reading { delayed, stack } = ways.reading(&situation, way);
        let entry = Entry::Plain(Symbol::Token(ways.0[way].takes.first()?));
        Some(Reading { delayed: [delayed, vec![Move::Read(entry)]].concat(), stack: frames.push(stack, entry) })
    });
    let one = readings.next()?;
    Some([readings.find(|other| other.delayed[0] != one.delayed[0])?, one])
}

/// The reading up to its `symbols`th symbol.
fn cut(frames: &mut Frames<'_>, base: StackId, reading: &Reading, symbols: usize) -> Reading {
    let reads = reading.delayed.iter().enumerate().filter(|(_, step)| step.is_read());
    let delayed = reading.delayed[..reads.take(symbols).last().map_or(0, |(last, _)| last + 1)].to_vec();
    Reading { stack: delayed.iter().fold(base, |stack, &step| frames.apply(stack, step).unwrap_or(stack)), delayed }
}

/// The pair after one more token, in each way, or at the function's end.
fn successors(frames: &mut Frames<'_>, pair: &Pair) -> Vec<Pair> {
    let situation = Situation { base: pair[0].stack, readings: pair.to_vec() };
    let Some(ways) = Ways::new(frames, &situation, frames.work + MAX_WITNESS_PAIRS) else { return Vec::new() };
    let (ends, mut pairs) = (ways.ends(frames), Vec::new());
    let of_reading =
        |reading: usize| (0..ways.0.len()).filter(|&way| ways.0[way].reading == reading).collect::<Vec<_>>();
    let others = of_reading(1);
    for both in of_reading(0).into_iter().flat_map(|one| others.iter().map(move |&other| [one, other])) {
        let readings = || both.map(|way| ways.reading(&situation, way));
        pairs.extend(both.iter().all(|way| ends.contains(way)).then(readings));
        for token in ways.0[both[0]].takes.intersection(&ways.0[both[1]].takes).iter() {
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
fn follow(frames: &mut Frames<'_>, start: Pair, budget: &mut usize) -> Outcome {
    let (mut pending, mut seen, floor) = (VecDeque::from([start]), Set::default(), *budget / 2);
    let mut longest = None;
    while let Some(pair) = pending.pop_front() {
        let read = pair[0].delayed.iter().filter(|step| step.is_read()).count();
        if pair[0].stack == pair[1].stack {
            return Outcome::Meet(pair);
        } else if *budget <= floor || read > MAX_DELAY {
            return if read > 1 { Outcome::Undecided(pair) } else { Outcome::Decided };
        }
        for next in successors(frames, &pair) {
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
