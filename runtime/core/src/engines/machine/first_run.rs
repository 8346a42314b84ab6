//! The cheap way to the order's tree, for an input whose readings are too many to follow side by side.
//!
//! It takes the first option that the next token allows, and goes back only where that fails. A run that reaches the end
//! of the input so has the first tree. A run that fails, or takes too long, proves nothing.

use super::scan::{Halt, Scans};
use super::sentence::derivation_with;
use crate::engines::derivation::Derivation;
use crate::engines::replay::Choice;
use crate::error::Error;
use crate::lexer::{Cursor, InputStream, Lexeme, TokenStream};
use crate::limits::FIRST_RUN_STEPS_PER_TOKEN;
use crate::tables::{Automaton, Fork, Goal, Ranking, StateId, Take, TokenId};
use alloc::{vec, vec::Vec};

/// A parser between two arms.
#[derive(Clone, Copy)]
struct Position {
    /// Where the parser stands. `None` is a function's end.
    state: Option<StateId>,
    /// The innermost open call, among the frames.
    frame: Option<u32>,
}

/// An open call. Frames are never dropped, so that a guess can come back to its stack.
#[derive(Clone, Copy)]
struct Frame {
    after: StateId,
    below: Option<u32>,
}

/// A fork at which the run has taken an option with no scan.
struct Guess {
    at: Position,
    cursor: Cursor,
    next_option: Choice,
    /// How many choices came before the fork.
    choices: usize,
}

/// A depth-first search for the first tree.
struct Search {
    automaton: &'static Automaton,
    tokens: TokenStream<()>,
    scans: Scans,
    /// For each state, whether a scan from there has had too many readings.
    is_crowded: Vec<bool>,
    frames: Vec<Frame>,
    guesses: Vec<Guess>,
    choices: Vec<Choice>,
    steps_left: usize,
}

/// Why a run does not go on from where it is.
enum Stop {
    Dead,
    GivenUp,
}

/// A valid input, with the choices of its first tree.
pub(crate) struct FirstRun {
    goal: Goal,
    /// The input's tokens, and its end.
    pub lexemes: Vec<Lexeme>,
    /// The option taken at each fork, first to last.
    pub choices: Vec<Choice>,
}

impl FirstRun {
    /// Searches for the input's first tree. `None` proves nothing about the input.
    pub fn find(goal: Goal, input: &str) -> Option<Self> {
        let grammar = goal.grammar;
        // The run needs all tokens beforehand, and knows only the order.
        if goal.phrase_at.is_some()
            || !grammar.dfa.contextual.is_empty()
            || grammar.rules.productions.iter().any(|it| it.is_preferred)
        {
            return None;
        }
        let mut stream = InputStream::whole(grammar, input);
        let mut lexemes = vec![stream.read(stream.cursor(), &mut |_| false)];
        while let Some(last) = lexemes.last().filter(|last| last.token > TokenId::INVALID) {
            lexemes.push(stream.read(last.after, &mut |_| false));
        }
        lexemes.last().filter(|last| last.token == TokenId::END)?;
        let search = Search {
            automaton: &grammar.automaton,
            tokens: TokenStream::of(lexemes.iter().map(|&lexeme| lexeme.into()).collect()),
            scans: Scans::new(grammar),
            is_crowded: vec![false; grammar.automaton.states.len()],
            frames: Vec::new(),
            guesses: Vec::new(),
            choices: Vec::new(),
            steps_left: lexemes.len().saturating_mul(FIRST_RUN_STEPS_PER_TOKEN),
        };
        let choices = search.run(goal.entry())?;
        Some(Self {
            goal,
            lexemes,
            choices,
        })
    }

    pub fn derivation(mut self, input: &str) -> Result<Derivation, Error> {
        self.lexemes.pop();
        let leaves = self.lexemes.into_iter().map(Into::into).collect();
        let (derivation, fault) = derivation_with::<true>(self.goal, leaves, input, &self.choices);
        fault.map_or(Ok(derivation), Err)
    }
}

