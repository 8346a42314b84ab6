//! One scan: forwards until one reading is left, and then back along that reading for its choices.

use super::cache::Cache;
use super::layers::{LayerId, Progress};
use super::steps::Outcome;
use crate::engines::replay::Choice;
use crate::lexer::AnyStream;
use crate::tables::{Grammar, StateId, TokenId};
use crate::util::{Lease, append_few};
use alloc::vec::Vec;

/// Why a scan has not settled its fork.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// No reading takes some token.
    Dead,
    /// The readings are many. Patient scans may still follow them.
    Crowded,
    /// Only Earley's parser can tell.
    Undecided,
}

impl Halt {
    #[cold]
    #[inline(never)]
    fn at(outcome: Outcome, cache: &Cache) -> Self {
        match outcome {
            Outcome::Overflow if cache.is_patient => Self::Undecided,
            Outcome::Overflow => Self::Crowded,
            _ => Self::Dead,
        }
    }
}

/// A step that was taken, with what the way back needs of it.
#[derive(Clone, Copy)]
struct Taken {
    origins: u32,
    change: Change,
}

/// What a step did to the stack of layers.
#[derive(Clone, Copy)]
enum Change {
    /// The top layer became another.
    Replaced,
    /// The top layer became two.
    Split { offsets: u32 },
    /// Readings returned from the top layer to the one below.
    Returned,
    /// The step only dropped readings, in a layer with so many above it.
    Pruned { depth: u32 },
}

/// How many choices the walk back copies at once. Few steps make more.
const COPIED_CHOICES: usize = 8;

/// The room that each list starts with. Growing from nothing would cost a short parse more than its scans.
const FIRST_ROOM: usize = 64;

/// The scans of one parse, with the choices that the last of them has made.
pub(crate) struct Scans {
    cache: Lease<Cache>,
    /// The layers of the current scan, with the top last.
    stack: Vec<LayerId>,
    /// The steps of the current scan, first to last.
    log: Vec<Taken>,
    /// On the way back, the position of the winning reading in each layer below the top.
    path: Vec<u32>,
    /// The options for the forks that the parser is yet to meet, with the next one's last.
    pub choices: Vec<Choice>,
}

impl Scans {
    pub fn new(grammar: &'static Grammar) -> Self {
        Self {
            cache: Cache::lease(grammar),
            stack: Vec::with_capacity(FIRST_ROOM),
            log: Vec::with_capacity(FIRST_ROOM),
            path: Vec::with_capacity(FIRST_ROOM),
            choices: Vec::with_capacity(FIRST_ROOM),
        }
    }

    /// Makes later scans follow as many readings as their limits allow.
    pub fn be_patient(&mut self) {
        self.cache.is_patient = true;
    }

    /// Scans from a fork, fills `choices`, and says how many tokens it looked at. `callers` has the states that the open
    /// calls return to, innermost first. If the tokens run out, the first reading counts.
    #[inline]
    pub fn scan(
        &mut self,
        fork: StateId,
        mut callers: impl Iterator<Item = StateId> + Clone,
        tokens: &mut AnyStream<'_>,
    ) -> Result<usize, Halt> {
        self.cache.forget_if_large();
        self.stack.clear();
        self.log.clear();
        let mut front = Front {
            top: self.cache.start(fork),
            cache: &mut self.cache,
            stack: &mut self.stack,
            undecided: 0,
            log: &mut self.log,
        };
        let mut read = 0;
        let mut ahead = tokens.ahead();
        let is_settled = loop {
            let Some(token) = ahead.get(read) else {
                let context = context(front.cache, front.stack, front.top, callers.clone());
                if tokens.lex_more(context) {
                    ahead = tokens.ahead();
                    continue;
                }
                break false;
            };
            front.take(token.id, &mut callers)?;
            read += 1;
            if front.undecided + front.top.is_undecided() == 0 {
                break true;
            }
        };
        let top = front.top;
        self.stack.push(top);
        self.choose_first_reading(is_settled)?;
        self.walk_back();
        Ok(read)
    }

    /// Sets `path` to the first reading that is left, from the lowest layer up. A tie there leaves the fork undecided.
    #[inline(always)]
    fn choose_first_reading(&mut self, is_settled: bool) -> Result<(), Halt> {
        self.path.clear();
        if is_settled && !self.cache.has_ties {
            self.path.resize(self.stack.len(), 0);
            return Ok(());
        }
        let mut call = 0;
        for &layer in &self.stack {
            let position = self.cache.layers.in_call(layer, call).start;
            let reading = self.cache.layers.readings(layer)[position];
            if is_settled && reading.standing.is_tied {
                return Err(Halt::Undecided);
            } else if let Progress::Inside(inner) = reading.progress {
                call = inner;
            }
            self.path.push(position as u32);
        }
        Ok(())
    }

