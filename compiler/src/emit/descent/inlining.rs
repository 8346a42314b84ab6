//! Chooses the functions that are inlined into their callers.
//!
//! rustc hardly inlines within a recursion. So each cycle keeps a call, at a rule with a loop if it has one, and a
//! leaf such as a number costs none.

use super::body::Body;
use crate::util::{BitSet, Components, IndexVec, Map, Sort};

/// Bytes of code that inlining one function may add to all its callers together.
const MAX_GROWTH: usize = 8000;

/// A function that would be larger than this with its own inlined callees is called.
const MAX_INLINED_SIZE: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placement {
    Inlined,
    Called,
}

pub(super) fn place(bodies: &[Body]) -> Vec<Placement> {
    let positions: Map<_, usize> = bodies.iter().map(|body| body.routine).zip(0..).collect();
    let calls: IndexVec<usize, Vec<usize>> = bodies
        .iter()
        .map(|body| body.calls.iter().map(|callee| positions[callee]).collect())
        .collect();
    let recursions = Components::new(&calls);
    let mut preferred: Vec<usize> = calls
        .ids()
        .filter(|&each| bodies[each].code.len() <= MAX_INLINED_SIZE)
        .collect();
    preferred.order_by(|&each| (bodies[each].has_loops, bodies[each].code.len()));
    let mut inlined = BitSet::default();
    for function in preferred {
        let mut seen = BitSet::default();
        let mut pending = calls[function].clone();
        while let Some(next) = pending.pop() {
            if seen.insert(next) && inlined.contains(next) && recursions.together(next, function) {
                pending.extend(&calls[next]);
            }
        }
        if !seen.contains(function) {
            inlined.insert(function);
        }
    }

    let mut sites = calls.map(|_| 0_usize);
    calls
        .iter()
        .flatten()
        .for_each(|&callee| sites[callee] += 1);
    let inner = calls.map(|callees| {
        callees
            .iter()
            .copied()
            .filter(|&callee| inlined.contains(callee))
            .collect()
    });
    let mut sizes = calls.map(|_| 0);
    for function in Components::new(&inner).members.into_iter().flatten() {
        let size = bodies[function].code.len()
            + inner[function]
                .iter()
                .map(|&callee| sizes[callee])
                .sum::<usize>();
        if size <= MAX_INLINED_SIZE && size * sites[function].saturating_sub(1) <= MAX_GROWTH {
            sizes[function] = size;
        } else {
            inlined.remove(function);
        }
    }
    calls
        .ids()
        .map(|each| {
            if inlined.contains(each) {
                Placement::Inlined
            } else {
                Placement::Called
            }
        })
        .collect()
}
