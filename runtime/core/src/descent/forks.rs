//! What the generated functions of a grammar with forks add: the open calls, and the scan ahead.

use super::Parser;
use super::buffer::ExternSource;
use super::characters::Rounds;
use crate::engines::machine::{FirstRun, Halt, Scans, choices_by_earley};
use crate::engines::replay::Choice;
use crate::engines::start::Start;
use crate::error::Error;
use crate::lexer::{AnyStream, Cursor, TokenStream};
use crate::limits::TOKENS_PER_BATCH;
use crate::source::Source;
use crate::tables::{ArmId, Goal, StateId};
use alloc::vec::Vec;

/// An open call that has more to do than to reduce. Each lies in the frame of the function that makes it.
#[derive(Clone, Copy)]
pub struct Caller<'a> {
    /// The state that the call returns to.
    pub after: u32,
    pub outer: Callers<'a>,
}

/// The open calls, as a list from the innermost outwards.
pub type Callers<'a> = Option<&'a Caller<'a>>;

fn return_states(callers: Callers<'_>) -> impl Iterator<Item = StateId> + Clone {
    core::iter::successors(callers, |caller| caller.outer).map(|caller| StateId(caller.after))
}

/// Settles the forks of one parse.
struct Forks {
    goal: Goal,
    scans: Scans,
    /// How many forks the scans have settled.
    settled: usize,
}

impl Forks {
    /// Leaves the choices from `fork` on with the scans. The error is `None` for a syntax error.
    ///
    /// This is not generic, so that the scan is compiled with this crate and not with each grammar.
    #[inline(never)]
    fn settle(
        &mut self,
        fork: StateId,
        on_heap: &[ArmId],
        callers: Callers<'_>,
        tokens: &mut AnyStream<'_>,
        input: &str,
    ) -> Result<(), Option<Error>> {
        let inner = self.goal.grammar.automaton.return_states(on_heap);
        let callers = inner.chain(return_states(callers));
        loop {
            // The last two ways settle all forks that are left, so each is taken once at most.
            let all = match self.scans.scan(fork, callers.clone(), tokens) {
                Ok(_) => {
                    self.settled += self.scans.choices.len();
                    return Ok(());
                }
                Err(Halt::Dead) => return Err(None),
                Err(Halt::Crowded) => FirstRun::find(self.goal, input).map(|run| run.choices),
                Err(Halt::Undecided) => Some(choices_by_earley(self.goal, input)?),
            };
            match all {
                Some(all) => {
                    // Those choices start at the parse's first fork, and the parser has passed some.
                    (self.scans.choices).extend(all.iter().skip(self.settled).rev());
                    return Ok(());
                }
                None => self.scans.be_patient(),
            }
        }
    }
}

/// What a parser that scans ahead or has a filter has in place of a lexer.
/// `T` is the type of an `extern` lexer's tokens.
pub struct Ahead<S, T = ()> {
    /// The value of the parser's next token.
    pub next: Option<T>,
    /// The stream, which stands after the parser's next token.
    stream: TokenStream<S>,
    forks: Forks,
}

impl<S, T> Ahead<S, T> {
    pub fn new<K>(start: &Start<K>, source: S) -> Self {
        let goal = start.engine.goal;
        Self {
            next: None,
            stream: TokenStream::new(Cursor::at(0), Vec::with_capacity(TOKENS_PER_BATCH), source),
            forks: Forks {
                goal,
                scans: Scans::new(goal.grammar),
                settled: 0,
            },
        }
    }
}

impl<T> Parser<'_, Ahead<ExternSource<'_, T>, T>> {
    /// Moves to the next token of an `extern` lexer, and takes its value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_extern(&mut self, looks: &[char], context: u128) {
        self.next_buffered(looks, context);
        self.tokens.next = self.tokens.stream.source.values.pop_front().flatten();
    }
}

impl<S: Source, T> Parser<'_, Ahead<S, T>> {
    /// Moves to the next token. `looks` says what stands for each.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_buffered(&mut self, looks: &[char], context: u128) {
        let token = (self.tokens.stream.take(context)).expect("a lexer never runs dry");
        self.look = looks[token.id.index()];
        self.at = token.span.start;
        self.end = token.span.end;
    }

    /// Moves past all tokens that have a round, and adds them to any tree.
    #[inline]
    pub fn pass_buffered<const BUILDS_TREE: bool>(&mut self, rounds: &Rounds, looks: &[char]) {
        loop {
            let stream = &mut self.tokens.stream;
            stream.step_back();
            let rest = stream.ahead();
            let mut len = 0;
            for token in rest.iter().take_while(|token| rounds.has(token.id.index())) {
                len += 1;
                if BUILDS_TREE {
                    rounds.build(token.id.index(), token.span, &mut self.nodes);
                }
            }
            let Some(last) = rest[..len].last() else {
                return stream.advance(1);
            };
            self.last = last.span.end;
            stream.advance(len);
            // The run may go on in the next batch.
            self.next_buffered(looks, 0);
        }
    }

    /// The option to take at the fork `state`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose(&mut self, state: u32, callers: Callers<'_>) -> Option<Choice> {
        self.choose_on_heap(StateId(state), &[], callers)
    }

    /// The option to take at a fork, for a call that runs on the heap and has opened `calls` there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose_on_heap(
        &mut self,
        fork: StateId,
        calls: &[ArmId],
        callers: Callers<'_>,
    ) -> Option<Choice> {
        let known = self.tokens.forks.scans.choices.pop();
        known.or_else(|| self.scan(fork, calls, callers))
    }

    #[inline(never)]
    fn scan(&mut self, fork: StateId, calls: &[ArmId], callers: Callers<'_>) -> Option<Choice> {
        let Ahead { stream, forks, .. } = &mut self.tokens;
        // The scan starts with the token that the parser is looking at.
        stream.step_back();
        if let Err(failure) = forks.settle(fork, calls, callers, stream, self.input) {
            self.failure = failure;
        }
        stream.advance(1);
        forks.scans.choices.pop()
    }
}
