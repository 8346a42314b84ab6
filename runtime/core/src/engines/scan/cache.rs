//! The scan's automaton, built as far as inputs have needed it: what each layer does with each token.

use super::closure::{Choice, Closure, Origin, Overflow, Scratch};
use super::layers::{LayerId, Layers, Place, Reading, Standing};
use super::slices::Slices;
use super::stacks::StackId;
use super::steps::{Outcome, SlotId, Step, Steps};
use crate::limits::{CROWDED_READINGS_PER_STATE, MAX_SCAN_CACHE_BYTES};
use crate::tables::{Automaton, Grammar, Preference, StateId, Text, TokenId};
use crate::util::{KeyMap, Lease, Pool};
use alloc::vec::Vec;

#[derive(Default)]
pub(crate) struct Cache {
    pub(super) layers: Layers,
    steps: Steps,
    labels: Vec<Text>,
    pub(super) origins: Slices<Origin>,
    pub(super) offsets: Slices<u32>,
    pub(super) choices: Slices<Choice>,
    /// For each state, the layer of a parser that stands there, and that of a call that returns there.
    starts: Vec<Option<LayerId>>,
    callers: Vec<Option<LayerId>>,
    /// Some reading was tied with another.
    pub(super) has_ties: bool,
    /// How far each state is from its function's end. Worked out on first use.
    pub(super) state_distances: Vec<u32>,
    /// It learns also the steps that leave more readings than [`CROWDED_READINGS_PER_STATE`] allows.
    pub(super) is_patient: bool,
    /// It has used up half of its memory.
    is_large: bool,
    scratch: Scratch,
}

static CACHES: Pool<Cache> = Pool::new();

impl Cache {
    pub(super) fn lease(grammar: &'static Grammar) -> Lease<Self> {
        let mut cache = CACHES.lease(grammar, Self::default);
        cache.is_patient = false;
        cache
    }

    /// Leaves room for the next scan. No layer may be in use.
    #[inline]
    pub(super) fn forget_if_large(&mut self) {
        if self.is_large {
            self.forget();
        }
    }

    #[cold]
    fn forget(&mut self) {
        *self = Self {
            is_patient: self.is_patient,
            ..Self::default()
        };
    }

    fn bytes(&self) -> usize {
        let ways_back = self.origins.bytes() + self.offsets.bytes() + self.choices.bytes();
        self.layers.bytes() + self.steps.bytes() + ways_back
    }

    /// The layer of a parser that stands at `state`.
    #[inline]
    pub(super) fn start(&mut self, state: StateId) -> LayerId {
        if let Some(&Some(known)) = self.starts.get(state.index()) {
            return known;
        }
        let reading = Reading::new(0, StackId::EMPTY, Place::At(state));
        remember(
            &mut self.starts,
            state,
            self.layers.intern(&[reading], None),
        )
    }

    /// The layer of an open call that returns to `after`, or the bottom if no call is left.
    #[inline]
    pub(super) fn caller(&mut self, automaton: &Automaton, after: Option<StateId>) -> LayerId {
        let Some(after) = after else {
            return LayerId::BOTTOM;
        };
        if let Some(&Some(known)) = self.callers.get(after.index()) {
            return known;
        }
        let stack = self.layers.stacks.push(StackId::EMPTY, after);
        let mut reading = Reading::new(0, self.layers.stacks.keep(stack), Place::Inside(0));
        // What the call read before the scan began is not known.
        reading.standing.has_greedy =
            automaton.scan_states.get(after.index()).preference == Preference::After;
        remember(
            &mut self.callers,
            after,
            self.layers.intern(&[reading], None),
        )
    }

    /// That of the outermost labelled rule that the step's token starts.
    pub(super) fn label(&self, step: Step) -> Option<Text> {
        self.labels.get(usize::from(step.label)).copied()
    }

    /// Moves the top layer over a token.
    #[inline(always)]
    pub(super) fn shift(&mut self, automaton: &Automaton, top: LayerId, token: TokenId) -> Step {
        let slot = match self.steps.slot(top, token.0) {
            Some(slot) => slot,
            None => self.learn_move(automaton, top, None, token),
        };
        self.steps.step(slot)
    }

    /// Moves a layer over the token that the readings of `above` return with.
    #[inline(always)]
    pub(super) fn resume(&mut self, automaton: &Automaton, above: LayerId, layer: LayerId) -> Step {
        let slot = match self.steps.slot(above, layer.0) {
            Some(slot) => slot,
            None => {
                let token = self.layers.token(above).unwrap_or(TokenId::INVALID);
                self.learn_move(automaton, layer, Some(above), token)
            }
        };
        self.steps.step(slot)
    }

