//! Parsing that goes on after an error.
//!
//! At an error it tries, in this order: an alternative with `error`, a repair of a few tokens, and skipping to a token
//! that some open rule can go on with. Whatever it does, the tokens that it ends up with form a sentence.

mod edits;
mod finishing;
mod race;
mod repair;
mod skipping;

use crate::engines::derivation::{Leaf, Origin, symbols_of};
use crate::engines::reader::{Lexed, Reader, Stop};
use crate::engines::recognizer::{Recognizer, Refusal};
use crate::error::Change;
use crate::lexer::{Cursor, Lexeme, Opener, text_start};
use crate::limits::{MAX_ERRORS, REPAIR_WINDOW};
use crate::tables::TokenId;
use crate::{Error, ErrorKind, Span};
use alloc::vec;
use alloc::vec::Vec;

/// For a first guess at the room that the tokens need.
const BYTES_PER_TOKEN: usize = 4;
const MAX_GUESSED_TOKENS: usize = 1 << 14;

/// The result of a parse that goes on after errors.
#[derive(Debug)]
pub struct Recovered<T> {
    /// The value of the repaired input, if there is one.
    pub value: Option<T>,
    /// The errors, in the order of the input. It is empty if the input is valid.
    pub errors: Vec<Error>,
}

impl<T> Recovered<T> {
    pub(crate) fn of(result: Result<T, Error>) -> Self {
        let mut errors = Vec::new();
        let value = result.map_err(|error| errors.push(error)).ok();
        Self { value, errors }
    }

    pub(crate) fn and_then<U>(self, next: impl FnOnce(T) -> Result<U, Error>) -> Recovered<U> {
        let Self { value, mut errors } = self;
        let value = value.and_then(|value| {
            next(value)
                .map_err(|error| insert_error(&mut errors, error))
                .ok()
        });
        Recovered { value, errors }
    }
}

/// Keeps the errors in the order of the input, and only the first [`MAX_ERRORS`].
pub(crate) fn insert_error(errors: &mut Vec<Error>, error: Error) {
    let position = errors.partition_point(|old| old.span().start <= error.span().start);
    errors.insert(position, error);
    errors.truncate(MAX_ERRORS);
}

struct Recovery<'input, R: Recognizer> {
    reader: Reader<'input, R>,
    leaves: Vec<Leaf>,
    /// The state before each leaf, and after the last.
    states: Vec<R::State>,
    /// What has been done about the current error.
    changes: Vec<Change>,
}

/// Tokens that form a sentence, and the recognizer that has taken them.
pub(crate) struct Mended<R: Recognizer> {
    pub recognizer: R,
    pub end: R::State,
    pub leaves: Vec<Leaf>,
}

/// Mends the input, and lets `build` make something of it. The error of `build` is as that of a derivation.
pub(crate) fn recover<R: Recognizer, T>(
    mut reader: Reader<'_, R>,
    build: impl FnOnce(Mended<R>) -> (T, Option<Error>),
) -> Recovered<T> {
    let guess = (reader.input.len() / BYTES_PER_TOKEN).min(MAX_GUESSED_TOKENS);
    reader.tokens.keep_all(guess);
    let mut recovery = Recovery {
        leaves: Vec::new(),
        states: vec![reader.recognizer.start()],
        changes: Vec::new(),
        reader,
    };
    recovery.leaves.reserve(guess);
    recovery.states.reserve(guess);
    let mut errors = Vec::new();
    let mut end = recovery.run(&mut errors);
    // A repair that was passed over for that reason may have been the best.
    if recovery.reader.recognizer.has_guessed() {
        errors.push(Error::chart_too_large(recovery.reader.input, 0));
        end = None;
    }
    let value = end.and_then(|end| {
        let (value, fault) = build(Mended {
            recognizer: recovery.reader.recognizer,
            end,
            leaves: recovery.leaves,
        });
        let is_usable = fault
            .as_ref()
            .is_none_or(|fault| fault.kind() == ErrorKind::Ambiguous);
        // A repair can make an input ambiguous, which is no further mistake of its author's.
        errors.extend(fault.filter(|_| errors.is_empty() || !is_usable));
        is_usable.then_some(value)
    });
    Recovered { value, errors }
}

/// Where reading on has come to an end: at that of the input, or at a token that does not fit.
struct Halt<S> {
    lexeme: Lexeme,
    outcome: Result<S, Refusal>,
}

