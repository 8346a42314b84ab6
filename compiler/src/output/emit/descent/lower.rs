//! Lowers a routine's states to a flow of statements.

use super::arm::Arm;
use super::flow::{Flow, Node, NodeExit, Subject};
use super::fold::{FoldedId, FoldedState, Member, RoutineId, Test, by_level};
use super::operation::{Operation, Statement};
use super::program::Program;
use crate::base::util::{CollectVec, IndexVec};
use crate::output::emit::control::{BlockId, Case, Pattern};

impl Program<'_> {
    /// Finds what each routine needs of the symbols that it is handed. That includes what its callees need, so the sets
    /// grow until they stand still.
    pub fn find_inputs(&mut self) {
        self.provide_for_guards();
        let routines = &self.routines.all;
        let mut handed = routines.ids().collect_vec();
        handed.retain(|&id| !routines[id].handed.is_empty());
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
        // Each state gets the node with its own number, so that a case can jump to one that is not lowered yet.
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
            let mut options = Vec::new();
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
                let (list, patterns) = match &case.effect.test {
                    Test::Tokens(tokens) => (&mut cases, self.lexing.patterns(tokens)),
                    Test::Default => (&mut cases, Vec::new()),
                    Test::Chosen(option) => {
                        (&mut options, vec![Pattern::Value(option.to_string())])
                    }
                };
                list.push(Case {
                    guard: guard(state, &case.levels),
                    ..Case::new(patterns, target)
                });
            }
            // Some levels may choose by the token where others scan, so the scan is one more case after the tokens.
            if !options.is_empty() {
                let scan = nodes.push(self.fork(state, options, fail));
                let levels = self.forks(state).map(|member| member.level).collect_vec();
                cases.push(Case {
                    guard: guard(state, &levels),
                    ..Case::otherwise(scan)
                });
            }
            nodes[BlockId(id.0)].exit = NodeExit::Choose(Subject::NextToken, or_fail(cases, fail));
        }
        for (head, run) in self.runs.get(&id).into_iter().flatten() {
            nodes[*head].statements.push(Statement {
                target: None,
                operation: Operation::Run(run.clone()),
            });
        }
        Flow::new(nodes)
    }

    fn forks(&self, state: &FoldedState) -> impl Iterator<Item = Member> {
        let states = &self.predictive.automaton.states;
        let members = state.members.iter().copied();
        members.filter(|member| states[member.state].fork.is_some())
    }

    fn fork(&self, state: &FoldedState, options: Vec<Case>, fail: BlockId) -> Node {
        let forks = self.forks(state).collect_vec();
        Node {
            statements: vec![Statement {
                target: None,
                operation: Operation::Scan(by_level(&forks, |state| state.0.to_string())),
            }],
            exit: NodeExit::Choose(Subject::Choice, or_fail(options, fail)),
        }
    }
}

fn or_fail(mut cases: Vec<Case>, fail: BlockId) -> Vec<Case> {
    let takes_all = |case: &Case| case.patterns.is_empty() && case.guard.is_none();
    if !cases.last().is_some_and(takes_all) {
        cases.push(Case::otherwise(fail));
    }
    cases
}

/// The test of `level` for a case that only some levels have. It is one comparison where those are the lowest or the
/// highest.
fn guard(state: &FoldedState, levels: &[usize]) -> Option<String> {
    let all = || state.members.iter().map(|member| member.level);
    let count = levels.len();
    let lowest = levels[0];
    let highest = levels[count - 1];
    if count == state.members.len() {
        None
    } else if highest > 0 && all().nth(count - 1) == Some(highest) {
        Some(format!("level <= {highest}"))
    } else if all().nth_back(count - 1) == Some(lowest) {
        Some(format!("level >= {lowest}"))
    } else {
        let tests = levels.iter().map(|level| format!("level == {level}"));
        Some(tests.joined(" || "))
    }
}
