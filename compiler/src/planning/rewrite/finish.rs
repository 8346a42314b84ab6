//! Turns the drafts into the automaton: numbers the functions, and merges equal states.

use super::clashes::{FollowLast, Reach};

use super::draft::{DraftArm, DraftFunction, DraftState, DraftStateId, ENTRY};
use super::lr::StackSymbol;
use super::search::Search;
use crate::base::util::{CollectVec, Id, IndexVec, Map, PushAll, equivalence_classes};
use crate::model::grammar::Grammar;
use crate::planning::automaton::{
    Arm, Automaton, Call, Function, FunctionId, State, StateId, Take,
};

impl Search<'_> {
    pub(super) fn finish(&self, grammar: &Grammar, reached: &[FunctionId]) -> Automaton {
        let levelled = self.stacks.grammar;
        // A ban can leave functions that nothing calls any more, so those that are reached get new numbers.
        let new_ids: Map<FunctionId, FunctionId> =
            reached.iter().copied().zip((0..).map(FunctionId)).collect();
        let follow_last = FollowLast::new(&self.functions, reached, Reach::Near);
        let mut automaton = Automaton {
            starts: (0..grammar.starts.len()).map(FunctionId::new).collect_vec(),
            work: self.stacks.work(),
            ..Automaton::default()
        };
        for &id in reached {
            let draft = &self.functions[id];
            if let (Some(own), Some(exempt)) = (&draft.top_down, self.exempt) {
                let mut id_of = |callee| new_ids[&own.callees[&callee]];
                let functions = exempt.functions;
                functions.write(own.phrase, &mut automaton, &mut id_of);
                continue;
            }
            let goal = &self.goals[id];
            let finished = |arm| arm_without_target(draft, arm, &follow_last, &new_ids);
            let states = draft.states.iter();
            let arms = states.map(|state| state.arms.iter().map(finished).collect_vec());
            let entry = automaton.states.next_id();
            add_merged_states(&mut automaton, new_ids[&id], draft, arms.collect());
            // All configurations have shifted the same symbols, so any one of them tells what the function is handed.
            let mut handed = self.stacks.symbols(goal.entry.base);
            handed.push_all(goal.entry.members[0].shifted());
            let handed = handed.into_iter().map(StackSymbol::symbol);
            automaton.functions.push(Function {
                rule: levelled.rules[goal.rule].written,
                level: levelled.rules[goal.rule].level,
                handed: levelled.written_stack(goal.rule, handed),
                entry,
                loops_to_entry: draft.loops_to_entry,
                is_factored: true,
            });
        }
        if automaton.has_forks() && !self.stacks.loops_unread {
            automaton.unorder_early_calls();
        }
        automaton
    }
}

/// The finished arm, but with no next state, so that arms can be compared while the states are merged.
fn arm_without_target(
    function: &DraftFunction,
    arm: &DraftArm<DraftStateId>,
    follow_last: &FollowLast<'_>,
    new_ids: &Map<FunctionId, FunctionId>,
) -> Arm {
    let take = match (&arm.take, arm.next) {
        (Take::Call(site), Some(next)) => {
            let after = &function.states[next].sets;
            Take::Call(Call {
                settled: after.yields_to(&follow_last.at(site)),

                is_early: site.is_early,
                ..Call::new(new_ids[&site.function], site.may_be_empty)
            })
        }
        (Take::Token, _) => Take::Token,
        (Take::Nothing, _) => Take::Nothing,
        _ => Take::Fail,
    };
    arm.relinked(take, None)
}

/// Adds a function's states to the automaton, one for each class of states that behave alike.
fn add_merged_states(
    automaton: &mut Automaton,
    function: FunctionId,
    draft: &DraftFunction,
    arms: IndexVec<DraftStateId, Vec<Arm>>,
) {
    let successors = draft
        .states
        .map(|state| state.arms.iter().filter_map(|arm| arm.next).collect_vec());
    let labels = draft.states.entries().map(|(id, state)| {
        let returns = state.arms.iter().map(|it| it.next.is_none()).collect_vec();
        // An entry that no loop leads to has its own FOLLOW set, that of an empty phrase, which a merge would lose.
        let stays_alone = id == ENTRY && !draft.loops_to_entry;
        let settled = &state.sets.settled;
        (&arms[id], returns, settled, default_arm(state), stays_alone)
    });
    let same = equivalence_classes(labels, &successors);
    let representatives: Vec<DraftStateId> = same.ids().filter(|&id| same[id] == id).collect_vec();
    let first = automaton.states.len();
    let renumber = |id: DraftStateId| {
        StateId::new(first + representatives.partition_point(|&other| other < same[id]))
    };
    for &id in &representatives {
        let state = &draft.states[id];
        let arms = arms[id].iter().zip(&state.arms).map(|(arm, draft)| Arm {
            next: draft.next.map(renumber),
            ..arm.clone()
        });
        automaton.states.push(State {
            arms: arms.collect_vec(),
            default: default_arm(state),
            settled: state.sets.settled.clone(),
            ..State::new(function)
        });
    }
}

/// Chooses the arm that takes every token with no arm of its own.
///
/// That is the arm to the function's end. Failing that, it is an arm that reads no token itself, if it is the only one
/// that a wrong token could be taken for. So nothing is reduced for a reading that the input has not confirmed against
/// another.
fn default_arm(state: &DraftState) -> Option<usize> {
    if let Some(end) = state.arms.iter().position(|arm| arm.ends) {
        return Some(end);
    }
    let is_open = |arm: &DraftArm<DraftStateId>| match &arm.take {
        Take::Nothing => true,
        Take::Call(site) => {
            arm.reductions.is_empty() && (site.may_be_empty || state.arms.len() == 1)
        }
        Take::Token | Take::Fail => false,
    };
    let mut open = (0..state.arms.len()).filter(|&index| is_open(&state.arms[index]));
    let only = open.next()?;
    (open.next().is_none() && state.is_certain).then_some(only)
}
