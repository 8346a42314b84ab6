//! Moves the readings of one layer over one token, by every way that the automaton has.
//!
//! The walk is depth first, so its results stand in the grammar's order. A clock counts them, and the places where
//! readings can meet. A reading notes the time at which it last did something that the order does not rank. If it then
//! meets one from before that time, the two are tied, and else it simply loses.

use super::layers::{LayerId, Layers, Progress, Reading, Standing};
use super::sharing::{Arrival, Neighbours, Source};
use super::slices::Slices;
use super::spot::{Binding, Spot};
use super::stacks::StackId;
use crate::engines::replay::Choice;
use crate::limits::MAX_SCAN_STEP_WORK;
use crate::tables::{ArmId, Automaton, Fork, Preference, Ranking, Take, Text, TokenId};
use crate::util::{KeyMap, mix, pair};
use alloc::vec::Vec;

/// Where a reading came from.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Origin {
    /// The position of the old reading in the layer that was moved.
    pub own: u32,
    /// The position of the old reading among those that the layer above had left.
    pub above: u32,
    /// Where the choices that the reading made on the way start in the cache, last first.
    pub first_choice: u32,
    /// How many choices the reading made.
    pub choices: u32,
}

impl Origin {
    pub fn digest(self) -> u64 {
        let choices = pair(self.first_choice, self.choices);
        mix(pair(self.own, self.above), choices)
    }
}

/// The scan has too many readings to follow, or one that it cannot judge.
#[derive(Debug)]
pub(super) struct Overflow;

/// A count of the readings and meeting places that a step has got to.
type Time = usize;

/// A reading between two states.
#[derive(Clone, Copy)]
struct Walker {
    /// Where the reading stands. `None` is a function's end.
    spot: Option<Spot>,
    stack: StackId,
    /// How many of its source's open calls the reading is still in.
    kept: u32,
    /// The order alone does not put the reading after what the step got to before this time.
    rivals_until: Time,
    has_greedy: bool,
    /// Whether the reading has come out of a greedy alternative in this step.
    has_left_greedy: bool,
    is_tied: bool,
    new_calls: u32,
    label: Option<Text>,
}

/// An option that waits until the earlier ones have been followed.
struct Branch {
    walker: Walker,
    trail: usize,
    choice: Choice,
    is_ordered: bool,
}

/// The results of a step and its working lists, which stay between steps only to save allocations.
#[derive(Default)]
pub(super) struct Scratch {
    pub readings: Vec<Reading>,
    pub origins: Vec<Origin>,
    /// When each of the readings was added.
    times: Vec<Time>,
    /// When the walk began from each reading of the current call, and from each of the call above that.
    starts: Vec<Time>,
    inner_starts: Vec<Time>,
    /// The position of the result with each call, stack and progress.
    reached: KeyMap,
    /// When the walk first came to each fork or greedy state with each stack.
    meetings: KeyMap,
    branches: Vec<Branch>,
    /// The choices of the reading that is being followed, in this step.
    trail: Vec<Choice>,
}

/// One step that is being worked out.
pub(super) struct Closure<'a> {
    automaton: &'a Automaton,
    layers: &'a mut Layers,
    choices: &'a mut Slices<Choice>,
    scratch: &'a mut Scratch,
    token: TokenId,
    is_bottom: bool,
    /// The call whose readings are being followed.
    call: u32,
    /// Where the results of the current call start.
    first_of_call: usize,
    /// The position of the source that is being followed, and that of its reading in the layer.
    source: usize,
    own: u32,
    above: u32,
    neighbours: Neighbours,
    work: usize,
    now: Time,
    /// No reading that has come out of a greedy alternative was added since this time.
    greedy_left_until: Time,
    /// The label of the outermost labelled rule that the token starts.
    pub label: Option<Text>,
}

/// The time before which a reading's rivals were followed. `starts` has the times of those in front of it in its call.
fn rivals_until(standing: Standing, starts: &[Time]) -> Time {
    match standing.rivals {
        0 => 0,
        rivals => starts[rivals as usize],
    }
}

