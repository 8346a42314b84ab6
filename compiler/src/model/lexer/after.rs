//! The tokens and skips with `#[after]`, and what the lexer must remember of the last tokens for their sake.

use super::dfa::DfaState;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::MAX_AFTER_STATES;
use crate::base::site::Site;
use crate::base::util::{BitSet, IndexVec, Interner, Map, ids};
use crate::model::grammar::{ModeId, TokenId, TokenSet};

ids! {
    /// A token or skip with `#[after]`. Of two, the earlier wins a tie.
    SequelId;
    /// What the lexer remembers of the last tokens. It starts with the first.
    AfterState;
}

/// A token or skip with `#[after]`. It has an automaton of its own.
pub struct Sequel {
    /// The token, or `None` for a skip.
    pub token: Option<TokenId>,
    pub start: DfaState,
    pub modes: BitSet<ModeId>,
    /// The tokens that its attribute names.
    pub follows: TokenSet,
    /// Its position among the contextual tokens, if it is one too.
    pub contextual: Option<usize>,
    /// What messages call it.
    pub title: String,
    pub allow_unused: bool,
    pub site: Site,
}

/// Two sequels of which neither wins on some text. That is only a mistake if they compete after one token.
pub struct SequelTie {
    pub sequels: [SequelId; 2],
    pub error: Diagnostic,
}

/// The sequels that compete now, those that will after one more token, and so on. A soft literal of several tokens is
/// known by its first part, and so needs the wait.
pub type Schedule = Vec<BitSet<SequelId>>;

#[derive(Default)]
pub struct After {
    pub sequels: IndexVec<SequelId, Sequel>,
    pub ties: Vec<SequelTie>,
    /// What each token that the lexer yields adds to the schedule. Those that add nothing are left out.
    pub effects: Map<TokenId, Schedule>,
}

/// The automaton over tokens that says which sequels compete.
#[derive(Default)]
pub struct AfterStates {
    pub competing: IndexVec<AfterState, BitSet<SequelId>>,
    pub rows: IndexVec<AfterState, IndexVec<TokenId, AfterState>>,
}

impl After {
    /// Notes that the lexer spells the token `written` as `lexed`, and `wait` more tokens.
    pub fn add_spelling(&mut self, written: TokenId, lexed: TokenId, wait: usize) {
        for (id, sequel) in self.sequels.entries() {
            if sequel.follows.contains(written) {
                let schedule = self.effects.get_or_default(lexed);
                schedule.resize(schedule.len().max(wait + 1), BitSet::default());
                schedule[wait].insert(id);
            }
        }
    }

    /// The automaton for a lexer with that many tokens, or `None` if it has too many states.
    pub fn states(&self, tokens: usize) -> Option<AfterStates> {
        let mut schedules: Interner<AfterState, Schedule> = [Vec::new()].into_iter().collect();
        let mut states = AfterStates::default();
        while let Some(schedule) = schedules.get(states.rows.len()).cloned() {
            let mut parts = schedule.into_iter();
            states.competing.push(parts.next().unwrap_or_default());
            let later = parts.as_slice();
            let mut row = IndexVec::filled(tokens, schedules.intern(later.to_vec()));
            for (&token, effect) in self.effects.iter() {
                let mut next = effect.clone();
                next.resize(next.len().max(later.len()), BitSet::default());
                next.iter_mut()
                    .zip(later)
                    .for_each(|(own, more)| _ = own.add(more));
                row[token] = schedules.intern(next);
            }
            states.rows.push(row);
            if schedules.len() > MAX_AFTER_STATES {
                return None;
            }
        }
        Some(states)
    }
}