    /// Follows the reading in `path` back through the log, and collects its choices.
    fn walk_back(&mut self) {
        let origins = &self.cache.origins.items[..];
        let offsets = &self.cache.offsets.items[..];
        let all_choices = &self.cache.choices.items[..];
        // Locals stay in registers.
        let mut path = core::mem::take(&mut self.path);
        let mut choices = core::mem::take(&mut self.choices);
        let mut top = path.pop().unwrap_or(0);
        // The position of the reading among those that returned from the layer above.
        let mut above = 0;
        for taken in self.log.iter().rev() {
            let position = match taken.change {
                Change::Replaced => top,
                Change::Split { offsets: first } => {
                    // Going backwards, the two halves of the reading become one again.
                    let lower = path.pop().unwrap_or(0);
                    top.wrapping_add(offsets[(first + lower) as usize])
                }
                Change::Returned => {
                    path.push(top);
                    above
                }
                Change::Pruned { depth } => {
                    let layer = path.len() - depth as usize;
                    path[layer] = origins[(taken.origins + path[layer]) as usize].own;
                    continue;
                }
            };
            let origin = origins[(taken.origins + position) as usize];
            top = origin.own;
            above = origin.above;
            let made = &all_choices[origin.first_choice as usize..];
            append_few::<_, COPIED_CHOICES>(&mut choices, made, origin.choices as usize);
        }
        self.path = path;
        self.choices = choices;
    }
}

/// A scan on its way forwards.
struct Front<'a> {
    cache: &'a mut Cache,
    top: LayerId,
    /// The layers below the top.
    stack: &'a mut Vec<LayerId>,
    /// How many layers below the top have several readings. Counting them saves a look at the stack for each token.
    undecided: usize,
    log: &'a mut Vec<Taken>,
}

impl Front<'_> {
    #[inline(always)]
    fn note(&mut self, origins: u32, change: Change) {
        self.log.push(Taken { origins, change });
    }

    /// Moves over one token.
    #[inline(always)]
    fn take(
        &mut self,
        token: TokenId,
        callers: &mut impl Iterator<Item = StateId>,
    ) -> Result<(), Halt> {
        let mut step = self.cache.shift(self.top, token);
        while let Outcome::Returning { .. } = step.outcome {
            self.note(step.trace, Change::Returned);
            // Below the scan's own layers lie the parser's open calls, which become layers only when a reading returns to
            // them.
            let layer = self.stack.pop();
            let layer = layer.unwrap_or_else(|| self.cache.caller(callers.next()));
            self.undecided -= layer.is_undecided();
            step = self.cache.resume(step.top, layer);
        }
        self.top = step.top;
        match step.outcome {
            Outcome::Replaced => {
                self.note(step.trace, Change::Replaced);
                self.prune(step.survivors(), 1);
            }
            Outcome::Split { lower, offsets } => {
                self.note(step.trace, Change::Split { offsets });
                self.prune(step.survivors(), 2);
                self.undecided += lower.is_undecided();
                self.stack.push(lower);
            }
            other => return Err(Halt::at(other, self.cache)),
        }
        Ok(())
    }

    /// Drops the readings whose calls have died, from the top of the stack down. `above` layers lie on it.
    #[inline(always)]
    fn prune(&mut self, mut survivors: Option<LayerId>, above: u32) {
        let mut index = self.stack.len();
        let mut depth = above;
        while let Some(calls) = survivors
            && index > 0
        {
            index -= 1;
            let layer = &mut self.stack[index];
            let pruned = self.cache.prune(calls, *layer);
            self.undecided -= layer.is_undecided() - pruned.top.is_undecided();
            *layer = pruned.top;
            self.note(pruned.trace, Change::Pruned { depth });
            depth += 1;
            survivors = pruned.survivors();
        }
    }
}

/// A bit for each contextual token that some reading can take next. It gets the parts of a [`Front`] one by one, so that the
/// scan can keep those in registers.
#[cold]
#[inline(never)]
fn context(
    cache: &mut Cache,
    stack: &[LayerId],
    top: LayerId,
    callers: impl Iterator<Item = StateId> + Clone,
) -> u128 {
    let contextual = cache.grammar.dfa.contextual.iter().enumerate();
    let competing = contextual.filter(|(_, each)| {
        let mut layers = stack.iter().rev().copied();
        let mut callers = callers.clone();
        let mut step = cache.shift(top, each.token);
        while let Outcome::Returning { .. } = step.outcome {
            let layer = (layers.next()).unwrap_or_else(|| cache.caller(callers.next()));
            step = cache.resume(step.top, layer);
        }
        // A token that is too much for the scan may still fit.
        !matches!(step.outcome, Outcome::Dead)
    });
    competing.map(|(bit, _)| 1 << bit).sum()
}
