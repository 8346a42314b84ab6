//! Makes sure that each recursion has a function that can go on on the heap.
//!
//! Such a function must get everything about the symbols that it is handed, and not only what it
//! reads itself. That costs time, so it is only arranged where a recursion has no other function.

use super::fold::{Read, RoutineId};
use super::program::Program;
use super::variables::{Fact, Variables};
use crate::base::util::{CollectVec, Components, Interner};

impl Program<'_> {
    /// Gives the routines that need a guard all the inputs that going on on the heap takes.
    pub fn provide_for_guards(&mut self) {
        if self.emitter.values.builds_tree {
            return;
        }
        let routines = &self.routines.all;
        let is_handed = |&id: &RoutineId| !routines[id].handed.is_empty();
        // A routine that is handed nothing can always have a guard, so only cycles with no such routine are a problem.
        let calls = routines.ids().map(|id| match is_handed(&id) {
            true => self.callees(id).into_iter().filter(is_handed).collect_vec(),
            false => Vec::new(),
        });
        let recursions = Components::new(&calls.collect());
        for id in routines.ids().filter(is_handed) {
            if !recursions.on_cycle(id) {
                self.unguardable.insert(id);
                continue;
            }
            let mut inputs = Variables::default();
            inputs.add(&[Fact::Before.of(0)]);
            for (slot, &symbol) in routines[id].handed.iter().enumerate() {
                inputs.add(&[Fact::Start.of(slot), Fact::End.of(slot)]);
                inputs.add(self.value(symbol, slot).as_slice());
            }
            self.inputs[id] = inputs.to_vec();
        }
    }

    /// The routines that the function for `root` calls, also from those that it jumps to.
    fn callees(&self, root: RoutineId) -> Vec<RoutineId> {
        let mut parts = Interner::<usize, RoutineId>::default();
        let mut callees = Vec::new();
        let mut done = 0;
        parts.intern(root);
        while let Some(&part) = parts.get(done) {
            done += 1;
            let states = self.routines.all[part].states.iter();
            for case in states.flat_map(|state| &state.cases) {
                match case.effect.read {
                    Read::Call(callee, _) => callees.push(callee.routine),
                    Read::TailCall(callee) => _ = parts.intern(callee.routine),
                    _ => {}
                }
            }
        }
        callees
    }
}
