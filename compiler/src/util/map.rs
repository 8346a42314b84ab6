//! Hash maps with a cheap, fixed hash. The standard one is slow in an unoptimised build, and differs from run to run.

use super::{Id, IndexVec};
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::ops::Deref;

pub type Map<K, V> = HashMap<K, V, BuildHasherDefault<WordHasher>>;
pub type Set<K> = HashSet<K, BuildHasherDefault<WordHasher>>;

#[derive(Default)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, mut bytes: &[u8]) {
        while let [a, b, c, d, e, f, g, h, rest @ ..] = bytes {
            self.write_u64(u64::from_le_bytes([*a, *b, *c, *d, *e, *f, *g, *h]));
            bytes = rest;
        }
        while let [byte, rest @ ..] = bytes {
            self.write_u64(*byte as u64);
            bytes = rest;
        }
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0 ^ self.0 >> 29 ^ word).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

/// Gives equal values one id. Ids count up in the order of first use.
#[derive(Clone, Debug)]
pub struct Interner<I, T> {
    values: IndexVec<I, T>,
    ids: Map<T, I>,
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    pub fn intern(&mut self, value: T) -> I {
        *self.ids.entry(value).or_insert_with_key(|value| self.values.push(value.clone()))
    }

    pub fn find(&self, value: &T) -> Option<I> {
        self.ids.get(value).copied()
    }
}

impl<I: Id, T: Clone + Eq + Hash> Extend<T> for Interner<I, T> {
    fn extend<Values: IntoIterator<Item = T>>(&mut self, values: Values) {
        for value in values {
            self.intern(value);
        }
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { values: IndexVec::default(), ids: Map::default() }
    }
}

impl<I, T> Deref for Interner<I, T> {
    type Target = IndexVec<I, T>;

    fn deref(&self) -> &IndexVec<I, T> {
        &self.values
    }
}
