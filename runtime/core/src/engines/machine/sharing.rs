//! Keeps the grammar's order where a shared prefix has put a choice off.
//!
//! In `x "a" | x "b"` the automaton calls `x` once, and chooses afterwards. The order chooses first. That comes to the same
//! as long as all readings leave the call at one token. Such a call is *open*: each reading in it stands for all sharers.
//! Once some readings leave it while others stay, the step starts again with a copy of them for each sharer, *bound* to that.

use super::layers::Reading;
use super::spot::Binding;
use super::stacks::{StackId, Stacks};
use crate::tables::Automaton;
use alloc::vec::Vec;

/// A reading that a step moves.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub reading: Reading,
    /// The position in its layer of the reading that it is, or is a copy of.
    pub own: u32,
}

/// An open call that some readings leave and others do not.
#[derive(Clone, Copy)]
struct Split {
    /// The position of one of the sources inside the call.
    source: usize,
    /// How many open calls lie below it.
    depth: u32,
}

/// Where a reading has got to with the token.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub source: usize,
    pub stack: StackId,
    /// How many of its source's open calls the reading is still in.
    pub kept: u32,
}

/// Compares each reading of a step with the one before it, since those in one open call are neighbours.
#[derive(Default)]
pub(super) struct Neighbours {
    last: Option<Arrival>,
    /// The open calls that all sources since the last arrival's have in common.
    of_sources: u32,
    /// The open calls that all arrivals since the last result have in common.
    of_arrivals: u32,
    splits: Vec<Split>,
}

impl Neighbours {
    /// Goes on to a source that has so many open calls in common with the one before.
    pub fn pass_source(&mut self, common: u32) {
        self.of_sources = self.of_sources.min(common);
    }

    /// Goes on to readings that have nothing to do with those so far.
    pub fn start_afresh(&mut self) {
        self.last = None;
    }

    /// Notes a reading that has taken the token, or has met one that it loses to.
    pub fn arrive(&mut self, stacks: &Stacks, next: Arrival) {
        let of_sources = core::mem::replace(&mut self.of_sources, u32::MAX);
        let common = self.last.replace(next).map_or(0, |last| {
            let kept = last.kept.min(next.kept);
            if kept > of_sources {
                return of_sources;
            } else if last.kept == next.kept {
                // Calls that began at this token are the same if the stacks are.
                return kept.max(stacks.open_in_common(last.stack, next.stack));
            } else if kept < of_sources {
                let (source, depth) = (next.source, kept);
                self.splits.push(Split { source, depth });
            }
            kept
        });
        self.of_arrivals = self.of_arrivals.min(common);
    }

    /// Makes the last arrival a result, and says how many open calls it has in common with the result before.
    pub fn take_result(&mut self) -> u32 {
        core::mem::replace(&mut self.of_arrivals, u32::MAX)
    }

    /// The sources with bound copies for the calls that have split, if any has.
    pub fn unshare(
        &self,
        sources: &[Source],
        stacks: &mut Stacks,
        automaton: &Automaton,
    ) -> Option<Vec<Source>> {
        self.splits.first()?;
        let mut sources = sources.to_vec();
        // From the back, so that the positions in front stay. A call around one that is done must wait for the next round.
        let mut done_from = sources.len();
        for &Split { source, depth } in self.splits.iter().rev() {
            if source >= done_from {
                continue;
            }
            let is_apart = |it: &Source| it.reading.common_calls <= depth;
            let start = sources[..=source].iter().rposition(is_apart).unwrap_or(0);
            let end = source
                + 1
                + sources[source + 1..]
                    .iter()
                    .take_while(|it| !is_apart(it))
                    .count();
            if end <= done_from {
                copy_for_each_sharer(&mut sources, start..end, depth, stacks, automaton);
                done_from = start;
            }
        }
        Some(sources)
    }
}

/// Replaces the sources in one open call, which has `depth` others below it.
fn copy_for_each_sharer(
    sources: &mut Vec<Source>,
    inside: core::ops::Range<usize>,
    depth: u32,
    stacks: &mut Stacks,
    automaton: &Automaton,
) {
    let first = sources[inside.start].reading;
    let after = stacks.open_call(first.stack, depth).after.state;
    let Some(sharing) = automaton.scan_states.get(after.index()).sharing else {
        return;
    };
    // Rivals are counted from the first reading of the layer's call.
    let in_call = |it: &&mut Source| it.reading.call == first.call;
    let in_front = sources[..inside.start]
        .iter_mut()
        .rev()
        .take_while(in_call)
        .count() as u32;
    let shift = |rivals: u32, by: u32| rivals + by * u32::from(rivals > in_front);
    let mut copies = Vec::new();
    for sharer in sharing.sharers.iter() {
        let earlier = copies.len() as u32;
        for &Source { mut reading, own } in &sources[inside.clone()] {
            reading.stack = stacks.bind(reading.stack, depth, Binding::to(sharer));
            reading.common_calls = match reading.common_calls {
                common if common > depth => common - 1,
                common if earlier == 0 => common,
                _ => depth,
            };
            let standing = &mut reading.standing;
            standing.rivals = shift(standing.rivals, earlier);
            if earlier > 0 && (standing.has_greedy || !sharing.is_ordered) {
                standing.rivals = standing.rivals.max(in_front + earlier);
            }
            copies.push(Source { reading, own });
        }
    }
    let added = (copies.len() - inside.len()) as u32;
    for later in sources[inside.end..].iter_mut().take_while(in_call) {
        later.reading.standing.rivals = shift(later.reading.standing.rivals, added);
    }
    sources.splice(inside, copies);
}
