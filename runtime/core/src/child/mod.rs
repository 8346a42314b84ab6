//! The box of derived syntax trees.

mod unlink;

pub use unlink::{Unlink, Unlinked};

use alloc::boxed::Box;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, DerefMut};
use unlink::Content;

/// The box around a recursive field of a derived `enum` or `struct`.
///
/// Unlike `Box`, it drops a tree of any depth without recursion. It prints, compares and hashes as its content.
#[derive(Clone)]
pub struct Child<T>(Option<Box<Content<T>>>);

const PRESENT: &str = "a child is only empty while it is dropped";

impl<T> Child<T> {
    /// Boxes a value.
    pub fn new(value: T) -> Self
    where
        T: Unlink,
    {
        Self(Some(Box::new(Content::new(value))))
    }

    /// Takes the value out of the box.
    pub fn into_inner(mut self) -> T {
        self.0.take().expect(PRESENT).value
    }
}

impl<T> Drop for Child<T> {
    fn drop(&mut self) {
        if let Some(content) = &mut self.0 {
            content.drop_below();
        }
    }
}

impl<T: Unlink> Unlink for Child<T> {
    fn unlink<'a>(&mut self, boxes: &mut Unlinked<'a>)
    where
        Self: 'a,
    {
        if let Some(content) = self.0.take() {
            boxes.push(content);
        }
    }
}

impl<T: Unlink> From<T> for Child<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T> Deref for Child<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.as_ref().expect(PRESENT).value
    }
}

impl<T> DerefMut for Child<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0.as_mut().expect(PRESENT).value
    }
}

impl<T> AsRef<T> for Child<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T: fmt::Debug> fmt::Debug for Child<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: fmt::Display> fmt::Display for Child<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: PartialEq> PartialEq for Child<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for Child<T> {}

impl<T: PartialOrd> PartialOrd for Child<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        T::partial_cmp(self, other)
    }
}

impl<T: Ord> Ord for Child<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        T::cmp(self, other)
    }
}

impl<T: Hash> Hash for Child<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        T::hash(self, state);
    }
}

#[cfg(feature = "serde")]
impl<T: serde::Serialize> serde::Serialize for Child<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        T::serialize(self, serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, T: Unlink + serde::Deserialize<'de>> serde::Deserialize<'de> for Child<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::new)
    }
}
