//! Feeds a recognizer the tokens of an input.

use super::recognizer::{Built, Recognizer, Refusal, Sentence, Taken};

use crate::Error;
use crate::lexer::{Cursor, InputStream, Lexeme, OpenBrackets, Opener, after_gap};
use crate::limits::REPAIR_WINDOW;
use crate::tables::{Goal, TokenId};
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
    /// The variant of the end that closes the sentence, or why the input is none.
    pub end: Result<TokenId, Refusal>,
}

impl Tokens {
    pub fn is_sentence(&self) -> bool {
        self.end.is_ok()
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
        self.tokens
            .read(at, &mut |token| self.recognizer.may_take(state, token))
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
                Ok(after) if !lexeme.token.is_end() => {
                    state = after;
                    at = lexeme.after;
                }
                mut outcome => {
                    // A phrase ends before the first token that cannot continue it.
                    if self.goal.phrase_at.is_some() && matches!(outcome, Err(Refusal::Unexpected))
                    {
                        let end = self.end_in_place_of(Lexed { from: at, lexeme });
                        outcome = self.recognizer.take_for_good(state, end);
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

    /// The variant of the end that has the token's gap before it.
    fn end_in_place_of(&mut self, Lexed { from, lexeme }: Lexed) -> TokenId {
        let gap = self.tokens.gap_before(from, lexeme);
        let mut ends = after_gap(self.goal.grammar, TokenId::END, gap);
        ends.next().unwrap_or(TokenId::END)
    }

    /// The variant of the end with which a run has closed its sentence.
    fn end_of(&mut self, stop: &Stop<R::State>) -> TokenId {
        (stop.recent.last()).map_or(TokenId::END, |&last| self.end_in_place_of(last))
    }

    /// Reads an input that must be valid.
    pub fn read_all(&mut self) -> Result<Sentence<'input, R>, Error> {
        let mut leaves = Vec::new();
        let stop = self.run(|lexeme| leaves.push(lexeme.into()));
        let end = stop.outcome.map_err(|_| self.error(&stop))?;
        let tokens = Taken {
            leaves,
            end: self.end_of(&stop),
            input: self.input,
        };
        Ok(Sentence { end, tokens })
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
            if last.token.is_end() {
                break;
            }
            last = self.tokens.read(last.after, &mut |_| false);
            lexemes.push(last);
        }
        Tokens {
            lexemes,
            end: stop.outcome.map(|_| self.end_of(&stop)),
        }
    }
}
