//! The table of steps that are known. A scan spends most of its time here, so a step lies in the slot with its key.

use super::layers::LayerId;
use alloc::{vec, vec::Vec};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// `top` replaces the layer.
    OneLayer,
    /// `lower` and `top` replace it.
    TwoLayers,
    /// Some readings leave their calls. `top` holds them and the others, for the layer below to go on with.
    Returning,
    /// No reading takes the token.
    Dead,
    /// There are too many readings to follow. Such a step is not kept.
    Overflow,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub outcome: Outcome,
    /// Its position among the cache's labels.
    pub label: u16,
    pub top: LayerId,
    pub lower: LayerId,
    /// The calls that are left, or the bottom if none has died.
    pub survivors: LayerId,
    /// Where the origins of its readings start.
    pub origins: u32,
    /// If it made two layers: where the offsets of the lower one's readings start. Such an offset, and the position
    /// of a reading in the upper layer, add up to the position of an origin.
    pub offsets: u32,
}

impl Step {
    pub const OVERFLOW: Self = Self {
        outcome: Outcome::Overflow,
        label: u16::MAX,
        top: LayerId::BOTTOM,
        lower: LayerId::BOTTOM,
        survivors: LayerId::BOTTOM,
        origins: 0,
        offsets: 0,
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

/// What lookups and learning both give. A step that came from two places would go through memory, and stall the scan.
#[derive(Clone, Copy)]
pub(super) struct SlotId(usize);

const FREE: Slot = Slot {
    key: u64::MAX,
    step: Step::OVERFLOW,
};

/// From a layer, and a token or the layer below it, to a step.
pub(super) struct Steps {
    /// Their number is a power of two, and at least half are free.
    slots: Vec<Slot>,
    len: usize,
}

impl Default for Steps {
    fn default() -> Self {
        Self {
            slots: vec![FREE; 16],
            len: 0,
        }
    }
}

#[inline(always)]
fn key(layer: LayerId, other: u32) -> u64 {
    u64::from(layer.0) << 32 | u64::from(other)
}

impl Steps {
    /// The position of the key's slot, or of the free one that it would get.
    #[inline(always)]
    fn find(&self, key: u64) -> Result<usize, usize> {
        let mut at = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 36) as usize;
        loop {
            at &= self.slots.len() - 1;
            match self.slots[at].key {
                found if found == key => return Ok(at),
                found if found == FREE.key => return Err(at),
                _ => at += 1,
            }
        }
    }

    #[inline(always)]
    pub fn slot(&self, layer: LayerId, other: u32) -> Option<SlotId> {
        self.find(key(layer, other)).ok().map(SlotId)
    }

    #[inline(always)]
    pub fn step(&self, slot: SlotId) -> Step {
        self.slots[slot.0].step
    }

    /// A slot with [`Step::OVERFLOW`], until the next step is inserted.
    pub fn overflow(&self) -> SlotId {
        SlotId(
            self.slots
                .iter()
                .take_while(|it| it.key != FREE.key)
                .count(),
        )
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
            key: key(layer, other),
            step,
        })
    }

    fn put(&mut self, slot: Slot) -> SlotId {
        let (Ok(at) | Err(at)) = self.find(slot.key);
        self.slots[at] = slot;
        SlotId(at)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
