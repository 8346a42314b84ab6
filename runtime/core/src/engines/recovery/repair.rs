//! Local repair: the fewest insertions, deletions and replacements that let the parse go on.

use super::Recovery;
use super::edits::{Edit, Repair};
use super::race::Race;
use crate::engines::recognizer::Recognizer;
use crate::lexer::{Cursor, Lexeme};
use crate::limits::{CONFIRMING_TOKENS, MAX_EDITS, MAX_REPAIR_STEPS};
use crate::tables::{Grammar, Role, TokenId};
use crate::util::KeyMap;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

/// A parse after some edits.
#[derive(Clone, Copy)]
struct Trial<S> {
    state: S,
    at: Cursor,
    repair: Repair,
    /// How many tokens before the error it stands.
    back: u32,
    /// The token before it, if it has just read that.
    previous: Option<TokenId>,
}

impl<S> Trial<S> {
    /// The least that it will have with one edit more.
    fn penalty_so_far(&self) -> u32 {
        self.repair.penalty + self.back * PENALTY_PER_TOKEN_BACK
    }
}

/// Trials that wait to be confirmed.
struct Edited<S> {
    trials: Vec<Trial<S>>,
    /// Each one's penalty, and below that its position.
    queue: BinaryHeap<Reverse<u64>>,
}

impl<S> Default for Edited<S> {
    fn default() -> Self {
        Self {
            trials: Vec::with_capacity(64),
            queue: BinaryHeap::with_capacity(64),
        }
    }
}

impl<S: Copy> Edited<S> {
    fn push(&mut self, trial: Trial<S>) {
        let rank = u64::from(trial.repair.penalty) << 32 | self.trials.len() as u64;
        self.queue.push(Reverse(rank));
        self.trials.push(trial);
    }

    /// The one with the least penalty, unless that is above `most`.
    fn next_up_to(&mut self, most: u32) -> Option<Trial<S>> {
        let trial = self.trials[self.queue.peek()?.0 as u32 as usize];
        (trial.repair.penalty <= most).then(|| {
            self.queue.pop();
            trial
        })
    }
}

/// What is asked of every trial of one error.
struct RepairSearch {
    error_at: Cursor,
    is_at_end: bool,
    seen: KeyMap,
    steps: usize,
}

/// A lost punctuation mark and a doubled token are the likeliest slips. A made-up name or value misleads most.
fn penalty(grammar: &Grammar, edit: Edit, is_doubled: bool) -> u32 {
    let inserted = edit
        .inserts
        .map(|token| grammar.rules.token(token))
        .map(|token| match token.literal {
            _ if token.role == Role::Value => 100,
            _ if token.bracket.closes() => 1,
            Some(text) if !grammar.text(text).starts_with(char::is_alphanumeric) => 2,
            Some(_) => 4,
            None => 6,
        });
    match inserted {
        Some(own) => own + 4 * u32::from(edit.deletes),
        None => 3 * u32::from(!is_doubled),
    }
}

/// What each token between an edit and the error adds to the penalty.
const PENALTY_PER_TOKEN_BACK: u32 = 5;

