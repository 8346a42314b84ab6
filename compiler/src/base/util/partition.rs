//! Finds the states of an automaton that behave alike.

use super::{CollectVec, Id, IndexVec, Interner};
use crate::base::util::Sort;
use std::hash::Hash;

/// Maps each node to the first one that has the same label and, edge by edge, equivalent successors.
///
/// Each round only looks at nodes whose successor has just left its class, so a long chain takes linear time.
pub fn equivalence_classes<I: Id, Label: Clone + Eq + Hash>(
    labels: impl IntoIterator<Item = Label>,
    successors: &IndexVec<I, Vec<I>>,
) -> IndexVec<I, I> {
    let mut distinct = Interner::<usize, Label>::default();
    let mut class: IndexVec<I, usize> = labels
        .into_iter()
        .map(|label| distinct.intern(label))
        .collect();
    let mut sizes = vec![0_usize; distinct.len()];
    let mut predecessors = successors.map(|_| Vec::new());
    for (node, targets) in successors.entries() {
        sizes[class[node]] += 1;
        for &target in targets {
            if predecessors[target].last() != Some(&node) {
                predecessors[target].push(node);
            }
        }
    }
    let mut dirty: Vec<I> = successors.ids().collect_vec();
    while !dirty.is_empty() {
        // Two nodes stay together if they and their successors are in the same classes.
        let mut signatures = Interner::<usize, Vec<usize>>::default();
        let mut groups: Vec<Vec<I>> = Vec::new();
        for &node in dirty.iter().filter(|&&node| sizes[class[node]] > 1) {
            let group = signatures.intern(
                [node]
                    .iter()
                    .chain(&successors[node])
                    .map(|&node| class[node])
                    .collect_vec(),
            );
            groups.resize(signatures.len(), Vec::new());
            groups[group].push(node);
        }
        // What is left of a class when its smaller groups have gone keeps its number.
        groups.order_by(Vec::len);
        dirty.clear();
        for group in groups {
            let old = class[group[0]];
            if sizes[old] > group.len() {
                sizes[old] -= group.len();
                for &node in &group {
                    class[node] = sizes.len();
                    dirty.extend(&predecessors[node]);
                }
                sizes.push(group.len());
            }
        }
        dirty.order();
        dirty.dedup();
    }
    let mut first = vec![None; sizes.len()];
    class
        .entries()
        .map(|(node, &class)| *first[class].get_or_insert(node))
        .collect()
}
