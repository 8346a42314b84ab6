//! Dropping a tree in a loop, from a box whose type has no bound.
//!
//! A `Drop` impl can have no bound that its type lacks, so each box keeps a pointer to the function
//! for its content. That pointer's type must not name the content's, or `Expr<'long>` would no
//! longer be an `Expr<'short>`. This takes the one `unsafe` that is not for speed.

use alloc::boxed::Box;
use alloc::vec::Vec;

/// Boxes that were taken out of a tree and wait to be dropped.
pub type Unlinked<'a> = Vec<Box<dyn Unlink + 'a>>;

/// Lets a derived type hand over its boxes, so that a loop can drop them. Only the macro implements
/// it, and always for every lifetime.
pub trait Unlink {
    /// Moves every box that `self` holds into `boxes`.
    fn unlink<'a>(&mut self, boxes: &mut Unlinked<'a>)
    where
        Self: 'a;
}

/// What a box holds.
#[derive(Clone)]
pub(super) struct Content<T> {
    pub value: T,
    /// Takes a pointer to `value`.
    drop_below: unsafe fn(*mut ()),
}

#[allow(unsafe_code)]
impl<T> Content<T> {
    pub fn new(value: T) -> Self
    where
        T: Unlink,
    {
        Self {
            value,
            // SAFETY: the method below is the only caller. Its `T` differs from this one at most in
            // lifetimes, on which no `Unlink` depends, and it passes a pointer from a `&mut`.
            drop_below: |value| drop_below(unsafe { &mut *value.cast::<T>() }),
        }
    }

    /// Drops every box in the value.
    pub fn drop_below(&mut self) {
        // SAFETY: `new` made the function for the type of `value`.
        unsafe { (self.drop_below)((&raw mut self.value).cast()) }
    }
}

fn drop_below(value: &mut impl Unlink) {
    let mut boxes = Vec::new();
    value.unlink(&mut boxes);
    while let Some(mut next) = boxes.pop() {
        next.unlink(&mut boxes);
    }
}

impl<T: Unlink> Unlink for Content<T> {
    fn unlink<'a>(&mut self, boxes: &mut Unlinked<'a>)
    where
        Self: 'a,
    {
        self.value.unlink(boxes);
    }
}
