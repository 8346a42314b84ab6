//! The rewritten grammar: LL(1) but for its forks, with the reductions of the grammar as written placed along it.
//!
//! It runs on a stack of symbols. A token or a call pushes one, and a reduction replaces a production's by its rule.

use crate::base::util::{IndexVec, PushAll, ids};
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenSet};
pub use leftmost_tables::{Preference, Ranking, Sharers, Sharing, Stage};

ids! {
    FunctionId;
    StateId;
}

/// A parser as functions that call each other, each made of states.
#[derive(Debug, Default)]
pub struct Automaton {
    pub functions: IndexVec<FunctionId, Function>,
    pub states: IndexVec<StateId, State>,
    /// The function of each start rule.
    pub starts: Vec<FunctionId>,

    /// Whether the automaton settles some ambiguity with no scan, and so does not have every tree of an input.
    pub drops_trees: bool,
    /// The steps that the search took.
    pub work: usize,
}

/// A function reads one phrase of a rule, and returns on the first token that it cannot take.
#[derive(Debug)]
pub struct Function {
    pub rule: RuleId,
    /// The lowest level of the operators that the function takes, as a position among the rule's levels.
    pub level: usize,
    /// The symbols that the function is *handed*: the start of its phrase, which the caller read before it knew the
    /// rule.
    pub handed: Vec<Symbol>,
    pub entry: StateId,
    /// Whether some arm leads back to the entry, so that the function may have read something there.
    pub loops_to_entry: bool,
    /// Whether the rewriting made the function, which then has no fork.
    pub is_factored: bool,
}

/// A point in a function, at which the next token or a scan chooses an arm.
#[derive(Debug)]
pub struct State {
    pub function: FunctionId,
    pub arms: Vec<Arm>,
    /// The arm for every token that has none. It saves a test, since what it leads to refuses a wrong token.
    pub default: Option<usize>,
    /// Tokens that `#[greedy]` keeps in the function, although it could end here.
    pub settled: TokenSet,
    /// Set if a scan ahead chooses the arm, and not the next token.
    pub fork: Option<Fork>,
    /// What passing through here means for a reading that later meets another.
    pub ranking: Ranking,
    pub preference: Preference,
    pub sharing: Option<Sharing>,
}

/// A choice that one token does not settle. Its state's arms are the options, in the grammar's order.
#[derive(Debug)]
pub struct Fork {
    /// The rule whose phrase the fork starts, or whose phrase has just been read.
    pub rule: RuleId,
    pub stage: Stage,
    /// Whether the earlier wins, of two options that lead to a full parse.
    pub is_ordered: bool,
    /// The productions of each option: several where they share a prefix, and none to stop a left recursion.
    pub productions: Vec<Vec<ProductionId>>,
    /// The fork's node in the grammar's top-down network.
    pub choice: usize,
}

/// One choice of a state: read something, reduce, go on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arm<C = Call, Next = StateId> {
    pub tokens: TokenSet,
    /// Whether the function's end lies this way, with no token before it. Such an arm is the default.
    pub ends: bool,
    pub take: Take<C>,
    pub reductions: Vec<Reduction>,
    /// The state after the arm, or `None` if the function returns.
    pub next: Option<Next>,
    /// A rule with a `#[label]` that starts here.
    pub labelled: Option<RuleId>,
    /// The options that take the arm, where a shared prefix starts or its options part.
    pub sharers: Option<Sharers>,
}

/// What an arm reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Take<C = Call> {
    Nothing,
    Token,
    Call(C),
    /// The parse fails: the token is a non-associative operator after one of its own level, or one that a phrase may
    /// not end before.
    Fail,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub function: FunctionId,
    /// Whether the callee may return without having read a token.
    pub may_be_empty: bool,
    /// Whether the call is part of a right recursion, with only reductions after it. That runs as a loop.
    pub is_tail: bool,
    /// Whether the call counts towards `max_depth`. A tail call never does.
    pub is_counted: bool,
    /// Tokens that the callee keeps although the caller could take them next: by its level or by `#[greedy]`.
    pub settled: TokenSet,

    /// Whether the caller still has a choice of its own open. This is only noted in a grammar with forks.
    pub is_early: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reduction {
    pub production: ProductionId,
    /// How many symbols lie above the production's on the stack. They were read while the choice was open.
    pub behind: usize,
}

impl State {
    pub fn new(function: FunctionId) -> Self {
        Self {
            function,
            arms: Vec::new(),
            default: None,
            settled: TokenSet::default(),
            fork: None,
            ranking: Ranking::ByOrder,
            preference: Preference::None,
            sharing: None,
        }
    }
}

