//! Places in a grammar's text.

use crate::base::util::ids;
use proc_macro2::Span;
use std::ops::Range;

ids! {
    /// An included file.
    FileId;
}

/// A stretch of the grammar's text. Sites compare by their place in it.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// The span of the first token. In an included file, it and `last` are the span of the outermost `include`, since
    /// rustc knows no other.
    pub first: Span,
    pub last: Span,
    pub included: Option<Included>,
    /// The number of the first token. Sites compare by this, since spans cannot be compared in a macro.
    order: u32,
}

/// Bytes of an included file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Included {
    pub file: FileId,
    start: u32,
    end: u32,
}

impl Included {
    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Site {
    /// The place of the token with the number `order`.
    pub(crate) fn of_token(span: Span, order: u32) -> Self {
        Self {
            first: span,
            last: span,
            included: None,
            order,
        }
    }

    /// A place in the file that is included at this site.
    pub(crate) fn in_file(self, file: FileId, bytes: Range<usize>) -> Self {
        let included = Included {
            file,
            start: bytes.start as u32,
            end: bytes.end as u32,
        };
        Self {
            included: Some(included),
            ..self
        }
    }

    /// The stretch from this site to the end of a later one.
    pub fn to(self, end: Self) -> Self {
        let extend = |own: Included| match end.included {
            Some(other) if other.file == own.file => Included {
                end: other.end.max(own.end),
                ..own
            },
            _ => own,
        };
        Self {
            last: end.last,
            included: self.included.map(extend),
            ..self
        }
    }

    /// Whether `next` starts right where this site ends. Outside a macro, that is only known in an included file.
    pub(crate) fn touches(self, next: Self) -> bool {
        if let (Some(own), Some(next)) = (self.included, next.included) {
            return own.end == next.start;
        }
        let place = |span: proc_macro::Span| (span.line(), span.column());
        proc_macro::is_available()
            && place(self.last.unwrap().end()) == place(next.first.unwrap().start())
    }

    fn start(&self) -> impl Ord + use<> {
        let in_file = self.included.map(|place| (place.file, place.start));
        (self.order, in_file)
    }
}

impl Default for Site {
    fn default() -> Self {
        Self::of_token(Span::call_site(), 0)
    }
}

impl PartialEq for Site {
    fn eq(&self, other: &Self) -> bool {
        self.start() == other.start()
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
        self.start().cmp(&other.start())
    }
}