impl<'a> Closure<'a> {
    pub fn new(
        automaton: &'a Automaton,
        layers: &'a mut Layers,
        choices: &'a mut Slices<Choice>,
        scratch: &'a mut Scratch,
        token: TokenId,
    ) -> Self {
        layers.stacks.begin_step();
        Self {
            automaton,
            layers,
            choices,
            scratch,
            token,
            is_bottom: false,
            call: 0,
            first_of_call: 0,
            source: 0,
            own: 0,
            above: 0,
            neighbours: Neighbours::default(),
            work: 0,
            now: 0,
            greedy_left_until: 0,
            label: None,
        }
    }

    /// Leaves the results in the scratch. `above` is what the layers above have left, unless `layer` is the top.
    pub fn run(&mut self, layer: LayerId, above: Option<LayerId>) -> Result<(), Overflow> {
        self.is_bottom = layer == LayerId::BOTTOM;
        let readings = self.layers.readings(layer).iter().zip(0..);
        let mut sources = Vec::from_iter(readings.map(|(&reading, own)| Source { reading, own }));
        loop {
            self.start_afresh();
            self.move_all(&sources, above)?;
            match (self.neighbours).unshare(&sources, &mut self.layers.stacks, self.automaton) {
                Some(bound) => sources = bound,
                None => return Ok(()),
            }
        }
    }

    fn start_afresh(&mut self) {
        let scratch = &mut *self.scratch;
        scratch.readings.clear();
        scratch.origins.clear();
        scratch.times.clear();
        scratch.starts.clear();
        scratch.reached.clear();
        scratch.meetings.clear();
        scratch.branches.clear();
        self.neighbours = Neighbours::default();
        (self.call, self.first_of_call) = (0, 0);
        (self.now, self.greedy_left_until) = (0, 0);
    }

    fn move_all(&mut self, sources: &[Source], above: Option<LayerId>) -> Result<(), Overflow> {
        // The readings in a row that are inside one call, and when the first of them began.
        let mut sharing = (Progress::Finished, 0);
        for (position, &Source { reading, own }) in sources.iter().enumerate() {
            // Readings of different calls never meet, so each call starts afresh.
            if reading.call != self.call {
                self.call = reading.call;
                self.first_of_call = self.scratch.readings.len();
                self.scratch.starts.clear();
                self.neighbours.start_afresh();
            }
            (self.source, self.own) = (position, own);
            self.neighbours.pass_source(reading.common_calls);
            self.scratch.starts.push(self.now);
            if sharing.0 != reading.progress {
                sharing = (reading.progress, self.now);
            }
            let walker = Walker {
                spot: reading.progress.spot(),
                stack: reading.stack,
                kept: self.layers.stacks.open(reading.stack),
                rivals_until: rivals_until(reading.standing, &self.scratch.starts),
                has_greedy: reading.standing.has_greedy,
                has_left_greedy: false,
                is_tied: reading.standing.is_tied,
                new_calls: 0,
                label: None,
            };
            match (reading.progress, above) {
                (Progress::Inside(call), Some(above)) => {
                    self.take_over(walker, above, call, sharing.1)?
                }
                _ => self.follow(walker)?,
            }
        }
        Ok(())
    }

    /// Puts each reading of the call that `outer` has open on top of `outer`. The readings since `shared_since` have that
    /// call open too.
    fn take_over(
        &mut self,
        outer: Walker,
        above: LayerId,
        call: u32,
        shared_since: Time,
    ) -> Result<(), Overflow> {
        let positions = self.layers.in_call(above, call);
        // What a call with one reading has met is no difference between those who share it.
        let is_alone = positions.len() == 1;
        let others_until = if is_alone { shared_since } else { self.now };
        self.scratch.inner_starts.clear();
        for position in positions {
            let inner = self.layers.readings(above)[position];
            self.above = position as u32;
            if !self.scratch.inner_starts.is_empty() {
                self.neighbours.pass_source(outer.kept + inner.common_calls);
            }
            self.scratch.inner_starts.push(self.now);
            let of_inner = rivals_until(inner.standing, &self.scratch.inner_starts);
            let of_greedy = others_until * usize::from(inner.standing.has_greedy);
            let mut walker = Walker {
                spot: inner.progress.spot(),
                kept: outer.kept + self.layers.stacks.open(inner.stack),
                rivals_until: outer.rivals_until.max(of_inner).max(of_greedy),
                has_greedy: outer.has_greedy || inner.standing.has_greedy,
                is_tied: outer.is_tied || inner.standing.is_tied,
                ..outer
            };
            // A reading that returns still has the token to take. Any other has taken it, and only gets its outer stack
            // back.
            if inner.progress == Progress::Returning {
                self.follow(walker)?;
                continue;
            }
            self.spend()?;
            self.scratch.trail.clear();
            let height = self.layers.stacks.height(inner.stack);
            walker.stack = self.layers.stacks.graft(outer.stack, inner.stack, height);
            walker.new_calls = inner.new_calls;
            self.rest(walker);
        }
        Ok(())
    }

