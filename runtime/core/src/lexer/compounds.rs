//! Lexes a soft literal of several tokens, such as `>>`, as its first part.
//!
//! The other parts are lexed afresh, so the lexer keeps no state for this.

use super::longest::{Entrants, LongestMatch};
use super::modes::ModeStack;
use crate::span::Span;
use crate::tables::{Cut, Dfa, TokenId};

/// The token that the first part of the literal at `whole` is lexed as. `None` leaves the literal in one piece, since a
/// token would reach out of it.
#[cold]
pub(super) fn first_part(
    longest: &mut LongestMatch,
    dfa: &Dfa,
    modes: ModeStack,
    input: &str,
    whole: Span,
    cut: Cut,
) -> Option<TokenId> {
    let mut at = whole.start + cut.len as usize;
    while at < whole.end {
        let part = longest.best(dfa, modes, Entrants::All, input, at, &mut |_, _| false)?;
        part.accept.token?;
        at = match part.accept.cut {
            Some(inner) => at + dfa.cuts.get(inner.index()).len as usize,
            None => part.end,
        };
    }
    // Otherwise the last part is only the start of a longer word.
    if at == whole.end {
        Some(cut.hidden)
    } else {
        cut.in_word
    }
}
