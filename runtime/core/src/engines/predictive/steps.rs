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
    Leaf(Kind),
    /// One that joins the last symbol.
    LaterLeaf(Kind),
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

/// The position of the key's slot, or else of the free one that it would get.
#[inline(always)]
fn find(slots: &[Step], key: u64) -> Result<usize, usize> {
    let mask = slots.len() - 1;
    let mut at = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & mask;
    while slots[at].key != key {
        if slots[at].key == FREE.key {
            return Err(at);
        }
        at = (at + 1) & mask;
    }
    Ok(at)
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

    /// The step's runs hold until the next is asked for.
    #[inline(always)]
    pub fn get(&mut self, place: Place, token: TokenId) -> Step {
        let at = match find(&self.slots, key(place, token)) {
            Ok(at) => at,
            Err(_) => self.learn(place, token),
        };
        self.slots[at]
    }

    /// The steps that are known so far, for a loop that keeps them in registers.
    #[inline(always)]
    pub fn known(&self) -> impl Fn(Place, TokenId) -> Option<Step> {
        let slots = &self.slots[..];
        move |place, token| find(slots, key(place, token)).ok().map(|at| slots[at])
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
        let (Ok(at) | Err(at)) = find(&self.slots, step.key);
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
                let Some(call) = open.pop() else {
                    return Outcome::Returned;
                };
                next = self.leave(call);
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
                    self.operations
                        .push(Operation::Leaf(self.grammar.rules.token(token).kind));
                    next = self.finish(arm);
                    // Calls that end with the token need no frame.
                    while next.is_none()
                        && let Some(call) = open.pop()
                    {
                        next = self.leave(call);
                    }
                    self.next = Place::of(next);
                    for call in open {
                        let arm = automaton.arm(call);
                        let after = if arm.reductions.len == 0 {
                            Place::of(arm.next)
                        } else {
                            Place::after(call)
                        };
                        self.operations.push(Operation::Call(after));
                    }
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

    fn leave(&mut self, call: ArmId) -> Option<StateId> {
        let call = self.grammar.automaton.arm(call);
        if call.take == Take::Call {
            self.calls.pop();
        }
        self.finish(call)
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
        let mut earlier = earlier.unwrap_or(0);
        // A leaf's mark that would be dropped at once is not made, and groups in a row are one.
        match self.operations.last() {
            Some(Operation::Leaf(_) | Operation::Node(..) | Operation::Wrap(_)) if earlier == 0 => {
                return self.operations.extend(rule.kind.map(Operation::Wrap));
            }
            Some(&Operation::Leaf(kind)) => {
                self.operations.pop();
                self.operations.push(Operation::LaterLeaf(kind));
                earlier -= 1;
            }
            Some(&Operation::Group(more)) => {
                self.operations.pop();
                earlier += more;
            }
            _ => {}
        }
        match rule.kind {
            Some(kind) => self.operations.push(Operation::Node(kind, earlier)),
            None if earlier > 0 => self.operations.push(Operation::Group(earlier)),
            None => {}
        }
    }
}
