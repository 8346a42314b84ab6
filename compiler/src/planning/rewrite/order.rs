//! Keeps some reductions in the order of a bottom-up parse.
//!
//! A callee reduces at once. If it is called while a reduction of its caller still waits, it overtakes that one.

use super::levelled::Levelled;
use super::lr::{Configuration, Move};
use crate::base::util::{BitSet, reachable};
use crate::model::grammar::{ProductionId, RuleId};

/// Decides which calls would change the order of the reductions that must keep theirs.
pub(super) struct Order {
    /// The productions of the levelled grammar that must not overtake each other.
    productions: BitSet<ProductionId>,
    /// The rules that have such a production, or use a rule that does.
    rules: BitSet<RuleId>,
    /// Whether the order has prevented a call, and so may be the cause of a conflict.
    pub has_refused_a_call: bool,
}

impl Order {
    pub fn new(grammar: &Levelled, in_order: &BitSet<ProductionId>) -> Self {
        let mut productions = BitSet::default();
        let mut users = grammar.rules.map(|_| Vec::new());
        let mut pending = Vec::new();
        for (id, written) in grammar.written.entries() {
            let production = &grammar.productions[id];
            for used in production.rules() {
                users[used].push(production.rule);
            }
            if written.is_some_and(|written| in_order.contains(written)) {
                productions.insert(id);
                pending.push(production.rule);
            }
        }
        Self {
            productions,
            rules: reachable(pending, &users),
            has_refused_a_call: false,
        }
    }

    /// Whether `rule` may be called from these configurations without overtaking a reduction that one of them delays.
    pub fn allows_call(
        &mut self,
        rule: RuleId,
        mut callers: impl Iterator<Item = Configuration>,
    ) -> bool {
        let is_held = |step: &Move| match step {
            Move::Reduce(reduce) => self.productions.contains(reduce.production),
            Move::Shift(_) => false,
        };
        let overtakes =
            self.rules.contains(rule) && callers.any(|caller| caller.delayed.iter().any(is_held));
        self.has_refused_a_call |= overtakes;
        !overtakes
    }
}