impl<R: Recognizer> Recovery<'_, R> {
    /// Makes the best repair, if there is one, and says how many leaves stayed as they were.
    ///
    /// The likeliest are tried first, and the search ends with one after which all the rest fits.
    pub(super) fn repair(&mut self, found: Lexeme) -> Option<usize> {
        let mark = self.reader.recognizer.mark();
        let len = self.leaves.len();
        let mut search = RepairSearch {
            error_at: self.cursor(),
            is_at_end: found.token == TokenId::END,
            seen: KeyMap::default(),
            steps: 0,
        };
        let unedited = |back: usize| Trial {
            state: self.states[len - back],
            at: self.cursor_before(len - back),
            repair: Repair::default(),
            back: back as u32,
            previous: self.leaves[..len - back]
                .last()
                .map(|leaf| leaf.lexeme.token),
        };
        let mut frontier: Vec<_> = (0..=self.window()).map(unedited).collect();
        frontier
            .iter()
            .for_each(|trial| _ = self.is_new(trial, &mut search));
        let mut race = Race::new(self);
        for edits in 0..MAX_EDITS {
            let mut bases = core::mem::take(&mut frontier).into_iter().peekable();
            let mut edited = Edited::default();
            while race.is_open() {
                let least_of_rest = bases.peek().map_or(u32::MAX, Trial::penalty_so_far);
                if let Some(trial) = edited.next_up_to(least_of_rest) {
                    if self.confirm(trial, &mut search, &mut frontier).is_some()
                        && let Some(kept) = race.enter(self, trial.repair)
                    {
                        return Some(kept);
                    }
                } else if let Some(base) = bases.next() {
                    if search.steps < MAX_REPAIR_STEPS {
                        self.edit(base, edits, &mut search, &mut edited);
                    }
                } else {
                    break;
                }
            }
            if race.leader().is_some() {
                break;
            }
        }
        self.reader.recognizer.release(mark);
        self.apply(&race.leader()?)
    }

    fn is_new(&self, trial: &Trial<R::State>, search: &mut RepairSearch) -> bool {
        search.seen.insert(KeyMap::key(
            self.reader.recognizer.fingerprint(trial.state),
            trial.at.offset as u32,
        ))
    }

    /// Adds each trial that has one edit more.
    fn edit(
        &mut self,
        trial: Trial<R::State>,
        edits: usize,
        search: &mut RepairSearch,
        edited: &mut Edited<R::State>,
    ) {
        let grammar = self.reader.recognizer.grammar();
        let next = self.reader.next(trial.state, trial.at);
        let is_doubled =
            trial.previous == Some(next.token) && grammar.rules.token(next.token).literal.is_some();
        let lexer = &mut self.reader.lexer;
        let after_next = lexer.after_deleting(trial.at, next);
        let mut add = |state, deletes: bool, inserts: Option<TokenId>| {
            let at = if deletes { after_next } else { trial.at };
            let mut repair = trial.repair;
            let edit = Edit {
                at: trial.at,
                deletes,
                inserts,
            };
            repair.edits[edits] = Some(edit);
            repair.penalty = trial.penalty_so_far() + penalty(grammar, edit, is_doubled);
            if !(deletes && next.token == TokenId::END) {
                edited.push(Trial {
                    state,
                    at: inserts.map_or(at, |token| lexer.after_inserting(at, token)),
                    repair,
                    back: 0,
                    previous: None,
                });
            }
        };
        add(trial.state, true, None);
        for token in grammar.rules.real_tokens() {
            search.steps += 1;
            if let Ok(state) = self.reader.recognizer.take(trial.state, token) {
                add(state, false, Some(token));
                add(state, true, Some(token));
            }
        }
        // A token may be long, and each trial reads it again.
        search.steps += (next.span.end - next.span.start) / 16;
    }

    /// Reads on, and gives the trial if it gets past the error. If not, each place that it reached joins the frontier.
    fn confirm(
        &mut self,
        mut trial: Trial<R::State>,
        search: &mut RepairSearch,
        frontier: &mut Vec<Trial<R::State>>,
    ) -> Option<Trial<R::State>> {
        let mut confirmed = 0;
        while confirmed < CONFIRMING_TOKENS {
            if search.steps > 2 * MAX_REPAIR_STEPS || !self.is_new(&trial, search) {
                return None;
            }
            let next = self.reader.next(trial.state, trial.at);
            let after = self.reader.recognizer.take(trial.state, next.token);
            search.steps += 1 + (next.span.end - next.span.start) / 16;
            // What is still open at the end of the input is another mistake, unless it is this one.
            if next.token == TokenId::END && (after.is_ok() || !search.is_at_end && confirmed > 0) {
                break;
            }
            frontier.push(trial);
            confirmed += usize::from(trial.at >= search.error_at);
            trial = Trial {
                state: after.ok()?,
                at: next.after,
                previous: Some(next.token),
                ..trial
            };
        }
        Some(trial)
    }
}
