//! Chooses the functions that are inlined into their callers, and those that look at the stack.
//!
//! rustc hardly inlines within a recursion. So each cycle keeps a call, at a rule with a loop if it has one, and a
//! leaf such as a number costs none. That call has the cycle's guard.

use super::body::Body;
use super::fold::RoutineId;
use crate::base::limits::MAX_UNGUARDED_CALLS;
use crate::base::util::{BitSet, CollectVec, Components, IndexVec, Map, Sort};

/// Bytes of code that inlining one function may add to all its callers together.
const MAX_GROWTH: usize = 8000;

/// A function that would be larger than this with its own inlined callees is called.
const MAX_INLINED_SIZE: usize = 4000;

/// How a function's code reaches its callers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placement {
    Inlined,
    Called,
    /// The function is called, and checks the stack's budget before it runs.
    Guarded,
}

/// Chooses the placement of each body.
pub(super) fn place(bodies: &[Body], unguardable: &BitSet<RoutineId>) -> Vec<Placement> {
    let positions: Map<_, usize> = bodies.iter().map(|body| body.routine).zip(0..).collect();
    let callees = |body: &Body| body.calls.iter().map(|it| positions[it]).collect_vec();
    let calls: IndexVec<usize, Vec<usize>> = bodies.iter().map(callees).collect();
    let can_guard = |function: usize| !unguardable.contains(bodies[function].routine);
    let mut preferred: Vec<usize> = calls.ids().collect_vec();
    // The last function of a cycle to be taken gets the guard. That should be one that can have a guard, and that is
    // large or loops, so that its call costs least.
    preferred.order_by(|&each| {
        let len = bodies[each].code.len();
        let is_large = len > MAX_INLINED_SIZE;
        (can_guard(each), is_large, bodies[each].has_loops, len)
    });
    let unguarded = without_cycles(&calls, preferred);
    let mut inner = calls.clone();
    for callees in inner.iter_mut() {
        callees.retain(|&callee| unguarded.contains(callee));
    }
    let mut sites = calls.map(|_| 0_usize);
    for &callee in calls.iter().flatten() {
        sites[callee] += 1;
    }
    let mut placements = vec![Placement::Guarded; bodies.len()];
    // What each function adds to its caller: its code, and calls in a row with no guard.
    let mut sizes = calls.map(|_| 0);
    let mut chains = calls.map(|_| 0);
    // Callees come first, so their sizes are known.
    for function in Components::new(&inner).members.into_iter().flatten() {
        let callees = || inner[function].iter().copied();
        let size =
            bodies[function].code.len() + callees().map(|callee| sizes[callee]).sum::<usize>();
        let chain = 1 + callees().map(|callee| chains[callee]).max().unwrap_or(0);
        // A long chain of calls can spend the stack even with no recursion.
        if !unguarded.contains(function) || chain > MAX_UNGUARDED_CALLS && can_guard(function) {
            continue;
        }
        chains[function] = chain;
        placements[function] = Placement::Called;
        if fits_inline(size, sites[function]) {
            sizes[function] = size;
            placements[function] = Placement::Inlined;
        }
    }
    placements
}

/// Whether that many bytes of code are worth a copy at each of that many calls.
pub(super) fn fits_inline(size: usize, sites: usize) -> bool {
    size <= MAX_INLINED_SIZE && size * sites.saturating_sub(1) <= MAX_GROWTH
}

/// Takes each function in turn, unless it would close a cycle among those taken.
fn without_cycles(calls: &IndexVec<usize, Vec<usize>>, preferred: Vec<usize>) -> BitSet<usize> {
    let recursions = Components::new(calls);
    let mut taken = BitSet::default();
    for function in preferred {
        let mut seen = BitSet::default();
        let mut pending = calls[function].clone();
        while let Some(next) = pending.pop() {
            if seen.insert(next) && taken.contains(next) && recursions.together(next, function) {
                pending.extend(&calls[next]);
            }
        }
        if !seen.contains(function) {
            taken.insert(function);
        }
    }
    taken
}