impl Search {
    fn run(mut self, state: Option<StateId>) -> Option<Vec<Choice>> {
        let mut at = Position { state, frame: None };
        loop {
            match self.go_on(at) {
                Ok(()) => return Some(self.choices),
                Err(Stop::Dead) => at = self.go_back()?,
                Err(Stop::GivenUp) => return None,
            }
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stop::GivenUp)?;
        Ok(())
    }

    /// Runs the automaton to the end of the input, with the first option of each fork that no scan settles.
    fn go_on(&mut self, mut at: Position) -> Result<(), Stop> {
        let automaton = self.automaton;
        loop {
            self.spend(1)?;
            let token = self.tokens.peek(0).ok_or(Stop::Dead)?.id;
            let Some(state) = at.state else {
                let Some(frame) = at.frame.map(|frame| self.frames[frame as usize]) else {
                    return (token == TokenId::END).then_some(()).ok_or(Stop::Dead);
                };
                (at.state, at.frame) = (Some(frame.after), frame.below);
                continue;
            };
            let facts = automaton.scan_states.get(state.index());
            if !automaton.is_viable(facts, token) {
                return Err(Stop::Dead);
            } else if facts.ranking != Ranking::ByOrder {
                return Err(Stop::GivenUp);
            } else if let Some(fork) = facts.fork {
                let option = self.choose(at, state, fork)?;
                at = self.take(at, fork, option);
                continue;
            }
            let arm = automaton.arm(automaton.choose(state, token).ok_or(Stop::Dead)?);
            at.state = arm.next;
            match arm.take {
                Take::Nothing => {}
                Take::Token => self.tokens.advance(1),
                Take::Call | Take::TailCall => {
                    if let Some(after) = arm.next {
                        let below = at.frame.replace(self.frames.len() as u32);
                        self.frames.push(Frame { after, below });
                    }
                    at.state = Some(arm.callee);
                }
                Take::Fail => return Err(Stop::Dead),
            }
        }
    }

    /// The option to take at a fork. Scans settle each fork for as long as they are cheap there, and else it is a guess.
    fn choose(&mut self, at: Position, state: StateId, fork: Fork) -> Result<Choice, Stop> {
        if self.scans.choices.is_empty() && !self.is_crowded[state.index()] {
            let frame = |frame: Option<u32>| Some(self.frames[frame? as usize]);
            let callers = core::iter::successors(frame(at.frame), |inner| frame(inner.below));
            let tokens = &mut self.tokens;
            match self.scans.scan(state, callers.map(|it| it.after), tokens) {
                Ok(read) => self.spend(read)?,
                Err(Halt::Dead) => return Err(Stop::Dead),
                // Only in an ordered fork is the first option that fits the right one.
                Err(Halt::Crowded) if fork.is_ordered => self.is_crowded[state.index()] = true,
                Err(_) => return Err(Stop::GivenUp),
            }
        }
        if let Some(option) = self.scans.choices.pop() {
            return Ok(option);
        }
        self.guesses.push(Guess {
            at,
            cursor: self.tokens.cursor(),
            next_option: 1,
            choices: self.choices.len(),
        });
        Ok(0)
    }

    fn take(&mut self, at: Position, fork: Fork, option: Choice) -> Position {
        self.choices.push(option);
        let options = self.automaton.arms.slice(fork.arms);
        Position {
            state: options.get(option.into()).next,
            ..at
        }
    }

    /// Takes the next option of the last guess that has one.
    fn go_back(&mut self) -> Option<Position> {
        // Those choices belong to the way that has just failed.
        self.scans.choices.clear();
        loop {
            let guess = self.guesses.pop()?;
            let fork = self.automaton.fork(guess.at.state?)?;
            if u32::from(guess.next_option) < fork.arms.len {
                self.choices.truncate(guess.choices);
                self.tokens.restore(guess.cursor);
                let at = self.take(guess.at, fork, guess.next_option);
                self.guesses.push(Guess {
                    next_option: guess.next_option + 1,
                    ..guess
                });
                return Some(at);
            }
        }
    }
}
