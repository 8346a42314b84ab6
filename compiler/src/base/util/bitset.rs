//! Sets of ids.

use super::Id;
use std::fmt;
use std::marker::PhantomData;

/// A set of ids, with one bit for each. The last word is never zero, so equal sets are equal as values, and an empty
/// one allocates nothing.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BitSet<I> {
    words: Vec<u64>,
    id: PhantomData<I>,
}

impl<I: Id> BitSet<I> {
    pub fn single(id: I) -> Self {
        let mut set = Self::default();
        set.insert(id);
        set
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum()
    }

    pub fn contains(&self, id: I) -> bool {
        let words = self.words.as_slice();
        let index = id.index();
        index / 64 < words.len() && words[index / 64] >> (index % 64) & 1 == 1
    }

    /// Inserts an id, and says whether it is new.
    pub fn insert(&mut self, id: I) -> bool {
        let index = id.index();
        if self.words.len() <= index / 64 {
            self.words.resize(index / 64 + 1, 0);
        }
        let word = &mut self.words.as_mut_slice()[index / 64];
        let is_new = *word >> (index % 64) & 1 == 0;
        *word |= 1 << (index % 64);
        is_new
    }

    pub fn remove(&mut self, id: I) {
        if let Some(word) = self.words.get_mut(id.index() / 64) {
            *word &= !(1 << (id.index() % 64));
            self.trim();
        }
    }

    /// Adds all ids of another set, and says whether this one grew.
    pub fn add(&mut self, other: &Self) -> bool {
        let others = other.words.as_slice();
        if self.words.len() < others.len() {
            self.words.resize(others.len(), 0);
        }
        let words = self.words.as_mut_slice();
        let mut index = 0;
        let mut grew = false;
        while index < others.len() {
            grew |= others[index] & !words[index] != 0;
            words[index] |= others[index];
            index += 1;
        }
        grew
    }

    pub fn union_of<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self
    where
        I: 'a,
    {
        let mut union = Self::default();
        for set in sets {
            union.add(set);
        }
        union
    }

    pub fn subtract(&mut self, other: &Self) {
        let words = self.words.as_mut_slice();
        let others = other.words.as_slice();
        let mut index = 0;
        while index < words.len() && index < others.len() {
            words[index] &= !others[index];
            index += 1;
        }
        self.trim();
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let words = self.words.as_slice();
        let others = other.words.as_slice();
        let mut index = 0;
        while index < words.len() && index < others.len() {
            if words[index] & others[index] != 0 {
                return true;
            }
            index += 1;
        }
        false
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        let words = self.words.as_slice();
        let others = other.words.as_slice();
        let mut index = 0;
        while index < words.len() {
            if index >= others.len() || words[index] & !others[index] != 0 {
                return false;
            }
            index += 1;
        }
        true
    }

    pub fn union(&self, other: &Self) -> Self {
        let mut union = self.clone();
        union.add(other);
        union
    }

    pub fn intersection(&self, other: &Self) -> Self {
        if self.intersects(other) {
            self.without(&self.without(other))
        } else {
            Self::default()
        }
    }

    pub fn without(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        rest.subtract(other);
        rest
    }

    pub fn first(&self) -> Option<I> {
        self.iter().next()
    }

    pub fn iter(&self) -> impl Iterator<Item = I> + '_ {
        let words = self.words.as_slice();
        let mut next_word = 0;
        let mut bits = 0_u64;
        std::iter::from_fn(move || {
            while bits == 0 {
                bits = *words.get(next_word)?;
                next_word += 1;
            }
            let bit = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(I::new((next_word - 1) * 64 + bit))
        })
    }

    fn trim(&mut self) {
        while let [.., 0] = self.words.as_slice() {
            self.words.pop();
        }
    }
}

impl<I> Default for BitSet<I> {
    fn default() -> Self {
        Self {
            words: Vec::new(),
            id: PhantomData,
        }
    }
}

impl<I: Id> FromIterator<I> for BitSet<I> {
    fn from_iter<Ids: IntoIterator<Item = I>>(ids: Ids) -> Self {
        let mut set = Self::default();
        for id in ids {
            set.insert(id);
        }
        set
    }
}

impl<I: Id> fmt::Debug for BitSet<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
