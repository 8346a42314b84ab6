//! Counts heap use, on request.
//!
//! Counting is never on in a timed process. There the allocator costs one load and one branch that is never taken.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Bytes are as asked of the allocator, so spare capacity counts and the allocator's own overhead does not.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// Reallocations included.
    pub allocations: usize,
    pub held: usize,
    pub peak: usize,
}

pub struct Counted<T> {
    pub output: T,
    pub usage: Usage,
}

thread_local! {
    static USAGE: Cell<Option<Usage>> = const { Cell::new(None) };
}

/// What `work` allocates on this thread. It must free nothing that was allocated before it.
pub fn count<T>(work: impl FnOnce() -> T) -> Counted<T> {
    USAGE.set(Some(Usage::default()));
    let output = std::hint::black_box(work());
    Counted {
        output,
        usage: USAGE.take().expect("counts do not nest"),
    }
}

#[inline(always)]
fn note(old_size: usize, new_size: usize) {
    if USAGE.get().is_some() {
        record(old_size, new_size);
    }
}

#[cold]
#[inline(never)]
fn record(old_size: usize, new_size: usize) {
    USAGE.set(USAGE.get().map(|usage| {
        let held = (usage.held + new_size).saturating_sub(old_size);
        Usage {
            allocations: usage.allocations + usize::from(new_size > 0),
            held,
            peak: usage.peak.max(held),
        }
    }));
}

struct Counter;

#[global_allocator]
static ALLOCATOR: Counter = Counter;

// SAFETY: every call goes to `System` unchanged, and `note` neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note(0, layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        note(layout.size(), new_size);
        unsafe { System.realloc(ptr, layout, new_size) }
    }

    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        note(layout.size(), 0);
        unsafe { System.dealloc(ptr, layout) }
    }
}

#[test]
fn tells_held_from_peak() {
    let Counted { usage, .. } = count(|| {
        let mut bytes = std::hint::black_box(Vec::<u8>::with_capacity(1000));
        bytes.shrink_to(10);
        bytes
    });
    assert_eq!([usage.allocations, usage.held, usage.peak], [2, 10, 1000]);
}
