//! Compares repairs by how far the parse gets after each.

use super::edits::Repair;
use super::{Recovery, Stall};
use crate::engines::derivation::Leaf;
use crate::engines::recognizer::Recognizer;
use crate::lexer::Cursor;
use crate::limits::{MAX_RACE_TOKENS, MAX_RIVALS};
use crate::util::KeyMap;
use alloc::vec::Vec;

/// How many bytes past the error runs are first compared. Each next checkpoint lies twice as far.
const FIRST_CHECKPOINT: usize = 16;

/// The repairs that have been tried for one error.
pub(super) struct Race<R: Recognizer> {
    error_at: Cursor,
    /// How many leaves no repair can touch. The others, and the states after them, are put back after each run.
    settled: usize,
    leaves: Vec<Leaf>,
    states: Vec<R::State>,
    /// The states that runs had at the checkpoints. A run that meets an earlier one has the same future, and loses.
    passed: KeyMap,
    leader: Option<Entrant>,
    runs_left: usize,
}

/// A repair, and how far the parse got after it.
#[derive(Clone, Copy)]
struct Entrant {
    repair: Repair,
    reach: Cursor,
    /// Whether a line of `layout` has ended between the error and there.
    ends_line: bool,
}

impl<R: Recognizer> Race<R> {
    pub fn new(recovery: &Recovery<'_, R>) -> Self {
        // A deletion joins a skipped leaf in front of it.
        let settled = (recovery.leaves.len() - recovery.window()).saturating_sub(1);
        Self {
            error_at: recovery.cursor(),
            settled,
            leaves: recovery.leaves[settled..].to_vec(),
            states: recovery.states[settled + 1..].to_vec(),
            passed: KeyMap::default(),
            leader: None,
            runs_left: MAX_RIVALS,
        }
    }

    /// Whether more repairs may enter.
    pub fn is_open(&self) -> bool {
        self.runs_left > 0
    }

    /// The first of the repairs that got furthest.
    pub fn leader(&self) -> Option<Repair> {
        self.leader.map(|run| run.repair)
    }

    /// Whether the leader gets to the end of a line, in a grammar with `layout`.
    pub fn has_ended_line(&self) -> bool {
        self.leader.is_some_and(|run| run.ends_line)
    }

    /// Tries a repair. If all the rest of the input fits, the repair stays, and the result says how many leaves it left as
    /// they were.
    pub fn enter(&mut self, recovery: &mut Recovery<'_, R>, repair: Repair) -> Option<usize> {
        self.runs_left -= 1;
        let unchanged = recovery.apply(&repair);
        if unchanged.is_some() && self.run(recovery, repair) {
            return unchanged;
        }
        recovery.changes.clear();
        recovery.go_back_to(self.settled);
        recovery.leaves.extend_from_slice(&self.leaves);
        recovery.states.extend_from_slice(&self.states);
        None
    }

    /// Reads on after a repair, and says whether that gets to the end of the input.
    fn run(&mut self, recovery: &mut Recovery<'_, R>, repair: Repair) -> bool {
        let mut distance = FIRST_CHECKPOINT;
        loop {
            match recovery.read_on(Cursor::at(self.error_at.offset.saturating_add(distance))) {
                Some(Stall { outcome: Ok(_), .. }) => return true,
                Some(_) => break,
                // A repair that holds for so long is good enough, and rivals would cost as much each.
                None if recovery.leaves.len() > self.settled + MAX_RACE_TOKENS => {
                    self.runs_left = 0;
                    break;
                }
                None => {}
            }
            let at = recovery.cursor();
            while self.error_at.offset.saturating_add(distance) <= at.offset {
                distance = distance.saturating_mul(2);
            }
            let fingerprint = recovery.reader.recognizer.fingerprint(recovery.state());
            if !self.passed.insert(at.key(fingerprint)) {
                return false;
            }
        }
        let reach = recovery.cursor().place(recovery.grammar);
        if self.leader.is_none_or(|leader| leader.reach < reach) {
            let lexemes = recovery.leaves.iter().rev().map(|leaf| leaf.lexeme);
            let mut since = lexemes.take_while(|it| it.span.start >= self.error_at.offset);
            let ends_line = !recovery.grammar.layout.is_empty()
                && since.any(|it| it.line_event(recovery.grammar).is_some());
            self.leader = Some(Entrant {
                repair,
                reach,
                ends_line,
            });
        }
        false
    }
}
