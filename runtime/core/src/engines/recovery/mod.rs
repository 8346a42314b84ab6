//! Parsing that goes on after an error.
//!
//! At an error it tries, in this order: an alternative with `error`, a repair of a few tokens, and skipping to a token
//! that some open rule can go on with. Whatever it does, the tokens that it ends up with form a sentence.

mod closing;
mod edits;
mod finishing;
mod race;
mod repair;
mod skipping;

use crate::engines::derivation::{Leaf, Origin};
use crate::engines::reader::{Lexed, Reader, Stop};
use crate::engines::recognizer::{Built, Recognizer, Refusal, Sentence, Taken};
use crate::error::Change;
use crate::lexer::{Cursor, Lexeme, Opener};
use crate::limits::{MAX_ERRORS, REPAIR_WINDOW};
use crate::tables::{Grammar, TokenId};
use crate::tree::{Mending, TreeBuilder};
use crate::{Error, ErrorKind, Span};
use alloc::{vec, vec::Vec};
use finishing::{Insertion, any_end};

/// The length of a usual token, for a first guess at the room that an input's tokens need.
const BYTES_PER_TOKEN: usize = 4;
/// The least and the most room that is made on that guess. Growing from nothing would take much of a short input's time.
const MIN_GUESSED_TOKENS: usize = 16;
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
        let result = value.map(next).transpose();
        let value = result.unwrap_or_else(|error| {
            insert_error(&mut errors, error);
            None
        });
        Recovered { value, errors }
    }
}

/// Adds an error in the order of the input, and keeps only the first [`MAX_ERRORS`].
pub(crate) fn insert_error(errors: &mut Vec<Error>, error: Error) {
    let position = errors.partition_point(|old| old.span().start <= error.span().start);
    errors.insert(position, error);
    errors.truncate(MAX_ERRORS);
}

/// A parse that can go back to any of its leaves, and change what follows.
struct Recovery<'input, R: Recognizer> {
    grammar: &'static Grammar,
    reader: Reader<'input, R>,
    leaves: Vec<Leaf>,
    /// The state before each leaf, and after the last.
    states: Vec<R::State>,
    /// What has been done about the current error.
    changes: Vec<Change>,
}

/// The nodes of any input, with the tokens that were made up for it. A leaf does not say which token it is.
pub(crate) struct Mended {
    pub nodes: TreeBuilder,
    pub made_up: Vec<Lexeme>,
}

impl From<TreeBuilder> for Mended {
    fn from(nodes: TreeBuilder) -> Self {
        Self {
            nodes,
            made_up: Vec::new(),
        }
    }
}

/// Adds what recovery did to the tree of the repaired tokens. `marks` has the skipped text and the empty tokens, in order.
pub(crate) fn mend(nodes: TreeBuilder, marks: &[Leaf]) -> Mended {
    let mut tree = Mending::new(nodes);
    for &Leaf { lexeme, origin } in marks {
        match origin {
            Origin::Skipped => tree.add_skipped(lexeme.span),
            _ => tree.pass_empty(lexeme.span.start, origin == Origin::Missing),
        }
    }
    let missing = marks.iter().filter(|it| it.origin == Origin::Missing);
    Mended {
        nodes: tree.finish(),
        made_up: missing.map(|it| it.lexeme).collect(),
    }
}

/// The lexemes of the leaves that were not skipped.
fn symbols_of(leaves: &[Leaf]) -> impl DoubleEndedIterator<Item = Lexeme> {
    let symbols = leaves.iter().filter(|leaf| leaf.origin != Origin::Skipped);
    symbols.map(|leaf| leaf.lexeme)
}

