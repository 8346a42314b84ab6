//! Counts open calls against `max_depth`, and watches the stack.

use super::Parser;
use crate::engines::recognizer::Unbuilt;
use crate::engines::start::Start;
use crate::error::Error;
use crate::limits::STACK_BUDGET;
use crate::tree::Tree;
use core::sync::atomic::{AtomicUsize, Ordering};

static BUDGET: AtomicUsize = AtomicUsize::new(STACK_BUDGET);

/// For tests: shrinks the stack that later parses may use, on all threads. With 0 the first guarded call hands over,
/// and `usize::MAX` brings the usual budget back.
pub fn set_stack_budget(bytes: usize) {
    BUDGET.store(bytes.min(STACK_BUDGET), Ordering::Relaxed);
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// The lowest address that a parse which starts here may use. A stack at the bottom of the memory, as in wasm, may have
/// less than the budget left.
#[inline(always)]
pub(super) fn stack_floor() -> usize {
    let address = stack_address();
    match BUDGET.load(Ordering::Relaxed) {
        // An inlined call may lie above `address`.
        0 => usize::MAX,
        budget => address - budget.min(address / 2),
    }
}

impl<'input, X> Parser<'input, X> {
    /// Counts a call. `room` is how many more may be opened, and the result how many inside this one.
    #[inline(always)]
    pub fn enter(&mut self, room: u32) -> Option<u32> {
        if room == 0 {
            self.note_too_deep();
            return None;
        }
        Some(room - 1)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn note_too_deep(&mut self) {
        self.failure = Some(Error::too_deep(self.input, self.at));
    }

    /// Whether a call must go on without the stack. The last `reserve` of the room is for the heap.
    #[inline(always)]
    pub fn is_spent(&self, room: u32, reserve: u32) -> bool {
        stack_address() < self.stack_floor || room <= reserve
    }

    /// Ends a parse that builds a tree. It has run no action, so the tables can start again.
    #[cold]
    pub fn give_up(&mut self) -> Option<()> {
        self.is_out_of_stack = true;
        None
    }

    /// The result of a parse that did not finish its tree.
    #[cold]
    pub fn unfinished_tree<K: Copy>(self, start: &Start<K>) -> Result<Tree<'input, K>, Error> {
        let input = self.input;
        self.unbuilt().leave_to_tables(start, input)
    }

    /// Why the parse did not finish its tree.
    #[cold]
    pub fn unbuilt(self) -> Unbuilt {
        match self.failure {
            _ if self.is_out_of_stack => Unbuilt::OutOfStack,
            Some(error) => Unbuilt::Failed(error),
            None => Unbuilt::RefusedAt(self.at),
        }
    }
}
