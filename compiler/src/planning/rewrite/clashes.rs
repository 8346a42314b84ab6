//! Finds calls after which the caller wants a token that the callee would have taken, and bans them.
//!
//! A function returns on the first token that it cannot take. Its FOLLOW-LAST set holds the tokens that it takes at a
//! point where it could also end: `","` for `list ::= "a" ("," "a")*`. In `s ::= list "," "x"`, the FIRST set after the call
//! holds `","` too, so the call *clashes*. This is LL(1)'s conflict between FIRST and FOLLOW, asked of one call.
//!
//! A banned rule is opened in place when its caller is explored again. One state then sees both uses of the `","`,
//! and the token after it decides.

use super::draft::{Ban, CallSite, DraftFunction, Ending, StateSets, TokensByRole};
use super::lr::{Path, Paths, Stacks};
use super::search::Search;
use crate::base::util::{BitSet, IndexVec, PushAll};
use crate::model::grammar::TokenSet;
use crate::planning::automaton::FunctionId;

impl TokensByRole {
    fn add(&mut self, other: &Self) -> bool {
        self.plain.add(&other.plain)
            | self.operators.add(&other.operators)
            | self.released_greedy.add(&other.released_greedy)
    }

    /// Whether the two share a token, other than one that both read as an operator.
    fn clashes_with(&self, other: &Self) -> bool {
        self.plain.intersects(&other.plain)
            || self.plain.intersects(&other.operators)
            || self.operators.intersects(&other.plain)
            || self.released_greedy.intersects(&other.released_greedy)
    }

    /// A callee's FOLLOW-LAST as a part of its caller's. An operator stays one only if the caller ends no other kind of
    /// phrase on the way to its own end.
    fn through(&self, ending: Ending, not_before: &TokenSet) -> Self {
        let mut inherited = Self {
            plain: self.plain.without(not_before),
            operators: self.operators.without(not_before),
            ..Self::default()
        };
        if ending == Ending::Nothing {
            inherited.released_greedy = self.released_greedy.clone();
        }
        if ending == Ending::Plain {
            inherited
                .plain
                .add(&std::mem::take(&mut inherited.operators));
        }
        inherited
    }
}

impl StateSets {
    /// Works out the sets of a state from its paths. If `only` is given, no other token comes to the state.
    pub fn new(stacks: &Stacks<'_>, paths: &Paths, only: Option<&TokenSet>) -> Self {
        let end = paths.accepting(stacks).first().map(|&end| &paths[end]);
        let mut sets = Self {
            ending: end
                .filter(|end| !end.released_greedy.ends_alternative)
                .map(|end| ending(paths, end)),
            not_before: end.map(|end| end.not_before.clone()).unwrap_or_default(),
            ..Self::default()
        };
        for path in paths.iter() {
            // A barred operator is not passed to the caller either: the function fails on it.
            let barred = stacks.top(path.stack).barred.without(&path.not_before);
            let mut tokens = path.lookahead.union(&barred);
            if let Some(only) = only {
                tokens = tokens.intersection(only);
            }
            let operators = tokens.intersection(&stacks.top(paths[path.anchor].stack).operators);
            if !path.released_greedy.ends_alternative {
                sets.add_first(ending(paths, path), &tokens, &operators);
            }
            if stacks.grammar.is_as_released && paths.ends_nothing(path) {
                sets.first.released_greedy.add(&tokens);
            }
            sets.settled.add(&tokens.intersection(&sets.not_before));
            // The function cannot end before the settled tokens, so they are no part of FOLLOW-LAST.
            let open = tokens.without(&sets.not_before);
            match end {
                Some(end) if end.member == path.member => {
                    let inner = end.operators.inner.union(&stacks.top(end.stack).owned);
                    let operators = operators.intersection(&inner).intersection(&open);
                    let plain = open.without(&operators);
                    let continuing = &path.released_greedy.continuing;
                    sets.follow_last.add(&TokensByRole {
                        plain: plain.without(continuing),
                        released_greedy: plain.intersection(continuing),
                        operators,
                    });
                }
                // Levels say nothing between configurations that parted earlier.
                Some(_) => _ = sets.follow_last.plain.add(&open),
                None => {}
            }
        }
        sets
    }

    fn add_first(&mut self, before: Ending, tokens: &TokenSet, operators: &TokenSet) {
        match before {
            Ending::Plain => _ = self.first.plain.add(tokens),
            Ending::Nothing | Ending::OnlyOperators => {
                self.first.plain.add(&tokens.without(operators));
                self.first.operators.add(operators);
            }
        }
    }

    /// The tokens that this state, which follows a call, leaves to a callee with that FOLLOW-LAST.
    pub fn yields_to(&self, callee: &TokensByRole) -> TokenSet {
        let operators = match self.ending {
            Some(Ending::Nothing | Ending::OnlyOperators) => callee.operators.clone(),
            _ => self.first.operators.intersection(&callee.operators),
        };
        let never_passed = self.not_before.without(&self.first.operators);
        operators.union(&never_passed).without(&self.first.plain)
    }
}

