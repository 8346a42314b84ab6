//! What a repair is made of, and how it is carried out.

use super::Recovery;
use crate::engines::recognizer::Recognizer;
use crate::error::Change;
use crate::lexer::{Cursor, Lexeme};
use crate::limits::MAX_EDITS;
use crate::tables::TokenId;

#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub at: Cursor,
    pub deletes: bool,
    pub inserts: Option<TokenId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Repair {
    pub edits: [Option<Edit>; MAX_EDITS],
    /// Decides between repairs that get equally far.
    pub penalty: u32,
}

impl Repair {
    pub fn add(&mut self, edit: Edit) {
        let free = self.edits.iter_mut().find(|slot| slot.is_none());
        *free.expect("the search stops at `MAX_EDITS`") = Some(edit);
    }
}

impl<R: Recognizer> Recovery<'_, R> {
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
                let after = self.reader.tokens.after_deleting(at, next);
                self.skip(Lexeme { after, ..next });
            }
            edit.inserts.map_or(Some(()), |token| self.insert(token))?;
        }
        Some(kept)
    }
}
