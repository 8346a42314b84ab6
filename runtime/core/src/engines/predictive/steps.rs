//! The automaton's steps, each worked out once and then looked up.

use super::walk::{Move, OpenCall, Operation, Outcome, Place, Walk};
use crate::limits::MAX_PREDICTIVE_CACHE_ENTRIES;
use crate::tables::{Grammar, Run, StateId, Text, TokenId};
use crate::util::{Lease, Pool, append_few};
use alloc::{vec, vec::Vec};

/// Each has a line of the processor's cache to itself.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Step {
    key: u64,
    pub outcome: Outcome,
    pub has_label: bool,
    /// The most counted calls that it has open at once.
    pub depth: u16,
    pub next: Place,
    /// The calls that it leaves open, outermost first. Tail calls are not among them.
    pub calls: Run,
    /// Where they return to in a parser that also reduces, and so comes back from tail calls too.
    pub returns: Run,
    pub operations: Run,
    pub moves: Run,
}

/// Few steps leave more calls open than this.
const COPIED_RETURNS: usize = 4;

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
    pub calls: Vec<OpenCall>,
    returns: Vec<Place>,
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
            returns: Vec::new(),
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
            append_few::<_, COPIED_RETURNS>(
                &mut returns,
                &self.returns[step.returns.first as usize..],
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
            self.returns.clear();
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
            returns: append(&mut self.returns, &walk.returns),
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
