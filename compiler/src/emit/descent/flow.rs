//! A routine as operations on variables, and which of those matter.

use super::fold::RoutineId;
use super::variables::{Variable, Variables};
use crate::emit::control::{BlockId, Case};
use crate::util::IndexVec;

#[derive(Default)]
pub(super) struct Operation {
    pub target: Option<Variable>,
    /// An expression.
    pub code: String,
    pub uses: Vec<Variable>,
    /// It must run even if nothing reads its target.
    pub has_effects: bool,
    /// It changes its target through a reference, and has no value.
    pub in_place: bool,
    pub calls: Option<RoutineId>,
}

pub(super) struct Node {
    pub operations: Vec<Operation>,
    pub exit: NodeExit,
}

pub(super) enum NodeExit {
    Fail,
    Return(Option<Variable>),
    Goto(BlockId),
    /// By the next token.
    Choose(Vec<Case>),
    TailCall(TailCall),
}

pub(super) struct TailCall {
    pub callee: RoutineId,
    /// One for each of the callee's inputs.
    pub arguments: Vec<Variable>,
    pub result: Option<Variable>,
    pub then: BlockId,
}

pub(super) struct Flow {
    /// The entry comes first.
    pub nodes: IndexVec<BlockId, Node>,
    /// What is read from the start of each node on.
    pub live: IndexVec<BlockId, Variables>,
}

impl Flow {
    /// Drops every operation that has no effect and whose result nothing reads.
    pub fn new(nodes: IndexVec<BlockId, Node>) -> Self {
        let mut flow = Self {
            live: nodes.map(|_| Variables::default()),
            nodes,
        };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for id in flow.nodes.ids().rev() {
                let mut live = flow.live_at_exit(id);
                flow.nodes[id]
                    .operations
                    .iter()
                    .rev()
                    .for_each(|operation| _ = pass_back(operation, &mut live));
                grew |= live.len() > flow.live[id].len();
                flow.live[id] = live;
            }
        }
        for id in flow.nodes.ids() {
            let (mut live, operations) = (flow.live_at_exit(id), &mut flow.nodes[id].operations);
            operations.reverse();
            operations.retain_mut(|operation| {
                let target = operation.target.filter(|target| live.contains(target));
                let is_needed = pass_back(operation, &mut live);
                operation.target = target;
                is_needed
            });
            operations.reverse();
        }
        flow
    }

    pub fn live_at_entry(&self) -> Vec<Variable> {
        self.live[BlockId(0)].to_vec()
    }

    /// What must be kept while a call runs.
    pub fn live_across(&self, call: &TailCall) -> Variables {
        let mut live = self.live[call.then].clone();
        call.result
            .into_iter()
            .for_each(|result| _ = live.remove(result));
        live
    }

    fn live_at_exit(&self, id: BlockId) -> Variables {
        let mut live = Variables::default();
        match &self.nodes[id].exit {
            NodeExit::Fail => {}
            NodeExit::Return(value) => live.add(value.as_slice()),
            NodeExit::Goto(next) => live.add(&self.live[*next]),
            NodeExit::Choose(cases) => cases
                .iter()
                .for_each(|case| live.add(&self.live[case.target])),
            NodeExit::TailCall(call) => {
                live = self.live_across(call);
                live.add(&call.arguments);
            }
        }
        live
    }
}

/// Turns what is live after the operation into what is live before it, and says whether the operation is needed.
fn pass_back(operation: &Operation, live: &mut Variables) -> bool {
    let is_read = operation.target.is_some_and(|target| live.remove(target));
    if is_read || operation.has_effects {
        live.add(&operation.uses);
    }
    is_read || operation.has_effects
}
