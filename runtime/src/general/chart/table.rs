//! A hash table from three numbers to one, which is emptied in constant time. `alloc` has none.

use crate::engine::mix;
use alloc::{vec, vec::Vec};

pub(super) type Key = [u32; 3];

#[derive(Clone, Copy, Default)]
struct Entry {
    key: Key,
    value: u32,
    /// The entry is free unless this is the table's.
    generation: u32,
}

pub(super) struct Table {
    entries: Vec<Entry>,
    len: usize,
    generation: u32,
}

impl Table {
    pub fn new() -> Self {
        Self { entries: vec![Entry::default(); 64], len: 0, generation: 1 }
    }

    pub fn clear(&mut self) {
        if self.generation == u32::MAX {
            *self = Self::new();
        }
        (self.len, self.generation) = (0, self.generation + 1);
    }

    /// The key's value. A key that has none gets `value`.
    #[inline(always)]
    pub fn get_or_insert(&mut self, key: Key, value: usize) -> usize {
        if self.len * 2 >= self.entries.len() {
            self.grow();
        }
        let mask = self.entries.len() - 1;
        let mut at = (mix(u64::from(key[2]), u64::from(key[0]) << 32 | u64::from(key[1])) >> 36) as usize;
        loop {
            let entry = &mut self.entries[at & mask];
            if entry.generation != self.generation {
                *entry = Entry { key, value: value as u32, generation: self.generation };
                self.len += 1;
                return value;
            } else if entry.key == key {
                return entry.value as usize;
            }
            at += 1;
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Entry::default(); self.entries.len() * 2];
        let (old, generation) = (core::mem::replace(&mut self.entries, larger), self.generation);
        self.len = 0;
        for entry in old.into_iter().filter(|entry| entry.generation == generation) {
            self.get_or_insert(entry.key, entry.value as usize);
        }
    }
}
