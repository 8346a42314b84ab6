//! Refuses each token after which `#[greedy]` has left no way to finish, so that errors stand at the right place.
//!
//! Whether a function can finish may depend on what its caller takes next. It is then copied for each such *context*.

use super::prediction::Prediction;
use super::states::{Arm, Automaton, Function, FunctionId, State, StateId, Take};
use crate::grammar::{TokenId, TokenSet};
use crate::util::{BitSet, CollectVec, Id, IndexVec, Interner, Set, close_over, ids};

ids! {
    ContextId;
    PlaceId;
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Context {
    function: FunctionId,
    /// The tokens with which the caller can finish. The end of the input stands for any that the function never keeps.
    follow: TokenSet,
}

/// A state in a context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    context: ContextId,
    state: StateId,
}

struct Liveness<'a> {
    automaton: &'a Automaton,
    prediction: Prediction,
    /// What each function takes or refuses at some point where it could also end.
    kept: IndexVec<FunctionId, TokenSet>,
    contexts: Interner<ContextId, Context>,
    places: Interner<PlaceId, Place>,
    /// The tokens that each place takes on the way to a sentence. These sets only grow.
    useful: IndexVec<PlaceId, TokenSet>,
    readers: IndexVec<PlaceId, Vec<PlaceId>>,
    known_readers: Set<[PlaceId; 2]>,
    pending: Vec<PlaceId>,
    is_pending: BitSet<PlaceId>,
}

pub(crate) fn without_dead_ends(mut automaton: Automaton) -> Automaton {
    let mut prediction = Prediction::new(&automaton);
    let mut had_unlisted_tokens = false;
    while list_tokens_of_ends(&mut automaton, &prediction) {
        let before = std::mem::replace(&mut prediction, Prediction::new(&automaton));
        leave_to_callees(&mut automaton, &before, &prediction);
        had_unlisted_tokens = true;
    }
    let mut liveness = Liveness::new(&automaton, prediction);
    let at_the_end = |&function| {
        liveness.contexts.intern(Context {
            function,
            follow: TokenSet::single(TokenId::END),
        })
    };
    let starts: Vec<ContextId> = automaton.starts.iter().map(at_the_end).collect_vec();
    for &start in starts.iter() {
        liveness.place(start, liveness.entry(start));
    }
    liveness.solve();
    let is_whole = |(id, place): (PlaceId, &Place)| {
        liveness.useful[id] == liveness.prediction.first[place.state]
    };
    let is_whole = liveness.places.entries().all(is_whole);
    let mut dead_starts = Vec::new();
    for (&function, &start) in automaton.starts.iter().zip(&starts) {
        let entry = liveness.entry(start);
        let place = liveness.place(start, entry);
        if liveness.useful[place].is_empty() && !liveness.prediction.nullable.contains(entry) {
            dead_starts.push(function);
        }
    }
    // With all its arms refused, a dead start would be an error, where it only gets a warning.
    let stays = is_whole || had_unlisted_tokens && !dead_starts.is_empty();
    let rebuilt = if stays {
        None
    } else {
        liveness.rebuilt(&starts)
    };
    Automaton {
        dead_starts,
        ..rebuilt.unwrap_or(automaton)
    }
}

/// A callee keeps the tokens that its caller has only now been found to take.
fn leave_to_callees(automaton: &mut Automaton, before: &Prediction, after: &Prediction) {
    for state in automaton.states.iter_mut() {
        for arm in &mut state.arms {
            if let (Take::Call(call), Some(next)) = (&mut arm.take, arm.next) {
                call.settled
                    .add(&after.first[next].without(&before.first[next]));
            }
        }
    }
}

/// A token that `#[greedy]` took from every arm goes the way to the end, on which a later state may yet take it. Adds
/// each such token to its arm, and says whether there were any.
fn list_tokens_of_ends(automaton: &mut Automaton, prediction: &Prediction) -> bool {
    let mut grew = false;
    for id in automaton.states.ids() {
        let arms = &automaton.states[id].arms;
        let Some(end) = arms.iter().position(|arm| arm.ends) else {
            continue;
        };
        let targets = automaton.unread_targets(&arms[end]);
        let mut unlisted = TokenSet::union_of(targets.map(|target| &prediction.first[target]));
        for arm in arms {
            unlisted.subtract(&arm.tokens);
        }
        let state = &mut automaton.states[id];
        state.settled.add(&unlisted);
        grew |= state.arms[end].tokens.add(&unlisted);
    }
    grew
}

impl<'a> Liveness<'a> {
    fn new(automaton: &'a Automaton, prediction: Prediction) -> Self {
        let mut kept = automaton.functions.map(|_| TokenSet::default());
        let mut last_calls = automaton.functions.map(|_| Vec::new());
        for (id, state) in automaton.states.entries() {
            if prediction.nullable.contains(id) {
                kept[state.function].add(&prediction.first[id].union(&prediction.refused[id]));
            }
            for arm in state
                .arms
                .iter()
                .filter(|arm| prediction.can_end_after(arm.next))
            {
                if let Take::Call(call) = &arm.take {
                    last_calls[state.function].push(call.function);
                }
            }
        }
        close_over(&last_calls, &mut kept);
        Self {
            automaton,
            prediction,
            kept,
            contexts: Interner::default(),
            places: Interner::default(),
            useful: IndexVec::default(),
            readers: IndexVec::default(),
            known_readers: Set::default(),
            pending: Vec::new(),
            is_pending: BitSet::default(),
        }
    }

