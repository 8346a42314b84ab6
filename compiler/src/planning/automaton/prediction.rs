//! The LL(1) check. It sees only the rewritten grammar, and so proves the rewriting's result on its own.

use super::states::{Arm, Automaton, CallingArm, FunctionId, StateId, Take};
use crate::base::util::{BitSet, CollectVec, Components, IndexVec, PushAll, reachable};
use crate::model::grammar::{TokenId, TokenSet};

/// The rewritten grammar, with the sets that prove it LL(1).
pub struct Predictive {
    pub automaton: Automaton,
    pub prediction: Prediction,
}

impl Predictive {
    /// Whether some token can make a call of `start` fail at a place where its phrase is whole.
    pub fn refuses_at_end(&self, start: FunctionId) -> bool {
        let prediction = &self.prediction;
        let mut refusing = Vec::new();
        for (id, state) in self.automaton.states.entries() {
            if prediction.nullable.contains(id) && !prediction.refused[id].is_empty() {
                refusing.push(state.function);
            }
        }
        // A callee's end is its caller's too, where the caller can end after the call.
        let is_last = |arm: &CallingArm<'_>| prediction.can_end_after(arm.next);
        reachable(refusing, &self.automaton.callers(&is_last)).contains(start)
    }
}

/// FIRST and FOLLOW of the rewritten grammar, whose nonterminals are the automaton's states.
pub struct Prediction {
    pub first: IndexVec<StateId, TokenSet>,
    /// Tokens that a state refuses although its function could end, such as a second non-associative operator.
    pub refused: IndexVec<StateId, TokenSet>,
    pub nullable: BitSet<StateId>,
    /// The tokens that can follow a function, less those that an operator level or `#[greedy]` gives to it.
    pub follow: IndexVec<FunctionId, TokenSet>,
    /// The tokens that can follow a function that has read nothing. They are few, since most calls are only made on a
    /// token that the callee takes.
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
            let targets = state
                .arms
                .iter()
                .flat_map(|it| automaton.unread_targets(it));
            targets.collect_vec()
        });
        for state in Components::new(&unread).members.into_iter().flatten() {
            for arm in &automaton.states[state].arms {
                let first = at_start(Take::Token, &prediction.first, automaton, arm);
                prediction.first[state].add(&first);
                let refused = at_start(Take::Fail, &prediction.refused, automaton, arm);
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
        // Unlike FIRST, FOLLOW runs round the cycles of calls, and takes several passes.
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

    fn can_be_empty(&self, automaton: &Automaton, arm: &Arm) -> bool {
        let reads_nothing = match &arm.take {
            Take::Nothing => true,
            Take::Call(call) => {
                let entry = automaton.functions[call.function].entry;
                call.may_be_empty && self.nullable.contains(entry)
            }
            Take::Token | Take::Fail => false,
        };
        reads_nothing && self.can_end_after(arm.next)
    }

    /// The tokens that can follow the function, if it ends at `state`.
    pub fn follow_of(&self, automaton: &Automaton, state: StateId) -> &TokenSet {
        let id = automaton.states[state].function;
        let function = &automaton.functions[id];
        if function.entry == state && !function.loops_to_entry {
            &self.follow_if_empty[id]
        } else {
            &self.follow[id]
        }
    }

    /// Passes what follows each call on to its callee, and says whether any set grew.
    fn spread_follow(&mut self, automaton: &Automaton) -> bool {
        let mut grew = false;
        for (id, state) in automaton.states.entries() {
            for arm in &state.arms {
                let Some(call) = arm.call() else {
                    continue;
                };
                let inherits = self.can_end_after(arm.next);
                let mut follow = self.first_after(arm.next);
                // Only a call that may return at once lets anything follow an empty phrase.
                if call.may_be_empty {
                    let mut follow = follow.clone();
                    if inherits {
                        follow.add(&self.follow_of(automaton, id).without(&state.settled));
                    }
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

    /// Finds the states that are not LL(1).
    ///
    /// No token may choose two arms, none may choose an arm that cannot start with it, and none that can follow a state
    /// that may end may also go on inside it. Only factored functions are checked, since the others have a fork for
    /// each such token.
    pub fn violations(&self, automaton: &Automaton) -> Vec<Violation> {
        let mut violations = Vec::new();
        for (id, state) in automaton.states.entries() {
            if !automaton.functions[state.function].is_factored {
                continue;
            }
            let first = &self.first[id];
            let mut seen = TokenSet::default();
            let mut undecided = TokenSet::default();
            for arm in &state.arms {
                undecided.add(&seen.intersection(&arm.tokens));
                undecided.add(&arm.tokens.without(first).without(&self.refused[id]));
                seen.add(&arm.tokens);
            }
            if self.nullable.contains(id) {
                let follow = self.follow_of(automaton, id);
                undecided.add(&first.intersection(follow).without(&state.settled));
            }
            let token = undecided.first();
            violations.push_all(token.map(|token| Violation { state: id, token }));
        }
        violations
    }
}

/// The tokens on which the first thing that the arm meets is `take`. `sets` has the answer for the states after it.
fn at_start(
    take: Take,
    sets: &IndexVec<StateId, TokenSet>,
    automaton: &Automaton,
    arm: &Arm,
) -> TokenSet {
    if arm.take == take {
        return arm.tokens.clone();
    }
    let later = automaton.unread_targets(arm).map(|target| &sets[target]);
    TokenSet::union_of(later).intersection(&arm.tokens)
}