    /// Counts one unit of work against the limit for a step.
    fn spend(&mut self) -> Result<(), Overflow> {
        self.work += 1;
        if self.work > MAX_SCAN_STEP_WORK {
            Err(Overflow)
        } else {
            Ok(())
        }
    }

    /// Follows a reading through all options of the forks that it meets before the token.
    fn follow(&mut self, walker: Walker) -> Result<(), Overflow> {
        self.scratch.trail.clear();
        self.walk(walker)?;
        while let Some(mut branch) = self.scratch.branches.pop() {
            self.scratch.trail.truncate(branch.trail);
            self.scratch.trail.push(branch.choice);
            // With no order, a later option is a rival of all that was found before it.
            if branch.choice > 0 && !branch.is_ordered {
                branch.walker.rivals_until = self.now;
            }
            self.walk(branch.walker)?;
        }
        Ok(())
    }

    /// Goes on until the reading takes the token, leaves the layer, forks or dies.
    fn walk(&mut self, mut walker: Walker) -> Result<(), Overflow> {
        loop {
            self.spend()?;
            let Some(spot @ Spot { state, binding }) = walker.spot else {
                if self.leave_function(&mut walker) {
                    continue;
                } else if !self.is_bottom {
                    self.add(walker, Progress::Returning);
                } else if self.token.is_end() {
                    self.add(walker, Progress::Finished);
                }
                return Ok(());
            };
            let facts = self.automaton.scan_states.get(state.index());
            // Most options die on the token at once, and this saves following their calls.
            if !self.automaton.is_viable(facts, self.token) {
                return Ok(());
            }
            match facts.ranking {
                Ranking::ByOrder => {}
                Ranking::Unordered => walker.rivals_until = self.now,
                Ranking::Unsure => return Err(Overflow),
            }
            let meets_greedy = match facts.preference {
                Preference::None => false,
                Preference::Inside => true,
                Preference::After => walker.has_greedy,
            };
            // What two readings pass together is no difference between them, so they meet before it counts.
            let arrival = self.now;
            if (meets_greedy || facts.fork.is_some()) && !self.goes_on_from(&mut walker, spot) {
                self.arrive(walker);
                return Ok(());
            }
            if meets_greedy {
                walker.rivals_until = arrival;
                walker.has_greedy = true;
                walker.has_left_greedy |= facts.preference == Preference::After;
            }
            if let Some(fork) = facts.fork {
                self.branch(walker, binding, fork);
                return Ok(());
            }
            let arm = self.automaton.choose(state, self.token);
            let Some((arm, binding)) =
                arm.and_then(|it| Some((it, binding.past(self.automaton, it)?)))
            else {
                return Ok(());
            };
            let arm = self.automaton.arm(arm);
            walker.label = walker.label.or(arm.label);
            walker.spot = arm.next.map(|state| Spot { state, binding });
            match arm.take {
                Take::Nothing => {}
                Take::Token => {
                    self.rest(walker);
                    return Ok(());
                }
                Take::Call | Take::TailCall => {
                    if let Some(after) = walker.spot {
                        let is_open = after.is_open(self.automaton);
                        walker.stack = self.layers.stacks.push(walker.stack, after, is_open);
                    }
                    // A call with nothing after it needs no frame, but the first must still start a layer.
                    walker.new_calls += u32::from(arm.next.is_some() || walker.new_calls == 0);
                    walker.spot = Some(Spot::unbound(arm.callee));
                }
                Take::Fail => return Ok(()),
            }
        }
    }

    /// Returns to the reading's caller, and says whether that lies in this layer.
    fn leave_function(&self, walker: &mut Walker) -> bool {
        walker.new_calls = walker.new_calls.saturating_sub(1);
        let Some(frame) = self.layers.stacks.top(walker.stack) else {
            return false;
        };
        walker.spot = Some(frame.after);
        walker.stack = frame.below;
        walker.kept = walker.kept.min(self.layers.stacks.open(frame.below));
        true
    }

