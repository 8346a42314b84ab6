//! Parsing that goes on after an error.
//!
//! At an error it tries, in this order: an alternative with `error`, a repair of a few tokens, and skipping to a token
//! that some open rule can go on with. Whatever it does, the tokens that it ends up with form a sentence.

mod finishing;
mod repair;
mod skipping;

use crate::engines::derivation::{Derivation, Leaf, Origin};
use crate::engines::reader::{Lexed, Reader, Stop};
use crate::engines::recognizer::{Recognizer, Refusal};
use crate::error::Change;
use crate::lexer::{Cursor, Lexeme, OpenBrackets, text_start};
use crate::limits::{MAX_ERRORS, REPAIR_WINDOW};
use crate::tables::TokenId;
use crate::{Error, ErrorKind, Span};
use alloc::vec;
use alloc::vec::Vec;

/// The result of a parse that goes on after errors.
#[derive(Debug)]
pub struct Recovered<T> {
    /// The value of the repaired input, if there is one.
    pub value: Option<T>,
    /// The errors, in the order of the input. It is empty if the input is valid.
    pub errors: Vec<Error>,
}

impl<T> Recovered<T> {
    pub(crate) fn and_then<U>(
        self,
        next: impl FnOnce(T) -> Result<U, Option<Error>>,
    ) -> Recovered<U> {
        let Self { value, mut errors } = self;
        let mut add = |error: Error| {
            errors.insert(
                errors.partition_point(|old| old.span().start <= error.span().start),
                error,
            )
        };
        let value = value.and_then(|value| next(value).map_err(|error| error.map(&mut add)).ok());
        Recovered { value, errors }
    }
}

struct Recovery<'input, R: Recognizer> {
    reader: Reader<'input, R>,
    leaves: Vec<Leaf>,
    /// The state before each leaf, and after the last.
    states: Vec<R::State>,
    /// What has been done about the current error.
    changes: Vec<Change>,
}

pub(crate) fn recover<R: Recognizer>(mut reader: Reader<'_, R>) -> Recovered<Derivation> {
    let states = vec![reader.recognizer.start()];
    let mut recovery = Recovery {
        reader,
        leaves: Vec::new(),
        states,
        changes: Vec::new(),
    };
    let mut errors = Vec::new();
    let value = recovery.run(&mut errors).and_then(|end| {
        let Recovery { reader, leaves, .. } = recovery;
        let (derivation, fault) = reader.recognizer.derivation(end, leaves, reader.input);
        let is_usable = fault
            .as_ref()
            .is_none_or(|fault| fault.kind() == ErrorKind::Ambiguous);
        // A repair can make an input ambiguous, which is no further mistake of its author's.
        errors.extend(fault.filter(|_| errors.is_empty() || !is_usable));
        is_usable.then_some(derivation)
    });
    Recovered { value, errors }
}

impl<R: Recognizer> Recovery<'_, R> {
    /// The state after the end of the input, unless a limit stands in the way.
    fn run(&mut self, errors: &mut Vec<Error>) -> Option<R::State> {
        let mut brackets = OpenBrackets::default();
        let mut tracked = 0;
        loop {
            let state = self.state();
            let lexeme = self.next();
            let outcome = self.reader.recognizer.take(state, lexeme.token);
            match outcome {
                Ok(end) if lexeme.token == TokenId::END => return Some(end),
                Ok(after) => self.push(lexeme.into(), after),
                Err(refusal) => {
                    let grammar = self.reader.recognizer.grammar();
                    let read = &self.leaves[tracked..];
                    read.iter()
                        .filter(|leaf| leaf.origin != Origin::Skipped)
                        .for_each(|leaf| brackets.pass(grammar, leaf.lexeme));
                    let stop = Stop {
                        state,
                        lexeme,
                        outcome,
                        brackets,
                        recent: self.recent(lexeme),
                    };
                    let mut error = self.reader.error(&stop);
                    if refusal != Refusal::Unexpected {
                        errors.push(error);
                        return None;
                    }
                    tracked = self.leaves.len();
                    let kept = match error.opener() {
                        Some(opener)
                            if error.unclosed().is_some()
                                && error.is_incomplete()
                                && (lexeme.token != TokenId::INVALID
                                    || opener.start != lexeme.span.start) =>
                        {
                            self.skip_from(opener.start)
                        }
                        _ => self.mend(lexeme, errors.len() + 1 < MAX_ERRORS),
                    };
                    error.note_repair(
                        grammar,
                        self.reader.input,
                        &core::mem::take(&mut self.changes),
                        &stop.brackets,
                    );
                    errors.push(error);
                    brackets = stop.brackets;
                    if kept? < tracked {
                        brackets = OpenBrackets::default();
                        tracked = 0;
                    }
                }
            }
        }
    }

    /// Makes the parse able to go on, and says how many leaves stayed as they were.
    fn mend(&mut self, found: Lexeme, may_go_on: bool) -> Option<usize> {
        let len = self.leaves.len();
        if !may_go_on {
            return self.skip_all().map(|()| len);
        }
        if let Some(place) = self.error_alternative() {
            return self.take_error(place).map(|()| place.leaf);
        }
        match self.find_repair(found) {
            Some(repair) => self.apply(&repair),
            None => self.skip_to_anchor().map(|()| len),
        }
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
            .map_or(self.reader.lexer.start(), |before| {
                self.leaves[before].lexeme.after
            })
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
        let after = self.reader.lexer.after_inserting(cursor, token);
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
        let mut span = self.reader.lexer.extent(lexeme);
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
