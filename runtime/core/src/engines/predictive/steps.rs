//! All that the automaton does with one token until it takes it or returns, worked out once and then looked up.

use crate::limits::MAX_PREDICTIVE_CACHE_ENTRIES;
use crate::tables::{
    Arm, ArmId, Grammar, Kind, ProductionId, Reduction, Run, StateId, Take, Text, TokenId,
};
use crate::util::{Lease, Pool, append_few};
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

/// What a step adds to a derivation.
#[derive(Clone, Copy)]
pub(super) enum Move {
    Leaf,
    Reduce(Reduce),
}

#[derive(Clone, Copy)]
pub(super) struct Reduce {
    pub production: ProductionId,
    pub symbols: u32,
    /// How many symbols were read after its last.
    pub behind: u32,
}

impl Reduce {
    #[inline]
    pub fn new(grammar: &Grammar, reduction: Reduction) -> Self {
        Self {
            production: reduction.production,
            symbols: grammar.rules.production(reduction.production).symbols.len,
            behind: reduction.behind,
        }
    }
}

/// Each has a line of the processor's cache to itself.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Step {
    key: u64,
    pub outcome: Outcome,
    pub has_label: bool,
    /// The most calls that it has open at once.
    pub depth: u16,
    pub next: Place,
    /// Where the calls that it leaves open return to, outermost first. Tail calls are not among them.
    pub calls: Run,
    /// The same for a parser that also reduces, and so comes back from tail calls too.
    pub returns: Run,
    pub operations: Run,
    pub moves: Run,
}

const NOTHING: Run = Run { first: 0, len: 0 };

const FREE: Step = Step {
    key: u64::MAX,
    outcome: Outcome::Refused,
    has_label: false,
    depth: 0,
    next: Place::END,
    calls: NOTHING,
    returns: NOTHING,
    operations: NOTHING,
    moves: NOTHING,
};

pub(super) struct Steps {
    grammar: &'static Grammar,
    /// A hash table. Its size is a power of two, and three quarters are free.
    slots: Vec<Step>,
    len: usize,
    pub calls: Vec<Place>,
    pub operations: Vec<Operation>,
    pub moves: Vec<Move>,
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
    // Each step waits for the place that the last one gave, so the token is mixed apart from it.
    let of_token = (key as u32).wrapping_mul(0x85EB_CA6B) >> 9;
    let mut at = (((key >> 32) as u32).wrapping_mul(0x9E37_79B9) ^ of_token) as usize & mask;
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
            moves: Vec::new(),
            state_distances: Vec::new(),
        })
    }

    /// The step's runs hold until the next is asked for.
    #[inline(always)]
    pub fn get(&mut self, place: Place, token: TokenId) -> Step {
        let slot = self.slot(place, token);
        self.slots[slot]
    }

    #[inline(always)]
    fn slot(&mut self, place: Place, token: TokenId) -> usize {
        match find(&self.slots, key(place, token)) {
            Ok(at) => at,
            Err(_) => self.learn(place, token),
        }
    }

    /// Takes the steps from `entry` over the tokens that `next` gives, up to the end of the input. `None` if one does not
    /// fit, or if there may be `max_depth` calls open at once. Tail calls count too.
    #[inline(always)]
    pub fn follow<T: Copy + Into<TokenId>>(
        &mut self,
        entry: Option<StateId>,
        max_depth: usize,
        mut next: impl FnMut() -> T,
        mut perform: impl FnMut(&Self, &Step, T),
    ) -> Option<()> {
        let mut place = Place::of(entry);
        let mut returns = Vec::with_capacity(64);
        let mut token = next();
        loop {
            while place == Place::END {
                match returns.pop() {
                    Some(caller) => place = caller,
                    None => return (token.into() == TokenId::END).then_some(()),
                }
            }
            let slot = self.slot(place, token.into());
            let step = &self.slots[slot];
            if returns.len() + usize::from(step.depth) >= max_depth {
                return None;
            }
            append_few::<_, 4>(
                &mut returns,
                &self.calls[step.returns.first as usize..],
                step.returns.len as usize,
            );
            place = step.next;
            perform(self, step, token);
            match step.outcome {
                Outcome::Taken => token = next(),
                Outcome::Returned => {}
                Outcome::Refused => return None,
            }
        }
    }

    /// The steps that are known so far, for a loop that keeps them in registers.
    #[inline(always)]
    pub fn known(&self) -> impl Fn(Place, TokenId) -> Option<Step> {
        let slots = &self.slots[..];
        move |place, token| find(slots, key(place, token)).ok().map(|at| slots[at])
    }

    #[cold]
    fn learn(&mut self, place: Place, token: TokenId) -> usize {
        if self.slots.len() + self.moves.len() + self.operations.len()
            > MAX_PREDICTIVE_CACHE_ENTRIES
        {
            self.slots = vec![FREE; 64];
            self.len = 0;
            self.calls.clear();
            self.operations.clear();
            self.moves.clear();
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
            returns: append(&mut self.calls, &walk.returns),
            operations: append(&mut self.operations, &walk.operations),
            moves: append(&mut self.moves, &walk.moves),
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
    returns: Vec<Place>,
    operations: Vec<Operation>,
    moves: Vec<Move>,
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
            returns: Vec::new(),
            operations: Vec::new(),
            moves: Vec::new(),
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
                    self.moves.push(Move::Leaf);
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
                        self.returns.push(after);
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
            self.moves
                .push(Move::Reduce(Reduce::new(self.grammar, reduction)));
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
