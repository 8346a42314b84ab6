//! The table machine as far as inputs have needed it: what each layer does with each token.

use super::closure::{Closure, Origin, Overflow, Scratch};
use super::layers::{LayerId, Layers, Progress, Reading, Standing};
use super::slices::Slices;
use super::spot::Spot;
use super::stacks::StackId;
use super::steps::{Move, OpenCall, Outcome, SlotId, Step, Steps};
use crate::engines::replay::Choice;
use crate::limits::{CROWDED_READINGS_PER_STATE, MAX_STEP_CACHE_BYTES};
use crate::tables::{Grammar, Preference, StateId, Text, TokenId};
use crate::util::{KeyMap, Lease, Pool};
use alloc::vec::Vec;

/// All that the machine has worked out for one grammar. It lasts from one parse to the next.
#[derive(Default)]
pub(crate) struct Cache {
    pub(super) grammar: &'static Grammar,
    pub(super) layers: Layers,
    pub(super) steps: Steps,
    /// For each step that has a label, the position of that in `labels`.
    labelled: KeyMap,
    labels: Vec<Text>,
    /// The calls that the steps of a grammar with no forks leave open, in a row.
    pub(super) calls: Vec<OpenCall>,
    /// The moves of each step of a grammar with no forks, in a row.
    pub(super) moves: Vec<Move>,
    /// What a scan's walk back needs: where each step's readings came from, and which choices they made.
    pub(super) origins: Slices<Origin>,
    pub(super) offsets: Slices<u32>,
    pub(super) choices: Slices<Choice>,
    /// For each state, the layer of a parser that stands there.
    starts: Vec<Option<LayerId>>,
    /// For each state, the layer of a call that returns there.
    callers: Vec<Option<LayerId>>,
    /// Whether any reading has been tied with another. Until then, a settled scan need not look for ties.
    pub(super) has_ties: bool,
    /// How far each state is from its function's end. Worked out on first use.
    pub(super) state_distances: Vec<u32>,
    /// Whether to learn also the steps that leave more readings than [`CROWDED_READINGS_PER_STATE`] allows.
    pub(super) is_patient: bool,
    /// Whether the cache has used up half of its memory.
    is_large: bool,
    scratch: Scratch,
}

static CACHES: Pool<Cache> = Pool::new();

impl Cache {
    pub(super) fn lease(grammar: &'static Grammar) -> Lease<Self> {
        let mut cache = CACHES.lease(grammar, 0, Self::default);
        cache.grammar = grammar;
        cache.is_patient = false;
        cache
    }

    /// Empties a large cache, to leave room for the next scan. No layer may be in use.
    #[inline]
    pub(super) fn forget_if_large(&mut self) {
        if self.is_large {
            self.forget();
        }
    }

    #[cold]
    fn forget(&mut self) {
        *self = Self {
            grammar: self.grammar,
            is_patient: self.is_patient,
            ..Self::default()
        };
    }

    /// Leaves room for the next step of a grammar with no forks. Its layers are few, and stay.
    pub(super) fn forget_steps_if_large(&mut self) {
        if self.bytes() > MAX_STEP_CACHE_BYTES / 2 {
            self.steps = Steps::default();
            self.labelled = KeyMap::default();
            self.labels.clear();
            self.calls.clear();
            self.moves.clear();
        }
    }

    fn bytes(&self) -> usize {
        let ways_back = self.origins.bytes() + self.offsets.bytes() + self.choices.bytes();
        let labels = self.labelled.bytes() + size_of_val(&self.labels[..]);
        self.layers.bytes()
            + self.steps.bytes()
            + size_of_val(&self.calls[..])
            + size_of_val(&self.moves[..])
            + labels
            + ways_back
    }

    /// The layer of a parser that stands at `state`.
    #[inline]
    pub(super) fn start(&mut self, state: StateId) -> LayerId {
        if let Some(&Some(known)) = self.starts.get(state.index()) {
            return known;
        }
        let reading = Reading::new(0, StackId::EMPTY, Progress::At(Spot::unbound(state)));
        let layer = self.layers.intern(&[reading], None);
        note(&mut self.starts, state, layer)
    }

    /// The layer of an open call that returns to `after`, or the bottom if no call is left.
    #[inline]
    pub(super) fn caller(&mut self, after: Option<StateId>) -> LayerId {
        let Some(after) = after else {
            return LayerId::BOTTOM;
        };
        if let Some(&Some(known)) = self.callers.get(after.index()) {
            return known;
        }
        let spot = Spot::unbound(after);
        let is_open = spot.is_open(&self.grammar.automaton);
        let stack = self.layers.stacks.push(StackId::EMPTY, spot, is_open);
        let mut reading = Reading::new(0, self.layers.stacks.keep(stack), Progress::Inside(0));
        // What the call read before the scan began is not known.
        reading.standing.has_greedy = self.follows_greedy(after);
        let layer = self.layers.intern(&[reading], None);
        note(&mut self.callers, after, layer)
    }

