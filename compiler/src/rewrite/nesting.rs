//! Finds a short example for a search that opened rule after rule: a stack that holds the repeated part twice, and the
//! choice that kept it open.

use super::conflict::{Doubt, Obstacle};
use super::frames::{Entry, Frames, Item, StackId};
use super::pairs::{Outcome, Parting, follow, partings};
use super::ways::{Move, Ways};
use crate::grammar::Symbol;
use crate::limits::{MAX_WITNESS_PAIRS, MAX_WITNESS_STACKS};
use crate::util::Set;

/// Where no choice is found, both readings are the same.
pub(super) fn shallow_doubt(frames: &mut Frames<'_>, obstacle: Obstacle, deep: StackId) -> Doubt {
    let mut lowest: Vec<_> = frames.repeats(deep).collect();
    lowest.reverse();
    lowest.truncate(2);
    let (outer, inner) = (lowest[0], lowest[lowest.len() - 1]);
    let (mut cause, mut nearest) = (None, None);
    for from in lowest {
        let mut budget = MAX_WITNESS_PAIRS;
        for stack in extensions(frames, from) {
            for Parting { base, pair } in partings(frames, stack) {
                let mut is_cause = false;
                let seeks_cause = from == inner && cause.is_none();
                let outcome = follow(frames, pair.clone(), &mut budget, &mut |frames, ways| {
                    is_cause = is_cause || seeks_cause && can_close(frames, ways, outer);
                });
                if let Outcome::Meet(pair) = outcome {
                    return Doubt {
                        obstacle: Obstacle::Ambiguity,
                        base,
                        readings: pair.to_vec(),
                    };
                } else if is_cause {
                    cause = Some(Parting { base, pair });
                } else if seeks_cause {
                    nearest.get_or_insert(Parting { base, pair });
                }
            }
        }
    }
    // From the surest cause of the nesting to the least sure.
    let Parting { base, pair } = cause
        .or_else(|| rival_items(frames, inner, |next| next.rule().is_some()))
        .or(nearest)
        .or_else(|| rival_items(frames, inner, |_| true))
        .unwrap_or_else(|| Parting {
            base: inner,
            pair: [(); 2].map(|()| frames.reading(inner, Vec::new())),
        });
    Doubt {
        obstacle,
        base,
        readings: pair.to_vec(),
    }
}

/// `from` and the stacks that grow from it, one for each frame, lowest first.
fn extensions(frames: &mut Frames<'_>, from: StackId) -> Vec<StackId> {
    let (mut stacks, mut seen, mut next) = (vec![from], Set::default(), 0);
    while let Some(&stack) = stacks
        .get(next)
        .filter(|_| stacks.len() < MAX_WITNESS_STACKS)
    {
        let frame = frames.top(stack).clone();
        let awaited = frame
            .kernel
            .iter()
            .filter_map(|&item| frames.rest(item).first().copied());
        let starters = frame
            .shifts
            .iter()
            .map(Symbol::Token)
            .chain(frame.closure.iter().map(Symbol::Rule));
        for symbol in awaited.chain(starters).collect::<Vec<_>>() {
            let grown = frames.push(stack, Entry::Plain(symbol));
            if !frames.top(grown).kernel.is_empty() && seen.insert(frames.stack(grown).frame) {
                stacks.push(grown);
            }
        }
        next += 1;
    }
    stacks.truncate(MAX_WITNESS_STACKS);
    stacks
}

/// Whether one of the readings has ended, or could now end, the phrase that holds the top symbol of `opening`.
fn can_close(frames: &Frames<'_>, ways: &Ways, opening: StackId) -> bool {
    ways.0
        .iter()
        .any(|way| frames.downwards(way.stack).all(|stack| stack != opening))
}

/// Two alternatives that are under way at once, each read to its end. They part at the highest frame that has two
/// whose next symbol `fits`.
fn rival_items(
    frames: &mut Frames<'_>,
    stack: StackId,
    fits: fn(&Symbol) -> bool,
) -> Option<Parting> {
    let (base, items) = frames.downwards(stack).find_map(|base| {
        let mut open = frames
            .top(base)
            .kernel
            .iter()
            .filter(|&&item| frames.rest(item).first().is_some_and(fits));
        Some((base, [*open.next()?, *open.next()?]))
    })?;
    let finished = |item: Item| {
        let reads = frames
            .rest(item)
            .iter()
            .map(|&symbol| Move::Read(Entry::Plain(symbol)));
        frames.reading(base, reads.chain([Move::Reduce(item.production)]).collect())
    };
    Some(Parting {
        base,
        pair: items.map(finished),
    })
}
