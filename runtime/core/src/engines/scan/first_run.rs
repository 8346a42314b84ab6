//! The cheap way to the order's tree, for an input whose readings are too many to follow side by side.
//!
//! It takes the first option that the next token allows, and goes back only where that fails. A run that reaches the end
//! of the input so has the first tree. A run that fails, or takes too long, proves nothing.

use super::closure::Choice;
use super::scanner::{Halt, Scanner};
use super::walk::{Rest, Walk};
use crate::engines::derivation::{Derivation, Leaf};
use crate::engines::reader::Reader;
use crate::engines::recognizer::{Recognizer, Refusal};
use crate::error::Error;
use crate::limits::FIRST_RUN_STEPS_PER_TOKEN;
use crate::tables::{Fork, Goal, Grammar, Ranking, StateId, Take, Text, TokenId};
use alloc::{vec, vec::Vec};

/// A parser between two arms.
#[derive(Clone, Copy)]
struct Position {
    /// `None` is a function's end.
    state: Option<StateId>,
    /// The innermost open call, among the frames.
    frame: Option<u32>,
    /// How many tokens lie behind it.
    read: usize,
}

#[derive(Clone, Copy)]
struct Frame {
    after: StateId,
    below: Option<u32>,
}

/// A fork at which the run has taken an option with no scan.
struct Guess {
    at: Position,
    next_option: Choice,
    /// How many choices came before it.
    choices: usize,
}

struct Run<'a> {
    grammar: &'static Grammar,
    tokens: &'a [TokenId],
    scanner: Scanner,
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

/// The choices of the first tree, first to last. The last token is the end of the input.
fn choices_of(goal: Goal, tokens: &[TokenId]) -> Option<Vec<Choice>> {
    let grammar = goal.grammar;
    let mut run = Run {
        grammar,
        tokens,
        scanner: Scanner::new(grammar),
        is_crowded: vec![false; grammar.automaton.states.len()],
        frames: Vec::new(),
        guesses: Vec::new(),
        choices: Vec::new(),
        steps_left: tokens.len().saturating_mul(FIRST_RUN_STEPS_PER_TOKEN),
    };
    let mut at = Position {
        state: goal.entry(),
        frame: None,
        read: 0,
    };
    loop {
        match run.go_on(at) {
            Ok(()) => return Some(run.choices),
            Err(Stop::Dead) => at = run.go_back()?,
            Err(Stop::GivenUp) => return None,
        }
    }
}

impl Run<'_> {
    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stop::GivenUp)?;
        Ok(())
    }

    fn go_on(&mut self, mut at: Position) -> Result<(), Stop> {
        let automaton = &self.grammar.automaton;
        loop {
            self.spend(1)?;
            let token = self.tokens[at.read];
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
                Take::Token => at.read += 1,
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

    /// Scans settle each fork for as long as they are cheap there.
    fn choose(&mut self, at: Position, state: StateId, fork: Fork) -> Result<Choice, Stop> {
        if self.scanner.choices.is_empty() && !self.is_crowded[state.index()] {
            let frame = |frame: Option<u32>| Some(self.frames[frame? as usize]);
            let callers = core::iter::successors(frame(at.frame), |inner| frame(inner.below));
            let tokens = &mut Rest(&self.tokens[at.read..]);
            match self.scanner.scan(state, callers.map(|it| it.after), tokens) {
                Ok(read) => self.spend(read)?,
                Err(Halt::Dead) => return Err(Stop::Dead),
                Err(Halt::Crowded) if fork.is_ordered => self.is_crowded[state.index()] = true,
                Err(_) => return Err(Stop::GivenUp),
            }
        }
        if let Some(option) = self.scanner.choices.pop() {
            return Ok(option);
        }
        self.guesses.push(Guess {
            at,
            next_option: 1,
            choices: self.choices.len(),
        });
        Ok(0)
    }

    fn take(&mut self, at: Position, fork: Fork, option: Choice) -> Position {
        self.choices.push(option);
        let options = self.grammar.automaton.arms.slice(fork.arms);
        Position {
            state: options.get(option.into()).next,
            ..at
        }
    }

    /// Takes the next option of the last guess that has one.
    fn go_back(&mut self) -> Option<Position> {
        self.scanner.choices.clear();
        loop {
            let guess = self.guesses.pop()?;
            let fork = self.grammar.automaton.fork(guess.at.state?)?;
            if u32::from(guess.next_option) < fork.arms.len {
                self.choices.truncate(guess.choices);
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

/// The run as a [`Recognizer`]. It only collects the tokens, and judges them at the end of the input. Whatever it cannot
/// tell is too large for it.
pub(crate) struct FirstRun {
    goal: Goal,
    /// The run needs all tokens beforehand, and knows only the order.
    applies: bool,
    has_guessed: bool,
    tokens: Vec<TokenId>,
    /// First to last, once it has taken the end.
    choices: Vec<Choice>,
}

impl Recognizer for FirstRun {
    type State = ();
    type Mark = ();

    fn new(goal: Goal) -> Self {
        let grammar = goal.grammar;
        let mut productions = grammar.rules.productions.iter();
        Self {
            goal,
            applies: goal.phrase_at.is_none()
                && grammar.dfa.contextual.is_empty()
                && !productions.any(|production| production.is_preferred),
            has_guessed: false,
            tokens: Vec::new(),
            choices: Vec::new(),
        }
    }

    fn grammar(&self) -> &'static Grammar {
        self.goal.grammar
    }

    fn start(&mut self) {}

    fn take(&mut self, (): (), token: TokenId) -> Result<(), Refusal> {
        if !self.applies || token == TokenId::INVALID {
            return Err(Refusal::TooLarge);
        }
        self.tokens.push(token);
        if token == TokenId::END {
            self.choices = choices_of(self.goal, &self.tokens).ok_or(Refusal::TooLarge)?;
        }
        Ok(())
    }

    fn probe(&mut self, (): (), _: TokenId) -> Option<Option<Text>> {
        self.has_guessed = true;
        None
    }

    fn has_guessed(&self) -> bool {
        self.has_guessed
    }

    fn may_be_ambiguous(&self) -> bool {
        false
    }

    fn mark(&self) {}

    fn release(&mut self, (): ()) {}

    fn fingerprint(&self, (): ()) -> u64 {
        0
    }

    fn distance(&mut self, (): ()) -> u32 {
        u32::MAX
    }

    fn open_phrases(&mut self, _: &[Leaf], _: &[()]) -> Vec<usize> {
        Vec::new()
    }

    fn derivation(self, (): (), leaves: Vec<Leaf>, input: &str) -> (Derivation, Option<Error>) {
        Walk::with_choices(self.goal, self.tokens, &self.choices).derivation(leaves, input)
    }
}

/// The choices of the whole parse, first to last, if the run finds them.
pub(crate) fn choices_by_first_run(goal: Goal, input: &str) -> Option<Vec<Choice>> {
    let mut reader = Reader::<FirstRun>::new(goal, input);
    reader.run(|_| {}).outcome.ok()?;
    Some(reader.recognizer.choices)
}