impl<R: Recognizer> Recovery<'_, R> {
    /// The state after the end of the input, unless a limit stands in the way.
    fn run(&mut self, errors: &mut Vec<Error>) -> Option<R::State> {
        let grammar = self.reader.recognizer.grammar();
        loop {
            let Halt { lexeme, outcome } = self.read_on(Cursor::LAST)?;
            let refusal = match outcome {
                Ok(end) => return Some(end),
                Err(refusal) => refusal,
            };
            let opener =
                (lexeme.ends_something(grammar)).then(|| self.opener_before(self.leaves.len()));
            let stop = Stop {
                state: self.state(),
                lexeme,
                outcome,
                opener: opener.flatten(),
                recent: self.recent(lexeme),
            };
            let mut error = self.reader.error(&stop);
            if refusal != Refusal::Unexpected {
                errors.push(error);
                return None;
            }
            let kept = self.mend(&error, lexeme, errors.len() + 1 < MAX_ERRORS);
            let changes = core::mem::take(&mut self.changes);
            error.note_repair(grammar, self.reader.input, &changes, || {
                self.opener_before(kept?)
            });
            errors.push(error);
            kept?;
        }
    }

    fn opener_before(&self, leaf: usize) -> Option<Opener> {
        let symbols = symbols_of(&self.leaves[..leaf]);
        Opener::after(
            self.reader.recognizer.grammar(),
            symbols.map(|leaf| leaf.lexeme),
        )
    }

    /// Takes the tokens that fit. `None` if it gets as far as `limit`.
    fn read_on(&mut self, limit: Cursor) -> Option<Halt<R::State>> {
        loop {
            let mut state = self.state();
            let at = self.cursor();
            if at >= limit {
                return None;
            }
            // The last token before the limit is left for below, so that every run stops at the same place.
            let known = self.reader.tokens.lexed_from(at);
            let known = &known[..known.partition_point(|token| token.span.end < limit.offset)];
            let trail = Some(&mut self.states);
            let fitting = &known[..self.reader.recognizer.take_some(&mut state, known, trail)];
            (self.leaves).extend(fitting.iter().map(|&token| Leaf::from(Lexeme::from(token))));
            let lexeme = self.next();
            match self.reader.recognizer.take(state, lexeme.token) {
                Ok(after) if lexeme.token != TokenId::END => self.push(lexeme.into(), after),
                outcome => return Some(Halt { lexeme, outcome }),
            }
        }
    }

    /// Makes the parse able to go on, and says how many leaves stayed as they were.
    fn mend(&mut self, error: &Error, found: Lexeme, may_go_on: bool) -> Option<usize> {
        let len = self.leaves.len();
        if error.unclosed().is_some()
            && error.is_incomplete()
            && let Some(opener) = error.opener()
            && (found.token != TokenId::INVALID || opener.start != found.span.start)
        {
            return self.skip_from(opener.start);
        }
        if !may_go_on {
            return self.skip_all().map(|()| len);
        }
        if let Some(place) = self.error_alternative() {
            return self.take_error(place).map(|()| place.leaf);
        }
        self.repair(found)
            .or_else(|| self.skip_to_anchor().map(|()| len))
    }

    /// Gives up all from an opener on, which the lexer took for other tokens since it is not closed.
    fn skip_from(&mut self, opener: usize) -> Option<usize> {
        let kept = (self.leaves).partition_point(|leaf| leaf.lexeme.span.end <= opener);
        self.go_back_to(kept);
        self.skip_all().map(|()| kept)
    }

    /// How many of the last leaves a repair may change.
    fn window(&self) -> usize {
        let last = self.leaves.iter().rev().take(REPAIR_WINDOW);
        last.take_while(|leaf| leaf.origin == Origin::Read).count()
    }

    fn recent(&self, found: Lexeme) -> Vec<Lexed> {
        let len = self.leaves.len();
        let lexed = |leaf| Lexed {
            from: self.cursor_before(leaf),
            lexeme: self.leaves.get(leaf).map_or(found, |it| it.lexeme),
        };
        (len - self.window()..=len).map(lexed).collect()
    }

    fn state(&self) -> R::State {
        self.states[self.leaves.len()]
    }

    fn cursor_before(&self, leaf: usize) -> Cursor {
        leaf.checked_sub(1)
            .map_or(self.reader.start, |before| self.leaves[before].lexeme.after)
    }

    fn cursor(&self) -> Cursor {
        self.cursor_before(self.leaves.len())
    }

    fn next(&mut self) -> Lexeme {
        self.reader.next(self.state(), self.cursor())
    }

    fn push(&mut self, leaf: Leaf, after: R::State) {
        self.leaves.push(leaf);
        self.states.push(after);
    }

    fn take(&mut self, leaf: Leaf) -> Option<()> {
        let after = self
            .reader
            .recognizer
            .take(self.state(), leaf.lexeme.token)
            .ok()?;
        self.push(leaf, after);
        Some(())
    }

    fn go_back_to(&mut self, leaf: usize) {
        self.leaves.truncate(leaf);
        self.states.truncate(leaf + 1);
    }

    /// Makes a token up, where the last one ends.
    fn insert(&mut self, token: TokenId) -> Option<()> {
        let at = self
            .leaves
            .last()
            .map_or(text_start(self.reader.input), |last| last.lexeme.span.end);
        let cursor = self.cursor();
        let after = self.reader.tokens.after_inserting(cursor, token);
        self.take(Leaf {
            lexeme: Lexeme {
                token,
                span: Span::empty(at),
                after,
            },
            origin: Origin::Missing,
        })
    }

    /// Passes over a token. Those in a row become one leaf.
    fn skip(&mut self, lexeme: Lexeme) {
        let mut span = lexeme.span;
        // What never closes has only its opener as its span, but takes the rest of the input with it.
        span.end = lexeme.after.offset;
        if let Some(last) = self
            .leaves
            .last()
            .filter(|last| last.origin == Origin::Skipped)
        {
            span.start = last.lexeme.span.start;
            self.go_back_to(self.leaves.len() - 1);
        }
        self.push(
            Leaf {
                lexeme: Lexeme { span, ..lexeme },
                origin: Origin::Skipped,
            },
            self.state(),
        );
    }
}
