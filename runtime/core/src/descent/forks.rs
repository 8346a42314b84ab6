//! What the generated functions of a grammar with forks add: the open calls, and the scan ahead.

use super::Parser;
use super::buffer::{BufferedToken, Source};
use super::characters::Rounds;
use crate::engines::scan::{Halt, Scanner, Upcoming, choices_by_earley, choices_by_first_run};
use crate::engines::start::Start;
use crate::error::Error;
use crate::limits::TOKENS_PER_BATCH;
use crate::tables::{ArmId, Goal, Grammar, StateId, TokenId};
use alloc::vec::Vec;

/// An open call that has more to do than to reduce. Each lies in the frame of the function that makes it.
#[derive(Clone, Copy)]
pub struct Caller<'a> {
    /// The state that it returns to.
    pub after: u32,
    pub outer: Callers<'a>,
}

pub type Callers<'a> = Option<&'a Caller<'a>>;

fn return_states(callers: Callers<'_>) -> impl Iterator<Item = StateId> + Clone {
    core::iter::successors(callers, |caller| caller.outer).map(|caller| StateId(caller.after))
}

/// The parser's next token, and those after it.
struct Window<'a> {
    grammar: &'static Grammar,
    tokens: &'a mut Vec<BufferedToken>,
    next: usize,
    fill: &'a mut dyn FnMut(&mut Vec<BufferedToken>, u128),
}

impl Upcoming for Window<'_> {
    #[inline(always)]
    fn known(&self, ahead: usize) -> Option<TokenId> {
        self.tokens
            .get(self.next + ahead)
            .map(|token| TokenId(token.id))
    }

    fn lex_more(&mut self, can_take: &mut dyn FnMut(TokenId) -> bool) -> bool {
        // Scans in a row may never let the parser reach the buffer's end, where it starts afresh.
        self.tokens.drain(..core::mem::take(&mut self.next));
        let contextual = self.grammar.dfa.contextual.iter().enumerate();
        let competing = contextual.filter(|(_, each)| can_take(each.token));
        (self.fill)(self.tokens, competing.map(|(bit, _)| 1 << bit).sum());
        true
    }
}

/// The scans of one parse.
struct Scans {
    goal: Goal,
    scanner: Scanner,
    /// How many forks they have settled.
    settled: usize,
}

impl Scans {
    /// Leaves the choices with the scanner. The error is `None` for a syntax error.
    #[inline]
    fn settle(
        &mut self,
        fork: StateId,
        callers: impl Iterator<Item = StateId> + Clone,
        window: &mut Window<'_>,
        input: &str,
    ) -> Result<(), Option<Error>> {
        loop {
            // The last two ways settle all forks that are left, so each is taken once at most.
            let all = match self.scanner.scan(fork, callers.clone(), window) {
                Ok(_) => {
                    self.settled += self.scanner.choices.len();
                    return Ok(());
                }
                Err(Halt::Dead) => return Err(None),
                Err(Halt::Crowded) => choices_by_first_run(self.goal, input),
                Err(Halt::Undecided) => Some(choices_by_earley(self.goal, input)?),
            };
            match all {
                Some(all) => {
                    (self.scanner.choices).extend(all.iter().skip(self.settled).rev());
                    return Ok(());
                }
                None => self.scanner.be_patient(),
            }
        }
    }

    /// Not generic, so that the scan is compiled with this crate and not with each grammar.
    #[inline(never)]
    fn settle_for(
        &mut self,
        fork: StateId,
        callers: Callers<'_>,
        window: &mut Window<'_>,
        input: &str,
    ) -> Result<(), Option<Error>> {
        self.settle(fork, return_states(callers), window, input)
    }

    #[cold]
    #[inline(never)]
    fn settle_on_heap(
        &mut self,
        fork: StateId,
        calls: &[ArmId],
        callers: Callers<'_>,
        window: &mut Window<'_>,
        input: &str,
    ) -> Result<(), Option<Error>> {
        let inner = self.goal.grammar.automaton.return_states(calls);
        self.settle(fork, inner.chain(return_states(callers)), window, input)
    }
}

