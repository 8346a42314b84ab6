//! Stacks of lexer modes. Each is a small value, so the lexer can go back to any earlier place.

use crate::tables::{ModeId, Switch};
use alloc::vec::Vec;

/// What the lexer remembers of the last tokens, for `#[after]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AfterState(pub u8);

impl AfterState {
    /// No token has come yet, or none that an `#[after]` names.
    pub const IDLE: Self = Self(0);
}

/// A stack of lexer modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModeStack {
    /// The position of the stack's entry in [`ModeStacks`].
    index: u32,
    pub top: ModeId,
    /// Whether a skip has pushed one of the modes, so that the input must not end yet.
    pub is_open: bool,
    /// This is no part of the stack, but has a byte here that a cursor could not spare elsewhere.
    pub(crate) after: AfterState,
}

impl ModeStack {
    /// The stack with which lexing starts.
    pub const MAIN: Self = Self {
        index: 0,
        top: ModeId::MAIN,
        is_open: false,
        after: AfterState::IDLE,
    };

    /// Whether some mode has been pushed and not left, even if that is `main` again.
    pub(crate) fn is_pushed(self) -> bool {
        self.index != 0
    }
}

/// A stack, as a node in the tree of all stacks.
#[derive(Clone, Copy)]
struct Entry {
    stack: ModeStack,
    below: ModeStack,
    /// The start of the list of stacks that have one mode more than this. 0 ends a list.
    first_above: u32,
    next_beside: u32,
}

/// Every stack that has occurred, each once. It grows with the depth, and not with the input.
#[derive(Clone, Default)]
pub(crate) struct ModeStacks {
    entries: Vec<Entry>,
}

impl ModeStacks {
    #[inline(always)]
    pub fn pop(&self, stack: ModeStack) -> ModeStack {
        match self.entries.get(stack.index as usize) {
            Some(entry) => entry.below,
            None => ModeStack::MAIN,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, stack: ModeStack, top: ModeId, opens: bool) -> ModeStack {
        let is_open = stack.is_open || opens;
        let entry = self.entries.get(stack.index as usize);
        let mut index = entry.map_or(0, |entry| entry.first_above);
        while index != 0 {
            let above = &self.entries[index as usize];
            if above.stack.top == top && above.stack.is_open == is_open {
                return above.stack;
            }
            index = above.next_beside;
        }
        self.add(stack, top, is_open)
    }

    #[cold]
    fn add(&mut self, below: ModeStack, top: ModeId, is_open: bool) -> ModeStack {
        if self.entries.is_empty() {
            self.entries.push(Entry {
                stack: ModeStack::MAIN,
                below: ModeStack::MAIN,
                first_above: 0,
                next_beside: 0,
            });
        }
        let index = self.entries.len() as u32;
        let stack = ModeStack {
            index,
            top,
            is_open,
            after: AfterState::IDLE,
        };
        let first_above = &mut self.entries[below.index as usize].first_above;
        let next_beside = core::mem::replace(first_above, index);
        self.entries.push(Entry {
            stack,
            below,
            first_above: 0,
            next_beside,
        });
        stack
    }

    /// The stack after a match that makes this switch.
    pub fn switch(&mut self, mut stack: ModeStack, switch: Switch) -> ModeStack {
        let after = stack.after;
        for _ in 0..switch.pops {
            stack = self.pop(stack);
        }
        if let Some(mode) = switch.pushes {
            stack = self.push(stack, mode, switch.opens);
        }
        ModeStack { after, ..stack }
    }
}
