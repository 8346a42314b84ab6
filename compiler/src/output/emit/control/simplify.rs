//! Merges blocks and cases that do the same.

use super::graph::{Block, BlockId, Case, ENTRY, Exit, Graph};
use super::postpone::postpone_choices;
use crate::base::util::{CollectVec, IndexVec, Interner, Map, equivalence_classes};

/// Merges the blocks and cases that do the same. Nothing jumps to the result's entry, and every block of it can be
/// reached.
pub(super) fn simplify(mut graph: Graph) -> Graph {
    let mut entry = ENTRY;
    // Merged cases can make more blocks equal. Further rounds find next to nothing.
    for _ in 0..2 {
        let labels = graph.iter().map(|block| {
            let (subject, cases) = block.choice();
            let cases = cases.iter().map(|it| (&it.patterns, &it.guard, &it.code));
            let leaves = matches!(block.exit, Exit::Leave);
            (&block.code, subject, cases.collect_vec(), leaves)
        });
        // Blocks that only jump on must not keep two others from being equal.
        let past_empty: IndexVec<BlockId, _> =
            graph.ids().map(|it| skip_empty(&graph, it)).collect();
        let skip = |block: BlockId| past_empty[block];
        let targets = graph.map(|block| block.targets().into_iter().map(skip).collect_vec());
        let same = equivalence_classes(labels, &targets);
        entry = same[skip(entry)];
        for block in graph.iter_mut() {
            block.redirect(|target| same[skip(target)]);
            merge_cases(block);
        }
    }
    postpone_choices(&mut graph);
    reachable(&graph, entry)
}

fn skip_empty(graph: &Graph, mut block: BlockId) -> BlockId {
    while let (true, &Exit::Goto(next)) = (graph[block].code.is_empty(), &graph[block].exit) {
        block = next;
    }
    block
}

fn merge_cases(block: &mut Block) {
    let Exit::Match { cases, .. } = &mut block.exit else {
        return;
    };
    let (tested, rest) = cases.split_at(cases.partition_point(|case| !case.patterns.is_empty()));
    let is_like_rest = |case: &Case| {
        rest.iter()
            .all(|other| (other.target, &other.code) == (case.target, &case.code))
    };
    let mut merged = Vec::<Case>::new();
    let mut positions = Map::<_, usize>::default();
    // A case that does what the default does needs no test.
    for case in tested.iter().filter(|case| !is_like_rest(case)) {
        let position = *positions.get_or((case.target, &case.guard, &case.code), |_| merged.len());
        match merged.get_mut(position) {
            Some(earlier) => earlier.patterns.extend_from_slice(&case.patterns),
            None => merged.push(case.clone()),
        }
    }
    merged.extend_from_slice(if is_like_rest(&rest[0]) {
        &rest[rest.len() - 1..]
    } else {
        rest
    });
    // A choice with one case left is a plain jump.
    match &merged[..] {
        [only] => {
            block.code += &only.code;
            block.exit = Exit::Goto(only.target);
        }
        _ => *cases = merged,
    }
}

fn reachable(graph: &Graph, entry: BlockId) -> Graph {
    let mut found = Interner::<usize, BlockId>::default();
    let mut renumber = |block| BlockId(found.intern(block) as u32 + 1);
    // An empty block in front keeps the entry out of every loop.
    let mut result: Graph = [Block::goto("", renumber(entry))].into_iter().collect();
    while let Some(&old) = found.get(result.len() - 1) {
        let mut block = graph[old].clone();
        block.redirect(|target| BlockId(found.intern(skip_empty(graph, target)) as u32 + 1));
        result.push(block);
    }
    result
}
