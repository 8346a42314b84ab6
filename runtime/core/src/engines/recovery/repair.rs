//! Local repair: the fewest insertions, deletions and replacements that let the parse go on.

use super::Recovery;
use super::edits::Repair;
use super::race::Race;
use crate::engines::recognizer::Recognizer;
use crate::error::Edit;
use crate::lexer::{Cursor, InputStream, Lexeme};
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
    /// How many tokens before the error the trial stands.
    back: u32,
    /// The token that the trial has just read, if any.
    previous: Option<TokenId>,
}

impl<S> Trial<S> {
    /// The least penalty that the trial will have with one edit more.
    fn penalty_so_far(&self) -> u32 {
        self.repair.penalty + self.back * PENALTY_PER_TOKEN_BACK
    }
}

/// A trial in short, as an edit to another. Most are never looked at, and so are never written out.
#[derive(Clone, Copy)]
struct Candidate<S> {
    /// The position of the trial that the candidate adds an edit to.
    base: usize,
    state: S,
    edit: Edit,
    penalty: u32,
}

/// A trial that has been given further edits.
struct Base<S> {
    trial: Trial<S>,
    /// Where the trial goes on if its next token is deleted.
    after_next: Cursor,
}

/// Trials that wait to be confirmed.
struct Edited<S> {
    bases: Vec<Base<S>>,
    candidates: Vec<Candidate<S>>,
    /// Each candidate's penalty, and in the lower half of the word its position.
    queue: BinaryHeap<Reverse<u64>>,
}

impl<S> Default for Edited<S> {
    fn default() -> Self {
        Self {
            bases: Vec::new(),
            candidates: Vec::with_capacity(128),
            queue: BinaryHeap::with_capacity(128),
        }
    }
}

impl<S: Copy> Edited<S> {
    fn push(&mut self, candidate: Candidate<S>) {
        let rank = u64::from(candidate.penalty) << 32 | self.candidates.len() as u64;
        self.queue.push(Reverse(rank));
        self.candidates.push(candidate);
    }

    /// Takes out the trial with the least penalty, unless that is above `most`.
    fn next_up_to(&mut self, most: u32, tokens: &mut InputStream<'_>) -> Option<Trial<S>> {
        let candidate = self.candidates[self.queue.peek()?.0 as u32 as usize];
        if candidate.penalty > most {
            return None;
        }
        self.queue.pop();
        let Base { trial, after_next } = self.bases[candidate.base];
        let mut repair = trial.repair;
        repair.add(trial.at, candidate.edit);
        repair.penalty = candidate.penalty;
        let Edit { deletes, inserts } = candidate.edit;
        let at = if deletes { after_next } else { trial.at };
        Some(Trial {
            state: candidate.state,
            at: inserts.map_or(at, |token| tokens.after_inserting(at, token)),
            repair,
            back: 0,
            previous: None,
        })
    }
}

/// What all trials for one error share.
struct RepairSearch {
    error_at: Cursor,
    is_at_end: bool,
    /// The places and states that trials have had.
    seen: KeyMap,
    steps: usize,
}

/// What it adds to a repair's penalty to make this token up. A lost punctuation mark is the likeliest slip, and a made-up name
/// or value misleads most.
fn penalty_of_inserting(grammar: &Grammar, token: TokenId) -> u32 {
    let token = grammar.rules.token(token);
    match token.literal {
        _ if token.role == Role::Value => 100,
        _ if token.bracket.closes() => 1,
        Some(text) if !grammar.text(text).starts_with(char::is_alphanumeric) => 2,
        Some(_) => 4,
        None => 6,
    }
}

/// What it adds to delete a token, unless that is a doubled literal, which costs nothing.
const PENALTY_OF_DELETING: u32 = 3;

