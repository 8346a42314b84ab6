//! Explores each function's states, as the subset construction does, and again after each ban.

use super::conflict::{Conflict, ConflictKind};
use super::decision::NewArm;
use super::draft::{DraftArm, DraftState, DraftStateId, ENTRY, Goal, StateSets, TopDown};
use super::lr::{ConfigurationSet, Paths};
use super::search::{Exempt, Search};
use crate::base::limits::{
    MAX_CONFLICTS_PER_FUNCTION, MAX_OPTIONAL_REWRITE_WORK, MAX_REPEATED_ITEM_SETS,
};
use crate::base::util::{CollectVec, IndexVec, Map, Set};
use crate::model::grammar::RuleId;
use crate::planning::automaton::FunctionId;
use std::collections::VecDeque;

/// The states of one function, and those of them that have no arms yet.
#[derive(Default)]
struct Worklist {
    states: IndexVec<DraftStateId, DraftState>,
    known: Map<ConfigurationSet, DraftStateId>,
    pending: VecDeque<(DraftStateId, ConfigurationSet)>,
}

impl Worklist {
    fn new(goal: &Goal) -> Self {
        let mut list = Self::default();
        list.states.push(DraftState::default());
        list.pending.push_back((ENTRY, goal.entry.clone()));
        // An entry that has arms for only some tokens cannot stand for a later state.
        if goal.first.is_none() {
            list.known.insert(goal.entry.clone(), ENTRY);
        }
        list
    }

    /// The state for the configurations, which is queued if it is new.
    ///
    /// The search goes breadth first, so that the first conflict found has a short example. While a choice is open it
    /// goes depth first, so that one that is never decided reaches the limit quickly.
    fn state(&mut self, configurations: ConfigurationSet) -> DraftStateId {
        *self.known.get_or(configurations, |new| {
            let id = self.states.push(DraftState::default());
            if new.is_certain() {
                self.pending.push_back((id, new.clone()));
            } else {
                self.pending.push_front((id, new.clone()));
            }
            id
        })
    }

    fn linked(&mut self, mut arm: NewArm) -> DraftArm<DraftStateId> {
        let next = arm.next.take().map(|next| self.state(next));
        arm.relinked(arm.take.clone(), next)
    }
}

impl Search<'_> {
    /// Explores until no call clashes. Gives the start rules' functions, followed by all that they lead to.
    pub(super) fn run(&mut self, starts: &[RuleId]) -> Vec<FunctionId> {
        let mut functions = Vec::new();
        for &rule in starts {
            let goal = self.whole(rule);
            functions.push(self.function(goal));
        }
        loop {
            // A clash only shows once the callee's states exist. Its ban changes the caller, and so the caller's own
            // FOLLOW-LAST, which can make another call clash.
            let reached = self.explore_from(&functions);
            if self.is_over(&reached) || !self.ban_clashes(&reached) {
                return reached;
            }
        }
    }

    fn is_over(&self, reached: &[FunctionId]) -> bool {
        let has_conflict = |&id: &FunctionId| !self.functions[id].conflicts.is_empty();
        self.stops_early && reached.iter().any(has_conflict)
    }

    fn explore_from(&mut self, starts: &[FunctionId]) -> Vec<FunctionId> {
        let mut reached: Set<FunctionId> = starts.iter().copied().collect();
        let mut next = 0;
        while let Some(&function) = reached.get(next) {
            if !self.functions[function].is_explored && !self.take_top_down(function) {
                self.explore(function);
            }
            if self.is_over(&[function]) {
                break;
            }
            if let Some(top_down) = &self.functions[function].top_down {
                reached.extend(top_down.callees.values().iter().copied());
            }
            let states = self.functions[function].states.iter();
            for arm in states.flat_map(|state| &state.arms) {
                reached.extend(arm.call().map(|site| site.function));
            }
            next += 1;
        }
        reached.to_vec()
    }

    /// Gives the function a top-down body if its rule has one, and says whether it did.
    fn take_top_down(&mut self, function: FunctionId) -> bool {
        let rule = self.goals[function].rule;
        let Some(Exempt { functions, .. }) = self.exempt.filter(|_| self.is_top_down(rule)) else {
            return false;
        };
        let Some(phrase) = functions.network.phrase_for(rule) else {
            return false;
        };
        let mut callees = Map::default();
        for callee in functions.network.callees(phrase) {
            let goal = self.whole(functions.network.phrases[callee].copy);
            callees.insert(callee, self.function(goal));
        }
        let draft = &mut self.functions[function];
        draft.top_down = Some(TopDown {
            phrase,
            callees,
            follow_last: functions.follow_last(phrase),
        });
        draft.is_explored = true;
        true
    }

    /// The number of steps at which the search gives up on a function for `rule` that it starts now.
    fn budget_for(&self, rule: RuleId) -> usize {
        let written = self.stacks.grammar.rules[rule].written;
        match self.exempt {
            Some(exempt) if exempt.marked.contains(written) => self
                .budget
                .min(self.stacks.work() + MAX_OPTIONAL_REWRITE_WORK),
            _ => self.budget,
        }
    }

    fn explore(&mut self, function: FunctionId) {
        let goal = self.goals[function].clone();
        let budget = self.budget_for(goal.rule);
        let mut list = Worklist::new(&goal);
        let mut conflicts = Vec::new();
        while let Some((id, from)) = list.pending.pop_front() {
            // An item set that comes back on the stack means a recursion that is being opened in place.
            let repeats = self.stacks.repeats(from.base).count();
            // After a conflict, only the plain part of the function is worth searching for another.
            if !conflicts.is_empty()
                && (self.stops_early
                    || repeats > 1
                    || conflicts.len() >= MAX_CONFLICTS_PER_FUNCTION)
            {
                continue;
            }
            let paths = Paths::new(&mut self.stacks, &from, budget);
            let Some(paths) = paths.filter(|_| repeats <= MAX_REPEATED_ITEM_SETS) else {
                conflicts.push(self.limit_reached(goal.rule, &from, budget));
                break;
            };
            let first = goal.first.as_ref().filter(|_| id == ENTRY);
            let mut decision = self.decide(function, &from, &paths, first);
            if !decision.conflicts.is_empty() {
                conflicts.append(&mut decision.conflicts);
                // The other open choices would mostly lead to the same conflict again.
                list.pending.retain(|(_, waiting)| waiting.is_certain());
                let is_certain = |arm: &NewArm| arm.next.iter().all(ConfigurationSet::is_certain);
                decision.arms.retain(is_certain);
            }
            let arms = decision.arms.into_iter();
            list.states[id] = DraftState {
                arms: arms.map(|arm| list.linked(arm)).collect_vec(),
                sets: StateSets::new(&self.stacks, &paths, first),
                is_certain: from.is_certain(),
            };
        }
        let mut arms = list.states.iter().flat_map(|state| &state.arms);
        let draft = &mut self.functions[function];
        draft.loops_to_entry = arms.any(|arm| arm.next == Some(ENTRY));
        draft.states = list.states;
        draft.conflicts = conflicts;
        draft.is_explored = true;
    }

    fn limit_reached(&self, rule: RuleId, at: &ConfigurationSet, budget: usize) -> Conflict {
        let kind = if self.stacks.work() > budget {
            ConflictKind::Size
        } else {
            ConflictKind::Nesting
        };
        let pair = [&at.members[0], &at.members[at.members.len() - 1]];
        Conflict::new(&self.stacks, kind, rule, at.base, pair)
    }
}
