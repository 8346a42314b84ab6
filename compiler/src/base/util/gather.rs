//! `collect` and `extend` for vectors, as plain loops.
//!
//! The standard ones compile a dozen functions for each iterator type, and every user's first build pays for that.

pub trait CollectVec: Iterator + Sized {
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }

    /// The items as one text, with `separator` between them.
    fn joined(self, separator: &str) -> String
    where
        Self::Item: std::borrow::Borrow<str>,
    {
        self.collect_vec().join(separator)
    }
}

impl<I: Iterator> CollectVec for I {}

pub trait PushAll<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}
