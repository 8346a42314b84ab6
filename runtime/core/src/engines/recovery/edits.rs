//! What a repair is made of, and how it is carried out.

use super::Recovery;
use crate::engines::derivation::Origin;
use crate::engines::recognizer::Recognizer;
use crate::error::{Change, Edit};
use crate::lexer::{Cursor, Lexeme};
use crate::limits::MAX_EDITS;

/// An edit, and the place in the stream where it is to be made.
#[derive(Clone, Copy)]
pub(super) struct PlacedEdit {
    pub at: Cursor,
    pub edit: Edit,
}

/// The edits for one error, from left to right.
#[derive(Clone, Copy, Default)]
pub(super) struct Repair {
    pub edits: [Option<PlacedEdit>; MAX_EDITS],
    /// How unlikely the edits are. It decides between repairs that get equally far.
    pub penalty: u32,
}

impl Repair {
    pub fn add(&mut self, at: Cursor, edit: Edit) {
        let free = self.edits.iter_mut().find(|slot| slot.is_none());
        *free.expect("the search stops at `MAX_EDITS`") = Some(PlacedEdit { at, edit });
    }
}

impl<R: Recognizer> Recovery<'_, R> {
    /// Goes back to the repair's first edit and makes all, and says how many leaves stayed as they were.
    pub(super) fn apply(&mut self, repair: &Repair) -> Option<usize> {
        let first = repair.edits[0]?.at;
        while self.cursor() > first {
            self.go_back_to(self.leaves.len() - 1);
        }
        let unchanged = self.leaves.len();
        for PlacedEdit { at, edit } in repair.edits.into_iter().flatten() {
            let mut next = self.next();
            while self.cursor() < at {
                self.take(next, Origin::Read)?;
                next = self.next();
            }
            self.changes.push(Change { next, edit });
            if edit.deletes {
                let after = self.reader.tokens.after_deleting(self.cursor(), next);
                self.skip(Lexeme { after, ..next });
            }
            edit.inserts.map_or(Some(()), |token| self.insert(token))?;
        }
        Some(unchanged)
    }
}
