//! The lexer's deterministic automaton.

use super::alphabet::ClassId;
use crate::base::util::{Id, IndexVec, equivalence_classes, ids};
use crate::model::grammar::{KindId, ScannerId, Switch, TokenId};

ids! {
    DfaState;
}

impl DfaState {
    pub const DEAD: Self = Self(0);
    /// Where the first automaton starts, which is that of the mode `main`.
    pub const START: Self = Self(1);
}

/// What has been matched in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Accept {
    /// The token, or `None` for skipped text.
    pub token: Option<TokenId>,
    pub kind: KindId,
    pub scanner: Option<ScannerId>,
    pub switch: Switch,
    /// Whether the text is the start of the next match, by `#[more]`.
    pub is_more: bool,
    /// Whether the line breaks in the text do not count, by `#[joins_lines]`.
    pub joins_lines: bool,
    /// Whether the text may be one of the mode's keywords, which then wins.
    pub has_keywords: bool,
    /// The token's position among the grammar's cuts, if only its first part is lexed.
    pub cut: Option<u16>,
}

impl Accept {
    /// Whether the match needs nothing more: no `with` function, no change of mode, no joining and no cutting.
    pub fn is_plain(self) -> bool {
        self.scanner.is_none() && self.switch.stays() && !self.is_more && self.cut.is_none()
    }
}

#[derive(Clone, Default)]
pub struct Dfa {
    pub accepts: IndexVec<DfaState, Option<Accept>>,
    /// For each state, the next one by class.
    pub rows: IndexVec<DfaState, Vec<DfaState>>,
}

impl Dfa {
    #[inline(always)]
    pub fn step(&self, state: DfaState, class: ClassId) -> DfaState {
        self.rows[state].as_slice()[class.index()]
    }

    /// For each state, those that it leads to, each once, and without the dead one.
    pub fn edges(&self) -> IndexVec<DfaState, Vec<DfaState>> {
        // A row has the same target many times, and this finds the repeats with no set for each row.
        let mut last_source = self.rows.map(|_| DfaState::DEAD);
        let mut edges = self.rows.map(|_| Vec::new());
        for (state, row) in self.rows.entries() {
            for &next in row {
                if next.0 != DfaState::DEAD.0 && last_source[next] != state {
                    last_source[next] = state;
                    edges[state].push(next);
                }
            }
        }
        edges
    }

    /// Adds the states of another automaton, and gives its start.
    pub(super) fn append(&mut self, other: Self) -> DfaState {
        if self.rows.is_empty() {
            *self = other;
            return DfaState::START;
        }
        // All automata share the one dead state, so the other's is left out.
        let offset = self.rows.len() as u32 - 1;
        for (mut row, accept) in other.rows.into_iter().zip(other.accepts).skip(1) {
            for next in &mut row {
                next.0 += if *next == DfaState::DEAD { 0 } else { offset };
            }
            self.rows.push(row);
            self.accepts.push(accept);
        }
        DfaState(DfaState::START.0 + offset)
    }

    /// Merges the states that behave alike, and gives each state's new number.
    pub fn minimize(&mut self) -> IndexVec<DfaState, DfaState> {
        // The first start stays apart, so that it keeps its number.
        let labels = self.accepts.entries();
        let labels = labels.map(|(state, accept)| (accept, state == DfaState::START));
        let same = equivalence_classes(labels, &self.rows);
        let mut numbers = same.map(|_| DfaState::DEAD);
        let old = std::mem::take(self);
        for (state, row) in same.ids().zip(old.rows) {
            // A class goes by its first state, so that one has its new number already.
            numbers[state] = if same[state] == state {
                self.accepts.push(old.accepts[state]);
                self.rows.push(row)
            } else {
                numbers[same[state]]
            };
        }
        for next in self.rows.iter_mut().flatten() {
            *next = numbers[*next];
        }
        numbers
    }
}
