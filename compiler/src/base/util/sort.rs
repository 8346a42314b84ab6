//! One stable sort for all types. The standard one is compiled anew for each use, and every user pays for that.

use super::CollectVec;
use std::cmp::Ordering;

pub trait Sort<T> {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    fn order(&mut self)
    where
        T: Ord;
}

impl<T> Sort<T> for [T] {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        apply(
            swaps(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b]))),
            self,
        );
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        apply(swaps(self.len(), &|a, b| self[a].cmp(&self[b])), self);
    }
}

fn apply<T>(mut swaps: Vec<usize>, items: &mut [T]) {
    while let Some(other) = swaps.pop() {
        items.swap(swaps.len(), other);
    }
}

/// For each position, the one to swap it with, from the last position down.
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..len).all(|at| compare(at - 1, at).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..len).collect_vec();
    sources.sort_by(|&a, &b| compare(a, b));
    for at in (0..len).rev() {
        // An item whose place has been filled went where the one that filled it came from.
        while sources[at] > at {
            sources[at] = sources[sources[at]];
        }
    }
    sources
}
