//! Decides where each block is written, by the dominator tree.
//!
//! A block with one jump to it stands in place of that jump. Any other follows the code of the last block through which
//! all ways to it lead. One that leaves a loop follows that loop.

use super::graph::{BlockId, ENTRY, Graph};
use super::loops::Loops;
use crate::base::util::{BitSet, IndexVec};

pub(super) struct Nesting {
    /// Each block's position in reverse postorder. In that order, only a jump to the start of a loop goes backwards.
    pub rank: IndexVec<BlockId, usize>,
    pub headers: BitSet<BlockId>,
    /// For each block, those that follow its code, in order. For a header, they are inside its loop.
    pub followers: IndexVec<BlockId, Vec<BlockId>>,
    /// For each header, the blocks that follow its loop, in order.
    pub after_loop: IndexVec<BlockId, Vec<BlockId>>,
    /// The blocks that are written in the place of a jump to them.
    pub in_place: BitSet<BlockId>,
    /// How many blocks each one dominates.
    pub weight: IndexVec<BlockId, usize>,
}

impl Nesting {
    pub fn new(graph: &Graph, loops: &Loops) -> Self {
        let order = reverse_postorder(graph);
        let mut rank = graph.map(|_| 0);
        for (position, &block) in order.iter().enumerate() {
            rank[block] = position;
        }
        // Every loop has one entry, so jumps backwards change no dominator and one pass is enough.
        let mut dominator = graph.map(|_| ENTRY);
        let mut jumps = graph.map(|_| 0);
        for &block in &order {
            let targets = graph[block].targets().into_iter();
            for target in targets.filter(|&target| rank[target] > rank[block]) {
                if jumps[target] == 0 {
                    dominator[target] = block;
                }
                // Both climb the tree until they meet at the nearest block that dominates both.
                let (mut a, mut b) = (block, dominator[target]);
                while a != b {
                    match rank[a] > rank[b] {
                        true => a = dominator[a],
                        false => b = dominator[b],
                    }
                }
                dominator[target] = a;
                jumps[target] += 1;
            }
        }
        let mut weight = graph.map(|_| 1);
        // A block comes after its dominator, so going backwards finishes each sum before it is used.
        for &block in order[1..].iter().rev() {
            weight[dominator[block]] += weight[block];
        }

        let mut followers = graph.map(|_| Vec::new());
        let mut after_loop = graph.map(|_| Vec::new());
        let mut in_place = BitSet::default();
        for &block in &order[1..] {
            // The loops that hold the dominator but not the block are left on the way. The block follows the outermost
            // of them.
            let left = loops
                .around(dominator[block])
                .take_while(|&each| loops.around(block).all(|own| own != each));
            match left.last() {
                // A short block that returns needs no label, however many jumps lead to it.
                _ if graph[block].is_copied() => _ = in_place.insert(block),
                Some(header) => after_loop[header].push(block),
                None if jumps[block] > 1 => followers[dominator[block]].push(block),
                None => _ = in_place.insert(block),
            }
        }
        let headers = loops.header.iter().flatten().copied().collect();
        Self {
            rank,
            headers,
            followers,
            after_loop,
            in_place,
            weight,
        }
    }
}

fn reverse_postorder(graph: &Graph) -> Vec<BlockId> {
    let mut order = Vec::new();
    let mut seen = BitSet::single(ENTRY);
    let mut path = vec![(ENTRY, graph[ENTRY].targets())];
    while let Some((block, targets)) = path.last_mut() {
        match targets.pop() {
            Some(next) if seen.insert(next) => path.push((next, graph[next].targets())),
            Some(_) => {}
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
