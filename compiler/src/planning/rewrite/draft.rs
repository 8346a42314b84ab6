//! What the search builds: the automaton before its states are merged. This file holds only data.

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
    /// The configurations at the function's entry. They hold the symbols that it is handed.
    pub entry: ConfigurationSet,
    /// The tokens on which a function for the rest of a rule is called. It needs no arm for others.
    pub first: Option<TokenSet>,
}

#[derive(Default)]
pub(super) struct DraftFunction {
    pub states: IndexVec<DraftStateId, DraftState>,
    pub conflicts: Vec<Conflict>,
    /// The rules that the function must open in place and not call, each in one item set.
    pub bans: Map<(ItemSetId, RuleId), Ban>,
    pub loops_to_entry: bool,
    pub is_explored: bool,
    /// The top-down function that stands here, if this one is not factored. It then has no states.
    pub top_down: Option<TopDown>,
}

/// What the search must know of a top-down function: whom it calls, and where it ends.
pub(super) struct TopDown {
    pub phrase: PhraseId,
    pub callees: Map<PhraseId, FunctionId>,
    pub follow_last: TokenSet,
}

/// How strictly a rule must not be called. The stricter ban is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ban {
    /// The rule may only be called on a token that it takes.
    IfEmpty,
    Always,
}

/// A state of a function. One that was never explored, because of a conflict before it, has no arms.
#[derive(Default)]
pub(super) struct DraftState {
    pub arms: Vec<DraftArm<DraftStateId>>,
    pub sets: StateSets,
    /// Whether the state has one configuration, and no reduction waits.
    pub is_certain: bool,
}

/// An arm whose call, if it makes one, is still a [`CallSite`]. `Next` is first the configurations after the arm, and
/// then their state.
pub(super) type DraftArm<Next> = Arm<CallSite, Next>;

/// A call, with what is needed to ban it later.
#[derive(Clone)]
pub(super) struct CallSite {
    pub function: FunctionId,
    pub rule: RuleId,
    /// The item sets in which the rule starts. A call that turns out to clash is banned there.
    pub origins: Vec<ItemSetId>,
    pub may_be_empty: bool,
    /// Whether a choice of the caller is still open. This is only worked out in a grammar with top-down functions.
    pub is_early: bool,
}

/// What a state means for the calls around it.
#[derive(Default)]
pub(super) struct StateSets {
    /// The tokens that the state takes although its function could end: its share of the function's FOLLOW-LAST.
    pub follow_last: TokensByRole,
    /// The tokens that the state takes after a call that leads to it.
    pub first: TokensByRole,
    /// The tokens that the function may not end before, if it can end here.
    pub not_before: TokenSet,
    /// What the function reduces if it ends here, or `None` if it cannot.
    pub ending: Option<Ending>,
    /// Tokens that `#[greedy]` keeps in the function, although it could end here.
    pub settled: TokenSet,
}

/// A set of tokens, split by what happens if a callee and its caller both want one.
#[derive(Clone, Default)]
pub(super) struct TokensByRole {
    /// The tokens for which nothing decides, so that the call clashes.
    pub plain: TokenSet,
    /// The tokens that are read as an operator after an operand. If both read one so, the callee wins.
    pub operators: TokenSet,
    /// Only under [`Copies::as_released`](crate::model::copies::Copies::as_released): the tokens by which a callee continues a greedy
    /// alternative, or those that a caller takes without ending a phrase.
    pub released_greedy: TokenSet,
}

/// Which kinds of phrase end between a state and its function's end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Nothing,
    Plain,
    OnlyOperators,
}