/// What it adds to delete the token in whose place another is made up.
const PENALTY_OF_REPLACING: u32 = 4;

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
            error_at: self.cursor().place(self.grammar),
            is_at_end: found.ends_input(self.grammar),
            seen: KeyMap::default(),
            steps: 0,
        };
        let unedited = |back: usize| Trial {
            state: self.states[len - back],
            at: self.cursor_before(len - back),
            repair: Repair::default(),
            back: back as u32,
            previous: self.leaves[..len - back].last().map(|it| it.lexeme.token),
        };
        let mut frontier: Vec<_> = (0..=self.window()).map(unedited).collect();
        for trial in &frontier {
            self.is_new(trial, &mut search);
        }
        let mut race = Race::new(self);
        // Each round adds one edit to the trials that the last round left stuck.
        for _ in 0..MAX_EDITS {
            let mut bases = core::mem::take(&mut frontier).into_iter().peekable();
            let mut edited = Edited::default();
            while race.is_open() {
                // A base gets its edits only once no known trial can be cheaper than those.
                let least_of_rest = bases.peek().map_or(u32::MAX, Trial::penalty_so_far);
                if let Some(trial) = edited.next_up_to(least_of_rest, &mut self.reader.tokens) {
                    if self.confirm(trial, &mut search, &mut frontier).is_some()
                        && let Some(unchanged) = race.enter(self, trial.repair)
                    {
                        return Some(unchanged);
                    }
                } else if let Some(base) = bases.next() {
                    if search.steps < MAX_REPAIR_STEPS {
                        self.edit(base, &mut search, &mut edited);
                    }
                } else {
                    break;
                }
            }
            // More edits never beat fewer that get past the error.
            if race.leader().is_some() {
                break;
            }
        }
        self.reader.recognizer.release(mark);
        if !race.has_ended_line()
            && let Some(unchanged) = self.close_brackets(found)
        {
            return Some(unchanged);
        }
        self.apply(&race.leader()?)
    }

    /// Notes the trial, and says whether no other has had its place and state.
    fn is_new(&self, trial: &Trial<R::State>, search: &mut RepairSearch) -> bool {
        let fingerprint = self.reader.recognizer.fingerprint(trial.state);
        search.seen.insert(trial.at.key(fingerprint))
    }

    /// Adds each trial that has one edit more.
    fn edit(
        &mut self,
        trial: Trial<R::State>,
        search: &mut RepairSearch,
        edited: &mut Edited<R::State>,
    ) {
        let grammar = self.grammar;
        let next = self.reader.next(trial.state, trial.at);
        let is_doubled =
            trial.previous == Some(next.token) && grammar.rules.token(next.token).literal.is_some();
        let after_next = self.reader.tokens.after_deleting(trial.at, next);
        let base = edited.bases.len();
        edited.bases.push(Base { trial, after_next });
        let mut add = |state, deletes: bool, inserts: Option<TokenId>, penalty: u32| {
            if !(deletes && next.ends_input(grammar)) {
                edited.push(Candidate {
                    base,
                    state,
                    edit: Edit { deletes, inserts },
                    penalty: trial.penalty_so_far() + penalty,
                });
            }
        };
        let of_deleting = if is_doubled { 0 } else { PENALTY_OF_DELETING };
        add(trial.state, true, None, of_deleting);
        for token in grammar.rules.real_tokens() {
            search.steps += 1;
            if let Ok(state) = self.reader.recognizer.take(trial.state, token) {
                let penalty = penalty_of_inserting(grammar, token);
                add(state, false, Some(token), penalty);
                add(state, true, Some(token), penalty + PENALTY_OF_REPLACING);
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
            let is_done = match after {
                Ok(_) => next.token.is_end(),
                Err(_) => next.ends_input(self.grammar) && !search.is_at_end && confirmed > 0,
            };
            if is_done {
                break;
            }
            frontier.push(trial);
            // Tokens before the error fitted anyway, and so confirm nothing.
            confirmed += usize::from(trial.at.place(self.grammar) >= search.error_at);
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
