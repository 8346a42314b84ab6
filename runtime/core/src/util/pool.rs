//! Keeps what one parse has worked out for the next, with no thread ever waiting for another.
//!
//! A parse takes a value out of the pool, has it to itself, and puts it back. One that finds none starts afresh.

use crate::limits::POOL_SLOTS;
use alloc::boxed::Box;
use core::ops::{Deref, DerefMut};

/// A value, with what it was made for.
struct Entry<T> {
    /// The address of the grammar that the value belongs to.
    owner: usize,
    /// Tells the values of one owner apart.
    part: u32,
    value: T,
}

#[cfg(target_has_atomic = "8")]
type Slot<T> = spin::Mutex<Option<Box<Entry<T>>>>;

/// A processor with no atomic operations keeps nothing.
#[cfg(not(target_has_atomic = "8"))]
struct Slot<T>(core::marker::PhantomData<fn(T)>);

#[cfg(not(target_has_atomic = "8"))]
impl<T> Slot<T> {
    const fn new(nothing: Option<Box<Entry<T>>>) -> Self {
        core::mem::forget(nothing);
        Self(core::marker::PhantomData)
    }

    fn try_lock(&self) -> Option<Box<Option<Box<Entry<T>>>>> {
        None
    }
}

/// Values that wait for the next parse.
pub(crate) struct Pool<T>([Slot<T>; POOL_SLOTS]);

/// A value that is taken out of a pool, and goes back when this is dropped.
pub(crate) struct Lease<T: 'static> {
    pool: &'static Pool<T>,
    /// The entry, which is `None` once it is given back.
    entry: Option<Box<Entry<T>>>,
}

impl<T> Pool<T> {
    pub const fn new() -> Self {
        Self([const { Slot::new(None) }; POOL_SLOTS])
    }

    /// All slots, starting with a place that depends on the owner.
    fn slots(&self, owner: usize) -> impl Iterator<Item = &Slot<T>> {
        let first = (super::mix(0, owner as u64) >> 32) as usize % POOL_SLOTS;
        let (before, after) = self.0.split_at(first);
        after.iter().chain(before)
    }

    /// A value that was made for that part of `owner`, by `make` if need be.
    pub fn lease<Owner>(
        &'static self,
        owner: &'static Owner,
        part: u32,
        make: impl FnOnce() -> T,
    ) -> Lease<T> {
        let owner = core::ptr::from_ref(owner).addr();
        let pooled = self.slots(owner).find_map(|slot| {
            slot.try_lock()?
                .take_if(|entry| entry.owner == owner && entry.part == part)
        });
        let entry = pooled.unwrap_or_else(|| {
            let value = make();
            Box::new(Entry { owner, part, value })
        });
        Lease {
            pool: self,
            entry: Some(entry),
        }
    }
}

impl<T> Drop for Lease<T> {
    fn drop(&mut self) {
        let Some(entry) = self.entry.take() else {
            return;
        };
        let free = || self.pool.slots(entry.owner).filter_map(Slot::try_lock);
        let slot = free().find(|slot| slot.is_none()).or_else(|| free().next());
        let evicted = slot.and_then(|mut slot| slot.replace(entry));
        // The lock is free again by now, so nobody finds the slot busy while a large value is dropped.
        drop(evicted);
    }
}

const HELD: &str = "a lease is only empty while it is dropped";

impl<T> Deref for Lease<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.entry.as_ref().expect(HELD).value
    }
}

impl<T> DerefMut for Lease<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.entry.as_mut().expect(HELD).value
    }
}
