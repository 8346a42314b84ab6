//! Runs the automaton over tokens that are known to fit, with a scan at each fork.

use super::closure::Choice;
use super::scanner::{Halt, Scanner, Upcoming};
use crate::engines::derivation::{Derivation, Leaf, symbols_of};
use crate::engines::general::Earley;
use crate::engines::predictive::{Feed, Replay};
use crate::engines::recognizer::Recognizer;
use crate::error::Error;
use crate::tables::{Arm, ArmId, Goal, StateId, TokenId};
use alloc::vec::Vec;

/// One scan of a parse, for the command to show.
#[derive(Clone, Copy)]
pub struct ScanRecord {
    /// The fork at which it started.
    pub state: StateId,
    /// The position of its first token.
    pub first: usize,
    pub end: ScanEnd,
}

#[derive(Clone, Copy)]
pub enum ScanEnd {
    Settled {
        /// How many it looked at.
        tokens: usize,
        /// How many forks it settled.
        choices: usize,
        /// What it chose at the first.
        option: usize,
    },
    /// No option fits the input.
    Dead,
    /// Earley's parser takes over.
    Undecided,
}

pub(super) struct Rest<'a>(pub &'a [TokenId]);

impl Upcoming for Rest<'_> {
    #[inline(always)]
    fn known(&self, ahead: usize) -> Option<TokenId> {
        self.0.get(ahead).copied()
    }

    fn lex_more(&mut self, _: &mut dyn FnMut(TokenId) -> bool) -> bool {
        false
    }
}

pub(super) struct Walk {
    goal: Goal,
    scanner: Scanner,
    tokens: Vec<TokenId>,
    /// How many tokens it has passed.
    read: usize,
    depth: usize,
    is_too_deep: bool,
    halt: Option<Halt>,
    scans: Option<Vec<ScanRecord>>,
}

impl Walk {
    /// One that needs no scan, since it has all choices, first to last.
    pub fn with_choices(goal: Goal, tokens: Vec<TokenId>, choices: &[Choice]) -> Self {
        let mut walk = Self::new(goal, tokens);
        walk.scanner.choices.extend(choices.iter().rev());
        walk
    }

    pub fn new(goal: Goal, tokens: Vec<TokenId>) -> Self {
        let mut scanner = Scanner::new(goal.grammar);
        scanner.be_patient();
        Self {
            goal,
            scanner,
            tokens,
            read: 0,
            depth: 1,
            is_too_deep: false,
            halt: None,
            scans: None,
        }
    }

    /// Goes on until the start rule ends, the tokens run out, or a scan halts.
    pub fn replay(&mut self) -> Replay {
        let mut replay = Replay::after_symbols(self.goal.grammar, 0);
        if let Some(entry) = self.goal.entry() {
            replay.run(entry, self);
        }
        replay
    }

    /// For the tokens of a sentence and its end. Where a scan halts, Earley's parser has the answer.
    pub fn derivation(mut self, leaves: Vec<Leaf>, input: &str) -> (Derivation, Option<Error>) {
        let goal = self.goal;
        let events = self.replay().events;
        if self.halt.is_none() && !self.is_too_deep {
            return (Derivation::new(goal.grammar, leaves, events), None);
        }
        let at = symbols_of(&leaves)
            .nth(self.read)
            .map_or(input.len(), |leaf| leaf.lexeme.span.start);
        let nothing = Derivation::new(goal.grammar, Vec::new(), Vec::new());
        if self.is_too_deep {
            return (nothing, Some(Error::too_deep(input, at)));
        }
        let mut earley = Earley::new(goal);
        let start = earley.start();
        let mut tokens = self.tokens.iter();
        match tokens.try_fold(start, |set, &token| earley.take_for_good(set, token)) {
            Ok(end) => earley.derivation(end, leaves, input),
            Err(_) => (nothing, Some(Error::chart_too_large(input, at))),
        }
    }
}

/// The scans that a parse of these tokens makes, up to the first that does not settle its fork.
pub(crate) fn scans_of(goal: Goal, tokens: Vec<TokenId>) -> Vec<ScanRecord> {
    let mut walk = Walk::new(goal, tokens);
    walk.scans = Some(Vec::new());
    walk.replay();
    walk.scans.unwrap_or_default()
}

impl Feed for Walk {
    fn token(&mut self) -> Option<TokenId> {
        self.tokens.get(self.read).copied()
    }

    fn shift(&mut self, _: Arm) -> Option<()> {
        self.read += 1;
        Some(())
    }

    fn open_call(&mut self, arm: Arm) -> Option<()> {
        self.depth += usize::from(arm.is_counted);
        self.is_too_deep = self
            .goal
            .grammar
            .depth_limit()
            .is_some_and(|limit| self.depth > limit);
        (!self.is_too_deep).then_some(())
    }

    fn close_call(&mut self, arm: Arm) {
        self.depth -= usize::from(arm.is_counted);
    }

    fn choose(&mut self, fork: StateId, calls: &[ArmId]) -> Option<usize> {
        if self.scanner.choices.is_empty() {
            let callers = self.goal.grammar.automaton.return_states(calls);
            let scanned = self
                .scanner
                .scan(fork, callers, &mut Rest(&self.tokens[self.read..]));
            self.halt = scanned.err();
            if let Some(scans) = &mut self.scans {
                let choices = &self.scanner.choices;
                let end = match scanned {
                    Ok(tokens) => ScanEnd::Settled {
                        tokens,
                        choices: choices.len(),
                        option: (*choices.last()?).into(),
                    },
                    Err(Halt::Dead) => ScanEnd::Dead,
                    Err(Halt::Crowded | Halt::Undecided) => ScanEnd::Undecided,
                };
                scans.push(ScanRecord {
                    state: fork,
                    first: self.read,
                    end,
                });
            }
        }
        self.scanner.choices.pop().map(usize::from)
    }
}
