//! Longest match over the tables, in linear time.

use super::{Cursor, Lexeme};
use crate::Span;
use crate::tables::{Accept, Dfa, DfaState, Grammar, Scanner, TokenId};
use crate::util::KeyMap;
use alloc::vec::Vec;

/// Failures are remembered once in this many bytes. A scan that joins a failed one notices within twice that.
const CHECKPOINT_BYTES: usize = 64;

#[derive(Clone, Copy)]
struct Checkpoint {
    at: usize,
    state: DfaState,
}

impl Checkpoint {
    fn key(self) -> [u32; 3] {
        KeyMap::key(self.at as u64, self.state.0.into())
    }
}

#[derive(Clone, Copy)]
struct Match {
    accept: Accept,
    end: usize,
}

/// Remembers where scans failed. Without that, text like `/* /* /* ...` is read to its end from every opener.
#[derive(Default)]
pub(crate) struct LongestMatch {
    failed: KeyMap,
    /// The checkpoints that the current scan has passed.
    trail: Vec<Checkpoint>,
}

impl LongestMatch {
    /// The first token from `at` on. `can_take` gets a contextual token's position among those, and its id.
    #[inline]
    pub(crate) fn next(
        &mut self,
        grammar: &Grammar,
        input: &str,
        mut at: usize,
        can_take: &mut dyn FnMut(usize, TokenId) -> bool,
    ) -> Lexeme {
        let lexeme = |token, start, end| Lexeme {
            token,
            span: Span { start, end },
            after: Cursor(end),
        };
        loop {
            if at == input.len() {
                return lexeme(TokenId::END, at, at);
            }
            let Some(found) = self.best(&grammar.dfa, input, at, can_take) else {
                return lexeme(
                    TokenId::INVALID,
                    at,
                    self.end_of_invalid(grammar, input, at, can_take),
                );
            };
            let end = match found.accept.scanner {
                Some(scanner) => {
                    scanned_end(grammar.scanners[scanner.index()], input, at, found.end)
                }
                None => Some(found.end),
            };
            match (found.accept.token, end) {
                // What never closes takes the rest of the input, although the error marks its opener.
                (_, None) => {
                    return Lexeme {
                        after: Cursor(input.len()),
                        ..lexeme(TokenId::INVALID, at, found.end)
                    };
                }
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
            if at == input.len() || self.best(&grammar.dfa, input, at, can_take).is_some() {
                return at;
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn best(
        &mut self,
        dfa: &Dfa,
        input: &str,
        at: usize,
        can_take: &mut dyn FnMut(usize, TokenId) -> bool,
    ) -> Option<Match> {
        let mut best = self.scan(dfa, DfaState::START, input, at);
        for position in (0..dfa.contextual.len()).rev() {
            let contextual = dfa.contextual.get(position);
            if dfa.step(
                contextual.start,
                dfa.class_at(input.as_bytes()[at], input, at).0,
            ) != DfaState::DEAD
                && can_take(position, contextual.token)
                && let Some(found) = self.scan(dfa, contextual.start, input, at)
                && best.is_none_or(|best| found.end >= best.end)
            {
                best = Some(found);
            }
        }
        best
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self, dfa: &Dfa, mut state: DfaState, input: &str, start: usize) -> Option<Match> {
        let mut at = start;
        let mut matched = DfaState::DEAD;
        let mut end = start;
        // The first checkpoint is left out, so that a short token meets none.
        let mut checkpoint = (start / CHECKPOINT_BYTES + 1) * CHECKPOINT_BYTES;
        loop {
            checkpoint += CHECKPOINT_BYTES;
            let stretch = &input.as_bytes()[..checkpoint.min(input.len())];
            while let Some(&byte) = stretch.get(at) {
                let (class, len) = dfa.class_at(byte, input, at);
                let before = state;
                state = dfa.step(before, class);
                if state == DfaState::DEAD {
                    break;
                }
                at = if state == before {
                    dfa.stay(state, stretch, at + len)
                } else {
                    at + len
                };
                if dfa.accept(state).is_some() {
                    matched = state;
                    end = at;
                }
            }
            if state == DfaState::DEAD
                || at >= input.len()
                || at > end && !self.pass(Checkpoint { at, state })
            {
                break;
            }
        }
        if !self.trail.is_empty() {
            self.remember_failures(end);
        }
        dfa.accept(matched).map(|accept| Match { accept, end })
    }

    /// Whether no earlier scan has failed from here.
    fn pass(&mut self, checkpoint: Checkpoint) -> bool {
        self.trail.push(checkpoint);
        self.failed.get(checkpoint.key()).is_none()
    }

    fn remember_failures(&mut self, matched: usize) {
        for checkpoint in self
            .trail
            .drain(..)
            .filter(|checkpoint| checkpoint.at > matched)
        {
            self.failed.insert(checkpoint.key());
        }
    }
}

/// The length of the failed attempt at a token with which `text` starts. It is at least one character.
///
/// Something like a string goes on past a character that it cannot hold, to its closer or to the end of its line.
fn broken_token(dfa: &Dfa, text: &str) -> usize {
    let holds_words = |state| {
        ['x', ' ']
            .into_iter()
            .all(|c| dfa.step(state, dfa.class(c)) == state)
    };
    let mut state = DfaState::START;
    let mut body = None;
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
pub(crate) fn scanned_end(
    scanner: Scanner,
    input: &str,
    start: usize,
    end: usize,
) -> Option<usize> {
    let rest = &input[end..];
    scanner(&input[start..end], rest)
        .filter(|&len| rest.is_char_boundary(len))
        .map(|len| end + len)
}
