//! Local repair: the fewest insertions, deletions and replacements that let the parse go on.

use super::Recovery;
use crate::engines::recognizer::Recognizer;
use crate::error::Change;
use crate::lexer::{Cursor, Lexeme};
use crate::limits::{CONFIRMING_TOKENS, MAX_EDITS, MAX_RACE_TOKENS, MAX_REPAIR_STEPS, MAX_RIVALS};
use crate::tables::{Grammar, Role, TokenId};
use crate::util::{KeyMap, sorted};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
struct Edit {
    at: Cursor,
    deletes: bool,
    inserts: Option<TokenId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Repair {
    edits: [Option<Edit>; MAX_EDITS],
    /// Decides between repairs that get equally far.
    penalty: u32,
}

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
    pub(super) fn find_repair(&mut self, found: Lexeme) -> Option<Repair> {
        let mark = self.reader.recognizer.mark();
        let len = self.leaves.len();
        let mut search = RepairSearch {
            error_at: self.cursor(),
            is_at_end: found.token == TokenId::END,
            seen: KeyMap::default(),
            steps: 0,
        };
        let window = self.window();
        let unedited = |back: usize| Trial {
            state: self.states[len - back],
            at: self.cursor_before(len - back),
            repair: Repair::default(),
            back: back as u32,
            previous: self.leaves[..len - back]
                .last()
                .map(|leaf| leaf.lexeme.token),
        };
        let mut frontier: Vec<_> = (0..=window).map(unedited).collect();
        frontier
            .iter()
            .for_each(|trial| _ = self.is_new(trial, &mut search));
        let mut rivals = Vec::new();
        for edits in 0..MAX_EDITS {
            let mut edited = Vec::new();
            for trial in core::mem::take(&mut frontier) {
                if search.steps < MAX_REPAIR_STEPS {
                    self.edit(trial, edits, &mut search, &mut edited);
                }
            }
            let edited = sorted(&edited, |trial| trial.repair.penalty);
            rivals.extend(
                edited
                    .into_iter()
                    .filter_map(|trial| self.confirm(trial, &mut search, &mut frontier)),
            );
            if !rivals.is_empty() {
                break;
            }
        }
        rivals.truncate(MAX_RIVALS);
        let repair = self.race(rivals);
        self.reader.recognizer.release(mark);
        repair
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
        edited: &mut Vec<Trial<R::State>>,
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
            repair.penalty += penalty(grammar, edit, is_doubled);
            repair.penalty += trial.back * PENALTY_PER_TOKEN_BACK;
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

    /// The repair that gets furthest. All read on side by side, until one is left.
    fn race(&mut self, mut rivals: Vec<Trial<R::State>>) -> Option<Repair> {
        let mut running = Vec::new();
        for _ in 0..MAX_RACE_TOKENS {
            let Some(last) = rivals
                .iter()
                .map(|trial| trial.at)
                .min()
                .filter(|_| rivals.len() > 1)
            else {
                break;
            };
            for &(mut trial) in &rivals {
                if trial.at == last {
                    let next = self.reader.next(trial.state, trial.at);
                    let Ok(state) = self.reader.recognizer.take(trial.state, next.token) else {
                        continue;
                    };
                    if next.token == TokenId::END {
                        return Some(trial.repair);
                    }
                    trial.state = state;
                    trial.at = next.after;
                }
                let place = |trial: &Trial<R::State>| {
                    (trial.at, self.reader.recognizer.fingerprint(trial.state))
                };
                if !running.iter().any(|other| place(other) == place(&trial)) {
                    running.push(trial);
                }
            }
            if running.is_empty() {
                break;
            }
            core::mem::swap(&mut rivals, &mut running);
            running.clear();
        }
        rivals.first().map(|trial| trial.repair)
    }

    /// Says how many leaves stayed as they were.
    pub(super) fn apply(&mut self, repair: &Repair) -> Option<usize> {
        let first = repair.edits[0]?.at;
        while self.cursor() > first {
            self.go_back_to(self.leaves.len() - 1);
        }
        let kept = self.leaves.len();
        for edit in repair.edits.into_iter().flatten() {
            let mut next = self.next();
            while self.cursor() < edit.at {
                self.take(next.into())?;
                next = self.next();
            }
            self.changes.push(Change {
                next,
                deletes: edit.deletes,
                inserts: edit.inserts,
            });
            if edit.deletes {
                let at = self.cursor();
                let after = self.reader.lexer.after_deleting(at, next);
                self.skip(Lexeme { after, ..next });
            }
            edit.inserts.map_or(Some(()), |token| self.insert(token))?;
        }
        Some(kept)
    }
}
