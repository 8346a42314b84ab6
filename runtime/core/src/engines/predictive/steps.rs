//! All that the automaton does with one token until it takes it or returns, worked out once and then looked up.

use crate::limits::MAX_PREDICTIVE_CACHE_ENTRIES;
use crate::tables::{Arm, ArmId, Grammar, Kind, ProductionId, Run, StateId, Take, Text, TokenId};
use crate::util::{Lease, Pool};
use alloc::{vec, vec::Vec};

/// Where a function goes on: at a state, with the reductions after a call, or at its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place(pub u32);

impl Place {
    pub const END: Self = Self(u32::MAX);

    pub fn of(state: Option<StateId>) -> Self {
        state.map_or(Self::END, |state| Self(state.0 << 1))
    }

    fn after(call: ArmId) -> Self {
        Self(call.0 << 1 | 1)
    }

    pub fn state(self) -> Option<StateId> {
        (self.0 & 1 == 0).then_some(StateId(self.0 >> 1))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Taken,
    /// The function ends, and the token is for its caller.
    Returned,
    Refused,
}

/// What a step does to a tree, and to the marks of the symbols that are not reduced yet.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Leaf,
    Call(Place),
    /// Adds a symbol with nothing in it.
    Empty,
    /// Makes the last symbol, and so many before it, one.
    Group(u32),
    Node(Kind, u32),
    /// Puts a node around the one that was just made.
    Wrap(Kind),
    /// A reduction that was put off, or that of a soft token.
    Reduce {
        production: ProductionId,
        behind: u32,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    key: u64,
    pub outcome: Outcome,
    pub has_label: bool,
    /// The most calls that it has open at once.
    pub depth: u16,
    pub next: Place,
    /// Where the calls that it leaves open return to, outermost first. Tail calls are not among them.
    pub calls: Run,
    pub operations: Run,
}

const FREE: Step = Step {
    key: u64::MAX,
    outcome: Outcome::Refused,
    has_label: false,
    depth: 0,
    next: Place::END,
    calls: Run { first: 0, len: 0 },
    operations: Run { first: 0, len: 0 },
};

pub(super) struct Steps {
    grammar: &'static Grammar,
    /// A hash table. Its size is a power of two, and three quarters are free.
    slots: Vec<Step>,
    len: usize,
    pub calls: Vec<Place>,
    pub operations: Vec<Operation>,
    /// How far each state is from its function's end. Worked out on first use.
    pub state_distances: Vec<u32>,
}

static STEPS: Pool<Steps> = Pool::new();

#[inline(always)]
fn key(place: Place, token: TokenId) -> u64 {
    u64::from(place.0) << 32 | u64::from(token.0)
}

impl Steps {
    pub fn lease(grammar: &'static Grammar) -> Lease<Self> {
        STEPS.lease(grammar, || Self {
            grammar,
            slots: vec![FREE; 64],
            len: 0,
            calls: Vec::new(),
            operations: Vec::new(),
            state_distances: Vec::new(),
        })
    }

    /// `place` is not the end. The step's runs hold until the next is asked for.
    #[inline(always)]
    pub fn get(&mut self, place: Place, token: TokenId) -> Step {
        let key = key(place, token);
        let mut at = self.home(key);
        if self.slots[at].key != key {
            at = self.find_or_learn(place, token);
        }
        self.slots[at]
    }

    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & (self.slots.len() - 1)
    }

