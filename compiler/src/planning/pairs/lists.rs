//! Linked lists that share their older items, so that a search can copy its state in constant time.

use crate::base::util::{IndexVec, ids};

ids! {
    LinkId;
}

/// A list in [`Lists`], by its newest item.
pub type List = Option<LinkId>;

pub struct Lists<T>(IndexVec<LinkId, (T, List)>);

impl<T: Copy> Lists<T> {
    pub fn new() -> Self {
        Self(IndexVec::default())
    }

    pub fn push(&mut self, list: &mut List, item: T) {
        *list = Some(self.0.push((item, *list)));
    }

    /// The list's items, newest first.
    pub fn iter(&self, mut list: List) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || {
            let (item, older) = self.0[list?];
            list = older;
            Some(item)
        })
    }
}
