//! Settles at compile time the ambiguities in which the innermost phrase always wins.
//!
//! In `#[ordered] e ::= e "+" e | "a"` an inner `e` could stop before a `"+"`, but only so that an outer `e` takes it in
//! just the same way. Any tree that does so has a twin in which the inner one goes on, and the twin comes first. So the
//! inner one need not ask, where a scan would have to follow one more reading for each open call.
//!
//! `s ::= "if" s | #[greedy] "if" s "else" s` in a marked rule is alike. Where the first ends before an `"else"`, the two
//! `if`s can swap their alternatives, and `#[greedy]` prefers that twin.

use super::network::{Choice, Node, NodeId};
use super::viable::{Functions, shared_tokens};
use crate::base::util::{BitSet, CollectVec, IndexVec, PushAll, equivalence_classes};
use crate::model::grammar::{Mark, TokenSet};

/// A node that can read the next token once some phrase has stopped.
struct Taker {
    node: NodeId,
    /// The node's function could have ended instead, whatever came next.
    could_end: bool,
}

/// The ways on from one node, up to the next token.
#[derive(Default)]
struct Ways {
    takers: Vec<Taker>,
    /// The ways pass nothing that could tell a tree from its twin: no restriction, and no operator.
    are_free: bool,
}

impl Functions<'_> {
    /// Drops the options that lose to a twin. The functions then take the same texts and give each the same first tree, but not all its other trees.
    pub(super) fn settle_for_the_innermost(&mut self) {
        self.end_before_greedy_siblings();
        let mut classes = None;
        for id in self.network.nodes.ids() {
            if let Some(choice) = self.network.choice(id)
                && let tokens = self.taken_by_the_innermost(choice, &mut classes)
                && !tokens.is_empty()
                && let Node::Choice(choice) = &mut self.network.nodes[id]
            {
                choice.settled = tokens;
                self.network.drops_trees = true;
            }
        }
    }

    fn end_before_greedy_siblings(&mut self) {
        let siblings = std::mem::take(&mut self.network.siblings);
        let mut restrictions = Vec::new();
        for sibling in &siblings {
            let end = sibling.shorter[sibling.shorter.len() - 1];
            let mut tokens = self.first[sibling.goes_on].intersection(&self.passed(end));
            let ways = self.ways(&[end], |node| node == sibling.goes_on, &tokens);
            for taker in &ways.takers {
                tokens.subtract(self.taken_at(taker.node));
            }
            if ways.are_free && !tokens.is_empty() && !self.nullable.contains(sibling.goes_on) {
                restrictions.push((sibling, end, tokens));
            }
        }
        for (sibling, end, tokens) in &restrictions {
            self.network.restrictions[*end].add(tokens);
            // In a twin it stands where the greedy one stood, so a scan must still notice a third tree beside the two.
            for &node in &sibling.shorter[..sibling.shorter.len() - 1] {
                self.network.greedy.insert(node);
            }
        }
        if !restrictions.is_empty() {
            self.network.drops_trees = true;
            self.find_sets();
        }
    }

    /// The tokens on which an ordered choice never needs its last option, which stops.
    fn taken_by_the_innermost(
        &self,
        choice: &Choice,
        classes: &mut Option<IndexVec<NodeId, NodeId>>,
    ) -> TokenSet {
        let Some((stop, others)) = choice.options.split_last() else {
            return TokenSet::default();
        };
        if choice.mark != Some(Mark::Ordered) || !self.nullable.contains(stop.next) {
            return TokenSet::default();
        }
        let viable = self.viable(choice);
        let mut tokens = shared_tokens(&viable).intersection(&viable[others.len()]);
        if tokens.is_empty() {
            return tokens;
        }
        let ways = self.ways(&[stop.next], |_| false, &tokens);
        let is_end = |node| matches!(self.network.nodes[node], Node::Return);
        let earlier = self.ways(
            &others.iter().map(|it| it.next).collect_vec(),
            is_end,
            &tokens,
        );
        if !ways.are_free || !earlier.are_free {
            return TokenSet::default();
        }
        let classes = classes.get_or_insert_with(|| self.classes());
        let twins: BitSet<NodeId> = earlier.takers.iter().map(|it| classes[it.node]).collect();
        for taker in &ways.takers {
            if !taker.could_end || !twins.contains(classes[taker.node]) {
                tokens.subtract(self.taken_at(taker.node));
            }
        }
        tokens
    }

    /// The tokens that the node reads itself.
    fn taken_at(&self, node: NodeId) -> &TokenSet {
        match self.network.nodes[node] {
            Node::Call(callee, _) => &self.first[self.network.bodies[callee].entry],
            _ => &self.first[node],
        }
    }

    /// Follows the nodes into all callers, but not past a goal. Only the ways to one of the `tokens` count.
    fn ways(&self, from: &[NodeId], is_goal: impl Fn(NodeId) -> bool, tokens: &TokenSet) -> Ways {
        let network = &self.network;
        let mut ways = Ways::default();
        let mut seen = [BitSet::default(), BitSet::default()];
        let mut pending = from.iter().map(|&node| (node, true)).collect_vec();
        while let Some((node, could_end)) = pending.pop() {
            let leads_to_one =
                self.first[node].intersects(tokens) || self.passed(node).intersects(tokens);
            if !leads_to_one || !seen[usize::from(could_end)].insert(node) {
                continue;
            } else if !self.not_before[node].is_empty()
                || network.with_operators.contains(network.owners[node])
            {
                return ways;
            } else if is_goal(node) {
                continue;
            }
            match network.nodes[node] {
                Node::Token(..) => ways.takers.push(Taker { node, could_end }),
                Node::Reduce(..) if !network.restrictions[node].is_empty() => return ways,
                Node::Reduce(_, next) => pending.push((next, could_end)),
                Node::Call(callee, next) => {
                    ways.takers.push(Taker { node, could_end });
                    let entry = network.bodies[callee].entry;
                    if !self.not_before[entry].is_empty() {
                        return ways;
                    }
                    pending.push_all(self.nullable.contains(entry).then_some((next, could_end)));
                }
                Node::Choice(ref choice) => {
                    pending.push_all(choice.options.iter().map(|it| (it.next, could_end)));
                }
                Node::Return => {
                    let calls = self.calls[network.owners[node]].iter();
                    let returns = calls.map(|&call| network.after(call));
                    pending.push_all(returns.map(|next| (next, self.nullable.contains(next))));
                }
            }
        }
        ways.are_free = true;
        ways
    }

    /// Nodes are in one class if they read the same in the same way up to their functions' ends, whatever they reduce.
    fn classes(&self) -> IndexVec<NodeId, NodeId> {
        let network = &self.network;
        let past_reductions = |mut node: NodeId| {
            while let Node::Reduce(_, next) = network.nodes[node]
                && network.restrictions[node].is_empty()
            {
                node = next;
            }
            node
        };
        let successors = |id| network.successors(id).into_iter().map(past_reductions);
        let successors = network.nodes.ids().map(|id| successors(id).collect_vec());
        let labels = network.nodes.entries().map(|(id, node)| {
            let own = match *node {
                Node::Return => [0, 0],
                Node::Token(token, _) => [1, token.0],
                Node::Call(callee, _) => [2, callee.0],
                Node::Reduce(..) => [3, 0],
                Node::Choice(ref choice) => [4, choice.options.len() as u32],
            };
            let owned = network.choice(id).map(|choice| &choice.owned);
            (
                own,
                owned,
                &network.restrictions[id],
                network.greedy.contains(id),
            )
        });
        equivalence_classes(labels, &successors.collect())
    }
}
