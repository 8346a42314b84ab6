//! Puts off a choice between arms that start with the same code, such as those for `+` and `-`.
//!
//! The shared code then exists once, and rustc can often make the later choice without a branch.

use super::graph::{Block, BlockId, Case, Exit, Graph, Pattern};
use crate::base::util::{CollectVec, Interner, Sort};

/// Merges the cases of each choice that start with the same code. Only code up to a costly block is worth the second
/// test.
pub(super) fn postpone_choices(graph: &mut Graph) {
    for id in graph.ids() {
        let Exit::Match { subject, cases } = graph[id].exit.clone() else {
            continue;
        };
        let mut keys = Interner::<usize, _>::default();
        let mut groups = Vec::<Vec<Case>>::new();
        for (position, case) in cases.into_iter().enumerate() {
            let line = || straight_line(graph, case.target).map(|block| &graph[block].code[..]);
            let costly = straight_line(graph, case.target)
                .position(|block| graph[block].is_costly)
                .filter(|_| !case.patterns.is_empty() && case.code.is_empty());
            let start =
                costly.map(|last| (case.guard.clone(), line().take(last + 1).collect_vec()));
            // A case with nothing costly to share has its position for a key, and so stays alone.
            let group = keys.intern(start.ok_or(position));
            groups.resize(keys.len(), Vec::new());
            groups[group].push(case);
        }
        // Such a case may get a guard, which is better tested after the plain patterns. With none, the order is free.
        if groups.iter().flatten().all(|case| case.guard.is_none()) {
            groups.order_by(|group| (group[0].patterns.is_empty(), group.len() > 1));
        }
        let merge = |group| merged(graph, &subject, group);
        let cases = groups.into_iter().map(merge).collect_vec();
        graph[id].exit = Exit::Match { subject, cases };
    }
}

/// The blocks from `first` on that lead to one other each. No loop consists of such blocks alone.
fn straight_line(graph: &Graph, first: BlockId) -> impl Iterator<Item = BlockId> {
    std::iter::successors(Some(first), |&block| next(graph, block))
        .filter(|&block| next(graph, block).is_some())
}

fn next(graph: &Graph, block: BlockId) -> Option<BlockId> {
    match graph[block].exit {
        Exit::Goto(next) => Some(next),
        _ => None,
    }
}

/// One case for several, which runs their shared code and then chooses among them again.
fn merged(graph: &mut Graph, subject: &str, mut cases: Vec<Case>) -> Case {
    if cases.len() == 1 {
        return cases.remove(0);
    }
    let patterns = cases.iter().flat_map(|case| case.patterns.clone());
    let mut patterns = patterns.collect_vec();
    let mut guard = cases[0].guard.clone();
    // rustc would test two values with two branches, of which the first makes the very choice that is put off.
    if let [Pattern::Value(one), Pattern::Value(other)] = &patterns[..]
        && guard.is_none()
    {
        guard = Some(format!("__rt::is_either({subject}, {one}, {other})"));
        patterns.clear();
    }
    // The shared code moves past the token, so the subject must be saved first.
    let mut code = format!("let chosen = {subject};");
    let next_of = |case: &Case| next(graph, case.target);
    while let Some(targets) = cases.iter().map(next_of).collect::<Option<Vec<_>>>() {
        let shared = &graph[cases[0].target].code;
        if cases.iter().any(|case| graph[case.target].code != *shared) {
            break;
        }
        code += shared;
        for (case, target) in cases.iter_mut().zip(targets) {
            case.target = target;
        }
    }
    // The merged case has tested the guard, and one of the patterns is sure to match.
    for case in cases.iter_mut() {
        case.guard = None;
    }
    if let Some(last) = cases.last_mut() {
        last.patterns.clear();
    }
    Case {
        guard,
        ..Case::new(patterns, graph.push(Block::choose(code, "chosen", cases)))
    }
}
