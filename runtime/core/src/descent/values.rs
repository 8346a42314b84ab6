//! Small steps in making values, so that the generated code needs no trait in scope.

use crate::Span;
use alloc::vec::Vec;

#[inline(always)]
pub fn span(start: usize, end: usize) -> Span {
    Span::of_phrase(start, end)
}

/// A list for at least one item. It starts with the room that the first `push` would make, which is quicker so.
#[inline(always)]
pub fn new_list<T>() -> Vec<T> {
    Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 })
}

#[inline(always)]
pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

#[inline(always)]
pub fn take_param<T>(home: &mut Option<T>) -> T {
    home.take().expect("each action puts the param back")
}
