//! Turns the explored functions into the automaton: merges equal states, and finds the right recursions.

use super::choices::Action;
use super::clashes::{Ending, Kept};
use super::levels::levels;
use super::search::{Body, Draft, DraftArm, LocalId, Search};
use super::ways::Move;
use crate::automaton::without_dead_ends;
use crate::automaton::{Arm, Automaton, Call, Function, FunctionId, State, StateId, Take};
use crate::grammar::Grammar;
use crate::util::{Components, Id, IndexVec, Map, equivalence_classes};

impl Search<'_> {
    pub(super) fn finish(&self, grammar: &Grammar, functions: &[FunctionId]) -> Automaton {
        let ids: Map<FunctionId, FunctionId> = functions
            .iter()
            .copied()
            .zip((0..).map(FunctionId))
            .collect();
        let kept = Kept::new(&self.bodies, functions);
        let mut automaton = Automaton {
            starts: (0..grammar.starts.len()).map(FunctionId::new).collect(),
            defers_actions: self.met_reordering && !self.keeps_action_order,
            work: self.frames.work,
            ..Automaton::default()
        };
        for &old in functions {
            let (body, goal, levelled) = (&self.bodies[old], &self.goals[old], self.frames.grammar);
            let arms = body.states.map(|state| {
                state
                    .arms
                    .iter()
                    .map(|arm| self.arm(body, arm, &kept, &ids))
                    .collect()
            });
            let entry = automaton.states.next_id();
            merge_into(&mut automaton, ids[&old], body, arms);
            let delayed = goal.situation.readings[0].delayed.iter();
            let read = delayed.filter_map(|step| {
                if let Move::Read(entry) = *step {
                    Some(entry)
                } else {
                    None
                }
            });
            let handed = self
                .frames
                .entries(goal.situation.base)
                .into_iter()
                .chain(read);
            automaton.functions.push(Function {
                rule: levelled.rules[goal.rule].written,
                level: levelled.rules[goal.rule].level,
                handed: levelled.written_stack(goal.rule, handed),
                entry,
                loops_to_entry: body.loops_to_entry(),
            });
        }
        if !self.frames.grammar.greedy.is_empty() {
            automaton = without_dead_ends(automaton);
        }
        mark_tail_calls(grammar, &mut automaton);
        automaton
    }

    /// The arm without its target.
    fn arm(
        &self,
        body: &Body,
        DraftArm { choice, next }: &DraftArm,
        kept: &Kept,
        ids: &Map<FunctionId, FunctionId>,
    ) -> Arm {
        let take = match (&choice.action, next) {
            (Action::Call(site), Some(next)) => {
                let after = &body.states[*next].outlook;
                Take::Call(Call {
                    function: ids[&site.function],
                    may_be_empty: site.may_be_empty,
                    is_tail: false,
                    settled: after.yields_to(&kept.at(&self.bodies, site)),
                    is_greedy: after.ending == Some(Ending::Greedy),
                })
            }
            (Action::Token, _) => Take::Token,
            (Action::Nothing, _) => Take::Nothing,
            _ => Take::Fail,
        };
        let (tokens, reductions) = (choice.tokens.clone(), choice.reductions.clone());
        Arm {
            tokens,
            ends: choice.ends,
            take,
            reductions,
            next: None,
            labelled: choice.labelled,
        }
    }
}

fn merge_into(
    automaton: &mut Automaton,
    function: FunctionId,
    body: &Body,
    arms: IndexVec<LocalId, Vec<Arm>>,
) {
    let successors = body
        .states
        .map(|state| state.arms.iter().filter_map(|arm| arm.next).collect());
    let is_alone = |id| id == LocalId(0) && !body.loops_to_entry();
    let labels = body.states.entries().map(|(id, state)| {
        let returns: Vec<bool> = state.arms.iter().map(|arm| arm.next.is_none()).collect();
        (
            &arms[id],
            returns,
            &state.outlook.settled,
            default_arm(state),
            is_alone(id),
        )
    });
    let same = equivalence_classes(labels, &successors);
    let kept: Vec<LocalId> = same.ids().filter(|&id| same[id] == id).collect();
    let first = automaton.states.len();
    let renumber =
        |id: LocalId| StateId::new(first + kept.partition_point(|&other| other < same[id]));
    for &id in &kept {
        let state = &body.states[id];
        let arms = arms[id].iter().zip(&state.arms).map(|(arm, draft)| Arm {
            next: draft.next.map(renumber),
            ..arm.clone()
        });
        let (default, settled) = (default_arm(state), state.outlook.settled.clone());
        automaton.states.push(State {
            function,
            arms: arms.collect(),
            default,
            settled,
        });
    }
}

/// The way to the end. Without one, an arm that reads no token itself, if it is the only thing that a wrong token
/// could be taken for: so no action runs for a reading that the input has not confirmed against another.
fn default_arm(state: &Draft) -> Option<usize> {
    let is_open = |arm: &DraftArm| match &arm.choice.action {
        Action::Nothing => true,
        Action::Call(site) => {
            arm.choice.reductions.is_empty() && (site.may_be_empty || state.arms.len() == 1)
        }
        Action::Token | Action::Fail => false,
    };
    let mut open = state
        .arms
        .iter()
        .enumerate()
        .filter(|(_, arm)| is_open(arm));
    let only = open
        .next()
        .filter(|_| open.next().is_none() && state.is_certain)
        .map(|(index, _)| index);
    state.arms.iter().position(|arm| arm.choice.ends).or(only)
}

/// A rule with levels keeps its calls, since its copies share one function.
fn mark_tail_calls(grammar: &Grammar, automaton: &mut Automaton) {
    let has_levels = automaton
        .functions
        .map(|function| !levels(grammar, function.rule).is_empty());
    let (mut edges, mut sites) = (automaton.functions.map(|_| Vec::new()), Vec::new());
    for (id, state) in automaton
        .states
        .entries()
        .filter(|(_, state)| !has_levels[state.function])
    {
        for (index, arm) in state.arms.iter().enumerate() {
            if let Take::Call(call) = &arm.take
                && automaton.reductions_to_end(arm.next).is_some()
            {
                edges[state.function].push(call.function);
                sites.push((id, index));
            }
        }
    }
    let recursions = Components::new(&edges);
    for (id, index) in sites {
        let state = &mut automaton.states[id];
        if let Take::Call(call) = &mut state.arms[index].take {
            call.is_tail = recursions.together(state.function, call.function);
        }
    }
}
