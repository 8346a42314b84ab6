//! Longest match over the tables, in linear time.

use super::{Cursor, Lexeme, Scanner};
use crate::Span;
use crate::tables::{Accept, Dfa, DfaState, Grammar, TokenId};
use alloc::{collections::BTreeSet, vec::Vec};

/// Failures are remembered once in this many bytes. A scan that joins a failed one notices within that distance.
const CHECKPOINT_BYTES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Checkpoint {
    at: usize,
    state: DfaState,
}

#[derive(Clone, Copy)]
struct Match {
    accept: Accept,
    end: usize,
}

/// Remembers where scans failed. Without that, text like `/* /* /* ...` is read to its end from every opener.
#[derive(Default)]
pub(crate) struct LongestMatch {
    failed: BTreeSet<Checkpoint>,
    /// The checkpoints that the current scan has passed.
    trail: Vec<Checkpoint>,
}

impl LongestMatch {
    /// The first token from `at` on. `can_take` gets a contextual token's position among those, and its id.
    pub(crate) fn next(
        &mut self,
        grammar: &Grammar,
        input: &str,
        mut at: usize,
        can_take: &mut dyn FnMut(usize, TokenId) -> bool,
    ) -> Lexeme {
        let lexeme = |token, start, end| Lexeme { token, span: Span { start, end }, after: Cursor(end) };
        loop {
            let Some(first) = input[at..].chars().next() else { return lexeme(TokenId::END, at, at) };
            let Some(found) = self.best(&grammar.dfa, input, at, first, can_take) else {
                return lexeme(TokenId::INVALID, at, self.end_of_invalid(grammar, input, at, can_take));
            };
            let end = match found.accept.scanner {
                Some(scanner) => scanned_end(grammar.scanners[scanner.index()], input, at, found.end),
                None => Some(found.end),
            };
            match (found.accept.token, end) {
                // What never closes takes the rest of the input, although the error marks its opener.
                (_, None) => return Lexeme { after: Cursor(input.len()), ..lexeme(TokenId::INVALID, at, found.end) },
                (Some(token), Some(end)) => return lexeme(token, at, end),
                (None, Some(end)) => at = end,
            }
        }
    }

    /// All text up to the next place where something matches is one invalid token.
    #[cold]
    fn end_of_invalid(
        &mut self,
        grammar: &Grammar,
        input: &str,
        mut at: usize,
        can_take: &mut dyn FnMut(usize, TokenId) -> bool,
    ) -> usize {
        loop {
            at += broken_token(&grammar.dfa, &input[at..]);
            let next = input[at..].chars().next();
            if next.is_none_or(|first| self.best(&grammar.dfa, input, at, first, can_take).is_some()) {
                return at;
            }
        }
    }

    #[inline]
    fn best(
        &mut self,
        dfa: &Dfa,
        input: &str,
        at: usize,
        first: char,
        can_take: &mut dyn FnMut(usize, TokenId) -> bool,
    ) -> Option<Match> {
        let mut best = self.scan(dfa, DfaState::START, input, at);
        for (position, contextual) in dfa.contextual.iter().enumerate().rev() {
            if dfa.step(contextual.start, dfa.class(first)) != DfaState::DEAD
                && can_take(position, contextual.token)
                && let Some(found) = self.scan(dfa, contextual.start, input, at)
                && best.is_none_or(|best| found.end >= best.end)
            {
                best = Some(found);
            }
        }
        best
    }

    #[inline]
    fn scan(&mut self, dfa: &Dfa, mut state: DfaState, input: &str, start: usize) -> Option<Match> {
        let (mut best, mut accept) = (None, None);
        let mut next_checkpoint = (start / CHECKPOINT_BYTES + 1) * CHECKPOINT_BYTES;
        let mut chars = input[start..].chars();
        while let Some(c) = chars.next() {
            let next = dfa.step(state, dfa.class(c));
            if next != state {
                if next == DfaState::DEAD {
                    break;
                }
                (state, accept) = (next, dfa.accept(next));
            }
            let at = input.len() - chars.as_str().len();
            if let Some(accept) = accept {
                best = Some(Match { accept, end: at });
            }
            if at >= next_checkpoint {
                next_checkpoint += CHECKPOINT_BYTES;
                if self.failed.contains(&Checkpoint { at, state }) {
                    break;
                }
                self.trail.push(Checkpoint { at, state });
            }
        }
        if !self.trail.is_empty() {
            let matched = best.map_or(start, |best| best.end);
            self.failed.extend(self.trail.drain(..).filter(|checkpoint| checkpoint.at > matched));
        }
        best
    }
}

/// The length of the failed attempt at a token with which `text` starts. It is at least one character.
///
/// Something like a string goes on past a character that it cannot hold, to its closer or to the end of its line.
fn broken_token(dfa: &Dfa, text: &str) -> usize {
    let holds_words = |state| ['x', ' '].into_iter().all(|c| dfa.step(state, dfa.class(c)) == state);
    let (mut state, mut body) = (DfaState::START, None);
    for (at, c) in text.char_indices() {
        state = match (dfa.step(state, dfa.class(c)), body) {
            (DfaState::DEAD, Some(body)) if c != '\n' && c != '\r' => body,
            (DfaState::DEAD, _) => return if at == 0 { c.len_utf8() } else { at },
            (next, _) if dfa.accept(next).is_some() => return at + c.len_utf8(),
            (next, _) => next,
        };
        body = Some(state).filter(|&state| holds_words(state)).or(body);
    }
    text.len()
}

/// Where a token ends whose opener is `start..end`. A length that gives no slice of the input counts as `None`.
pub(crate) fn scanned_end(scanner: Scanner, input: &str, start: usize, end: usize) -> Option<usize> {
    let rest = &input[end..];
    scanner(&input[start..end], rest).filter(|&len| rest.is_char_boundary(len)).map(|len| end + len)
}
