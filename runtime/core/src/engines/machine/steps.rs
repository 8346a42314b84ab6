//! The table of steps that are known. A scan spends most of its time here, so a step lies in the slot with its key.

use super::layers::LayerId;
use crate::engines::replay::Reduce;
use crate::tables::{Run, TokenId};
use crate::util::pair;
use alloc::{vec, vec::Vec};

/// What a step does to the stack of layers.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    /// The step's `top` replaces the layer.
    Replaced,
    /// `lower` and the step's `top` replace the layer. Each reading of `lower` has an offset, from `offsets` on. That and
    /// the position of a reading in `top` add up to the position of an origin.
    Split { lower: LayerId, offsets: u32 },
    /// The only reading leaves these calls open, and goes on in `top`. It had `deepest` counted calls open at once.
    Called { calls: Run, deepest: u16 },
    /// Some readings leave their calls. `top` holds them and the others, for the layer below to go on with.
    Returning { deepest: u16 },
    /// No reading takes the token.
    Dead,
    /// There are too many readings to follow. Such a step is not remembered.
    Overflow,
}

/// A layer that a step leaves below the top: with no forks, one open call.
#[derive(Clone, Copy)]
pub(super) struct OpenCall {
    /// The layer that the call returns to.
    pub after: LayerId,
    /// Whether the call counts towards `max_depth`.
    pub is_counted: bool,
}

/// One thing that a step of a grammar with no forks does, for a parser that also reduces.
// A tag of its own is quicker to test than one that hides in a field.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Move {
    Token,
    Reduce(Reduce),
    /// Leaves a call open that returns to this layer.
    Call(LayerId),
    /// Ends the moves of a step.
    End,
}

/// What one layer does with one token.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub outcome: Outcome,
    pub top: LayerId,
    /// A layer that maps the calls that are left to their new numbers, or the bottom if none has died.
    pub survivors: LayerId,
    /// Where the step's trace starts in the cache: the origins of its readings, or with no forks its moves.
    pub trace: u32,
}

impl Step {
    pub const OVERFLOW: Self = Self {
        outcome: Outcome::Overflow,
        top: LayerId::BOTTOM,
        survivors: LayerId::BOTTOM,
        trace: 0,
    };

    #[inline(always)]
    pub fn survivors(&self) -> Option<LayerId> {
        (self.survivors != LayerId::BOTTOM).then_some(self.survivors)
    }
}

#[derive(Clone, Copy)]
struct Slot {
    key: u64,
    step: Step,
}

/// The position of a step in the table. Lookups and learning both give this, since a step that came from two places would
/// go through memory, and stall the scan.
#[derive(Clone, Copy)]
pub(super) struct SlotId(usize);

const FREE: Slot = Slot {
    key: u64::MAX,
    step: Step::OVERFLOW,
};

/// A hash table from a layer, and a token or the layer below it, to a step.
pub(super) struct Steps {
    /// The number of slots is a power of two, and at least half are free.
    slots: Vec<Slot>,
    len: usize,
}

impl Default for Steps {
    fn default() -> Self {
        Self {
            slots: vec![FREE; 64],
            len: 0,
        }
    }
}

/// The position of the key's slot, or of the free one that it would get.
#[inline(always)]
fn find(slots: &[Slot], key: u64) -> Result<usize, usize> {
    let mut at = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 36) as usize;
    loop {
        at &= slots.len() - 1;
        match slots[at].key {
            found if found == key => return Ok(at),
            found if found == FREE.key => return Err(at),
            _ => at += 1,
        }
    }
}

impl Steps {
    /// Looks up the steps that are known so far, for a loop that keeps the table in registers.
    #[inline(always)]
    pub fn known<'a>(&'a self) -> impl Fn(LayerId, TokenId) -> Option<&'a Step> {
        let slots = &self.slots[..];
        move |layer, token| Some(&slots[find(slots, pair(layer.0, token.0)).ok()?].step)
    }

    #[inline(always)]
    pub fn slot(&self, layer: LayerId, other: u32) -> Option<SlotId> {
        find(&self.slots, pair(layer.0, other)).ok().map(SlotId)
    }

    #[inline(always)]
    pub fn step(&self, slot: SlotId) -> &Step {
        &self.slots[slot.0].step
    }

    /// A free slot, which holds [`Step::OVERFLOW`] until the next step is inserted.
    pub fn overflow(&self) -> SlotId {
        let taken = self.slots.iter().take_while(|it| it.key != FREE.key);
        SlotId(taken.count())
    }

    pub fn insert(&mut self, layer: LayerId, other: u32, step: Step) -> SlotId {
        self.len += 1;
        if 2 * self.len > self.slots.len() {
            let larger = vec![FREE; 2 * self.slots.len()];
            for slot in core::mem::replace(&mut self.slots, larger) {
                if slot.key != FREE.key {
                    self.put(slot);
                }
            }
        }
        self.put(Slot {
            key: pair(layer.0, other),
            step,
        })
    }

    fn put(&mut self, slot: Slot) -> SlotId {
        let (Ok(at) | Err(at)) = find(&self.slots, slot.key);
        self.slots[at] = slot;
        SlotId(at)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
