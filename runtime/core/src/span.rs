//! Places in the input.

use core::ops::Range;

/// A range of the input, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    pub(crate) const fn empty(at: usize) -> Self {
        Self { start: at, end: at }
    }

    /// The span from the start of a phrase's first token to the end of its last. For a phrase with no tokens those are the
    /// tokens after and before it, and the span is empty, where the one before ends.
    #[inline(always)]
    pub(crate) fn of_phrase(start: usize, end: usize) -> Self {
        Self {
            start: start.min(end),
            end,
        }
    }

    pub(crate) fn text(self, input: &str) -> &str {
        &input[self.start..self.end]
    }
}

impl From<Span> for Range<usize> {
    #[inline]
    fn from(span: Span) -> Self {
        span.start..span.end
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self {
            start: range.start,
            end: range.end,
        }
    }
}

/// A value and where it came from. `x:@element` binds one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spanned<T> {
    /// The element's value.
    pub value: T,
    /// The element's place, without skipped text at its ends.
    pub span: Span,
}
