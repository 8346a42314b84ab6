//! The cheap way to the order's tree, for an input whose readings are too many to follow side by side.
//!
//! It takes the first option that the next token allows, and goes back only where that fails. A run that reaches the end
//! of the input so has the first tree. A run that fails, or takes too long, proves nothing.

use super::scan::{Halt, Scans};
use super::sentence::derivation_with;
use super::spot::{Binding, Spot};
use crate::engines::derivation::Derivation;
use crate::engines::reader::Tokens;
use crate::engines::recognizer::Taken;
use crate::engines::replay::Choice;
use crate::error::Error;
use crate::lexer::{Cursor, InputStream, Lexeme, TokenStream};
use crate::limits::FIRST_RUN_STEPS_PER_TOKEN;
use crate::tables::{ArmId, Automaton, Fork, Goal, Ranking, StateId, Take, TokenId};
use alloc::{vec, vec::Vec};

/// A parser between two arms.
#[derive(Clone, Copy)]
struct Position {
    /// Where the parser stands. `None` is a function's end.
    spot: Option<Spot>,
    /// The innermost call, among the frames.
    frame: Option<u32>,
}

/// A call that has not returned. Frames are never dropped, so that a guess can come back to its stack.
#[derive(Clone, Copy)]
struct Frame {
    after: Spot,
    below: Option<u32>,
    /// The outermost of this call and those below it that is [open](super::sharing).
    open: Option<u32>,
}

/// A way that the run has passed over with no scan, to come back to.
struct Guess {
    at: Position,
    way: Way,
    cursor: Cursor,
    /// How many choices came before the fork.
    choices: usize,
}

/// How to go on from a fork that no scan settles.
#[derive(Clone, Copy)]
enum Way {
    Option(Choice),
    /// The order first chooses among the sharers of a call that is still open, and only then at the fork.
    Sharer {
        call: u32,
        binding: Binding,
    },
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
    lexemes: Vec<Lexeme>,
    /// The option taken at each fork, first to last.
    pub choices: Vec<Choice>,
}

impl FirstRun {
    /// Searches for the input's first tree. `None` proves nothing about the input.
    pub fn find(goal: Goal, input: &str) -> Option<Self> {
        let grammar = goal.grammar;
        // The run needs all tokens beforehand, and knows only the order.
        if goal.phrase_at.is_some() || grammar.rules.productions.iter().any(|it| it.is_preferred) {
            return None;
        }
        let mut stream = InputStream::whole(grammar, input);
        // Every contextual token competes. A run that takes the winners shows that each of those had the right to.
        let mut lexemes = vec![stream.read(stream.cursor(), &mut |_| true)];
        while let Some(last) = lexemes.last().filter(|last| last.token > TokenId::INVALID) {
            lexemes.push(stream.read(last.after, &mut |_| true));
        }
        lexemes.last().filter(|last| last.token.is_end())?;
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
        let end = self.end();
        self.lexemes.pop();
        let leaves = self.lexemes.into_iter().map(Into::into).collect();
        let tokens = Taken { leaves, end, input };
        let (derivation, fault) = derivation_with::<true>(self.goal, tokens, &self.choices);
        fault.map_or(Ok(derivation), Err)
    }

    pub fn tokens(self) -> Tokens {
        Tokens {
            end: Ok(self.end()),
            lexemes: self.lexemes,
        }
    }

    fn end(&self) -> TokenId {
        self.lexemes.last().map_or(TokenId::END, |last| last.token)
    }
}

impl Search {
    fn run(mut self, entry: Option<StateId>) -> Option<Vec<Choice>> {
        let spot = entry.map(Spot::unbound);
        let mut outcome = self.go_on(Position { spot, frame: None });
        loop {
            match outcome {
                Ok(()) => return Some(self.choices),
                Err(Stop::Dead) => outcome = self.next_guess().and_then(|at| self.go_on(at)),
                Err(Stop::GivenUp) => return None,
            }
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stop::GivenUp)?;
        Ok(())
    }

    /// Runs the automaton to the end of the input, with the first way on from each fork that no scan settles.
    fn go_on(&mut self, mut at: Position) -> Result<(), Stop> {
        let automaton = self.automaton;
        loop {
            self.spend(1)?;
            let token = self.tokens.peek(0).ok_or(Stop::Dead)?.id;
            let Some(Spot { state, .. }) = at.spot else {
                let Some(frame) = self.frame(at.frame) else {
                    return (token.is_end()).then_some(()).ok_or(Stop::Dead);
                };
                (at.spot, at.frame) = (Some(frame.after), frame.below);
                continue;
            };
            let facts = automaton.scan_states.get(state.index());
            if !automaton.is_viable(facts, token) {
                return Err(Stop::Dead);
            } else if facts.ranking != Ranking::ByOrder {
                return Err(Stop::GivenUp);
            } else if let Some(fork) = facts.fork {
                at = match self.scanned_option(at, state, fork)? {
                    Some(option) => self.take(at, Way::Option(option))?,
                    None => self.guess(at, fork)?,
                };
                continue;
            }
            let id = automaton.choose(state, token).ok_or(Stop::Dead)?;
            let arm = automaton.arm(id);
            at = self.past(at, id)?;
            match arm.take {
                Take::Nothing => {}
                Take::Token => self.tokens.advance(1),
                Take::Call | Take::TailCall => {
                    if let Some(after) = at.spot {
                        at.frame = self.push(at.frame, after);
                    }
                    at.spot = Some(Spot::unbound(arm.callee));
                }
                Take::Fail => return Err(Stop::Dead),
            }
        }
    }