    /// Looks at the pending places until no set of useful tokens grows.
    fn solve(&mut self) {
        while let Some(place) = self.pending.pop() {
            self.is_pending.remove(place);
            let arms = &self.automaton.states[self.places[place].state].arms;
            let mut useful = TokenSet::default();
            for arm in arms {
                // Most arms stay as they are when a place is looked at again.
                if arm.take != Take::Token || !arm.tokens.is_subset(&self.useful[place]) {
                    useful.add(&self.useful_of(place, arm));
                }
            }
            if self.useful[place].add(&useful) {
                for &reader in &self.readers[place] {
                    if self.is_pending.insert(reader) {
                        self.pending.push(reader);
                    }
                }
            }
        }
    }

    fn entry(&self, context: ContextId) -> StateId {
        self.automaton.functions[self.contexts[context].function].entry
    }

    fn place(&mut self, context: ContextId, state: StateId) -> PlaceId {
        let place = self.places.intern(Place { context, state });
        if place == self.useful.next_id() {
            self.useful.push(TokenSet::default());
            self.readers.push(Vec::new());
            self.pending.push(place);
            self.is_pending.insert(place);
        }
        place
    }

    fn read(&mut self, reader: PlaceId, context: ContextId, state: Option<StateId>) -> TokenSet {
        let Some(place) = state.map(|state| self.place(context, state)) else {
            return TokenSet::default();
        };
        if self.known_readers.insert([place, reader]) {
            self.readers[place].push(reader);
        }
        self.useful[place].clone()
    }

    /// Those of the tokens on which the state lets its function end.
    fn passing(&self, state: Option<StateId>, tokens: &TokenSet) -> TokenSet {
        match state {
            None => tokens.clone(),
            Some(state) if !self.prediction.nullable.contains(state) => TokenSet::default(),
            Some(state) => tokens
                .without(&self.prediction.first[state])
                .without(&self.prediction.refused[state]),
        }
    }

    /// The tokens with which the parse can finish after the arm, inside the function or after it.
    fn finishing(&mut self, place: PlaceId, arm: &Arm) -> TokenSet {
        let context = self.places[place].context;
        self.read(place, context, arm.next)
            .union(&self.passing(arm.next, &self.contexts[context].follow))
    }

    fn callee(&mut self, place: PlaceId, arm: &Arm, function: FunctionId) -> Option<ContextId> {
        let follow = Some(self.finishing(place, arm)).filter(|follow| !follow.is_empty())?;
        let follow = if follow.is_subset(&self.kept[function]) {
            follow
        } else {
            TokenSet::single(TokenId::END)
        };
        Some(self.contexts.intern(Context { function, follow }))
    }

    fn useful_of(&mut self, place: PlaceId, arm: &Arm) -> TokenSet {
        let context = self.places[place].context;
        let useful = match &arm.take {
            Take::Token if !self.finishing(place, arm).is_empty() => return arm.tokens.clone(),
            Take::Token | Take::Fail => TokenSet::default(),
            Take::Nothing => self.read(place, context, arm.next),
            Take::Call(call) => {
                let Some(callee) = self.callee(place, arm, call.function) else {
                    return TokenSet::default();
                };
                let entry = Some(self.entry(callee));
                let after = self.read(place, context, arm.next);
                let inside = self.read(place, callee, entry);
                if call.may_be_empty {
                    inside.union(&self.passing(entry, &after))
                } else {
                    inside
                }
            }
        };
        useful.intersection(&arm.tokens)
    }

    /// One function for each context that is left. `None` if no arm had to go, since only passing contexts lacked some.
    fn rebuilt(&mut self, starts: &[ContextId]) -> Option<Automaton> {
        let old = self.automaton;
        let mut has_changed = false;
        let mut new = Automaton {
            starts: old.starts.clone(),
            dead_starts: Vec::new(),
            functions: IndexVec::default(),
            states: IndexVec::default(),
            ..*old
        };
        let mut functions = Interner::<FunctionId, ContextId>::default();
        functions.extend(starts.iter().copied());
        while let Some(&context) = functions.get(new.functions.len()) {
            let function = new.functions.next_id();
            let first = new.states.len();
            let mut states = Interner::<usize, StateId>::default();
            states.intern(self.entry(context));
            while let Some(&state) = states.get(new.states.len() - first) {
                let place = self.place(context, state);
                let mut arms = old.states[state].arms.clone();
                for arm in &mut arms {
                    let callee = if let Take::Call(call) = &arm.take {
                        self.callee(place, arm, call.function)
                    } else {
                        None
                    };
                    let is_dead = self.finishing(place, arm).is_empty();
                    match (&mut arm.take, callee) {
                        (Take::Call(call), Some(callee)) => {
                            call.function = functions.intern(callee)
                        }
                        (Take::Token | Take::Call(_), _) if is_dead => {
                            arm.take = Take::Fail;
                            arm.next = None;
                            arm.reductions.clear();
                            has_changed = true;
                        }
                        _ => {}
                    }
                    arm.next = arm
                        .next
                        .map(|next| StateId::new(first + states.intern(next)));
                }
                let State {
                    default, settled, ..
                } = &old.states[state];
                new.states.push(State {
                    arms,
                    default: *default,
                    settled: settled.clone(),
                    ..State::new(function)
                });
            }
            let written = &old.functions[self.contexts[context].function];
            new.functions.push(Function {
                entry: StateId::new(first),
                handed: written.handed.clone(),
                ..*written
            });
        }
        has_changed.then_some(new)
    }
}