    /// The label of the outermost labelled rule that `token` starts in a known step of `layer`. `above` is as for
    /// [`resume`](Self::resume).
    #[inline]
    pub(super) fn label(
        &self,
        layer: LayerId,
        above: Option<LayerId>,
        token: TokenId,
    ) -> Option<Text> {
        let key = above.map_or([layer.0, token.0, 0], |above| [above.0, layer.0, 0]);
        Some(self.labels[self.labelled.get(key)?])
    }

    /// Stores a step under a layer, and a token or another layer.
    pub(super) fn remember(
        &mut self,
        layer: LayerId,
        other: u32,
        step: Step,
        label: Option<Text>,
    ) -> SlotId {
        if let Some(label) = label {
            (self.labelled).get_or_insert([layer.0, other, 0], self.labels.len());
            self.labels.push(label);
        }
        self.steps.insert(layer, other, step)
    }

    /// Moves the top layer over a token.
    #[inline(always)]
    pub(super) fn shift(&mut self, top: LayerId, token: TokenId) -> Step {
        let known = self.steps.slot(top, token.0);
        let slot = known.unwrap_or_else(|| self.learn_move(top, None, token));
        *self.steps.step(slot)
    }

    /// Moves a layer over the token that the readings of `above` return with.
    #[inline(always)]
    pub(super) fn resume(&mut self, above: LayerId, layer: LayerId) -> Step {
        let slot = self.steps.slot(above, layer.0).unwrap_or_else(|| {
            let token = self.layers.token(above).unwrap_or(TokenId::INVALID);
            self.learn_move(layer, Some(above), token)
        });
        *self.steps.step(slot)
    }

    /// Drops the readings of a layer whose calls are not among the `survivors`.
    #[inline(always)]
    pub(super) fn prune(&mut self, survivors: LayerId, layer: LayerId) -> Step {
        let known = self.steps.slot(survivors, layer.0);
        let slot = known.unwrap_or_else(|| self.learn_pruning(survivors, layer));
        *self.steps.step(slot)
    }

    /// Works out the step of `layer` over a token, with what the layers `above` it have left.
    #[cold]
    #[inline(never)]
    fn learn_move(&mut self, layer: LayerId, above: Option<LayerId>, token: TokenId) -> SlotId {
        self.is_large = self.bytes() > MAX_STEP_CACHE_BYTES / 2;
        if self.bytes() > MAX_STEP_CACHE_BYTES {
            return self.steps.overflow();
        }
        let automaton = &self.grammar.automaton;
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
        // Readings that grow with the input would make each step new, and so the scan slow.
        let crowd = automaton.states.len() * CROWDED_READINGS_PER_STATE;
        if !self.is_patient && self.scratch.readings.len() > crowd {
            return self.steps.overflow();
        }
        let step = self.step_to_scratch(layer, token);
        match above {
            Some(above) => self.remember(above, layer.0, step, label),
            None => self.remember(layer, token.0, step, label),
        }
    }

    /// Works out what is left of `layer` when only the calls among the `survivors` go on.
    #[cold]
    #[inline(never)]
    fn learn_pruning(&mut self, survivors: LayerId, layer: LayerId) -> SlotId {
        self.scratch.readings.clear();
        self.scratch.origins.clear();
        let old = self.layers.readings(layer);
        // For each reading of the current call so far, how many are left in front of it.
        let mut left_before = Vec::new();
        let mut first_of_call = 0;
        let mut common_calls = 0;
        for (own, &(mut reading)) in old.iter().enumerate() {
            if own > 0 && old[own - 1].call != reading.call {
                left_before.clear();
                first_of_call = self.scratch.readings.len();
            }
            left_before.push((self.scratch.readings.len() - first_of_call) as u32);
            // Rivals are counted from the call's first reading, so those that have died drop out of the count.
            reading.standing.rivals = left_before[reading.standing.rivals as usize];
            common_calls = reading.common_calls.min(common_calls);
            let Progress::Inside(call) = reading.progress else {
                continue;
            };
            for survivor in &self.layers.readings(survivors)[self.layers.in_call(survivors, call)] {
                self.scratch.readings.push(Reading {
                    progress: survivor.progress,
                    common_calls: core::mem::replace(&mut common_calls, u32::MAX),
                    ..reading
                });
                self.scratch.origins.push(Origin {
                    own: own as u32,
                    ..Origin::default()
                });
            }
        }
        let step = self.step_to_scratch(layer, TokenId::INVALID);
        self.steps.insert(survivors, layer.0, step)
    }

    /// Makes the step that leads from `layer` to the readings in the scratch.
    fn step_to_scratch(&mut self, layer: LayerId, token: TokenId) -> Step {
        let mut readings = core::mem::take(&mut self.scratch.readings);
        let mut step = Step {
            outcome: Outcome::Dead,
            trace: self.origins.intern(&self.scratch.origins, Origin::digest),
            ..Step::OVERFLOW
        };
        self.has_ties |= readings.iter().any(|reading| reading.standing.is_tied);
        if readings.iter().any(|it| it.progress == Progress::Returning) {
            step.outcome = Outcome::Returning { deepest: 0 };
            // The layer below has yet to see the token, so this layer takes it along.
            step.top = self.keep(&mut readings, Some(token));
        } else if !readings.is_empty() {
            let survivors = self.renumber_calls(layer, &mut readings);
            step.survivors = survivors.unwrap_or(LayerId::BOTTOM);
            if readings.iter().any(|reading| reading.new_calls > 0) {
                self.split(&readings, &mut step);
            } else {
                step.outcome = Outcome::Replaced;
                step.top = self.keep(&mut readings, None);
            }
        }
        self.scratch.readings = readings;
        step
    }

