//! The LL(1) check. It sees only the rewritten grammar, and so proves the rewriting's result on its own.

use super::states::{Arm, Automaton, FunctionId, StateId, Take};
use crate::base::util::{BitSet, CollectVec, Components, IndexVec, PushAll};
use crate::model::grammar::{TokenId, TokenSet};

/// The rewritten grammar, with the sets that prove it LL(1).
pub struct Predictive {
    pub automaton: Automaton,
    pub prediction: Prediction,
}

impl Predictive {
    /// Whether some token can make a call of `start` fail at a place where its phrase is whole.
    pub fn refuses_at_end(&self, start: FunctionId) -> bool {
        let Self {
            automaton,
            prediction,
        } = self;
        let mut last_callees = automaton.functions.map(|_| Vec::new());
        let mut refuses = BitSet::default();
        for (id, state) in automaton.states.entries() {
            if prediction.nullable.contains(id) && !prediction.refused[id].is_empty() {
                refuses.insert(state.function);
            }
            for arm in &state.arms {
                if let Take::Call(call) = &arm.take
                    && prediction.can_end_after(arm.next)
                {
                    last_callees[state.function].push(call.function);
                }
            }
        }
        let mut seen = BitSet::default();
        let mut pending = vec![start];
        while let Some(function) = pending.pop() {
            if seen.insert(function) {
                pending.extend(&last_callees[function]);
            }
        }
        seen.intersects(&refuses)
    }
}

/// FIRST and FOLLOW of the rewritten grammar, whose nonterminals are the automaton's states.
pub struct Prediction {
    pub first: IndexVec<StateId, TokenSet>,
    /// Tokens that a state refuses although its function could end, such as a second non-associative operator.
    pub refused: IndexVec<StateId, TokenSet>,
    pub nullable: BitSet<StateId>,
    /// What can follow a function, less what an operator level or `#[greedy]` gives to the function.
    pub follow: IndexVec<FunctionId, TokenSet>,
    /// What can follow a function that has read nothing. Most calls are only made on a token that it takes.
    pub follow_if_empty: IndexVec<FunctionId, TokenSet>,
}

/// A state that one token of lookahead does not decide.
#[derive(Debug)]
pub struct Violation {
    pub state: StateId,
    pub token: TokenId,
}

impl Prediction {
    pub fn new(automaton: &Automaton) -> Self {
        let of_states = automaton.states.map(|_| TokenSet::default());
        let of_functions = automaton.functions.map(|_| TokenSet::default());
        let mut prediction = Self {
            first: of_states.clone(),
            refused: of_states,
            nullable: BitSet::default(),
            follow: of_functions.clone(),
            follow_if_empty: of_functions,
        };
        // No cycle reads nothing, so one pass in this order is enough.
        let unread = automaton.states.map(|state| {
            state
                .arms
                .iter()
                .flat_map(|arm| automaton.unread_targets(arm))
                .collect_vec()
        });
        for state in Components::new(&unread).members.into_iter().flatten() {
            for arm in &automaton.states[state].arms {
                let first = prediction.first_of(automaton, arm);
                prediction.first[state].add(&first);
                let refused = prediction.refused_by(automaton, arm);
                prediction.refused[state].add(&refused);
                if arm.ends && prediction.can_be_empty(automaton, arm) {
                    prediction.nullable.insert(state);
                }
            }
        }
        for &start in &automaton.starts {
            prediction.follow[start].insert(TokenId::END);
            prediction.follow_if_empty[start].insert(TokenId::END);
        }
        while prediction.spread_follow(automaton) {}
        prediction
    }

    pub fn first_after(&self, next: Option<StateId>) -> TokenSet {
        next.map(|next| self.first[next].clone())
            .unwrap_or_default()
    }

    pub fn can_end_after(&self, next: Option<StateId>) -> bool {
        next.is_none_or(|next| self.nullable.contains(next))
    }

    fn first_of(&self, automaton: &Automaton, arm: &Arm) -> TokenSet {
        if arm.take == Take::Token {
            arm.tokens.clone()
        } else {
            Self::ahead(&self.first, automaton, arm)
        }
    }

    fn refused_by(&self, automaton: &Automaton, arm: &Arm) -> TokenSet {
        if arm.take == Take::Fail {
            arm.tokens.clone()
        } else {
            Self::ahead(&self.refused, automaton, arm)
        }
    }

    fn ahead(sets: &IndexVec<StateId, TokenSet>, automaton: &Automaton, arm: &Arm) -> TokenSet {
        TokenSet::union_of(automaton.unread_targets(arm).map(|target| &sets[target]))
            .intersection(&arm.tokens)
    }

    fn can_be_empty(&self, automaton: &Automaton, arm: &Arm) -> bool {
        let reads_nothing = match &arm.take {
            Take::Nothing => true,
            Take::Call(call) => {
                call.may_be_empty
                    && self
                        .nullable
                        .contains(automaton.functions[call.function].entry)
            }
            Take::Token | Take::Fail => false,
        };
        reads_nothing && self.can_end_after(arm.next)
    }

    /// FOLLOW of a state.
    pub fn follow_of(&self, automaton: &Automaton, state: StateId) -> &TokenSet {
        let id = automaton.states[state].function;
        let function = &automaton.functions[id];
        if function.entry == state && !function.loops_to_entry {
            &self.follow_if_empty[id]
        } else {
            &self.follow[id]
        }
    }

    fn spread_follow(&mut self, automaton: &Automaton) -> bool {
        let mut grew = false;
        for (id, state) in automaton.states.entries() {
            for arm in &state.arms {
                let Take::Call(call) = &arm.take else {
                    continue;
                };
                let inherits = self.can_end_after(arm.next);
                let mut follow = self.first_after(arm.next);
                if call.may_be_empty {
                    let inherited = self.follow_of(automaton, id).without(&state.settled);
                    let follow = if inherits {
                        follow.union(&inherited)
                    } else {
                        follow.clone()
                    };
                    grew |= self.follow_if_empty[call.function].add(&follow.without(&call.settled));
                }
                if inherits {
                    follow.add(&self.follow[state.function]);
                }
                grew |= self.follow[call.function].add(&follow.without(&call.settled));
            }
        }
        grew
    }

    /// No token may choose two arms, none may choose an arm that cannot start with it, and none that can follow a
    /// state that may end may also go on inside it.
    ///
    /// Only factored functions are checked. The others have a fork for each such token.
    pub fn violations(&self, automaton: &Automaton) -> Vec<Violation> {
        let mut violations = Vec::new();
        for (id, state) in automaton.states.entries() {
            if !automaton.functions[state.function].is_factored {
                continue;
            }
            let mut seen = TokenSet::default();
            let mut undecided = TokenSet::default();
            for arm in &state.arms {
                undecided.add(&seen.intersection(&arm.tokens));
                undecided.add(
                    &arm.tokens
                        .without(&self.first[id])
                        .without(&self.refused[id]),
                );
                seen.add(&arm.tokens);
            }
            if self.nullable.contains(id) {
                undecided.add(
                    &self.first[id]
                        .intersection(self.follow_of(automaton, id))
                        .without(&state.settled),
                );
            }
            violations.push_all(
                undecided
                    .first()
                    .map(|token| Violation { state: id, token }),
            );
        }
        violations
    }
}
