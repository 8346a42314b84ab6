//! Places in a grammar's text.

use proc_macro2::Span;

/// A stretch of the grammar's text. Sites compare by their place in it.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub first: Span,
    pub last: Span,
    /// The number of its first token. Spans cannot be compared in a macro.
    order: u32,
}

impl Site {
    /// The place of the token with the number `order`.
    pub(crate) fn of_token(span: Span, order: u32) -> Self {
        Self {
            first: span,
            last: span,
            order,
        }
    }

    pub fn to(self, end: Self) -> Self {
        Self {
            last: end.last,
            ..self
        }
    }
}

impl Default for Site {
    fn default() -> Self {
        Self::of_token(Span::call_site(), 0)
    }
}

impl PartialEq for Site {
    fn eq(&self, other: &Self) -> bool {
        self.order == other.order
    }
}

impl Eq for Site {}

impl PartialOrd for Site {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Site {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.order.cmp(&other.order)
    }
}
