//! A routine as statements on variables, and which of those matter.

use super::fold::RoutineId;
use super::operation::Statement;
use super::variables::{Variable, Variables};
use crate::base::util::{CollectVec, IndexVec};
use crate::output::emit::control::{BlockId, Case};

/// Statements that run in a row, and where control goes after them.
pub(super) struct Node {
    pub statements: Vec<Statement>,
    pub exit: NodeExit,
}

impl Node {
    pub fn failure() -> Self {
        Self {
            statements: Vec::new(),
            exit: NodeExit::Fail,
        }
    }
}

pub(super) enum NodeExit {
    Fail,
    Return(Option<Variable>),
    /// Code that returns, and reads no variable.
    Leave(String),
    Goto(BlockId),
    Choose(Subject, Vec<Case>),
    TailCall(TailCall),
}

impl NodeExit {
    pub fn targets(&self) -> Vec<BlockId> {
        match self {
            Self::Fail | Self::Return(_) | Self::Leave(_) => Vec::new(),
            Self::Goto(next) => vec![*next],
            Self::Choose(_, cases) => cases.iter().map(|case| case.target).collect_vec(),
            Self::TailCall(call) => vec![call.then],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Subject {
    NextToken,
    /// The option that the last scan has chosen.
    Choice,
}

pub(super) struct TailCall {
    pub callee: RoutineId,
    /// The variable for each of the callee's inputs.
    pub arguments: Vec<Variable>,
    pub result: Option<Variable>,
    pub then: BlockId,
}

pub(super) struct Flow {
    /// The routine's nodes, with the entry first.
    pub nodes: IndexVec<BlockId, Node>,
    /// For each node, the variables that are live at its start.
    pub live: IndexVec<BlockId, Variables>,
}

impl Flow {
    /// Drops every statement that has no effect and whose result nothing reads.
    pub fn new(nodes: IndexVec<BlockId, Node>) -> Self {
        let mut flow = Self {
            live: nodes.map(|_| Variables::default()),
            nodes,
        };
        // Liveness flows backwards, and most jumps go forwards, so few rounds are needed in this order.
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for id in flow.nodes.ids().rev() {
                let mut live = flow.live_at_exit(id);
                for statement in flow.nodes[id].statements.iter().rev() {
                    pass_back(statement, &mut live);
                }
                grew |= live.len() > flow.live[id].len();
                flow.live[id] = live;
            }
        }
        for id in flow.nodes.ids() {
            let mut live = flow.live_at_exit(id);
            let statements = &mut flow.nodes[id].statements;
            statements.reverse();
            statements.retain_mut(|statement| {
                // A statement with effects stays even if its result is dead, but stores nothing.
                statement.target = statement.target.filter(|target| live.contains(target));
                pass_back(statement, &mut live)
            });
            statements.reverse();
        }
        flow
    }

    pub fn live_at_entry(&self) -> Variables {
        self.live[BlockId(0)].clone()
    }

    pub fn tail_calls(&self) -> impl Iterator<Item = &TailCall> {
        self.nodes.iter().filter_map(|node| match &node.exit {
            NodeExit::TailCall(call) => Some(call),
            _ => None,
        })
    }

    /// The variables that must be saved while a tail call runs.
    pub fn live_across(&self, call: &TailCall) -> Variables {
        let mut live = self.live[call.then].clone();
        if let Some(result) = call.result {
            live.remove(result);
        }
        live
    }

    fn live_at_exit(&self, id: BlockId) -> Variables {
        let mut live = Variables::default();
        match &self.nodes[id].exit {
            NodeExit::Return(value) => live.add(value.as_slice()),
            NodeExit::TailCall(call) => {
                live = self.live_across(call);
                live.add(&call.arguments);
            }
            other => (other.targets().into_iter()).for_each(|next| live.add(&self.live[next])),
        }
        live
    }
}

/// Turns what is live after the statement into what is live before it, and says whether the statement is needed.
fn pass_back(statement: &Statement, live: &mut Variables) -> bool {
    let is_read = statement.target.is_some_and(|target| live.remove(target));
    let is_needed = is_read || statement.operation.has_effects();
    if is_needed {
        live.add(statement.operation.uses());
    }
    is_needed
}
