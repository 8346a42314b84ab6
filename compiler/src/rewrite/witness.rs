//! Learns why the search gave up, and finds two readings that show it.

use super::choices::agreed;
use super::conflict::{Doubt, Obstacle};
use super::frames::{Frames, StackId};
use super::nesting::shallow_doubt;
use super::pairs::{Outcome, Parting, follow, partings};
use super::ways::Reading;
use crate::limits::MAX_WITNESS_PAIRS;

/// How many symbols of an undecided stretch an example shows.
const SHOWN_SYMBOLS: usize = 3;

/// The doubt as two readings that part at its base, with a proof of ambiguity if there is a short one.
pub(super) fn sharpened(frames: &mut Frames<'_>, doubt: &Doubt) -> Doubt {
    let mut pair = [
        doubt.readings[0].clone(),
        doubt.readings[doubt.readings.len() - 1].clone(),
    ];
    let agreed = agreed(&pair);
    let base = frames
        .reading(doubt.base, pair[0].delayed[..agreed].to_vec())
        .stack;
    pair.iter_mut()
        .for_each(|reading| drop(reading.delayed.drain(..agreed)));
    let mut best = Doubt {
        obstacle: doubt.obstacle,
        base,
        readings: pair.to_vec(),
    };
    let mut starts = Vec::new();
    match doubt.obstacle {
        Obstacle::Ambiguity => return best,
        Obstacle::Lookahead => {
            best.readings = pair
                .iter()
                .map(|each| cut(frames, base, each, SHOWN_SYMBOLS))
                .collect()
        }
        // The choice that made the search open rule after rule lies somewhere below.
        Obstacle::Nesting | Obstacle::Size => {
            for stack in frames.downwards(base).collect::<Vec<_>>().into_iter().rev() {
                starts.extend(partings(frames, stack));
            }
        }
    }
    if pair
        .iter()
        .all(|reading| reading.delayed.iter().any(|step| step.is_read()))
    {
        starts.push(Parting {
            base,
            pair: pair.map(|reading| cut(frames, base, &reading, 1)),
        });
    }
    let mut budget = MAX_WITNESS_PAIRS;
    for Parting { base, pair } in starts {
        match follow(frames, pair, &mut budget, &mut |_, _| {}) {
            Outcome::Meet(pair) => {
                return Doubt {
                    obstacle: Obstacle::Ambiguity,
                    base,
                    readings: pair.to_vec(),
                };
            }
            Outcome::Undecided(pair) if best.obstacle != Obstacle::Lookahead => {
                let readings = pair
                    .iter()
                    .map(|reading| cut(frames, base, reading, SHOWN_SYMBOLS))
                    .collect();
                best = Doubt {
                    obstacle: Obstacle::Lookahead,
                    base,
                    readings,
                };
            }
            Outcome::Undecided(_) | Outcome::Decided => {}
        }
    }
    if doubt.obstacle == Obstacle::Lookahead {
        return best;
    }
    let shallow = shallow_doubt(frames, doubt.obstacle, base);
    std::cmp::min_by_key(shallow, best, |each| {
        (each.obstacle, each.readings[0] == each.readings[1])
    })
}

/// The reading up to its `symbols`th symbol.
fn cut(frames: &mut Frames<'_>, base: StackId, reading: &Reading, symbols: usize) -> Reading {
    let reads = reading
        .delayed
        .iter()
        .enumerate()
        .filter(|(_, step)| step.is_read());
    frames.reading(
        base,
        reading.delayed[..reads.take(symbols).last().map_or(0, |(last, _)| last + 1)].to_vec(),
    )
}
