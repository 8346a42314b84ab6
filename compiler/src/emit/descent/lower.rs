//! Lowers a routine's states to a flow of statements.

use super::arm::Arm;
use super::flow::{Flow, Node, NodeExit};
use super::fold::{FoldedCase, FoldedId, FoldedState, RoutineId};
use super::program::Program;
use crate::emit::control::{BlockId, Case};
use crate::util::IndexVec;

impl Program<'_> {
    /// A routine needs what those that it calls need, so the sets grow until they stand still.
    pub fn find_inputs(&mut self) {
        self.provide_for_guards();
        let routines = &self.routines.all;
        let handed: Vec<_> = routines
            .ids()
            .filter(|&id| !routines[id].handed.is_empty())
            .collect();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &id in handed.iter().rev() {
                let mut inputs = self.lower(id).live_at_entry();
                inputs.add(&self.inputs[id]);
                grew |= inputs.len() > self.inputs[id].len();
                self.inputs[id] = inputs.to_vec();
            }
        }
    }

    pub fn lower(&self, id: RoutineId) -> Flow {
        let routine = &self.routines.all[id];
        let mut nodes: IndexVec<BlockId, Node> =
            routine.states.iter().map(|_| Node::failure()).collect();
        let fail = nodes.push(Node::failure());
        let mut stacks = routine.states.map(|_| None);
        stacks[FoldedId(0)] = Some(routine.handed.clone());
        // Each state comes after one that leads to it, and all that lead to it leave the same symbols.
        for (id, state) in routine.states.entries() {
            let Some(stack) = stacks[id].take() else {
                continue;
            };
            let mut cases = Vec::new();
            for case in &state.cases {
                let mut arm = Arm {
                    program: self,
                    routine,
                    stack: stack.clone(),
                    statements: Vec::new(),
                    nodes: &mut nodes,
                };
                let target = arm.lower(case);
                if let Some(next) = case.next.filter(|&next| next > id) {
                    stacks[next].get_or_insert(arm.stack);
                }
                let patterns = match &case.step.tokens {
                    Some(tokens) => self.lexing.patterns(tokens),
                    None => Vec::new(),
                };
                cases.push(Case {
                    guard: guard(state, case),
                    ..Case::new(patterns, target)
                });
            }
            if cases
                .last()
                .is_none_or(|last| !last.patterns.is_empty() || last.guard.is_some())
            {
                cases.push(Case::otherwise(fail));
            }
            nodes[BlockId(id.0)].exit = NodeExit::Choose(cases);
        }
        Flow::new(nodes)
    }
}

/// The test of `level` for a case that only some levels have.
fn guard(state: &FoldedState, case: &FoldedCase) -> Option<String> {
    let all = || state.members.iter().map(|member| member.level);
    let count = case.levels.len();
    let lowest = case.levels[0];
    let highest = case.levels[count - 1];
    if count == state.members.len() {
        None
    } else if all().nth(count - 1) == Some(highest) {
        Some(format!("level <= {highest}"))
    } else if all().nth_back(count - 1) == Some(lowest) {
        Some(format!("level >= {lowest}"))
    } else {
        let tests: Vec<_> = case
            .levels
            .iter()
            .map(|level| format!("level == {level}"))
            .collect();
        Some(tests.join(" || "))
    }
}
