//! Feeds a recognizer the tokens of an input.

use super::recognizer::{Built, Recognizer, Refusal, Sentence};
use crate::error::Expectation;
use crate::lexer::{Cursor, InputStream, Lexeme, OpenBrackets, Opener, Unfinished};
use crate::limits::REPAIR_WINDOW;
use crate::tables::{Goal, TokenId};
use crate::{Error, Expected, Span};
use alloc::vec::Vec;

/// A recognizer, with the stream of the input that it reads.
pub(crate) struct Reader<'input, R> {
    pub recognizer: R,
    pub tokens: InputStream<'input>,
    /// The place before the first token.
    pub start: Cursor,
    pub input: &'input str,
    pub goal: Goal,
}

/// Where a run over the input stopped: at its end, or at the first token that cannot go on.
pub(crate) struct Stop<S> {
    /// The state in front of `lexeme`.
    pub state: S,
    pub lexeme: Lexeme,
    /// The state after the end of a sentence, or why `lexeme` was not taken.
    pub outcome: Result<S, Refusal>,
    /// The innermost bracket that is open, where it can matter: before a closer or the end.
    pub opener: Option<Opener>,
    /// The last few tokens, of which `lexeme` is the last.
    pub recent: Vec<Lexed>,
}

/// A token, and the place from which the lexer got to it.
#[derive(Clone, Copy)]
pub(crate) struct Lexed {
    pub from: Cursor,
    pub lexeme: Lexeme,
}

/// What the lexer made of an input.
pub(crate) struct Tokens {
    /// The tokens that fit, then the end of the input or the one that does not, and then perhaps some more.
    pub lexemes: Vec<Lexeme>,
    /// Why the input is no sentence, if it is none.
    pub refusal: Option<Refusal>,
}

impl Tokens {
    pub fn is_sentence(&self) -> bool {
        self.refusal.is_none()
    }
}

impl<'input, R: Recognizer> Reader<'input, R> {
    pub fn new(goal: Goal, input: &'input str) -> Self {
        let tokens = match goal.phrase_at {
            Some(from) => Self::phrase_stream(goal, input, from),
            None => InputStream::whole(goal.grammar, input),
        };
        Self {
            start: tokens.cursor(),
            tokens,
            recognizer: R::new(goal),
            input,
            goal,
        }
    }

    /// A reader whose recognizer goes as far as its limits allow.
    pub fn patient(goal: Goal, input: &'input str) -> Self {
        let mut reader = Self::new(goal, input);
        reader.recognizer.be_patient();
        reader
    }

