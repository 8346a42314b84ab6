//! Runs one call of a generated function by the tables, once the stack's budget is spent.
//!
//! The tokens still come from the generated lexer, so the caller finds the parser as the function
//! would have left it. The reductions are collected first, and evaluated afterwards.

use super::Parser;
use crate::engines::derivation::{Derivation, Leaf};
use crate::engines::evaluation::Evaluation;
use crate::engines::events::EventList;
use crate::engines::replay::{Choice, Listener, Pause, Reduce, Replay};
use crate::lexer::Lexeme;
use crate::source::BufferedToken;
use crate::span::Span;
use crate::tables::{Arm, ArmId, Grammar, StateId, Take, TokenId};
use alloc::vec::Vec;

/// The arguments of a generated function.
#[derive(Clone, Copy)]
pub struct HeapCall<'a> {
    pub grammar: &'static Grammar,
    /// The function's first state.
    pub entry: u32,
    /// How many more counted calls may be opened.
    pub room: u32,
    /// The contextual tokens that can follow the call.
    pub follow: u128,
    /// The spans of the symbols that the caller has read already.
    pub handed: &'a [Span],
    /// Where the token in front of the phrase ends.
    pub before: usize,
}

/// Gives the option to take at a fork, inside these open calls.
type Choose<'a, 'input, X> =
    &'a mut dyn FnMut(&mut Parser<'input, X>, StateId, &[ArmId]) -> Option<Choice>;

/// Moves past the next token, and gives its end. The number says which contextual tokens may follow.
type Shift<'a, 'input, X> = &'a mut dyn FnMut(&mut Parser<'input, X>, u128) -> Option<usize>;

/// What a call on the heap has read, and which contextual tokens can follow its open calls.
struct Collected {
    grammar: &'static Grammar,
    leaves: Vec<Leaf>,
    list: EventList,
    /// The contextual tokens that can follow the innermost call.
    follow: u128,
    /// The contextual tokens that can follow each of the calls around that one.
    outer_follows: Vec<u128>,
}

impl Collected {
    /// The ordinal counts the leaves, so that the actions find the values of an `extern` lexer's tokens.
    fn add_leaf(&mut self, id: TokenId, span: Span) {
        let ordinal = self.leaves.len() as u32 + 1;
        let token = BufferedToken { id, ordinal, span };
        self.leaves.push(Lexeme::from(token).into());
        self.list.token(token);
    }

    /// The contextual tokens that can come after the arm's symbol.
    fn context_after(&self, arm: Arm) -> u128 {
        self.grammar.automaton.context(arm.next, self.follow)
    }
}

impl Listener for Collected {
    fn reduce(&mut self, reduction: Reduce) {
        self.list.reduce(reduction);
    }

    fn enter(&mut self, arm: Arm) {
        // What can follow a tail call is what can follow its caller.
        if arm.take == Take::Call {
            self.outer_follows.push(self.follow);
            self.follow = self.context_after(arm);
        }
    }

    fn leave_call(&mut self, arm: Arm) {
        if arm.take == Take::Call {
            self.follow = self.outer_follows.pop().unwrap_or_default();
        }
    }
}

/// The replay of a call on the heap. Its methods are not generic, so that they are compiled once for all grammars.
struct HeapReplay(Replay<Collected>);

impl HeapReplay {
    fn new(call: HeapCall<'_>) -> Self {
        let mut collected = Collected {
            grammar: call.grammar,
            leaves: Vec::new(),
            list: EventList::default(),
            follow: call.follow,
            outer_follows: Vec::new(),
        };
        for &span in call.handed {
            collected.add_leaf(TokenId::INVALID, span);
        }
        let room = call.room.saturating_sub(1) as usize;
        Self(Replay::new(
            call.grammar,
            Some(StateId(call.entry)),
            room,
            collected,
        ))
    }

    /// Finishes the arm at which the replay has paused, if any, and runs up to the next pause.
    fn resume(&mut self, paused_at: Option<Arm>, token: TokenId) -> Pause {
        if let Some(arm) = paused_at {
            self.0.finish(arm);
        }
        self.0.run(token)
    }
}

impl<'input, X> Parser<'input, X> {
    /// Reads what the call would read. `token` says what a `look` stands for.
    ///
    /// After a syntax error the result holds the reductions up to there, whose actions descent would have run.
    pub fn read_on_heap(
        &mut self,
        call: HeapCall<'_>,
        token: fn(char) -> u32,
        shift: Shift<'_, 'input, X>,
        choose: Choose<'_, 'input, X>,
    ) -> Evaluation<'input> {
        let mut replay = HeapReplay::new(call);
        let mut read = || {
            // The call itself counts too.
            self.enter(call.room)?;
            let mut paused_at = None;
            loop {
                let id = TokenId(token(self.look));
                paused_at = Some(match replay.resume(paused_at, id) {
                    Pause::Token(arm) => {
                        let start = self.at;
                        let end = shift(self, replay.0.listener.context_after(arm))?;
                        replay.0.listener.add_leaf(id, Span { start, end });
                        arm
                    }
                    Pause::Fork(fork) => {
                        let choice = choose(self, fork, &replay.0.calls)?;
                        call.grammar.automaton.option(fork, choice)
                    }
                    Pause::Ended => return Some(()),
                    Pause::Refused => return None,
                    Pause::TooDeep => {
                        self.note_too_deep();
                        return None;
                    }
                });
            }
        };
        let is_whole = read().is_some();
        let Collected { leaves, list, .. } = replay.0.listener;
        let read = Derivation {
            grammar: call.grammar,
            leaves,
            events: list.events,
        };
        let mut evaluation =
            Evaluation::of(read, self.input).of_call(call.handed.len(), call.before, is_whole);
        evaluation.counted_runs = self.counted_runs;
        evaluation
    }

    /// The call's value, unless it has failed. An action's failure lies before any other.
    pub fn leave_heap<T>(&mut self, evaluation: Evaluation<'input>, value: Option<T>) -> Option<T> {
        self.counted_runs = evaluation.counted_runs;
        match evaluation.outcome(value) {
            Ok(value) => Some(value),
            Err(failure) => {
                self.failure = failure.or(self.failure.take());
                None
            }
        }
    }
}
