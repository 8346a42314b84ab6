//! Runs one call of a generated function by the tables, once the stack's budget is spent.
//!
//! The tokens still come from the generated lexer, so the caller finds the parser as the function
//! would have left it. The reductions are collected first, and evaluated afterwards.

use super::Parser;
use crate::engines::derivation::Leaf;
use crate::engines::evaluation::Evaluation;
use crate::engines::predictive::{Feed, Replay};
use crate::lexer::{Cursor, Lexeme};
use crate::span::Span;
use crate::tables::{Arm, ArmId, Grammar, StateId, Take, TokenId};
use alloc::vec::Vec;

/// The arguments of a generated function.
#[derive(Clone, Copy)]
pub struct HeapCall<'a> {
    pub grammar: &'static Grammar,
    /// The function's first state.
    pub entry: u32,
    pub room: u32,
    /// The contextual tokens that can follow the call.
    pub follow: u128,
    /// The symbols that the caller has read already.
    pub handed: &'a [Span],
    /// Where the token in front of the phrase ends.
    pub before: usize,
}

/// The generated lexer, whatever the type of its parser.
trait GeneratedLexer {
    fn token(&self) -> TokenId;
    fn shift(&mut self, context: u128) -> Option<Span>;
    fn choose(&mut self, fork: StateId, calls: &[ArmId]) -> Option<u16>;
    fn note_too_deep(&mut self);
}

struct Generated<'a, 'input, X> {
    parser: &'a mut Parser<'input, X>,
    token: fn(char) -> u32,
    shift: Shift<'a, 'input, X>,
    choose: Choose<'a, 'input, X>,
}

/// The option to take at a fork, inside these open calls.
type Choose<'a, 'input, X> =
    &'a mut dyn FnMut(&mut Parser<'input, X>, StateId, &[ArmId]) -> Option<u16>;

/// Moves past the next token, and gives its end. The number says which contextual tokens may follow.
type Shift<'a, 'input, X> = &'a mut dyn FnMut(&mut Parser<'input, X>, u128) -> Option<usize>;

impl<X> GeneratedLexer for Generated<'_, '_, X> {
    fn token(&self) -> TokenId {
        TokenId((self.token)(self.parser.look))
    }

    fn shift(&mut self, context: u128) -> Option<Span> {
        let start = self.parser.at;
        (self.shift)(self.parser, context).map(|end| Span { start, end })
    }

    fn choose(&mut self, fork: StateId, calls: &[ArmId]) -> Option<u16> {
        (self.choose)(self.parser, fork, calls)
    }

    fn note_too_deep(&mut self) {
        self.parser.note_too_deep();
    }
}

struct HeapFeed<'a> {
    grammar: &'static Grammar,
    lexer: &'a mut dyn GeneratedLexer,
    leaves: Vec<Leaf>,
    room: u32,
    follow: u128,
    /// That of each caller.
    outer_follows: Vec<u128>,
}

impl HeapFeed<'_> {
    /// The cursor counts leaves, as the list of an `extern` lexer's tokens does.
    fn add_leaf(&mut self, token: TokenId, span: Span) {
        let after = Cursor::at(self.leaves.len() + 1);
        self.leaves.push(Lexeme { token, span, after }.into());
    }

    fn enter(&mut self) -> Option<()> {
        if self.room == 0 {
            self.lexer.note_too_deep();
        }
        self.room = self.room.checked_sub(1)?;
        Some(())
    }

    fn context_after(&self, arm: Arm) -> u128 {
        self.grammar.automaton.context(arm.next, self.follow)
    }
}

impl Feed for HeapFeed<'_> {
    fn token(&mut self) -> Option<TokenId> {
        Some(self.lexer.token())
    }

    fn shift(&mut self, arm: Arm) -> Option<()> {
        let token = self.lexer.token();
        let span = self.lexer.shift(self.context_after(arm))?;
        self.add_leaf(token, span);
        Some(())
    }

    fn choose(&mut self, fork: StateId, calls: &[ArmId]) -> Option<usize> {
        self.lexer.choose(fork, calls).map(usize::from)
    }

    fn open_call(&mut self, arm: Arm) -> Option<()> {
        if arm.is_counted {
            self.enter()?;
        }
        if arm.take == Take::Call {
            self.outer_follows.push(self.follow);
            self.follow = self.context_after(arm);
        }
        Some(())
    }

    fn close_call(&mut self, arm: Arm) {
        self.room += u32::from(arm.is_counted);
        if arm.take == Take::Call {
            self.follow = self.outer_follows.pop().unwrap_or_default();
        }
    }
}

/// After a syntax error it holds the reductions up to there, whose actions descent would have run.
fn read<'input>(
    call: HeapCall<'_>,
    input: &'input str,
    lexer: &mut dyn GeneratedLexer,
) -> Evaluation<'input> {
    let mut feed = HeapFeed {
        grammar: call.grammar,
        lexer,
        leaves: Vec::new(),
        room: call.room,
        follow: call.follow,
        outer_follows: Vec::new(),
    };
    for &span in call.handed {
        feed.add_leaf(TokenId::INVALID, span);
    }
    let mut replay = Replay::after_symbols(call.grammar, call.handed.len());
    let ended = feed
        .enter()
        .and_then(|()| replay.run(StateId(call.entry), &mut feed));
    Evaluation::new(call.grammar, input, feed.leaves, replay.events).of_call(
        call.handed.len(),
        call.before,
        ended.is_some(),
    )
}

impl<'input, X> Parser<'input, X> {
    /// Reads what the call would read. `token` says what a `look` stands for.
    pub fn read_on_heap(
        &mut self,
        call: HeapCall<'_>,
        token: fn(char) -> u32,
        shift: Shift<'_, 'input, X>,
        choose: Choose<'_, 'input, X>,
    ) -> Evaluation<'input> {
        let input = self.input;
        let mut evaluation = read(
            call,
            input,
            &mut Generated {
                parser: self,
                token,
                shift,
                choose,
            },
        );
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
