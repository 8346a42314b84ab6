//! Moves the readings of one layer over one token, by every way that the automaton has.

use super::layers::{LayerId, Layers, Place, Reading};
use super::slices::Slices;
use super::stacks::StackId;
use crate::limits::MAX_SCAN_STEP_WORK;
use crate::tables::{Automaton, Fork, Ranking, StateId, Take, Text, TokenId};
use crate::util::{KeyMap, mix};
use alloc::vec::Vec;

/// The option taken at a fork.
pub(crate) type Choice = u16;

/// Where a reading came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Origin {
    /// Its position in the layer that was moved.
    pub own: u32,
    /// Its position in what the layer above had left.
    pub above: u32,
    /// The choices that it made on the way, last first.
    pub first_choice: u32,
    pub choices: u32,
}

impl Origin {
    pub fn digest(self) -> u64 {
        mix(
            u64::from(self.own) << 32 | u64::from(self.above),
            u64::from(self.first_choice) << 32 | u64::from(self.choices),
        )
    }
}

/// The scan has too many readings to follow.
#[derive(Debug)]
pub(super) struct Overflow;

/// A reading between two states.
#[derive(Clone, Copy)]
struct Walker {
    /// `None` is a function's end.
    state: Option<StateId>,
    stack: StackId,
    ranking: Ranking,
    new_calls: u32,
    label: Option<Text>,
}

/// An option that waits until the earlier ones have been followed.
struct Branch {
    walker: Walker,
    trail: usize,
    choice: Choice,
}

/// What is kept between steps only for its memory.
#[derive(Default)]
pub(super) struct Scratch {
    pub readings: Vec<Reading>,
    pub origins: Vec<Origin>,
    reached: KeyMap,
    forks: KeyMap,
    branches: Vec<Branch>,
    trail: Vec<Choice>,
}

pub(super) struct Closure<'a> {
    automaton: &'a Automaton,
    layers: &'a mut Layers,
    choices: &'a mut Slices<Choice>,
    scratch: &'a mut Scratch,
    token: TokenId,
    is_bottom: bool,
    call: u32,
    own: u32,
    above: u32,
    work: usize,
    /// That of the outermost labelled rule that the token starts.
    pub label: Option<Text>,
}

impl<'a> Closure<'a> {
    pub fn new(
        automaton: &'a Automaton,
        layers: &'a mut Layers,
        choices: &'a mut Slices<Choice>,
        scratch: &'a mut Scratch,
        token: TokenId,
    ) -> Self {
        scratch.readings.clear();
        scratch.origins.clear();
        scratch.reached.clear();
        scratch.forks.clear();
        scratch.branches.clear();
        layers.stacks.begin_step();
        Self {
            automaton,
            layers,
            choices,
            scratch,
            token,
            is_bottom: false,
            call: 0,
            own: 0,
            above: 0,
            work: 0,
            label: None,
        }
    }

    /// Leaves the results in the scratch. `above` is what the layers above have left, unless `layer` is the top.
    pub fn run(&mut self, layer: LayerId, above: Option<LayerId>) -> Result<(), Overflow> {
        self.is_bottom = layer == LayerId::BOTTOM;
        for own in 0..self.layers.readings(layer).len() {
            let reading = self.layers.readings(layer)[own];
            self.call = reading.call;
            self.own = own as u32;
            match (reading.place, above) {
                (Place::At(state), _) => {
                    self.follow(Some(state), reading.stack, reading.ranking)?
                }
                (Place::Inside(call), Some(above)) => self.take_over(reading, above, call)?,
                _ => self.follow(None, reading.stack, reading.ranking)?,
            }
        }
        Ok(())
    }

    /// Puts each reading of the call that `outer` has open on top of it.
    fn take_over(&mut self, outer: Reading, above: LayerId, call: u32) -> Result<(), Overflow> {
        for position in self.layers.in_call(above, call) {
            let inner = self.layers.readings(above)[position];
            let ranking = inner.ranking.max(outer.ranking);
            self.above = position as u32;
            if inner.place == Place::Returning {
                self.follow(None, outer.stack, ranking)?;
                continue;
            }
            self.spend()?;
            self.scratch.trail.clear();
            let height = self.layers.stacks.height(inner.stack);
            let walker = Walker {
                state: if let Place::At(state) = inner.place {
                    Some(state)
                } else {
                    None
                },
                stack: self.layers.stacks.graft(outer.stack, inner.stack, height),
                ranking,
                new_calls: inner.new_calls,
                label: None,
            };
            self.rest(walker);
        }
        Ok(())
    }

    fn spend(&mut self) -> Result<(), Overflow> {
        self.work += 1;
        if self.work > MAX_SCAN_STEP_WORK {
            Err(Overflow)
        } else {
            Ok(())
        }
    }

