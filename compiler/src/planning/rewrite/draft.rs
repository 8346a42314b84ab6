//! What the search builds: the automaton before its states are merged. Only data.

use super::conflict::Conflict;
use super::lr::{ConfigurationSet, ItemSetId};
use crate::base::util::{IndexVec, Map, ids};
use crate::model::grammar::{RuleId, TokenSet};
use crate::planning::automaton::{Arm, FunctionId};
use crate::planning::topdown::PhraseId;

ids! {
    /// A state, counted within its function.
    DraftStateId;
}

pub(super) const ENTRY: DraftStateId = DraftStateId(0);

/// What a function reads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub rule: RuleId,
    /// The configurations at its entry. They hold the symbols that it is handed.
    pub entry: ConfigurationSet,
    /// For the rest of a rule: the tokens on which it is called. It needs no arm for others.
    pub first: Option<TokenSet>,
}

#[derive(Default)]
pub(super) struct DraftFunction {
    pub states: IndexVec<DraftStateId, DraftState>,
    pub conflicts: Vec<Conflict>,
    /// The rules that it must open in place, each in one item set.
    pub bans: Map<(ItemSetId, RuleId), Ban>,
    pub loops_to_entry: bool,
    pub is_explored: bool,
    /// Set if it is not factored. It then has no states.
    pub top_down: Option<TopDown>,
}

pub(super) struct TopDown {
    pub phrase: PhraseId,
    pub callees: Map<PhraseId, FunctionId>,
    pub follow_last: TokenSet,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ban {
    /// The rule may only be called on a token that it takes.
    IfEmpty,
    Always,
}

/// A state that is not expanded, because of a conflict before it, has no arms.
#[derive(Default)]
pub(super) struct DraftState {
    pub arms: Vec<DraftArm<DraftStateId>>,
    pub sets: StateSets,
    /// It has one configuration, and no reduction waits.
    pub is_certain: bool,
}

/// An arm whose call, if it makes one, is still a [`CallSite`]. `Next` is first the configurations after the arm, and
/// then their state.
pub(super) type DraftArm<Next> = Arm<CallSite, Next>;

#[derive(Clone)]
pub(super) struct CallSite {
    pub function: FunctionId,
    pub rule: RuleId,
    /// The item sets in which the rule starts. A call that turns out to clash is banned there.
    pub origins: Vec<ItemSetId>,
    pub may_be_empty: bool,
    /// A choice of the caller is still open. Only worked out beside top-down functions.
    pub is_early: bool,
}

/// What a state means for the calls around it.
#[derive(Default)]
pub(super) struct StateSets {
    /// What it takes although its function could end: its share of the function's FOLLOW-LAST.
    pub follow_last: TokensByRole,
    /// What it takes after a call that leads to it.
    pub first: TokensByRole,
    /// The tokens that the function may not end before, if it can end here.
    pub not_before: TokenSet,
    /// `None` if the function cannot end here.
    pub ending: Option<Ending>,
    /// Tokens that `#[greedy]` keeps in the function, although it could end here.
    pub settled: TokenSet,
}

/// Tokens, by what decides who gets one that both a callee and its caller want.
#[derive(Clone, Default)]
pub(super) struct TokensByRole {
    /// Nothing does.
    pub plain: TokenSet,
    /// Those read as an operator after an operand. Between two such, the callee wins.
    pub operators: TokenSet,
}

/// The phrases that end between a state and its function's end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Nothing,
    Plain,
    OnlyOperators,
}