/// What a parser that scans ahead has in place of a lexer.
pub struct Ahead<S: Source> {
    /// The next token's value.
    pub next: Option<S::Value>,
    source: S,
    tokens: Vec<BufferedToken>,
    /// The position of the token after the next one.
    after_next: usize,
    scans: Scans,
}

impl<S: Source> Ahead<S> {
    pub fn new<K>(start: &Start<K>, source: S) -> Self {
        let goal = start.engine.goal;
        Self {
            next: None,
            source,
            tokens: Vec::with_capacity(TOKENS_PER_BATCH),
            after_next: 0,
            scans: Scans {
                goal,
                scanner: Scanner::new(goal.grammar),
                settled: 0,
            },
        }
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self, context: u128) {
        self.tokens.clear();
        self.after_next = 0;
        self.source.fill(&mut self.tokens, context);
    }
}

impl<S: Source> Parser<'_, Ahead<S>> {
    /// Moves to the next token. `looks` says what stands for each.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_buffered(&mut self, looks: &[char], context: u128) {
        let ahead = &mut self.tokens;
        if ahead.after_next >= ahead.tokens.len() {
            ahead.refill(context);
        }
        let token = ahead.tokens[ahead.after_next];
        ahead.after_next += 1;
        ahead.next = ahead.source.value();
        self.look = looks[token.id as usize];
        self.at = token.span.start;
        self.end = token.span.end;
    }

    /// Moves past all tokens that have a round, and adds them to any tree.
    #[inline]
    pub fn pass_buffered<const BUILDS_TREE: bool>(&mut self, rounds: &Rounds, looks: &[char]) {
        loop {
            let ahead = &mut self.tokens;
            let rest = &ahead.tokens[ahead.after_next - 1..];
            let mut len = 0;
            for token in rest
                .iter()
                .take_while(|token| rounds.has(token.id as usize))
            {
                len += 1;
                if BUILDS_TREE {
                    rounds.build(token.id as usize, token.span, &mut self.nodes);
                }
            }
            let Some(last) = rest[..len].last() else {
                return;
            };
            self.last = last.span.end;
            ahead.after_next += len - 1;
            self.next_buffered(looks, 0);
        }
    }

    /// The option to take at the fork `state`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose(&mut self, state: u32, callers: Callers<'_>) -> Option<u16> {
        let known = self.tokens.scans.scanner.choices.pop();
        known.or_else(|| {
            self.scan(|scans, window, input| {
                scans.settle_for(StateId(state), callers, window, input)
            })
        })
    }

    /// The same for a call that runs on the heap, and has opened `calls` there.
    pub fn choose_on_heap(
        &mut self,
        fork: StateId,
        calls: &[ArmId],
        callers: Callers<'_>,
    ) -> Option<u16> {
        let known = self.tokens.scans.scanner.choices.pop();
        known.or_else(|| {
            self.scan(|scans, window, input| {
                scans.settle_on_heap(fork, calls, callers, window, input)
            })
        })
    }

    #[inline(never)]
    fn scan(
        &mut self,
        settle: impl FnOnce(&mut Scans, &mut Window<'_>, &str) -> Result<(), Option<Error>>,
    ) -> Option<u16> {
        let ahead = &mut self.tokens;
        let mut window = Window {
            grammar: ahead.scans.goal.grammar,
            tokens: &mut ahead.tokens,
            next: ahead.after_next - 1,
            fill: &mut |tokens, context| ahead.source.fill(tokens, context),
        };
        let settled = settle(&mut ahead.scans, &mut window, self.input);
        ahead.after_next = window.next + 1;
        if let Err(failure) = settled {
            self.failure = failure;
        }
        ahead.scans.scanner.choices.pop()
    }
}
