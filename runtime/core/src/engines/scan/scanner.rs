//! One scan: forwards until one reading is left, and then back along that reading for its choices.

use super::cache::Cache;
use super::closure::{Choice, Overflow};
use super::layers::{LayerId, Place};
use super::steps::{Outcome, Step};
use crate::tables::{Automaton, Grammar, Ranking, StateId, TokenId};
use crate::util::Lease;
use alloc::vec::Vec;

/// The tokens from the next one on.
pub(crate) trait Upcoming {
    /// The token so many places ahead, if it has been lexed.
    fn known(&self, ahead: usize) -> Option<TokenId>;
    /// Lexes at least one more, if there is one. `can_take` says which contextual tokens compete.
    fn lex_more(&mut self, can_take: &mut dyn FnMut(TokenId) -> bool) -> bool;
}

/// Why a scan has not settled its fork.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    /// No reading takes some token.
    Dead,
    /// Only Earley's parser can tell.
    Undecided,
}

impl From<Overflow> for Halt {
    fn from(_: Overflow) -> Self {
        Self::Undecided
    }
}

/// A step that was taken.
#[derive(Clone, Copy)]
struct Taken {
    trace: u32,
    /// How many layers it put in the place of one: none while readings return.
    layers: u8,
    /// For one that only dropped readings, how many layers lay above its own.
    depth: u32,
}

pub(crate) struct Scanner {
    automaton: &'static Automaton,
    cache: Lease<Cache>,
    /// The top layer is last.
    stack: Vec<LayerId>,
    /// How many of those have several readings.
    undecided: usize,
    log: Vec<Taken>,
    /// On the way back, the position of the winning reading in each layer.
    path: Vec<u32>,
    /// For the forks that the parser is yet to meet. The next one's is last.
    pub choices: Vec<Choice>,
}

impl Scanner {
    pub fn new(grammar: &'static Grammar) -> Self {
        Self {
            automaton: &grammar.automaton,
            cache: Cache::lease(grammar),
            stack: Vec::new(),
            undecided: 0,
            log: Vec::new(),
            path: Vec::new(),
            choices: Vec::new(),
        }
    }

    /// Fills `choices`, and says how many tokens it looked at. `callers` has the states that the open calls return to,
    /// innermost first. If the tokens run out, the first reading counts.
    #[inline]
    pub fn scan(
        &mut self,
        fork: StateId,
        mut callers: impl Iterator<Item = StateId> + Clone,
        tokens: &mut impl Upcoming,
    ) -> Result<usize, Halt> {
        self.cache.forget_if_large();
        self.stack.clear();
        self.log.clear();
        self.undecided = 0;
        let mut top = self.cache.start(fork);
        let mut read = 0;
        loop {
            let Some(token) = tokens.known(read) else {
                if self.lex_more(top, callers.clone(), tokens) {
                    continue;
                }
                break;
            };
            top = self.take(top, token, &mut callers)?;
            read += 1;
            if self.undecided + top.is_undecided() == 0 {
                break;
            }
        }
        self.stack.push(top);
        self.choose_first_reading()?;
        self.walk_back();
        Ok(read)
    }

    #[cold]
    fn lex_more(
        &mut self,
        top: LayerId,
        callers: impl Iterator<Item = StateId> + Clone,
        tokens: &mut impl Upcoming,
    ) -> bool {
        tokens.lex_more(&mut |token| {
            let mut layers = self.stack.iter().rev().copied();
            let mut callers = callers.clone();
            let mut step = self.cache.shift(self.automaton, top, token);
            while let Ok(Step {
                outcome: Outcome::Returning,
                top: above,
                ..
            }) = step
            {
                let layer = layers
                    .next()
                    .unwrap_or_else(|| self.cache.caller(callers.next()));
                step = self.cache.resume(self.automaton, above, layer);
            }
            step.is_ok_and(|step| step.outcome != Outcome::Dead)
        })
    }

    /// Moves over one token. The top layer is kept apart from the stack.
    #[inline(always)]
    fn take(
        &mut self,
        top: LayerId,
        token: TokenId,
        callers: &mut impl Iterator<Item = StateId>,
    ) -> Result<LayerId, Halt> {
        let cache = &mut *self.cache;
        let mut step = cache.shift(self.automaton, top, token)?;
        while step.outcome == Outcome::Returning {
            self.log.push(Taken {
                trace: step.trace,
                layers: 0,
                depth: 0,
            });
            let layer = self
                .stack
                .pop()
                .unwrap_or_else(|| cache.caller(callers.next()));
            self.undecided -= layer.is_undecided();
            step = cache.resume(self.automaton, step.top, layer)?;
        }
        if step.outcome == Outcome::Dead {
            return Err(Halt::Dead);
        }
        let layers = 1 + u8::from(step.outcome == Outcome::TwoLayers);
        self.log.push(Taken {
            trace: step.trace,
            layers,
            depth: 0,
        });
        let mut survivors = step.survivors;
        let mut below = self.stack.iter_mut().rev().zip(u32::from(layers)..);
        while let Some(calls) = survivors
            && let Some((layer, depth)) = below.next()
        {
            let pruned = cache.prune(calls, *layer);
            self.log.push(Taken {
                trace: pruned.trace,
                layers: 1,
                depth,
            });
            self.undecided -= layer.is_undecided() - pruned.top.is_undecided();
            *layer = pruned.top;
            survivors = pruned.survivors;
        }
        if step.outcome == Outcome::TwoLayers {
            self.undecided += step.lower.is_undecided();
            self.stack.push(step.lower);
        }
        Ok(step.top)
    }

    #[inline(always)]
    fn choose_first_reading(&mut self) -> Result<(), Halt> {
        self.path.clear();
        let is_settled =
            self.undecided == 0 && self.stack.last().is_some_and(|top| top.is_undecided() == 0);
        if is_settled && !self.cache.has_ties {
            self.path.resize(self.stack.len(), 0);
            return Ok(());
        }
        let mut call = 0;
        for &layer in &self.stack {
            let position = self.cache.layers.in_call(layer, call).start;
            let reading = self.cache.layers.readings(layer)[position];
            if is_settled && reading.ranking == Ranking::Tied {
                return Err(Halt::Undecided);
            } else if let Place::Inside(inner) = reading.place {
                call = inner;
            }
            self.path.push(position as u32);
        }
        Ok(())
    }

    fn walk_back(&mut self) {
        let cache = &*self.cache;
        // The position of the reading among those that returned from the layer above.
        let mut above = 0;
        for taken in self.log.iter().rev() {
            let trace = &cache.traces[taken.trace as usize];
            if taken.depth > 0 {
                let layer = self.path.len() - 1 - taken.depth as usize;
                self.path[layer] = cache.origins[(trace.origins + self.path[layer]) as usize].own;
                continue;
            }
            let mut position = if taken.layers == 0 {
                above
            } else {
                self.path.pop().unwrap_or(0)
            };
            if taken.layers == 2 {
                let lower = self.path.pop().unwrap_or(0);
                position = position.wrapping_add(cache.offsets[(trace.offsets + lower) as usize]);
            }
            let origin = cache.origins[(trace.origins + position) as usize];
            self.path.push(origin.own);
            above = origin.above;
            for &choice in &cache.choices[origin.first_choice as usize..][..origin.choices as usize]
            {
                self.choices.push(choice);
            }
        }
    }
}