/// Which kinds of phrase the path ends.
fn ending(paths: &Paths, path: &Path) -> Ending {
    if paths.ends_nothing(path) {
        Ending::Nothing
    } else if path.operators.ends_other_phrase {
        Ending::Plain
    } else {
        Ending::OnlyOperators
    }
}

/// The FOLLOW-LAST set of each function: what it takes at a point where it could also end, once it has read something.
pub(super) struct FollowLast<'a> {
    functions: &'a IndexVec<FunctionId, DraftFunction>,
    sets: IndexVec<FunctionId, TokensByRole>,
}

/// Which functions add their tokens to a FOLLOW-LAST set.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// Only factored functions add theirs. A top-down one scans ahead to learn whether a token is its own.
    Near,
    /// Top-down functions add theirs too. A caller with an open choice must know where its callee ends, or the two
    /// choices would mix.
    Far,
}

/// A call after which its caller can end.
struct LastCall<'a> {
    caller: FunctionId,
    callee: FunctionId,
    ending: Ending,
    not_before: &'a TokenSet,
}

impl<'a> FollowLast<'a> {
    pub fn new(
        functions: &'a IndexVec<FunctionId, DraftFunction>,
        reached: &[FunctionId],
        reach: Reach,
    ) -> Self {
        let mut sets = functions.map(|_| TokensByRole::default());
        let mut last_calls = Vec::new();
        for &id in reached.iter().rev() {
            let function = &functions[id];
            if let (Some(top_down), Reach::Far) = (&function.top_down, reach) {
                sets[id].plain.add(&top_down.follow_last);
            }
            // Nothing has been read at the entry, unless a loop leads back to it.
            let unread_states = usize::from(!function.loops_to_entry);
            for state in function.states.iter().skip(unread_states) {
                sets[id].add(&state.sets.follow_last);
            }
            for (site, after) in calls(function) {
                last_calls.push_all(after.ending.map(|ending| LastCall {
                    caller: id,
                    callee: site.function,
                    ending,
                    not_before: &after.not_before,
                }));
            }
        }
        // A caller that can end after a call inherits the callee's set, through any number of such calls.
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for call in &last_calls {
                let inherited = sets[call.callee].through(call.ending, call.not_before);
                grew |= sets[call.caller].add(&inherited);
            }
        }
        Self { functions, sets }
    }

    /// The callee's FOLLOW-LAST at this call. A callee that may be empty could also end at its entry.
    pub fn at(&self, site: &CallSite) -> TokensByRole {
        let mut tokens = self.sets[site.function].clone();
        let entry = self.functions[site.function].states.first();
        if let Some(entry) = entry.filter(|_| site.may_be_empty) {
            tokens.add(&entry.sets.follow_last);
        }
        tokens
    }

    fn ban_for(&self, site: &CallSite, after: &StateSets) -> Option<Ban> {
        if !self.at(site).clashes_with(&after.first) {
            None
        } else if self.sets[site.function].clashes_with(&after.first) {
            Some(Ban::Always)
        } else {
            Some(Ban::IfEmpty)
        }
    }
}

/// Each call, with the sets of the state after it.
fn calls(function: &DraftFunction) -> impl Iterator<Item = (&CallSite, &StateSets)> {
    let arms = function.states.iter().flat_map(|state| &state.arms);
    arms.filter_map(|arm| Some((arm.call()?, &function.states[arm.next?].sets)))
}

impl Search<'_> {
    /// Bans each call that clashes, and says whether there was one. A function with a conflict is left as it is, and
    /// stays callable.
    pub(super) fn ban_clashes(&mut self, reached: &[FunctionId]) -> bool {
        let near = FollowLast::new(&self.functions, reached, Reach::Near);
        let far = (self.exempt).map(|_| FollowLast::new(&self.functions, reached, Reach::Far));
        let is_sound = |&id: &FunctionId| self.functions[id].conflicts.is_empty();
        let sound: BitSet<FunctionId> = reached.iter().copied().filter(is_sound).collect();
        let mut bans = Vec::new();
        for id in sound.iter() {
            // Each round goes over all functions, so that must count towards the budget too.
            self.stacks.add_work(self.functions[id].states.len() / 16);
            for (site, after) in calls(&self.functions[id]) {
                let follow_last = far.as_ref().filter(|_| site.is_early).unwrap_or(&near);
                if sound.contains(site.function)
                    && let Some(ban) = follow_last.ban_for(site, after)
                {
                    bans.push_all(site.origins.iter().map(|&at| (id, (at, site.rule), ban)));
                }
            }
        }
        for &(id, place, ban) in &bans {
            let function = &mut self.functions[id];
            function.is_explored = false;
            // Bans only ever grow, which is why the rounds come to an end.
            let old = function.bans.get_or(place, |_| ban);
            *old = ban.max(*old);
        }
        !bans.is_empty()
    }
}