    /// Whether the reading is to be followed from `spot`. One that meets an earlier reading there has the same future,
    /// and loses. Where the order does not say so, it goes on once more, to mark that future as tied.
    fn goes_on_from(&mut self, walker: &mut Walker, spot: Spot) -> bool {
        let meetings = &mut self.scratch.meetings;
        let call = self.call << 1;
        let key = |is_again: bool| [call | u32::from(is_again), walker.stack.0, spot.code()];
        let first = meetings.get_or_insert(key(false), self.now);
        if first == self.now {
            self.now += 1;
            return true;
        }
        let goes_on = (walker.is_tied || first < walker.rivals_until) && meetings.insert(key(true));
        walker.is_tied = true;
        goes_on
    }

    /// Stacks the options of a fork, with the first on top.
    fn branch(&mut self, walker: Walker, binding: Binding, fork: Fork) {
        for choice in (0..fork.arms.len).rev() {
            let arm = ArmId(fork.arms.first + choice);
            let Some(binding) = binding.past(self.automaton, arm) else {
                continue;
            };
            let next = self.automaton.arm(arm).next;
            self.scratch.branches.push(Branch {
                walker: Walker {
                    spot: next.map(|state| Spot { state, binding }),
                    ..walker
                },
                trail: self.scratch.trail.len(),
                choice: choice as Choice,
                is_ordered: fork.is_ordered,
            });
        }
    }

    /// Adds a reading that has taken the token.
    fn rest(&mut self, mut walker: Walker) {
        // Returning at once lets the reading meet those that made no such call. An open call is only left with the next token.
        let top = self.layers.stacks.top(walker.stack);
        if walker.spot.is_none() && !top.is_some_and(|it| it.is_open) {
            self.leave_function(&mut walker);
        }
        if let Some(Spot { state, .. }) = walker.spot
            && self.automaton.scan_states.get(state.index()).ranking == Ranking::Unordered
        {
            walker.rivals_until = self.now;
        }
        self.add(walker, walker.spot.map_or(Progress::Finished, Progress::At));
    }

    fn arrive(&mut self, Walker { stack, kept, .. }: Walker) {
        let source = self.source;
        self.neighbours.arrive(
            &self.layers.stacks,
            Arrival {
                source,
                stack,
                kept,
            },
        );
    }

    /// Adds a reading to the results, unless an earlier one is equal to it.
    fn add(&mut self, mut walker: Walker, progress: Progress) {
        self.arrive(walker);
        let scratch = &mut *self.scratch;
        let key = [self.call, walker.stack.0, progress.code()];
        let position = scratch.reached.get_or_insert(key, scratch.readings.len());
        if let Some(earlier) = scratch.readings.get_mut(position) {
            earlier.standing.is_tied |=
                walker.is_tied || scratch.times[position] < walker.rivals_until;
            return;
        }
        // Staying longer in a greedy alternative counts at once: a loop can make the readings meet just where it ends.
        if walker.has_left_greedy {
            self.greedy_left_until = self.now + 1;
        } else if walker.has_greedy {
            walker.rivals_until = walker.rivals_until.max(self.greedy_left_until);
        }
        let rivals =
            scratch.times[self.first_of_call..].partition_point(|&time| time < walker.rivals_until);
        scratch.readings.push(Reading {
            call: self.call,
            stack: walker.stack,
            progress,
            standing: Standing {
                rivals: rivals as u32,
                has_greedy: walker.has_greedy,
                is_tied: walker.is_tied,
            },
            new_calls: walker.new_calls,
            common_calls: self.neighbours.take_result(),
        });
        scratch.times.push(self.now);
        self.now += 1;
        // The walk back collects choices last first.
        scratch.trail.reverse();
        let first_choice = self.choices.intern(&scratch.trail, u64::from);
        scratch.trail.reverse();
        scratch.origins.push(Origin {
            own: self.own,
            above: self.above,
            first_choice,
            choices: scratch.trail.len() as u32,
        });
        if progress != Progress::Returning {
            self.label = self.label.or(walker.label);
        }
    }
}
