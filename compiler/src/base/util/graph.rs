//! Cycles in directed graphs.

use super::{BitSet, Id, IndexVec, PushAll};

/// The strongly connected components of a graph.
pub struct Components<I> {
    /// The nodes of each component. A component comes after every one that it has an edge to.
    pub members: Vec<Vec<I>>,
    /// The position of each node's component in `members`.
    pub of: IndexVec<I, usize>,
    cyclic: BitSet<I>,
}

impl<I: Id> Components<I> {
    /// Finds the components by Tarjan's algorithm, with a stack of its own so that a long chain cannot overflow
    /// rustc's.
    pub fn new(edges: &IndexVec<I, Vec<I>>) -> Self {
        const UNSET: usize = usize::MAX;
        let mut found = Self {
            members: Vec::new(),
            of: edges.map(|_| UNSET),
            cyclic: BitSet::default(),
        };
        let (mut position, mut low) = (edges.map(|_| UNSET), edges.map(|_| UNSET));
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in edges.ids() {
            if position[root] == UNSET {
                path.push((root, 0));
            }
            while let Some((node, edge)) = path.pop() {
                if position[node] == UNSET {
                    (position[node], low[node]) = (open.len(), open.len());
                    open.push(node);
                }
                if let Some(&next) = edges[node].get(edge) {
                    if position[next] == UNSET {
                        // The edge is taken again after the visit, to pick up the target's `low`.
                        path.push_all([(node, edge), (next, 0)]);
                        continue;
                    }
                    if found.of[next] == UNSET {
                        low[node] = low[node].min(low[next]);
                    }
                    path.push((node, edge + 1));
                } else if low[node] == position[node] {
                    let members = open.split_off(position[node]);
                    for &member in &members {
                        found.of[member] = found.members.len();
                        if members.len() > 1 || edges[node].contains(&node) {
                            found.cyclic.insert(member);
                        }
                    }
                    found.members.push(members);
                }
            }
        }
        found
    }

    pub fn on_cycle(&self, node: I) -> bool {
        self.cyclic.contains(node)
    }

    pub fn together(&self, a: I, b: I) -> bool {
        self.of[a] == self.of[b]
    }

    pub fn around(&self, node: I) -> &[I] {
        &self.members[self.of[node]]
    }
}

/// Adds to each node's set those of all nodes that it reaches.
pub fn close_over<I: Id, T: Id>(edges: &IndexVec<I, Vec<I>>, sets: &mut IndexVec<I, BitSet<T>>) {
    for members in Components::new(edges).members {
        let mut union = BitSet::default();
        for &member in &members {
            union.add(&sets[member]);
            for &next in &edges[member] {
                union.add(&sets[next]);
            }
        }
        for member in members {
            sets[member] = union.clone();
        }
    }
}

/// The nodes in `pending`, and all that they reach by `edges`.
pub fn reachable<I: Id>(mut pending: Vec<I>, edges: &IndexVec<I, Vec<I>>) -> BitSet<I> {
    let mut reached = BitSet::default();
    while let Some(node) = pending.pop() {
        if reached.insert(node) {
            pending.extend(&edges[node]);
        }
    }
    reached
}

/// An edge along which a node takes all of another's set but some members.
pub struct PartialEdge<I, T> {
    pub from: I,
    pub to: I,
    pub but: BitSet<T>,
}

/// As [`close_over`], where some edges do not pass every member on.
pub fn close_over_partly<I: Id, T: Id>(
    all: &[PartialEdge<I, T>],
    sets: &mut IndexVec<I, BitSet<T>>,
) {
    // Nearly all edges pass everything, and those are closed in one sweep.
    let mut whole = sets.map(|_| Vec::new());
    for edge in all.iter().filter(|edge| edge.but.is_empty()) {
        whole[edge.from].push(edge.to);
    }
    let mut grew = true;
    while std::mem::take(&mut grew) {
        close_over(&whole, sets);
        for edge in all.iter().filter(|edge| !edge.but.is_empty()) {
            let passed = sets[edge.to].without(&edge.but);
            grew |= sets[edge.from].add(&passed);
        }
    }
}
