//! Longest match over the tables, in linear time.

use super::modes::ModeStack;
use super::surroundings::{sequels, start_at, verdict};
use crate::tables::{Accept, Dfa, DfaState, Scanner, TokenId};
use crate::util::KeyMap;
use alloc::vec::Vec;

/// Failures are remembered once in this many bytes. An attempt that joins a failed one notices within twice that.
const CHECKPOINT_BYTES: usize = 64;

/// Says whether a contextual token competes, from its bit in a context and its id.
pub(crate) type CanTake<'a> = &'a mut dyn FnMut(usize, TokenId) -> bool;

/// Which tokens and skips compete for a match.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Entrants {
    All,
    Contextual,
}

/// The automaton's state at a byte, from which it may have failed before.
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

/// What the automaton has accepted, and where that ends.
#[derive(Clone, Copy)]
pub(crate) struct Match {
    pub accept: Accept,
    pub end: usize,
}

/// Finds longest matches, and remembers where attempts failed. Without that, text like `/* /* /* ...` is read to its end
/// from every opener.
#[derive(Clone, Default)]
pub(crate) struct LongestMatch {
    failed: KeyMap,
    /// The checkpoints that the current attempt has passed.
    trail: Vec<Checkpoint>,
}

impl LongestMatch {
    /// Where the invalid token at `at` ends: at the next place where something matches.
    #[cold]
    pub fn end_of_invalid(
        &mut self,
        dfa: &Dfa,
        modes: ModeStack,
        input: &str,
        mut at: usize,
        can_take: CanTake<'_>,
    ) -> usize {
        loop {
            let start = start_at(dfa, dfa.mode(modes.top).start, input, at);
            at += broken_token(dfa, start, &input[at..]);
            if at == input.len()
                || self
                    .best(dfa, modes, Entrants::All, input, at, can_take)
                    .is_some()
            {
                return at;
            }
        }
    }

    /// The longest match at `at`, which is not the end of the input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn best(
        &mut self,
        dfa: &Dfa,
        modes: ModeStack,
        entrants: Entrants,
        input: &str,
        at: usize,
        can_take: CanTake<'_>,
    ) -> Option<Match> {
        match dfa.heeds_surroundings() {
            true => self.best_in_surroundings(dfa, modes, entrants, input, at, can_take),
            false => self.best_in_mode::<false>(dfa, modes, entrants, input, at, can_take),
        }
    }

    /// [`best`](Self::best) for a lexer with lookaheads, anchors or `#[after]`. It is apart, so that others do not pay.
    #[inline(never)]
    fn best_in_surroundings(
        &mut self,
        dfa: &Dfa,
        modes: ModeStack,
        entrants: Entrants,
        input: &str,
        at: usize,
        can_take: CanTake<'_>,
    ) -> Option<Match> {
        let mut best = self.best_in_mode::<true>(dfa, modes, entrants, input, at, can_take);
        let sequels = sequels(dfa, modes).iter().rev();
        for sequel in sequels.filter(|it| entrants == Entrants::All || it.bit.is_some()) {
            if let Some(found) =
                self.scan_from(dfa, start_at(dfa, sequel.start, input, at), input, at)
                && best.is_none_or(|best| found.end >= best.end)
                && (sequel.bit.zip(sequel.token))
                    .is_none_or(|(bit, token)| can_take(bit.into(), token))
            {
                best = Some(found);
            }
        }
        best
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn best_in_mode<const LOOKS_AROUND: bool>(
        &mut self,
        dfa: &Dfa,
        modes: ModeStack,
        entrants: Entrants,
        input: &str,
        at: usize,
        can_take: CanTake<'_>,
    ) -> Option<Match> {
        let mode = dfa.mode(modes.top);
        let start = |usual| {
            if LOOKS_AROUND {
                start_at(dfa, usual, input, at)
            } else {
                usual
            }
        };
        let mut best = match entrants {
            Entrants::All => self.scan::<LOOKS_AROUND>(dfa, start(mode.start), input, at),
            Entrants::Contextual => None,
        };
        // A contextual token wins a tie against the others, and going backwards lets the earlier of two win.
        for index in mode.contextual.indices().rev() {
            let contextual = dfa.contextual.get(index);
            let start = start(contextual.start);
            let (class, _) = dfa.class_at(input.as_bytes()[at], input, at);
            // Asking the parser costs more than the look at one character.
            if dfa.step(start, class) != DfaState::DEAD
                && can_take(contextual.bit.into(), contextual.token)
                && let Some(found) = self.scan::<LOOKS_AROUND>(dfa, start, input, at)
                && best.is_none_or(|best| found.end >= best.end)
            {
                best = Some(found);
            }
        }
        best
    }

    /// The longest match that ends after `at`, where the automaton is in `state`.
    pub fn scan_from(
        &mut self,
        dfa: &Dfa,
        state: DfaState,
        input: &str,
        at: usize,
    ) -> Option<Match> {
        self.scan::<true>(dfa, state, input, at)
    }

    /// The longest match of the automaton that starts in `state`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan<const LOOKS_AROUND: bool>(
        &mut self,
        dfa: &Dfa,
        mut state: DfaState,
        input: &str,
        start: usize,
    ) -> Option<Match> {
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
                let ahead = if LOOKS_AROUND {
                    dfa.links(state).ahead
                } else {
                    None
                };
                // Where the match depends on what follows, each place in a run has its own.
                at = if state == before && ahead.is_none() {
                    dfa.stay(state, stretch, at + len)
                } else {
                    at + len
                };
                let judged = ahead.map_or(state, |ahead| verdict(dfa, ahead, input, at));
                if dfa.is_accepting(judged) {
                    matched = judged;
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

    /// Notes a checkpoint, and says whether no earlier attempt has failed from there.
    fn pass(&mut self, checkpoint: Checkpoint) -> bool {
        self.trail.push(checkpoint);
        self.failed.get(checkpoint.key()).is_none()
    }

    fn remember_failures(&mut self, matched: usize) {
        for checkpoint in self.trail.drain(..).filter(|it| it.at > matched) {
            self.failed.insert(checkpoint.key());
        }
    }
}

/// The length of the failed attempt at a token with which `text` starts. It is at least one character.
///
/// Something like a string goes on past a character that it cannot hold, to its closer or to the end of its line.
fn broken_token(dfa: &Dfa, mut state: DfaState, text: &str) -> usize {
    let holds_words = |state| {
        ['x', ' ']
            .into_iter()
            .all(|c| dfa.step(state, dfa.class(c)) == state)
    };
    let mut body = None;
    for (at, c) in text.char_indices() {
        state = match (dfa.step(state, dfa.class(c)), body) {
            (DfaState::DEAD, Some(body)) if c != '\n' && c != '\r' => body,
            (DfaState::DEAD, _) => return if at == 0 { c.len_utf8() } else { at },
            (next, _)
                if dfa.is_accepting(next) || body.is_some() && dfa.links(next).ahead.is_some() =>
            {
                return at + c.len_utf8();
            }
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