    /// Whether the state follows a call that can end with a `#[greedy]` that only prefers.
    fn follows_greedy(&self, state: StateId) -> bool {
        let facts = self.grammar.automaton.scan_states.get(state.index());
        facts.preference == Preference::After
    }

    /// Makes a layer of the readings, with stacks that outlast the step.
    fn keep(&mut self, readings: &mut [Reading], token: Option<TokenId>) -> LayerId {
        for reading in readings.iter_mut() {
            reading.stack = self.layers.stacks.keep(reading.stack);
        }
        self.layers.intern(readings, token)
    }

    /// Closes the gaps that dead calls leave among the numbers. If there are any, the result maps old numbers to new ones.
    fn renumber_calls(&mut self, old: LayerId, readings: &mut [Reading]) -> Option<LayerId> {
        let mut survivors = Vec::new();
        for call in readings.chunk_by_mut(|one, other| one.call == other.call) {
            let new = survivors.len() as u32;
            let renumbered = Progress::Inside(new);
            survivors.push(Reading::new(call[0].call, StackId::EMPTY, renumbered));
            call.iter_mut().for_each(|reading| reading.call = new);
        }
        let calls = self.layers.readings(old).last()?.call as usize + 1;
        // The token keeps it apart from an ordinary layer.
        (survivors.len() < calls).then(|| self.layers.intern(&survivors, Some(TokenId::END)))
    }

    /// Gives the calls that began at this token a layer of their own, in which equal ones are followed once.
    fn split(&mut self, readings: &[Reading], step: &mut Step) {
        let stacks = &mut self.layers.stacks;
        // Each reading is cut into its old stack, for the lower layer, and the calls that began here, for the upper.
        let halves = |reading: &Reading| {
            let inner = reading.new_calls.saturating_sub(1);
            let below = stacks.without(reading.stack, inner);
            let stack = stacks.graft(StackId::EMPTY, reading.stack, inner);
            let open_below = stacks.open(below);
            let outer = Reading {
                common_calls: reading.common_calls.min(open_below),
                ..Reading::new(reading.call, below, Progress::Finished)
            };
            let inner = Reading {
                call: 0,
                stack,
                new_calls: 0,
                common_calls: reading.common_calls.saturating_sub(open_below),
                ..*reading
            };
            [outer, inner]
        };
        let mut halves: Vec<[Reading; 2]> = readings.iter().map(halves).collect();
        for half in halves.as_flattened_mut() {
            half.stack = self.layers.stacks.keep(half.stack);
        }
        let mut offsets = Vec::new();
        let mut lower = Vec::<Reading>::new();
        let mut upper = Vec::new();
        let mut calls = KeyMap::default();
        let mut call_starts = Vec::new();
        let mut position = 0_u32;
        // Where each group of the current call starts in it.
        let mut group_starts = Vec::new();
        let mut first_of_call = 0;
        // Neighbours with the same outer half become one reading below, which goes on in one call above.
        let is_same = |[one, _]: &[Reading; 2], [next, _]: &[Reading; 2]| {
            (one.call, one.stack) == (next.call, next.stack)
                && next.common_calls == self.layers.stacks.open(next.stack)
        };
        let groups: Vec<_> = halves.chunk_by(is_same).collect();
        for group in groups {
            if lower.last().is_some_and(|it| it.call != group[0][0].call) {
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
                // What the whole group has met is the outer half's, unless a return inside the call asks for it.
                inner.standing.has_greedy &= !standings.clone().all(|it| it.has_greedy)
                    || returns.any(|it| self.follows_greedy(it));
                inner
            };
            let mut inner: Vec<Reading> = group.iter().map(within_group).collect();
            inner[0].common_calls = 0;
            // Groups with the same inner halves share that call. This keeps nesting from multiplying the readings.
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
                progress: Progress::Inside(call as u32),
                standing,
                ..group[0][0]
            });
            // The walk back must get from a reading's two halves to its origin.
            offsets.push(position.wrapping_sub(call_starts[call]));
            position += group.len() as u32;
        }

        step.outcome = Outcome::Split {
            lower: self.layers.intern(&lower, None),
            offsets: self.offsets.intern(&offsets, u64::from),
        };
        step.top = self.layers.intern(&upper, None);
    }
}

fn note(known: &mut Vec<Option<LayerId>>, state: StateId, layer: LayerId) -> LayerId {
    known.resize(known.len().max(state.index() + 1), None);
    known[state.index()] = Some(layer);
    layer
}
