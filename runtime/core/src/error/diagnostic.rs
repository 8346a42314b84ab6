//! Errors as miette's diagnostics.

use super::Error;
use crate::Span;
use alloc::boxed::Box;
use miette::LabeledSpan;

/// Give the report the input with `with_source_code`.
impl miette::Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let range = core::ops::Range::<usize>::from as fn(Span) -> _;
        let text = self.0.repair.as_deref().unwrap_or("here");
        let here = LabeledSpan::new_primary_with_span(Some(text.into()), range(self.span()));
        let opener = (self.opener()).map(|it| LabeledSpan::at(range(it), "this is not closed"));
        Some(Box::new([here].into_iter().chain(opener)))
    }
}
