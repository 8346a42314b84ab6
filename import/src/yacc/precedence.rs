//! Says with levels and `#[greedy]` what bison does at each conflict, and tells where that fails.

use super::automaton::Item;
use super::grammar::{Grammar, ProductionId, SymbolId};
use super::levels::{Levels, Meeting};
use super::tables::{Conflicts, Outcome, ShiftConflict};
use leftmost_compiler::input::syntax::Operator;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Attributes {
    pub operators: BTreeMap<ProductionId, Operator>,
    pub greedy: BTreeSet<ProductionId>,
    /// For each production that the import treats in another way than bison, one example of that.
    pub differences: BTreeMap<ProductionId, String>,
    /// For each production on which bison may lose sentences, by a shift that no precedence asks for, one example of
    /// that.
    pub shifts: BTreeMap<ProductionId, String>,
}

impl Attributes {
    pub fn new(grammar: &Grammar, conflicts: &Conflicts) -> Self {
        // A GLR parser follows both ways, as the mark `general` does.
        let is_settled = |conflict: &&ShiftConflict| !(grammar.is_glr && conflict.is_default);
        let settled: Vec<_> = conflicts.with_shift.iter().filter(is_settled).collect();
        let levels = Levels::new(grammar, &settled);

        let mut attributes = Self::default();
        attributes.note_misses(grammar, &levels);
        for conflict in settled {
            attributes.carry(grammar, &levels, conflict);
        }
        for conflict in conflicts.of_reductions.iter().filter(|_| !grammar.is_glr) {
            attributes.differences.entry(conflict.loser).or_insert_with(|| {
                format!(
                    "before {}, bison reduces `{}` and never this, while the import takes either, in the order of \
                     the alternatives that lead to them",
                    grammar.spell(conflict.token),
                    grammar.spell_production(conflict.winner)
                )
            });
        }
        attributes.operators = levels.operators;
        attributes
    }

    /// Blames each miss on that one of its two operators which has more.
    fn note_misses(&mut self, grammar: &Grammar, levels: &Levels) {
        let mut counts = BTreeMap::<ProductionId, usize>::new();
        for meeting in levels.misses() {
            *counts.entry(meeting.left).or_default() += 1;
            *counts.entry(meeting.right).or_default() += 1;
        }
        for meeting in levels.misses() {
            let Meeting {
                left,
                right,
                token,
                outcome,
            } = *meeting;
            let blamed = if counts[&left] >= counts[&right] {
                left
            } else {
                right
            };
            self.differences.entry(blamed).or_insert_with(|| {
                let ours = verb(levels.outcome(meeting));
                format!(
                    "{}, and the import {ours}",
                    decision(grammar, left, token, outcome)
                )
            });
        }
    }

    /// Deals with what the levels leave of a conflict.
    fn carry(&mut self, grammar: &Grammar, levels: &Levels, conflict: &ShiftConflict) {
        let is_left = |item: &&Item| !levels.is_meeting(conflict, **item);
        let is_open =
            conflict.continued.is_empty() || conflict.continued.iter().any(|item| is_left(&item));
        let decision = || {
            decision(
                grammar,
                conflict.reduction,
                conflict.token,
                conflict.outcome,
            )
        };
        if conflict.outcome == Outcome::Shift {
            if conflict.is_default && !is_plain_shift(grammar, conflict, is_open) {
                self.shifts
                    .entry(conflict.reduction)
                    .or_insert_with(decision);
            }
            // Beside an empty rule, what goes on is its rival, which is not in the kernel yet.
            let open = conflict
                .continued
                .iter()
                .filter(is_left)
                .map(|item| item.production);
            match grammar.productions[conflict.reduction].uses.is_empty() {
                true => self
                    .greedy
                    .extend(conflict.shifts.iter().filter(|_| is_open)),
                false => self.greedy.extend(open),
            }
        } else if is_open {
            let difference = || format!("{}, and the import can also go on", decision());
            self.differences
                .entry(conflict.reduction)
                .or_insert_with(difference);
        } else {
            // The operand could also stand between two tokens, where levels do not bind it.
            for item in conflict.waiting.iter().filter(is_left) {
                let difference = || {
                    format!(
                        "{}, and the import also takes that operator inside this alternative",
                        decision()
                    )
                };
                self.differences
                    .entry(item.production)
                    .or_insert_with(difference);
            }
        }
    }
}

/// Whether the conflict is between two operators, or is that of a dangling `else`. There the rest of the input cannot
/// speak for stopping. Elsewhere bison's shift loses sentences, which a scan ahead finds.
fn is_plain_shift(grammar: &Grammar, conflict: &ShiftConflict, is_open: bool) -> bool {
    let reduced = &grammar.productions[conflict.reduction];
    let is_tail = |item: &Item| {
        let longer = &grammar.productions[item.production];
        match reduced.uses.len() {
            0 => item.dot + 1 == longer.uses.len() && longer.uses[item.dot].symbol == reduced.rule,
            length => item.dot == length && longer.rule == reduced.rule,
        }
    };
    !is_open || matches!(&conflict.continued[..], [only] if is_tail(only))
}

fn decision(
    grammar: &Grammar,
    reduction: ProductionId,
    token: SymbolId,
    outcome: Outcome,
) -> String {
    let production = grammar.spell_production(reduction);
    format!(
        "at {} after `{production}` bison {}",
        grammar.spell(token),
        verb(outcome)
    )
}

fn verb(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Shift => "shifts",
        Outcome::Reduce => "reduces",
        Outcome::Error => "fails",
    }
}
