//! Stacks of return states. Equal ones have one id, so two readings are compared in constant time.

use crate::tables::StateId;
use crate::util::KeyMap;
use alloc::vec::Vec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StackId(pub u32);

impl StackId {
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub after: StateId,
    pub below: StackId,
    height: u32,
}

#[derive(Default)]
pub(super) struct Stacks {
    /// The top frame of each stack but the empty one.
    frames: Vec<Frame>,
    known: KeyMap,
    /// The results of `graft`, for one step. Its readings mostly share their lower frames.
    grafted: KeyMap,
    path: Vec<StackId>,
}

impl Stacks {
    pub fn top(&self, stack: StackId) -> Option<Frame> {
        Some(self.frames[stack.0.checked_sub(1)? as usize])
    }

    pub fn height(&self, stack: StackId) -> u32 {
        self.top(stack).map_or(0, |top| top.height)
    }

    /// The return states, innermost first.
    pub fn states(&self, stack: StackId) -> impl Iterator<Item = StateId> {
        core::iter::successors(self.top(stack), |frame| self.top(frame.below))
            .map(|frame| frame.after)
    }

    pub fn push(&mut self, below: StackId, after: StateId) -> StackId {
        let index = self
            .known
            .get_or_insert([below.0, after.0, 0], self.frames.len());
        if index == self.frames.len() {
            let height = self.height(below) + 1;
            self.frames.push(Frame {
                after,
                below,
                height,
            });
        }
        StackId(index as u32 + 1)
    }

    /// The stack without its top `count` frames.
    pub fn without(&self, stack: StackId, count: u32) -> StackId {
        (0..count).fold(stack, |stack, _| {
            self.top(stack).map_or(stack, |top| top.below)
        })
    }

    /// `base` with the top `count` frames of `stack` on it.
    pub fn graft(&mut self, base: StackId, mut stack: StackId, mut count: u32) -> StackId {
        if base == StackId::EMPTY && count == self.height(stack) {
            return stack;
        }
        let mut result = base;
        while let Some(top) = self.top(stack).filter(|_| count > 0) {
            if let Some(known) = self.grafted.get([base.0, stack.0, count]) {
                result = StackId(known as u32);
                break;
            }
            self.path.push(stack);
            stack = top.below;
            count -= 1;
        }
        while let Some(stack) = self.path.pop() {
            count += 1;
            result = self.push(result, self.frames[stack.0 as usize - 1].after);
            self.grafted
                .get_or_insert([base.0, stack.0, count], result.0 as usize);
        }
        result
    }

    pub fn forget_grafts(&mut self) {
        self.grafted.clear();
    }

    pub fn bytes(&self) -> usize {
        self.frames.len() * 64
    }
}
