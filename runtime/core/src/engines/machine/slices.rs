//! Slices that are stored once each. Most steps have the origins of some other, and few series of choices differ.

use crate::util::{KeyMap, mix};
use alloc::vec::Vec;

/// A list of items in which equal slices are stored once.
#[derive(Default)]
pub(super) struct Slices<T> {
    pub items: Vec<T>,
    known: KeyMap,
}

impl<T: Copy + PartialEq> Slices<T> {
    /// Where the slice starts among the items, to which it is added if it is new. `digest` need not tell all items apart.
    pub fn intern(&mut self, slice: &[T], digest: impl Fn(T) -> u64) -> u32 {
        let hash = slice.iter().fold(0, |hash, &item| mix(hash, digest(item)));
        let end = self.items.len();
        let is_there = |start: usize| self.items[start..].starts_with(slice);
        let start = self.known.find_or_add(hash, end, is_there);
        if start == end {
            self.items.extend_from_slice(slice);
        }
        start as u32
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + self.known.bytes()
    }
}
