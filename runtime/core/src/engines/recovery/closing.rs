//! Ends a line whose bracket is never closed, in a grammar with `layout`.
//!
//! Such a bracket makes one line of all that follows. If the next lines happen to fit inside it for a while, the error shows
//! too late for a repair to reach its cause, and each repair that stays inside would lead to another error.

use super::Recovery;
use super::finishing::finishing;
use crate::engines::derivation::Origin;
use crate::engines::recognizer::Recognizer;
use crate::error::{Change, Edit};
use crate::lexer::{Cursor, Lexeme};
use crate::limits::{CONFIRMING_TOKENS, MAX_TOKENS_BEFORE_ANCHOR};

impl<R: Recognizer> Recovery<'_, R> {
    /// Closes the brackets before the line of `found`, if the input never does, and says how many leaves stayed as they were.
    pub(super) fn close_brackets(&mut self, found: Lexeme) -> Option<usize> {
        let leaf = self.first_of_bracketed_line(found)?;
        if self.leaves_brackets() {
            return None;
        }
        let mut at = self.cursor_before(leaf);
        let way = finishing(
            &mut self.reader,
            self.states[leaf],
            MAX_TOKENS_BEFORE_ANCHOR,
        )?;
        let last = way.iter().position(|step| {
            at = self.reader.tokens.after_inserting(at, step.token);
            !self.reader.tokens.is_in_brackets(at) && self.gets_past(found, step.after, at)
        })?;
        self.go_back_to(leaf);
        let next = self.next();
        for step in &way[..=last] {
            let edit = Edit::inserting(step.token);
            self.changes.push(Change { next, edit });
            self.insert(step.token)?;
        }
        Some(leaf)
    }

    /// The position of the first leaf in the line of `found`, if that line lies in brackets and has not been repaired.
    fn first_of_bracketed_line(&mut self, found: Lexeme) -> Option<usize> {
        let mut next = found;
        for leaf in (1..=self.leaves.len()).rev() {
            let before = self.leaves[leaf - 1];
            let at = before.lexeme.after;
            if !self.reader.tokens.is_in_brackets(at) {
                break;
            } else if self.reader.tokens.breaks_line(at, next.span.start) {
                return Some(leaf);
            } else if before.origin != Origin::Read {
                break;
            }
            next = before.lexeme;
        }
        None
    }

    /// Whether the rest of the input closes the brackets that are open.
    fn leaves_brackets(&mut self) -> bool {
        let mut at = self.cursor();
        while self.reader.tokens.is_in_brackets(at) {
            let next = self.reader.tokens.read(at, &mut |_| false);
            if next.ends_input(self.grammar) {
                return false;
            }
            at = next.after;
        }
        true
    }

    /// Whether a parser in `state` reads from `at` to some tokens past `found`, or to the end of a sentence.
    fn gets_past(&mut self, found: Lexeme, mut state: R::State, mut at: Cursor) -> bool {
        let mut confirmed = 0;
        while confirmed < CONFIRMING_TOKENS {
            let next = self.reader.next(state, at);
            match self.reader.recognizer.take(state, next.token) {
                Ok(after) if !next.token.is_end() => state = after,
                outcome => return outcome.is_ok(),
            }
            at = next.after;
            confirmed += usize::from(next.span.end > found.span.start);
        }
        true
    }
}
