//! A hash table from three numbers to one, which is emptied in constant time.

use alloc::{vec, vec::Vec};

pub(crate) type Key = [u32; 3];

#[derive(Clone, Copy, Default)]
struct Entry {
    key: Key,
    value: u32,
    /// The entry is free unless this equals the table's generation.
    generation: u32,
}

/// A hash table with open addressing.
#[derive(Clone, Default)]
pub(crate) struct KeyMap {
    entries: Vec<Entry>,
    len: usize,
    generation: u32,
}

/// One step of a hash over words.
#[inline(always)]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word)
        .wrapping_add(1)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Two numbers as one word.
#[inline(always)]
pub(crate) fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

impl KeyMap {
    /// A key of a wide number and a narrow one.
    pub fn key(wide: u64, narrow: u32) -> Key {
        [(wide >> 32) as u32, wide as u32, narrow]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    pub fn clear(&mut self) {
        // After a wrap, old entries would count again.
        if self.generation == u32::MAX {
            *self = Self::default();
        }
        self.len = 0;
        self.generation += 1;
    }

    /// The position of the key's entry, or of the free one that it would get. The table must have entries.
    #[inline(always)]
    fn find(&self, key: Key) -> usize {
        let hash = mix(key[2].into(), pair(key[0], key[1]));
        let mask = self.entries.len() - 1;
        let mut at = (hash >> (64 - self.entries.len().trailing_zeros())) as usize;
        while self.entries[at].generation == self.generation && self.entries[at].key != key {
            at = (at + 1) & mask;
        }
        at
    }

    pub fn get(&self, key: Key) -> Option<usize> {
        let entry = (self.len > 0).then(|| self.entries[self.find(key)])?;
        (entry.generation == self.generation).then_some(entry.value as usize)
    }

    /// The key's value. A key that has none gets `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get_or_insert(&mut self, key: Key, value: usize) -> usize {
        if self.len * 2 >= self.entries.len() {
            self.grow();
        }
        let at = self.find(key);
        let entry = &mut self.entries[at];
        if entry.generation != self.generation {
            *entry = Entry {
                key,
                value: value as u32,
                generation: self.generation,
            };
            self.len += 1;
        }
        entry.value as usize
    }

    /// Interns by a hash: gives the first value with that hash which `fits`, or else adds `new` and gives that.
    #[inline]
    pub fn find_or_add(&mut self, hash: u64, new: usize, fits: impl Fn(usize) -> bool) -> usize {
        let mut collisions = 0;
        loop {
            let value = self.get_or_insert(Self::key(hash, collisions), new);
            if value == new || fits(value) {
                return value;
            }
            collisions += 1;
        }
    }

    /// Uses the table as a set, and says whether the key is new.
    pub fn insert(&mut self, key: Key) -> bool {
        let len = self.len;
        self.get_or_insert(key, 0);
        self.len > len
    }

    #[cold]
    fn grow(&mut self) {
        let entries = vec![Entry::default(); self.entries.len().max(32) * 2];
        let old = core::mem::replace(&mut self.entries, entries);
        let current = core::mem::replace(&mut self.generation, 1);
        self.len = 0;
        for entry in old.into_iter().filter(|it| it.generation == current) {
            self.get_or_insert(entry.key, entry.value as usize);
        }
    }
}