    fn frame(&self, frame: Option<u32>) -> Option<Frame> {
        Some(self.frames[frame? as usize])
    }

    fn push(&mut self, below: Option<u32>, after: Spot) -> Option<u32> {
        let own = Some(self.frames.len() as u32);
        let open = self.frame(below).and_then(|below| below.open);
        let open = open.or(own.filter(|_| after.is_open(self.automaton)));
        self.frames.push(Frame { after, below, open });
        own
    }

    /// The position after one of its state's arms.
    fn past(&self, at: Position, arm: ArmId) -> Result<Position, Stop> {
        let binding = at.spot.and_then(|it| it.binding.past(self.automaton, arm));
        let binding = binding.ok_or(Stop::Dead)?;
        let spot = (self.automaton.arm(arm).next).map(|state| Spot { state, binding });
        Ok(Position { spot, ..at })
    }

    /// The option that a scan finds for a fork. Scans settle each fork for as long as they are cheap there.
    fn scanned_option(
        &mut self,
        at: Position,
        state: StateId,
        fork: Fork,
    ) -> Result<Option<Choice>, Stop> {
        if self.scans.choices.is_empty() && !self.is_crowded[state.index()] {
            let frame = |frame: Option<u32>| Some(self.frames[frame? as usize]);
            let callers = core::iter::successors(frame(at.frame), |inner| frame(inner.below));
            let tokens = &mut self.tokens;
            match self
                .scans
                .scan(state, callers.map(|it| it.after.state), tokens)
            {
                Ok(read) => self.spend(read)?,
                Err(Halt::Dead) => return Err(Stop::Dead),
                // Only in an ordered fork is the first option that fits the right one.
                Err(Halt::Crowded) if fork.is_ordered => self.is_crowded[state.index()] = true,
                Err(_) => return Err(Stop::GivenUp),
            }
        }
        Ok(self.scans.choices.pop())
    }

    /// Notes each way on from a fork, and takes the first.
    fn guess(&mut self, at: Position, fork: Fork) -> Result<Position, Stop> {
        let ways = match self.frame(at.frame).and_then(|frame| frame.open) {
            None => Vec::from_iter((0..fork.arms.len as Choice).map(Way::Option)),
            Some(call) => {
                let after = self.frames[call as usize].after.state;
                let sharing = self.automaton.scan_states.get(after.index()).sharing;
                let sharers = sharing
                    .filter(|it| it.is_ordered)
                    .ok_or(Stop::GivenUp)?
                    .sharers;
                let bindings = sharers.iter().map(Binding::to);
                Vec::from_iter(bindings.map(|binding| Way::Sharer { call, binding }))
            }
        };
        let (cursor, choices) = (self.tokens.cursor(), self.choices.len());
        let guess = |way| Guess {
            at,
            way,
            cursor,
            choices,
        };
        self.guesses.extend(ways.into_iter().rev().map(guess));
        self.next_guess()
    }

    /// Goes back to the last guess, and takes its way.
    fn next_guess(&mut self) -> Result<Position, Stop> {
        let guess = self.guesses.pop().ok_or(Stop::GivenUp)?;
        // Those choices belong to the way that has just failed.
        self.scans.choices.clear();
        self.choices.truncate(guess.choices);
        self.tokens.restore(guess.cursor);
        self.take(guess.at, guess.way)
    }

    fn take(&mut self, at: Position, way: Way) -> Result<Position, Stop> {
        match way {
            Way::Option(option) => {
                let fork = at.spot.and_then(|it| self.automaton.fork(it.state));
                self.choices.push(option);
                self.past(
                    at,
                    ArmId(fork.ok_or(Stop::Dead)?.arms.first + u32::from(option)),
                )
            }
            Way::Sharer { call, binding } => {
                let inner = core::iter::successors(at.frame, |&it| self.frames[it as usize].below);
                let inner = Vec::from_iter(inner.take_while(|&it| it != call));
                self.spend(inner.len())?;
                let Frame { after, below, .. } = self.frames[call as usize];
                let mut frame = self.push(below, Spot { binding, ..after });
                for inner in inner.into_iter().rev() {
                    frame = self.push(frame, self.frames[inner as usize].after);
                }
                Ok(Position { frame, ..at })
            }
        }
    }
}