    /// The stream for the phrase at a byte. An `extern` lexer runs before the reader does, so a recognizer of its own
    /// tells it where to stop.
    fn phrase_stream(goal: Goal, input: &'input str, from: usize) -> InputStream<'input> {
        let mut parser = None;
        InputStream::from_byte(goal.grammar, input, from, &mut |token| {
            let (recognizer, state) = parser.get_or_insert_with(|| {
                let mut recognizer = R::new(goal);
                recognizer.be_patient();
                let state = recognizer.start();
                (recognizer, state)
            });
            let taken = recognizer.take_for_good(*state, token);
            taken.map(|after| *state = after).is_ok()
        })
    }

    /// The first token from `at` on, for a parser in `state`.
    #[inline]
    pub fn next(&mut self, state: R::State, at: Cursor) -> Lexeme {
        self.tokens.read(at, &mut |token| {
            self.recognizer.probe(state, token).is_some()
        })
    }

    /// Reads the input as far as it fits, and shows each token that was taken to `taken`.
    pub fn run(&mut self, mut taken: impl FnMut(Lexeme)) -> Stop<R::State> {
        let mut state = self.recognizer.start();
        let mut at = self.start;
        let mut brackets = OpenBrackets::default();
        let mut recent = Vec::with_capacity(REPAIR_WINDOW + 1);
        let grammar = self.goal.grammar;
        loop {
            // Most tokens go in bulk. The one that ends a batch, or needs care, is read alone below.
            let known = self.tokens.lexed_from(at);
            let fitting = &known[..self.recognizer.take_some(&mut state, known, None)];
            brackets.pass_all(grammar, fitting);
            fitting.iter().for_each(|&token| taken(token.into()));
            // An error needs only the last few, but dropping many at a time is cheaper.
            if recent.len() > 8 * REPAIR_WINDOW {
                recent.drain(..7 * REPAIR_WINDOW);
            }
            // Of the batch, only the tokens that may be among the last few need their cursors.
            let (earlier, last) = fitting.split_at(fitting.len().saturating_sub(REPAIR_WINDOW));
            at = earlier
                .last()
                .map_or(at, |&token| Lexeme::from(token).after);
            for lexeme in last.iter().copied().map(Lexeme::from) {
                recent.push(Lexed { from: at, lexeme });
                at = lexeme.after;
            }
            let lexeme = self.next(state, at);
            recent.push(Lexed { from: at, lexeme });
            match self.recognizer.take_for_good(state, lexeme.token) {
                Ok(after) if lexeme.token != TokenId::END => {
                    state = after;
                    at = lexeme.after;
                }
                mut outcome => {
                    // A phrase ends before the first token that cannot continue it.
                    if self.goal.phrase_at.is_some() && matches!(outcome, Err(Refusal::Unexpected))
                    {
                        outcome = self.recognizer.take_for_good(state, TokenId::END);
                    }
                    recent.drain(..recent.len().saturating_sub(REPAIR_WINDOW + 1));
                    return Stop {
                        recent,
                        state,
                        lexeme,
                        outcome,
                        opener: brackets.innermost(),
                    };
                }
            }
            brackets.pass(grammar, lexeme);
            taken(lexeme);
        }
    }

    /// The error for a stop that is not the end of a sentence.
    pub fn error(&mut self, stop: &Stop<R::State>) -> Error {
        let at = stop.lexeme.span.start;
        match stop.outcome {
            Err(Refusal::TooDeep) => return Error::too_deep(self.input, at),
            Err(Refusal::TooLarge) => return Error::chart_too_large(self.input, at),
            _ => {}
        }
        let expectation = match self.expectation(stop) {
            Ok(expectation) => expectation,
            Err(error) => return error,
        };
        let said = (stop.recent.last()).and_then(|found| self.tokens.error_at(found.from));
        let unfinished = self.unfinished(stop);
        let Stop { lexeme, opener, .. } = *stop;
        Error::syntax(self.input, lexeme, expectation, opener, unfinished, said)
    }

    /// Exactly the tokens that can come next at the stop.
    fn expectation(&mut self, stop: &Stop<R::State>) -> Result<Expectation, Error> {
        let mut expectation = Expectation::new(self.goal.grammar);
        for token in self.goal.grammar.rules.input_tokens() {
            if let Some(label) = self.recognizer.probe(stop.state, token) {
                expectation.add(token, label);
            }
        }
        // A token that was refused for want of room might have fitted, so the set would not be exact.
        match self.recognizer.has_guessed() {
            true => Err(Error::chart_too_large(self.input, stop.lexeme.span.start)),
            false => Ok(expectation),
        }
    }

    /// The first token or skip near the error that is begun and not ended.
    fn unfinished(&mut self, stop: &Stop<R::State>) -> Option<Unfinished> {
        stop.recent.iter().find_map(|&Lexed { from, lexeme }| {
            let mut earlier = None;
            self.tokens.unfinished(from, lexeme, &mut |token| {
                if lexeme.is_at(stop.lexeme) {
                    return self.recognizer.probe(stop.state, token).is_some();
                }
                // That state is gone, and hardly ever wanted. An earlier error leaves it unknown.
                earlier
                    .get_or_insert_with(|| Self::patient(self.goal, self.input).up_to(from))
                    .as_mut()
                    .is_none_or(|(recognizer, state)| recognizer.probe(*state, token).is_some())
            })
        })
    }

    /// Reads the input again up to `end`, and gives the recognizer with its state there.
    fn up_to(mut self, end: Cursor) -> Option<(R, R::State)> {
        let mut state = self.recognizer.start();
        let mut at = self.start;
        while at < end {
            let lexeme = self.next(state, at);
            state = self.recognizer.take_for_good(state, lexeme.token).ok()?;
            at = lexeme.after;
        }
        Some((self.recognizer, state))
    }

    /// Reads an input that must be valid.
    pub fn read_all(&mut self) -> Result<Sentence<'input, R>, Error> {
        let mut leaves = Vec::new();
        let stop = self.run(|lexeme| leaves.push(lexeme.into()));
        let end = stop.outcome.map_err(|_| self.error(&stop))?;
        let input = self.input;
        Ok(Sentence { end, leaves, input })
    }

    /// Reads a sentence, and lets the recognizer `build` something of it.
    pub fn build<T>(mut self, build: fn(R, Sentence<'_, R>) -> Built<T>) -> Result<T, Error> {
        let sentence = self.read_all()?;
        match build(self.recognizer, sentence) {
            (_, Some(fault)) => Err(fault.not_before(self.input, self.goal.phrase_at.unwrap_or(0))),
            (built, None) => Ok(built),
        }
    }

    /// Whether the input surely has a tree that the grammar chooses. The error says why it has none.
    pub fn finds_one_tree(mut self) -> Result<bool, Refusal> {
        self.run(|_| {}).outcome?;
        Ok(!self.recognizer.may_be_ambiguous())
    }

    /// Reads up to `beyond` tokens past an error. There, contextual tokens do not compete.
    pub fn tokens(mut self, beyond: usize) -> Tokens {
        let mut lexemes = Vec::new();
        let stop = self.run(|lexeme| lexemes.push(lexeme));
        let mut last = stop.lexeme;
        lexemes.push(last);
        for _ in 0..beyond {
            if last.token == TokenId::END {
                break;
            }
            last = self.tokens.read(last.after, &mut |_| false);
            lexemes.push(last);
        }
        Tokens {
            lexemes,
            refusal: stop.outcome.err(),
        }
    }

    /// Why the generated code failed at the byte `at`.
    pub fn explain(mut self, at: usize) -> Error {
        let mut stop = self.run(|_| {});
        // Only a scanner or an extern lexer that answers differently this time leaves no error.
        if stop.outcome.is_ok() {
            stop.lexeme.span = Span::empty(at);
        }
        self.error(&stop)
    }

    /// The tokens that can follow the input.
    pub fn complete(mut self) -> Result<Vec<Expected>, Error> {
        let stop = self.run(|_| {});
        match stop.outcome {
            Ok(_) | Err(Refusal::Unexpected) if stop.lexeme.token == TokenId::END => {
                Ok(self.expectation(&stop)?.into_tokens())
            }
            _ => Err(self.error(&stop)),
        }
    }
}
