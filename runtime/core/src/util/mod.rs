//! One hash table and one sort. Every user compiles this crate, and each use of the standard ones with a new type adds
//! about a tenth of a second to that.

mod key_map;
mod pool;

pub(crate) use key_map::{KeyMap, mix};
pub(crate) use pool::{Lease, Pool};

use alloc::vec::Vec;
use core::cmp::Ordering;

/// The items in the order of their keys. Equal ones keep theirs.
pub(crate) fn sorted<T: Copy, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> Vec<T> {
    order(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])))
        .into_iter()
        .map(|index| items[index])
        .collect()
}

fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..len).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}
