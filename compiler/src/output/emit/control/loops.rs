//! Finds the loops of a graph, and gives each a single entry.

use super::graph::{Block, BlockId, Case, Graph, Pattern};
use crate::base::util::{BitSet, CollectVec, Components, IndexVec, Map, Sort};

/// The loops of a graph. Each goes by its *header*, the one block at which it is entered.
pub(super) struct Loops {
    /// The innermost loop around each block. A header is in its own loop.
    pub header: IndexVec<BlockId, Option<BlockId>>,
    /// The loop around each loop.
    pub outer: Map<BlockId, BlockId>,
    /// How many loops had several entries, and got a variable that chooses one.
    pub dispatches: usize,
}

impl Loops {
    pub fn find(graph: &mut Graph) -> Self {
        let mut loops = Self {
            header: graph.map(|_| None),
            outer: Map::default(),
            dispatches: 0,
        };
        let mut regions = vec![(None, graph.ids().collect_vec())];
        while let Some((around, region)) = regions.pop() {
            for mut members in cycles(graph, &region) {
                let header = loops.single_entry(graph, &mut members, around);
                for &member in members.iter() {
                    loops.header[member] = Some(header);
                }
                if let Some(around) = around {
                    loops.outer.insert(header, around);
                }
                // Without its header, the cycles that are left of a loop are the loops inside it.
                members.retain(|&member| member != header);
                regions.push((Some(header), members));
            }
        }
        loops
    }

    /// The loops around a block, from the inside out.
    pub fn around(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(self.header[block], |header| self.outer.get(header).copied())
    }

    /// Gives the header of a cycle. Where it has several entries, each jump to one sets a variable and goes to a new
    /// header that tests it.
    fn single_entry(
        &mut self,
        graph: &mut Graph,
        members: &mut Vec<BlockId>,
        around: Option<BlockId>,
    ) -> BlockId {
        let inside: BitSet<BlockId> = members.iter().copied().collect();
        let mut entries = Vec::new();
        for from in graph.ids().filter(|&id| !inside.contains(id)) {
            entries.extend(graph[from].targets());
        }
        entries.retain(|&target| inside.contains(target));
        entries.order();
        entries.dedup();
        if let [only] = entries[..] {
            return only;
        }
        let variable = format!("entry_{}", self.dispatches);
        let header = graph.next_id();
        self.dispatches += 1;
        // Each entry gets two blocks that set the variable, one outside the loop and one inside. They are pushed below,
        // in this order.
        let setter = |entry: usize, is_inside: bool| {
            BlockId(header.0 + 1 + 2 * entry as u32 + u32::from(is_inside))
        };
        for id in graph.ids() {
            let to_setter = |target| {
                entries
                    .binary_search(&target)
                    .map_or(target, |at| setter(at, inside.contains(id)))
            };
            graph[id].redirect(to_setter);
        }
        let case = |(number, &entry): (usize, &BlockId)| {
            Case::new(vec![Pattern::Value(number.to_string())], entry)
        };
        let mut cases: Vec<Case> = entries.iter().enumerate().map(case).collect_vec();
        // The last case becomes `_`, which makes the `match` exhaustive.
        cases[entries.len() - 1].patterns.clear();
        members.push(graph.push(Block::choose("", &variable, cases)));
        for number in 0..entries.len() {
            let set = Block::goto(format!("{variable} = {number};"), header);
            graph.push(set.clone());
            members.push(graph.push(set));
        }
        // The new blocks lie in the loop around this one. The caller moves those that are members.
        while self.header.len() < graph.len() {
            self.header.push(around);
        }
        header
    }
}

/// The strongly connected parts of a region that have a cycle.
fn cycles(graph: &Graph, region: &[BlockId]) -> Vec<Vec<BlockId>> {
    let positions: Map<BlockId, usize> = region.iter().copied().zip(0..).collect();
    let edges = |&block: &BlockId| {
        let targets = graph[block].targets().into_iter();
        targets
            .filter_map(|to| positions.get(&to).copied())
            .collect_vec()
    };
    let components = Components::<usize>::new(&region.iter().map(edges).collect());
    let cyclic = (components.members.iter()).filter(|members| components.on_cycle(members[0]));
    let blocks = |members: &Vec<usize>| members.iter().map(|&at| region[at]).collect_vec();
    cyclic.map(blocks).collect_vec()
}
