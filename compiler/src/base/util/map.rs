//! Hash maps that cost little to compile and to run unoptimised, and keep the order of insertion.
//!
//! The standard map is compiled anew for each pair of types, and differs from run to run. Here the probing is shared.

use super::{Id, IndexVec};
use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Index};

struct WordHasher(u64);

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
        self.0 = (self.0 ^ self.0 >> 29 ^ word)
            .wrapping_add(1)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15);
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

fn hash_of<T: Hash + ?Sized>(value: &T) -> usize {
    let mut hasher = WordHasher(0);
    value.hash(&mut hasher);
    hasher.finish() as usize
}

/// Finds the positions of values by their hashes.
#[derive(Clone, Debug, Default)]
struct Positions {
    hashes: Vec<usize>,
    /// The hash table. Each slot is 0, or one more than a position, and their number is a power of two.
    slots: Vec<usize>,
}

impl Positions {
    /// The slot of the value that `is_wanted` accepts, or the free one where it would go.
    fn slot(&self, hash: usize, is_wanted: &dyn Fn(usize) -> bool) -> usize {
        let (slots, hashes, mut at) = (self.slots.as_slice(), self.hashes.as_slice(), hash);
        loop {
            at &= slots.len() - 1;
            if slots[at] == 0 || hashes[slots[at] - 1] == hash && is_wanted(slots[at] - 1) {
                return at;
            }
            at += 1;
        }
    }

    fn find(&self, hash: usize, is_wanted: &dyn Fn(usize) -> bool) -> Option<usize> {
        if self.slots.is_empty() {
            None
        } else {
            self.slots[self.slot(hash, is_wanted)].checked_sub(1)
        }
    }

    /// The position of the value that `is_wanted` accepts. A value that is new gets the next one.
    fn find_or_add(&mut self, hash: usize, is_wanted: &dyn Fn(usize) -> bool) -> usize {
        // A table that is at most half full keeps the probes short, and always has a free slot to end them.
        if self.hashes.len() * 2 >= self.slots.len() {
            self.slots = vec![0; self.slots.len().max(4) * 4];
            for position in 0..self.hashes.len() {
                let slot = self.slot(self.hashes[position], &|_| false);
                self.slots[slot] = position + 1;
            }
        }
        let slot = self.slot(hash, is_wanted);
        if self.slots[slot] == 0 {
            self.hashes.push(hash);
            self.slots[slot] = self.hashes.len();
        }
        self.slots[slot] - 1
    }
}

/// Gives equal values one id. Ids count up in the order of first use.
#[derive(Clone, Debug)]
pub struct Interner<I, T> {
    values: IndexVec<I, T>,
    positions: Positions,
}

impl<I: Id, T: Eq + Hash> Interner<I, T> {
    pub fn intern(&mut self, value: T) -> I {
        let position = self
            .positions
            .find_or_add(hash_of(&value), &|at| self.values[I::new(at)] == value);
        if position == self.values.len() {
            self.values.push(value)
        } else {
            I::new(position)
        }
    }

    /// Interns a value, and says whether it is new.
    pub fn insert(&mut self, value: T) -> bool {
        let next = self.values.next_id();
        self.intern(value) == next
    }

    pub fn find<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> Option<I>
    where
        T: Borrow<Q>,
    {
        self.positions
            .find(hash_of(value), &|at| {
                self.values[I::new(at)].borrow() == value
            })
            .map(I::new)
    }
}

impl<I: Id, T: Eq + Hash> Extend<T> for Interner<I, T> {
    fn extend<Values: IntoIterator<Item = T>>(&mut self, values: Values) {
        for value in values {
            self.intern(value);
        }
    }
}

impl<I: Id, T: Eq + Hash> FromIterator<T> for Interner<I, T> {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        let mut interner = Self::default();
        interner.extend(values);
        interner
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self {
            values: IndexVec::default(),
            positions: Positions::default(),
        }
    }
}

impl<I, T> Deref for Interner<I, T> {
    type Target = IndexVec<I, T>;

    fn deref(&self) -> &IndexVec<I, T> {
        &self.values
    }
}

pub type Set<K> = Interner<usize, K>;

pub struct Map<K, V> {
    keys: Set<K>,
    values: Vec<V>,
}

impl<K: Eq + Hash, V> Map<K, V> {
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.values[self.keys.find(key)?])
    }

    /// The key's value. A key that has none gets what `make` makes of it.
    pub fn get_or(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let position = self.keys.intern(key);
        if position == self.values.len() {
            self.values.push(make(&self.keys[position]));
        }
        &mut self.values[position]
    }

    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or(key, |_| V::default())
    }

    pub fn insert(&mut self, key: K, value: V) {
        match self.values.get_mut(self.keys.intern(key)) {
            Some(old) => *old = value,
            None => self.values.push(value),
        }
    }

    pub fn values(&self) -> &[V] {
        &self.values
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.keys.iter().zip(&self.values)
    }
}

impl<K: Eq + Hash + Borrow<Q>, Q: Eq + Hash + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key was inserted")
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<Pairs: IntoIterator<Item = (K, V)>>(pairs: Pairs) -> Self {
        let mut map = Self::default();
        for (key, value) in pairs {
            map.insert(key, value);
        }
        map
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self {
            keys: Set::default(),
            values: Vec::new(),
        }
    }
}