    /// Drops the readings of a layer whose calls are not among the `survivors`.
    #[inline(always)]
    pub(super) fn prune(
        &mut self,
        automaton: &Automaton,
        survivors: LayerId,
        layer: LayerId,
    ) -> Step {
        let slot = match self.steps.slot(survivors, layer.0) {
            Some(slot) => slot,
            None => self.learn_pruning(automaton, survivors, layer),
        };
        self.steps.step(slot)
    }

    #[cold]
    #[inline(never)]
    fn learn_move(
        &mut self,
        automaton: &Automaton,
        layer: LayerId,
        above: Option<LayerId>,
        token: TokenId,
    ) -> SlotId {
        self.is_large = self.bytes() > MAX_SCAN_CACHE_BYTES / 2;
        if self.bytes() > MAX_SCAN_CACHE_BYTES {
            return self.steps.overflow();
        }
        let mut closure = Closure::new(
            automaton,
            &mut self.layers,
            &mut self.choices,
            &mut self.scratch,
            token,
        );
        if let Err(Overflow) = closure.run(layer, above) {
            return self.steps.overflow();
        }
        let label = closure.label;
        let crowd = automaton.states.len() * CROWDED_READINGS_PER_STATE;
        if !self.is_patient && self.scratch.readings.len() > crowd {
            return self.steps.overflow();
        }
        let mut step = self.step_to_scratch(automaton, layer, token);
        if let Some(label) = label {
            let known = self.labels.iter().position(|each| {
                each.bytes.first == label.bytes.first && each.bytes.len == label.bytes.len
            });
            step.label = known.unwrap_or(self.labels.len()) as u16;
            self.labels.extend(known.is_none().then_some(label));
        }
        match above {
            Some(above) => self.steps.insert(above, layer.0, step),
            None => self.steps.insert(layer, token.0, step),
        }
    }

    #[cold]
    #[inline(never)]
    fn learn_pruning(
        &mut self,
        automaton: &Automaton,
        survivors: LayerId,
        layer: LayerId,
    ) -> SlotId {
        self.scratch.readings.clear();
        self.scratch.origins.clear();
        let old = self.layers.readings(layer);
        // For each reading of the current call so far, how many are left in front of it.
        let mut left_before = Vec::new();
        let mut first_of_call = 0;
        for (own, &(mut reading)) in old.iter().enumerate() {
            if own > 0 && old[own - 1].call != reading.call {
                left_before.clear();
                first_of_call = self.scratch.readings.len();
            }
            left_before.push((self.scratch.readings.len() - first_of_call) as u32);
            reading.standing.rivals = left_before[reading.standing.rivals as usize];
            let Place::Inside(call) = reading.place else {
                continue;
            };
            for survivor in &self.layers.readings(survivors)[self.layers.in_call(survivors, call)] {
                self.scratch.readings.push(Reading {
                    place: survivor.place,
                    ..reading
                });
                self.scratch.origins.push(Origin {
                    own: own as u32,
                    above: 0,
                    first_choice: 0,
                    choices: 0,
                });
            }
        }
        let step = self.step_to_scratch(automaton, layer, TokenId::INVALID);
        self.steps.insert(survivors, layer.0, step)
    }

    /// The step from `layer` to the readings in the scratch.
    fn step_to_scratch(&mut self, automaton: &Automaton, layer: LayerId, token: TokenId) -> Step {
        let mut readings = core::mem::take(&mut self.scratch.readings);
        let mut step = Step {
            outcome: Outcome::Dead,
            origins: self.origins.intern(&self.scratch.origins, Origin::digest),
            ..Step::OVERFLOW
        };
        self.has_ties |= readings.iter().any(|reading| reading.standing.is_tied);
        if readings
            .iter()
            .any(|reading| reading.place == Place::Returning)
        {
            step.outcome = Outcome::Returning;
            step.top = self.keep(&mut readings, Some(token));
        } else if !readings.is_empty() {
            step.survivors = self
                .renumber_calls(layer, &mut readings)
                .unwrap_or(LayerId::BOTTOM);
            if readings.iter().any(|reading| reading.new_calls > 0) {
                self.split(automaton, &readings, &mut step);
            } else {
                step.outcome = Outcome::OneLayer;
                step.top = self.keep(&mut readings, None);
            }
        }
        self.scratch.readings = readings;
        step
    }

