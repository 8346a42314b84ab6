//! What a `parse_*_at` adds to a `parse_*`: it reads one phrase, from some byte on.

use super::evaluation::Evaluation;
use super::start::Start;
use crate::error::{Error, ErrorKind};
use crate::lexer::text_start;
use crate::span::{Span, Spanned};
use crate::tree::Tree;
use alloc::format;

/// Where the lexer starts for the phrase at `offset`.
#[inline]
pub fn phrase_start(input: &str, offset: usize) -> Result<usize, Error> {
    match input.is_char_boundary(offset) {
        true => Ok(offset.max(text_start(input))),
        false => Err(bad_offset(input, offset)),
    }
}

#[cold]
fn bad_offset(input: &str, offset: usize) -> Error {
    let mut earlier = (0..=offset.min(input.len())).rev();
    let nearest = earlier.find(|&at| input.is_char_boundary(at));
    let place = match offset > input.len() {
        true => "past the end of the input",
        false => "inside a character",
    };
    let message = format!("the start, byte {offset}, lies {place}");
    let span = Span::empty(nearest.unwrap_or(0));
    Error::other(ErrorKind::Offset, &message, input, span)
}

impl<K> Start<K> {
    /// For generated code: this start rule, set to read only the phrase at a [`phrase_start`].
    #[doc(hidden)]
    #[must_use]
    pub const fn at(mut self, from: usize) -> Self {
        self.engine.goal.phrase_at = Some(from);
        self
    }
}

/// Pairs a phrase's tree with its span.
pub fn spanned_tree<K: Copy>(value: Tree<'_, K>) -> Spanned<Tree<'_, K>> {
    let span = value.root().span();
    Spanned { value, span }
}

/// Parses the phrase by the tables, and then runs the actions.
pub fn parse_phrase<'input, K, T>(
    start: &Start<K>,
    input: &'input str,
    evaluate: impl FnOnce(&mut Evaluation<'input>) -> Option<T>,
) -> Result<Spanned<T>, Error> {
    let goal = start.engine.goal;
    let derivation = start.engine.derive(input)?;
    let evaluation = Evaluation::of(derivation, input);
    (evaluation.of_call(0, goal.phrase_at.unwrap_or(0), true)).run(evaluate)
}