    /// The position of the key's slot, or of the free one that it would get.
    fn find(&self, key: u64) -> usize {
        let mut at = self.home(key);
        while self.slots[at].key != key && self.slots[at].key != FREE.key {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline(never)]
    fn find_or_learn(&mut self, place: Place, token: TokenId) -> usize {
        let at = self.find(key(place, token));
        match self.slots[at].key == FREE.key {
            true => self.learn(place, token),
            false => at,
        }
    }

    #[cold]
    fn learn(&mut self, place: Place, token: TokenId) -> usize {
        if self.slots.len() + self.operations.len() > MAX_PREDICTIVE_CACHE_ENTRIES {
            self.slots = vec![FREE; 64];
            self.len = 0;
            self.calls.clear();
            self.operations.clear();
        }
        self.len += 1;
        if 4 * self.len > self.slots.len() {
            let larger = vec![FREE; 2 * self.slots.len()];
            for step in core::mem::replace(&mut self.slots, larger) {
                if step.key != FREE.key {
                    self.put(step);
                }
            }
        }
        let walk = Walk::new(self.grammar, place, token);
        let step = Step {
            key: key(place, token),
            outcome: walk.outcome,
            has_label: walk.label.is_some(),
            depth: u16::try_from(walk.depth).unwrap_or(u16::MAX),
            next: walk.next,
            calls: append(&mut self.calls, &walk.calls),
            operations: append(&mut self.operations, &walk.operations),
        };
        self.put(step)
    }

    fn put(&mut self, step: Step) -> usize {
        let at = self.find(step.key);
        self.slots[at] = step;
        at
    }

    /// That of the outermost labelled rule that the step starts.
    pub fn label(&self, place: Place, token: TokenId) -> Option<Text> {
        Walk::new(self.grammar, place, token).label
    }
}

fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> Run {
    let first = all.len() as u32;
    all.extend_from_slice(more);
    let len = more.len() as u32;
    Run { first, len }
}

/// One step, arm by arm.
struct Walk {
    grammar: &'static Grammar,
    outcome: Outcome,
    label: Option<Text>,
    depth: usize,
    next: Place,
    calls: Vec<Place>,
    operations: Vec<Operation>,
}

impl Walk {
    fn new(grammar: &'static Grammar, place: Place, token: TokenId) -> Self {
        let mut walk = Self {
            grammar,
            outcome: Outcome::Refused,
            label: None,
            depth: 0,
            next: Place::END,
            calls: Vec::new(),
            operations: Vec::new(),
        };
        walk.outcome = walk.run(place, token);
        walk
    }

    fn run(&mut self, place: Place, token: TokenId) -> Outcome {
        let automaton = &self.grammar.automaton;
        let mut open = Vec::new();
        let mut next = (place.state()).or_else(|| self.finish(automaton.arm(ArmId(place.0 >> 1))));
        loop {
            let Some(state) = next else {
                let Some(call) = open.pop().map(|call| automaton.arm(call)) else {
                    return Outcome::Returned;
                };
                if call.take == Take::Call {
                    self.calls.pop();
                }
                next = self.finish(call);
                continue;
            };
            let Some(id) = automaton.choose(state, token) else {
                return Outcome::Refused;
            };
            let arm = automaton.arm(id);
            self.label = self.label.or(arm.label);
            next = match arm.take {
                Take::Nothing => self.finish(arm),
                Take::Token => {
                    self.operations.push(Operation::Leaf);
                    self.next = Place::of(self.finish(arm));
                    let calls = open.into_iter().map(Place::after).map(Operation::Call);
                    self.operations.extend(calls);
                    return Outcome::Taken;
                }
                Take::Call | Take::TailCall => {
                    if arm.take == Take::Call {
                        self.calls.push(Place::of(arm.next));
                        self.depth = self.depth.max(self.calls.len());
                    }
                    open.push(id);
                    Some(arm.callee)
                }
                Take::Fail => return Outcome::Refused,
            };
        }
    }

    /// Makes the arm's reductions, and says where it goes on.
    fn finish(&mut self, arm: Arm) -> Option<StateId> {
        let rules = &self.grammar.rules;
        for reduction in self.grammar.automaton.reductions(arm).iter() {
            let written = rules.production(reduction.production).stands_for;
            if written.len == 0 {
                self.reduce(reduction.production, reduction.behind);
            }
            for production in rules.stood_for.slice(written).iter() {
                self.reduce(production, reduction.behind);
            }
        }
        arm.next
    }

    fn reduce(&mut self, production: ProductionId, behind: u32) {
        let rules = &self.grammar.rules;
        let rule = rules.rule(rules.production(production).rule);
        if behind > 0 || rule.token.is_some() {
            return (self.operations).push(Operation::Reduce { production, behind });
        }
        let earlier = rules.production(production).symbols.len.checked_sub(1);
        if earlier.is_none() {
            self.operations.push(Operation::Empty);
        }
        let is_one_node = matches!(
            self.operations.last(),
            Some(Operation::Leaf | Operation::Node(..) | Operation::Wrap(_))
        );
        self.operations
            .push(match (rule.kind, earlier.unwrap_or(0)) {
                (None, 0) => return,
                (None, earlier) => Operation::Group(earlier),
                (Some(kind), 0) if is_one_node => Operation::Wrap(kind),
                (Some(kind), earlier) => Operation::Node(kind, earlier),
            });
    }
}
