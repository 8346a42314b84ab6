//! Small steps in making values, so that the generated code needs no trait in scope.

use crate::{Span, Spanned};
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

#[inline(always)]
pub fn span(start: usize, end: usize) -> Span {
    Span::of_phrase(start, end)
}

/// Moves an empty element that lies before its alternative to the start of that, and gives its value.
#[inline(always)]
pub fn move_inside<T>(element: &mut Spanned<T>, alternative: Span) -> &mut T {
    if element.span.end < alternative.start {
        element.span = Span::empty(alternative.start);
    }
    &mut element.value
}

/// A list for at least one item. It starts with the room that the first `push` would make, which is quicker so.
#[inline(always)]
pub fn new_list<T>() -> Vec<T> {
    Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 })
}

/// Appends an item faster than `Vec::push`. That must be able to drop the item if growing fails, so it builds the item in
/// memory and copies it from there, which stalls the processor. This leaks the item then, and writes it straight into the
/// list.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push<T>(list: &mut Vec<T>, item: T) {
    let item = ManuallyDrop::new(item);
    while list.len() == list.capacity() {
        grow(list);
    }
    list.push(ManuallyDrop::into_inner(item));
}

#[cold]
#[inline(never)]
fn grow<T>(list: &mut Vec<T>) {
    list.reserve(1);
}

#[inline(always)]
pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    push(&mut list, item);
    list
}

/// A counted repeat is read by right recursion, so its list grows at the front. That happens a thousand times at most.
#[inline]
pub fn prepended<T>(item: T, mut list: Vec<T>) -> Vec<T> {
    list.insert(0, item);
    list
}

#[inline(always)]
pub fn take_param<T>(home: &mut Option<T>) -> T {
    home.take().expect("each action puts the param back")
}