impl<C, Next> Arm<C, Next> {
    pub fn new(tokens: TokenSet, take: Take<C>, next: Option<Next>) -> Self {
        Self {
            tokens,
            ends: false,
            take,
            reductions: Vec::new(),
            next,
            labelled: None,
            sharers: None,
        }
    }

    /// The call that it makes, if any.
    pub fn call(&self) -> Option<&C> {
        match &self.take {
            Take::Call(call) => Some(call),
            _ => None,
        }
    }

    /// An arm with the same tokens and reductions, which reads `take` and leads to `next`.
    pub fn relinked<D, To>(&self, take: Take<D>, next: Option<To>) -> Arm<D, To> {
        Arm {
            ends: self.ends,
            reductions: self.reductions.clone(),
            labelled: self.labelled,
            ..Arm::new(self.tokens.clone(), take, next)
        }
    }
}

impl Call {
    pub fn new(function: FunctionId, may_be_empty: bool) -> Self {
        Self {
            function,
            may_be_empty,
            is_tail: false,
            is_counted: true,
            settled: TokenSet::default(),

            is_early: false,
        }
    }
}

/// A call, with the arm that makes it.
pub struct CallingArm<'a> {
    pub state: StateId,
    /// The arm's position in the state.
    pub index: usize,
    pub caller: FunctionId,
    pub call: &'a Call,
    /// Where the caller goes on after the call.
    pub next: Option<StateId>,
}

impl Automaton {
    /// Every call, in the order of the states.
    pub fn calls(&self) -> Vec<CallingArm<'_>> {
        let mut calls = Vec::new();
        for (id, state) in self.states.entries() {
            for (index, arm) in state.arms.iter().enumerate() {
                calls.push_all(arm.call().map(|call| CallingArm {
                    state: id,
                    index,
                    caller: state.function,
                    call,
                    next: arm.next,
                }));
            }
        }
        calls
    }

    /// For each function, those that call it by an arm for which `counts` holds.
    pub fn callers(
        &self,
        counts: &dyn Fn(&CallingArm<'_>) -> bool,
    ) -> IndexVec<FunctionId, Vec<FunctionId>> {
        let mut callers = self.functions.map(|_| Vec::new());
        for arm in self.calls().into_iter().filter(counts) {
            callers[arm.call.function].push(arm.caller);
        }
        callers
    }
    pub fn has_forks(&self) -> bool {
        self.states.iter().any(|state| state.fork.is_some())
    }

    /// The first state from `next` on that does more than reduce.
    pub fn past_reductions(&self, mut next: Option<StateId>) -> Option<StateId> {
        while let Some(arm @ Arm { labelled: None, .. }) = self.only_reduces(next?) {
            next = arm.next;
        }
        next
    }

    /// Replaces each reduction that [stands for](crate::model::grammar::Production::stands_for) others by those.
    pub fn reduce_as_written(&mut self, grammar: &Grammar) {
        for arm in self.states.iter_mut().flat_map(|state| &mut state.arms) {
            for reduction in std::mem::take(&mut arm.reductions) {
                let written = match &grammar.productions[reduction.production].stands_for[..] {
                    [] => &[reduction.production],
                    parts => parts,
                };
                let part = |&production| Reduction {
                    production,
                    ..reduction
                };
                arm.reductions.push_all(written.iter().map(part));
            }
        }
    }

    /// The states that an arm can lead to before any token is read.
    pub fn unread_targets(&self, arm: &Arm) -> impl Iterator<Item = StateId> + use<> {
        let targets = match &arm.take {
            Take::Nothing => [arm.next, None],
            Take::Call(call) => [
                Some(self.functions[call.function].entry),
                arm.next.filter(|_| call.may_be_empty),
            ],
            Take::Token | Take::Fail => [None, None],
        };
        targets.into_iter().flatten()
    }

    /// The state's arm, if it needs no choice and reads nothing.
    pub fn only_reduces(&self, state: StateId) -> Option<&Arm> {
        let state = &self.states[state];
        let arm = &state.arms[state.default?];
        (state.arms.len() == 1 && arm.take == Take::Nothing && arm.sharers.is_none()).then_some(arm)
    }

    /// The reductions from `next` to the function's end, if nothing else lies between.
    pub fn reductions_to_end(&self, mut next: Option<StateId>) -> Option<Vec<Reduction>> {
        let mut reductions = Vec::new();
        while let Some(state) = next {
            let arm = self.only_reduces(state)?;
            reductions.extend(&arm.reductions);
            next = arm.next;
        }
        Some(reductions)
    }
}