    fn keep(&mut self, readings: &mut [Reading], token: Option<TokenId>) -> LayerId {
        for reading in readings.iter_mut() {
            reading.stack = self.layers.stacks.keep(reading.stack);
        }
        self.layers.intern(readings, token)
    }

    /// Closes the gaps that dead calls leave. If there are any, the result leads from old numbers to new ones.
    fn renumber_calls(&mut self, old: LayerId, readings: &mut [Reading]) -> Option<LayerId> {
        let mut survivors = Vec::new();
        for call in readings.chunk_by_mut(|one, other| one.call == other.call) {
            let new = survivors.len() as u32;
            survivors.push(Reading::new(
                call[0].call,
                StackId::EMPTY,
                Place::Inside(new),
            ));
            call.iter_mut().for_each(|reading| reading.call = new);
        }
        let calls = self.layers.readings(old).last()?.call as usize + 1;
        // The token keeps it apart from an ordinary layer.
        (survivors.len() < calls).then(|| self.layers.intern(&survivors, Some(TokenId::END)))
    }

    /// Gives the calls that began at this token a layer of their own, in which equal ones are followed once.
    fn split(&mut self, automaton: &Automaton, readings: &[Reading], step: &mut Step) {
        let stacks = &mut self.layers.stacks;
        let halves = |reading: &Reading| {
            let inner = reading.new_calls.saturating_sub(1);
            let outer = Reading::new(
                reading.call,
                stacks.without(reading.stack, inner),
                Place::Finished,
            );
            let stack = stacks.graft(StackId::EMPTY, reading.stack, inner);
            [
                outer,
                Reading {
                    call: 0,
                    stack,
                    new_calls: 0,
                    ..*reading
                },
            ]
        };
        let mut halves: Vec<[Reading; 2]> = readings.iter().map(halves).collect();
        for half in halves.as_flattened_mut() {
            half.stack = self.layers.stacks.keep(half.stack);
        }
        let mut offsets = Vec::new();
        let mut lower = Vec::new();
        let mut upper = Vec::new();
        let mut calls = KeyMap::default();
        let mut call_starts = Vec::new();
        let mut position = 0_u32;
        // Where each group of the current call starts in it.
        let mut group_starts = Vec::new();
        let mut first_of_call = 0;
        for group in halves.chunk_by(|one, other| one[0] == other[0]) {
            if lower
                .last()
                .is_some_and(|last: &Reading| last.call != group[0][0].call)
            {
                group_starts.clear();
                first_of_call = position;
            }
            let start = position - first_of_call;
            let standings = group.iter().map(|[_, inner]| inner.standing);
            let rivals = standings.clone().map(|it| it.rivals).max().unwrap_or(0);
            // The outer half stands for all of the group against the earlier groups.
            let standing = Standing {
                rivals: group_starts.partition_point(|&earlier| earlier < rivals) as u32,
                has_greedy: standings.clone().any(|it| it.has_greedy),
                is_tied: false,
            };
            group_starts.push(start);
            let within_group = |&[_, mut inner]: &[Reading; 2]| {
                inner.standing.rivals = inner.standing.rivals.saturating_sub(start);
                let mut returns = self.layers.stacks.states(inner.stack);
                let awaits = |state: StateId| {
                    automaton.scan_states.get(state.index()).preference == Preference::After
                };
                // What the whole group has met is the outer half's, unless a return inside the call asks for it.
                inner.standing.has_greedy &=
                    !standings.clone().all(|it| it.has_greedy) || returns.any(awaits);
                inner
            };
            let inner: Vec<Reading> = group.iter().map(within_group).collect();
            let content = self.layers.intern(&inner, None);
            let call = calls.get_or_insert([content.0, 0, 0], call_starts.len());
            if call == call_starts.len() {
                call_starts.push(upper.len() as u32);
                upper.extend(inner.iter().map(|&reading| Reading {
                    call: call as u32,
                    ..reading
                }));
            }
            lower.push(Reading {
                place: Place::Inside(call as u32),
                standing,
                ..group[0][0]
            });
            offsets.push(position.wrapping_sub(call_starts[call]));
            position += group.len() as u32;
        }

        step.outcome = Outcome::TwoLayers;
        step.lower = self.layers.intern(&lower, None);
        step.top = self.layers.intern(&upper, None);
        step.offsets = self.offsets.intern(&offsets, u64::from);
    }
}

fn remember(known: &mut Vec<Option<LayerId>>, state: StateId, layer: LayerId) -> LayerId {
    known.resize(known.len().max(state.index() + 1), None);
    known[state.index()] = Some(layer);
    layer
}
