//! The arms of a recursive function that call nothing, such as a number among the values of JSON.
//!
//! The recursion needs a call, but those arms do not. So callers get a copy of them, and call for the others.

use super::blocks::Part;
use super::flow::{Flow, Node, NodeExit, Subject};
use super::fold::RoutineId;
use super::operation::Operation;
use super::program::Program;
use crate::base::util::{BitSet, reachable};
use crate::output::emit::control::BlockId;

/// The routine with the code `forward` in place of each arm that calls. `None` if that leaves no arm.
pub(super) fn only_leaves(program: &Program<'_>, id: RoutineId, forward: &str) -> Option<Part> {
    let routine = &program.routines.all[id];
    // The arms that call start the routine again, which only works if nothing has been read or consumed before them.
    if routine.has_levels() || !routine.handed.is_empty() {
        return None;
    }
    let mut nodes = program.lower(id).nodes;
    let NodeExit::Choose(Subject::NextToken, cases) = &nodes[BlockId(0)].exit else {
        return None;
    };
    let mut leaves = BitSet::single(BlockId(0));
    let mut calling = Vec::new();
    let edges = nodes.map(|node| node.exit.targets());
    for case in cases {
        let reached = reachable(vec![case.target], &edges);
        match reached.iter().any(|node| calls(&nodes[node])) {
            true => calling.push(case.target),
            false => _ = leaves.add(&reached),
        }
    }
    let returns = |node: BlockId| matches!(nodes[node].exit, NodeExit::Return(_));
    if !leaves.iter().any(returns) || !nodes[BlockId(0)].statements.is_empty() {
        return None;
    }
    // The nodes stay, so that all ids keep their meaning.
    for node in nodes.ids().filter(|&node| !leaves.contains(node)) {
        nodes[node] = Node::failure();
    }
    for node in calling {
        nodes[node].exit = NodeExit::Leave(forward.to_owned());
    }
    Some(Part::only(id, Flow::new(nodes)))
}

fn calls(node: &Node) -> bool {
    let mut operations = node.statements.iter().map(|each| &each.operation);
    matches!(node.exit, NodeExit::TailCall(_))
        || operations.any(|each| matches!(each, Operation::Call { .. } | Operation::Scan(_)))
}