/// Repairs the input, and lets `build` make something of the sentence that comes of it. `build` also gets the marks for [`mend`].
pub(crate) fn recover<R: Recognizer, T>(
    mut reader: Reader<'_, R>,
    build: impl FnOnce(R, Sentence<'_, R>, &[Leaf]) -> Built<T>,
) -> Recovered<T> {
    let guess =
        (reader.input.len() / BYTES_PER_TOKEN).clamp(MIN_GUESSED_TOKENS, MAX_GUESSED_TOKENS);
    reader.tokens.prepare_to_go_back(guess);
    let mut recovery = Recovery {
        grammar: reader.goal.grammar,
        leaves: Vec::with_capacity(guess),
        states: vec![reader.recognizer.start()],
        changes: Vec::new(),
        reader,
    };
    recovery.states.reserve(guess);
    let mut errors = Vec::new();
    let mut end = recovery.run(&mut errors);
    // A repair that was passed over for that reason may have been the best.
    if recovery.reader.recognizer.has_guessed() {
        errors.push(Error::chart_too_large(recovery.reader.input, 0));
        end = None;
    }
    let value = end.and_then(|end| {
        // Recognizers know nothing of skipped text, so it goes into the tree afterwards.
        let mut marks = Vec::new();
        recovery.leaves.retain(|&leaf| {
            if leaf.origin == Origin::Skipped || leaf.lexeme.span.start == leaf.lexeme.span.end {
                marks.push(leaf);
            }
            leaf.origin != Origin::Skipped
        });
        let tokens = Taken {
            leaves: recovery.leaves,
            end: end.token,
            input: recovery.reader.input,
        };
        let sentence = Sentence {
            end: end.after,
            tokens,
        };
        let (value, fault) = build(recovery.reader.recognizer, sentence, &marks);
        let is_usable = (fault.as_ref()).is_none_or(|it| it.kind() == ErrorKind::Ambiguous);
        // A repair can make an input ambiguous, which is no further mistake of its author's.
        errors.extend(fault.filter(|_| errors.is_empty() || !is_usable));
        is_usable.then_some(value)
    });
    Recovered { value, errors }
}

/// Where reading on has stopped: at the end of the input, or at a token that does not fit.
struct Stall<S> {
    lexeme: Lexeme,
    outcome: Result<S, Refusal>,
}

impl<R: Recognizer> Recovery<'_, R> {
    /// Reads and repairs all of the input, and takes its end. `None` if a limit stands in the way.
    fn run(&mut self, errors: &mut Vec<Error>) -> Option<Insertion<R::State>> {
        let grammar = self.grammar;
        loop {
            let Stall { lexeme, outcome } = self.read_on(Cursor::LAST)?;
            let refusal = match outcome {
                Ok(after) => {
                    return Some(Insertion {
                        token: lexeme.token,
                        after,
                    });
                }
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
            // No repair gets past a limit.
            if refusal != Refusal::Unexpected {
                errors.push(error);
                return None;
            }
            // No token mends the gap before the end, so that is taken to be what a guard asks for.
            if lexeme.token.is_end()
                && let Some(end) = any_end(&mut self.reader, stop.state)
            {
                if errors.last().is_none_or(|last| last.span() != error.span()) {
                    errors.push(error);
                }
                return Some(end);
            }
            let unchanged = self.mend(&error, lexeme, errors.len() + 1 < MAX_ERRORS);
            let changes = core::mem::take(&mut self.changes);
            error.note_repair(grammar, self.reader.input, &changes, || {
                self.opener_before(unchanged?)
            });
            errors.push(error);
            unchanged?;
        }
    }

    /// The innermost bracket that is open before that leaf.
    fn opener_before(&self, leaf: usize) -> Option<Opener> {
        Opener::after(self.grammar, symbols_of(&self.leaves[..leaf]))
    }

    /// Takes the tokens that fit. `None` if it gets as far as `limit`.
    fn read_on(&mut self, limit: Cursor) -> Option<Stall<R::State>> {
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
                Ok(after) if !lexeme.token.is_end() => self.push(lexeme, Origin::Read, after),
                outcome => return Some(Stall { lexeme, outcome }),
            }
        }
    }

    /// Makes the parse able to go on, and says how many leaves stayed as they were.
    fn mend(&mut self, error: &Error, found: Lexeme, may_go_on: bool) -> Option<usize> {
        let len = self.leaves.len();
        // The tokens that the lexer made of an unclosed comment's text are not worth repairing.
        if error.unclosed().is_some()
            && error.is_incomplete()
            && let Some(opener) = error.opener()
            && (found.token != TokenId::INVALID || opener.start != found.span.start)
        {
            return self.skip_from(opener.start);
        }
        // The last error that may be reported takes the rest of the input with it.
        if !may_go_on {
            return self.skip_all().map(|()| len);
        }
        if let Some(place) = self.error_alternative() {
            return self.take_error(place).map(|()| place.leaf);
        }
        self.repair(found)
            .or_else(|| self.skip_to_anchor().map(|()| len))
    }

    /// Gives up all from the opener of a string or comment on, which the lexer took for other tokens since it is not
    /// closed.
    fn skip_from(&mut self, opener: usize) -> Option<usize> {
        let unchanged = (self.leaves).partition_point(|leaf| leaf.lexeme.span.end <= opener);
        self.go_back_to(unchanged);
        self.skip_all().map(|()| unchanged)
    }

    /// How many of the last leaves a repair may change. It never goes back into an earlier repair.
    fn window(&self) -> usize {
        let last = self.leaves.iter().rev().take(REPAIR_WINDOW);
        last.take_while(|leaf| leaf.origin == Origin::Read).count()
    }

    /// The leaves of the window and then `found`, each with the place that it was read from.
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
        (self.leaves[..leaf].last()).map_or(self.reader.start, |before| before.lexeme.after)
    }

    fn cursor(&self) -> Cursor {
        self.cursor_before(self.leaves.len())
    }

    fn next(&mut self) -> Lexeme {
        self.reader.next(self.state(), self.cursor())
    }

    fn push(&mut self, lexeme: Lexeme, origin: Origin, after: R::State) {
        self.leaves.push(Leaf { lexeme, origin });
        self.states.push(after);
    }

    /// Adds a leaf, if its token fits.
    fn take(&mut self, lexeme: Lexeme, origin: Origin) -> Option<()> {
        let after = self.reader.recognizer.take(self.state(), lexeme.token);
        self.push(lexeme, origin, after.ok()?);
        Some(())
    }

    fn go_back_to(&mut self, leaf: usize) {
        self.leaves.truncate(leaf);
        self.states.truncate(leaf + 1);
    }

    /// Makes a token up, where the last one ends.
    fn insert(&mut self, token: TokenId) -> Option<()> {
        let last = self.leaves.last().map(|last| last.lexeme.span.end);
        let span = Span::empty(last.unwrap_or(self.reader.start.offset));
        let after = self.reader.tokens.after_inserting(self.cursor(), token);
        self.take(Lexeme { token, span, after }, Origin::Missing)
    }

    /// Passes over a token. Those in a row become one leaf.
    fn skip(&mut self, mut lexeme: Lexeme) {
        // What never closes has only its opener as its span, but takes the rest of the input with it.
        lexeme.span.end = lexeme.after.offset;
        if let Some(last) = self.leaves.pop_if(|last| last.origin == Origin::Skipped) {
            lexeme.span.start = last.lexeme.span.start;
            self.states.pop();
        }
        self.push(lexeme, Origin::Skipped, self.state());
    }
}
