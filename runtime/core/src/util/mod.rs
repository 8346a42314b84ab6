//! Small tools, among them one hash table and one sort. Every user compiles this crate, and each use of the standard
//! ones with a new type adds about a tenth of a second to that.

mod key_map;
mod pool;

pub(crate) use key_map::{Key, KeyMap, mix, pair};
pub(crate) use pool::{Lease, Pool};

use alloc::vec::Vec;
use core::cmp::Ordering;

/// The items in the order of their keys. Equal ones keep their order.
pub(crate) fn sorted<T: Copy, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> Vec<T> {
    let indices = order(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])));
    indices.into_iter().map(|index| items[index]).collect()
}

/// The indices up to `len` in sorted order. It is not generic, so the sort is compiled once.
fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..len).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// Appends the first `len` items. It copies `MOST` at once if it can, which is quicker than a loop over few.
#[inline(always)]
pub(crate) fn append_few<T: Copy, const MOST: usize>(list: &mut Vec<T>, items: &[T], len: usize) {
    let total = list.len() + len;
    match items.first_chunk::<MOST>() {
        Some(chunk) if len <= MOST => list.extend_from_slice(chunk),
        _ => list.extend_from_slice(&items[..len]),
    }
    list.truncate(total);
}