    /// Depth first, so that the results stand in the grammar's order.
    fn follow(
        &mut self,
        state: Option<StateId>,
        stack: StackId,
        ranking: Ranking,
    ) -> Result<(), Overflow> {
        self.scratch.trail.clear();
        self.walk(Walker {
            state,
            stack,
            ranking,
            new_calls: 0,
            label: None,
        })?;
        while let Some(branch) = self.scratch.branches.pop() {
            self.scratch.trail.truncate(branch.trail);
            self.scratch.trail.push(branch.choice);
            self.walk(branch.walker)?;
        }
        Ok(())
    }

    /// Goes on until the reading takes the token, leaves the layer, forks or dies.
    fn walk(&mut self, mut walker: Walker) -> Result<(), Overflow> {
        loop {
            self.spend()?;
            let Some(state) = walker.state else {
                if self.leave_function(&mut walker) {
                    continue;
                } else if !self.is_bottom {
                    self.add(walker, Place::Returning);
                } else if self.token == TokenId::END {
                    self.add(walker, Place::Finished);
                }
                return Ok(());
            };
            let facts = self.automaton.scan_states.get(state.index());
            if !self.automaton.is_viable(facts, self.token) {
                return Ok(());
            }
            walker.ranking = walker.ranking.max(facts.ranking);
            if let Some(fork) = facts.fork {
                self.branch(walker, state, fork);
                return Ok(());
            }
            let Some(arm) = self.automaton.choose(state, self.token) else {
                return Ok(());
            };
            let arm = self.automaton.arm(arm);
            walker.label = walker.label.or(arm.label);
            walker.state = arm.next;
            match arm.take {
                Take::Nothing => {}
                Take::Token => {
                    self.rest(walker);
                    return Ok(());
                }
                Take::Call | Take::TailCall => {
                    if let Some(after) = arm.next {
                        walker.stack = self.layers.stacks.push(walker.stack, after);
                    }
                    walker.new_calls += u32::from(arm.next.is_some() || walker.new_calls == 0);
                    walker.state = Some(arm.callee);
                }
                Take::Fail => return Ok(()),
            }
        }
    }

    /// Whether the reading has a call of its own to return from.
    fn leave_function(&self, walker: &mut Walker) -> bool {
        walker.new_calls = walker.new_calls.saturating_sub(1);
        let Some(frame) = self.layers.stacks.top(walker.stack) else {
            return false;
        };
        walker.state = Some(frame.after);
        walker.stack = frame.below;
        true
    }

    fn branch(&mut self, mut walker: Walker, state: StateId, fork: Fork) {
        // A reading that meets an earlier one has the same future, and loses. Where the order does not say so, it
        // goes on once more, to mark what that future holds.
        while !self.scratch.forks.insert([
            self.call << 2 | walker.ranking as u32,
            walker.stack.0,
            state.0,
        ]) {
            if matches!(walker.ranking, Ranking::ByOrder | Ranking::Tied) {
                return;
            }
            walker.ranking = Ranking::Tied;
        }
        let options = self.automaton.arms.slice(fork.arms);
        for choice in (0..options.len()).rev() {
            let mut walker = Walker {
                state: options.get(choice).next,
                ..walker
            };
            if choice > 0 && !fork.is_ordered {
                walker.ranking = walker.ranking.max(Ranking::Unordered);
            }
            self.scratch.branches.push(Branch {
                walker,
                trail: self.scratch.trail.len(),
                choice: choice as Choice,
            });
        }
    }

    /// Adds a reading that has taken the token.
    fn rest(&mut self, mut walker: Walker) {
        if walker.state.is_none() {
            self.leave_function(&mut walker);
        }
        if let Some(state) = walker.state {
            let facts = self.automaton.scan_states.get(state.index());
            walker.ranking = walker.ranking.max(facts.ranking);
        }
        self.add(walker, walker.state.map_or(Place::Finished, Place::At));
    }

    fn add(&mut self, walker: Walker, place: Place) {
        let Scratch {
            readings,
            origins,
            reached,
            trail,
            ..
        } = &mut *self.scratch;
        let key = [self.call, walker.stack.0, place.code()];
        let position = reached.get_or_insert(key, readings.len());
        if let Some(earlier) = readings.get_mut(position) {
            if walker.ranking != Ranking::ByOrder {
                earlier.ranking = Ranking::Tied;
            }
            return;
        }
        readings.push(Reading {
            call: self.call,
            stack: walker.stack,
            place,
            ranking: walker.ranking,
            new_calls: walker.new_calls,
        });
        trail.reverse();
        let first_choice = self.choices.intern(trail, u64::from);
        trail.reverse();
        origins.push(Origin {
            own: self.own,
            above: self.above,
            first_choice,
            choices: trail.len() as u32,
        });
        if place != Place::Returning {
            self.label = self.label.or(walker.label);
        }
    }
}
