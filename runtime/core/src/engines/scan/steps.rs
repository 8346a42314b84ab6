//! The table of steps that are known. A scan spends most of its time here, so a step lies in the slot with its key.

use super::layers::LayerId;
use alloc::{vec, vec::Vec};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// No reading takes the token.
    Dead,
    /// Some readings leave their calls. `top` holds them and the others, for the layer below to go on with.
    Returning,
    /// `top` replaces the layer.
    OneLayer,
    /// `lower` and `top` replace it.
    TwoLayers,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub outcome: Outcome,
    pub top: LayerId,
    pub lower: LayerId,
    /// The calls that are left, if some have died.
    pub survivors: Option<LayerId>,
    pub trace: u32,
}

#[derive(Clone, Copy)]
struct Slot {
    key: u64,
    step: Step,
}

const FREE: Slot = Slot {
    key: u64::MAX,
    step: Step {
        outcome: Outcome::Dead,
        top: LayerId::BOTTOM,
        lower: LayerId::BOTTOM,
        survivors: None,
        trace: 0,
    },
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
    fn find(&self, key: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut at = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 36) as usize & mask;
        while self.slots[at].key != key && self.slots[at].key != FREE.key {
            at = (at + 1) & mask;
        }
        at
    }

    #[inline(always)]
    pub fn get(&self, layer: LayerId, other: u32) -> Option<Step> {
        let slot = &self.slots[self.find(key(layer, other))];
        if slot.key == FREE.key {
            None
        } else {
            Some(slot.step)
        }
    }

    pub fn insert(&mut self, layer: LayerId, other: u32, step: Step) {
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
        });
    }

    fn put(&mut self, slot: Slot) {
        let at = self.find(slot.key);
        self.slots[at] = slot;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
