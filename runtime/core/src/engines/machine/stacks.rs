//! Stacks of return states. Equal ones have one id, so two readings are compared in constant time.
//!
//! Most stacks that a step builds belong to readings that die in it. So new ones are *drafts*, which last for one step.

use super::spot::{Binding, Spot};
use crate::tables::StateId;
use crate::util::KeyMap;
use alloc::vec::Vec;

/// A stack of return states. The top bit marks a draft.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StackId(pub u32);

impl StackId {
    pub const EMPTY: Self = Self(0);
    const FIRST_DRAFT: u32 = 1 << 31;

    fn draft(self) -> Option<usize> {
        Some(self.0.checked_sub(Self::FIRST_DRAFT)? as usize)
    }
}

/// The top of a stack.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub after: Spot,
    pub below: StackId,
    pub is_open: bool,
    height: u32,
    /// How many of the stack's calls are open.
    open: u32,
}

/// A stack that lasts for one step, with its lasting id once it has one.
struct Draft {
    top: Frame,
    lasting: Option<StackId>,
}

/// All stacks of a cache.
#[derive(Default)]
pub(super) struct Stacks {
    /// The top frame of each stack but the empty one.
    frames: Vec<Frame>,
    known: KeyMap,
    drafts: Vec<Draft>,
    known_drafts: KeyMap,
    /// The results of [`graft`](Self::graft) in this step, whose readings mostly share their lower frames.
    grafted: KeyMap,
    path: Vec<StackId>,
}

impl Stacks {
    pub fn top(&self, stack: StackId) -> Option<Frame> {
        match stack.draft() {
            Some(draft) => Some(self.drafts[draft].top),
            None => Some(self.frames[stack.0.checked_sub(1)? as usize]),
        }
    }

    pub fn height(&self, stack: StackId) -> u32 {
        self.top(stack).map_or(0, |top| top.height)
    }

    /// How many of the stack's calls are open.
    pub fn open(&self, stack: StackId) -> u32 {
        self.top(stack).map_or(0, |top| top.open)
    }

    fn frames(&self, stack: StackId) -> impl Iterator<Item = Frame> {
        core::iter::successors(self.top(stack), |frame| self.top(frame.below))
    }

    /// The return states, innermost first.
    pub fn states(&self, stack: StackId) -> impl Iterator<Item = StateId> {
        self.frames(stack).map(|frame| frame.after.state)
    }

    /// How many open calls lie in the part from the bottom up in which two stacks are equal.
    pub fn open_in_common(&self, mut one: StackId, mut other: StackId) -> u32 {
        while one != other && self.open(one).min(self.open(other)) > 0 {
            if self.height(one) < self.height(other) {
                core::mem::swap(&mut one, &mut other);
            }
            one = self.without(one, 1);
        }
        self.open(one).min(self.open(other))
    }

    /// The open call that has `depth` others below it.
    pub fn open_call(&self, stack: StackId, depth: u32) -> Frame {
        let found = self
            .frames(stack)
            .find(|it| it.is_open && it.open == depth + 1);
        found.expect("the stack has that many open calls")
    }

    /// The stack with that [open call](Self::open_call) bound to one sharer.
    pub fn bind(&mut self, stack: StackId, depth: u32, binding: Binding) -> StackId {
        let call = self.open_call(stack, depth);
        let bound = self.push(
            call.below,
            Spot {
                binding,
                ..call.after
            },
            false,
        );
        self.graft(bound, stack, self.height(stack) - call.height)
    }

    /// The stack with one frame more. It is a draft unless it has lasted before.
    pub fn push(&mut self, below: StackId, after: Spot, is_open: bool) -> StackId {
        let key = [below.0, after.code(), 0];
        if below.draft().is_none()
            && let Some(index) = self.known.get(key)
        {
            return StackId(index as u32 + 1);
        }
        let index = self.known_drafts.get_or_insert(key, self.drafts.len());
        if index == self.drafts.len() {
            let top = Frame {
                after,
                below,
                is_open,
                height: self.height(below) + 1,
                open: self.open(below) + u32::from(is_open),
            };
            self.drafts.push(Draft { top, lasting: None });
        }
        StackId(StackId::FIRST_DRAFT + index as u32)
    }

    /// Gives the stack an id that lasts. After this, the step must compare only such ids.
    pub fn keep(&mut self, mut stack: StackId) -> StackId {
        // Frames are made lasting from the bottom up, so first go down to one that is.
        while let Some(draft) = stack.draft().map(|draft| &self.drafts[draft]) {
            self.path.extend(draft.lasting.is_none().then_some(stack));
            stack = draft.lasting.unwrap_or(draft.top.below);
        }
        while let Some(draft) = self.path.pop().and_then(StackId::draft) {
            let top = Frame {
                below: stack,
                ..self.drafts[draft].top
            };
            let key = [stack.0, top.after.code(), 0];
            let index = self.known.get_or_insert(key, self.frames.len());
            if index == self.frames.len() {
                self.frames.push(top);
            }
            stack = StackId(index as u32 + 1);
            self.drafts[draft].lasting = Some(stack);
        }
        stack
    }

    /// The stack without its top `count` frames.
    pub fn without(&self, stack: StackId, count: u32) -> StackId {
        (0..count).fold(stack, |it, _| self.top(it).map_or(it, |top| top.below))
    }

    /// `base` with the top `count` frames of `stack` on it.
    pub fn graft(&mut self, base: StackId, mut stack: StackId, mut count: u32) -> StackId {
        if base == StackId::EMPTY && count == self.height(stack) {
            return stack;
        }
        let mut result = base;
        // Go down until the rest has been grafted before, and then push the frames that were passed.
        while let Some(top) = self.top(stack).filter(|_| count > 0) {
            if let Some(known) = self.grafted.get([base.0, stack.0, count]) {
                result = StackId(known as u32);
                break;
            }
            self.path.push(stack);
            stack = top.below;
            count -= 1;
        }
        while let Some(stack) = self.path.pop()
            && let Some(top) = self.top(stack)
        {
            count += 1;
            result = self.push(result, top.after, top.is_open);
            self.grafted
                .get_or_insert([base.0, stack.0, count], result.0 as usize);
        }
        result
    }

    /// Drops the drafts of the last step.
    pub fn begin_step(&mut self) {
        self.drafts.clear();
        self.known_drafts.clear();
        self.grafted.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..]) + self.known.bytes()
    }
}
