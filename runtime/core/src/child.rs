//! The box of derived syntax trees.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, DerefMut};

/// Boxes that were taken out of a tree and wait to be dropped.
pub type Unlinked<'a> = Vec<Box<dyn Unlink + 'a>>;

/// Lets a derived type hand over its boxes, so that a loop can drop them. The macro implements it.
pub trait Unlink {
    /// Moves every box that `self` holds into `boxes`.
    fn unlink<'a>(&mut self, boxes: &mut Unlinked<'a>)
    where
        Self: 'a;
}

/// The box around a recursive field of a derived `enum` or `struct`.
///
/// Unlike `Box`, it drops a tree of any depth without recursion. It prints, compares and hashes as its content.
#[derive(Clone)]
pub struct Child<T: Unlink>(Option<Box<T>>);

const PRESENT: &str = "a child is only empty while it is dropped";

impl<T: Unlink> Child<T> {
    /// Boxes a value.
    pub fn new(value: T) -> Self {
        Self(Some(Box::new(value)))
    }

    /// Takes the value out of the box.
    pub fn into_inner(mut self) -> T {
        *self.0.take().expect(PRESENT)
    }
}

impl<T: Unlink> Drop for Child<T> {
    fn drop(&mut self) {
        let Some(content) = &mut self.0 else { return };
        let mut boxes = Vec::new();
        content.unlink(&mut boxes);
        while let Some(mut next) = boxes.pop() {
            next.unlink(&mut boxes);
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

impl<T: Unlink> Deref for Child<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect(PRESENT)
    }
}

impl<T: Unlink> DerefMut for Child<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_deref_mut().expect(PRESENT)
    }
}

impl<T: Unlink> AsRef<T> for Child<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T: Unlink + fmt::Debug> fmt::Debug for Child<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: Unlink + fmt::Display> fmt::Display for Child<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: Unlink + PartialEq> PartialEq for Child<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Unlink + Eq> Eq for Child<T> {}

impl<T: Unlink + PartialOrd> PartialOrd for Child<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        T::partial_cmp(self, other)
    }
}

impl<T: Unlink + Ord> Ord for Child<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        T::cmp(self, other)
    }
}

impl<T: Unlink + Hash> Hash for Child<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        T::hash(self, state);
    }
}

#[cfg(feature = "serde")]
impl<T: Unlink + serde::Serialize> serde::Serialize for Child<T> {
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
