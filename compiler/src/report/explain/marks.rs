//! Finds the rules that need a mark, and proves that no other does.

use super::conflicts::Conflict;
use super::example::Evidence;
use super::trial::{Outcome, Taken, Trials};
use crate::input::syntax::Source;

pub(super) enum Marks {
    /// With a mark for each of these conflicts, the grammar is `taken`.
    OnRules {
        conflicts: Vec<Conflict>,
        taken: Box<Taken>,
    },
    /// Too many rules have conflicts, or only some of them are known.
    OnGrammar(Vec<Conflict>),
}

pub(super) fn with_marks<'a>(
    source: &Source,
    conflicts: impl IntoIterator<Item = &'a Conflict>,
) -> Source {
    let mut marked = source.clone();
    for conflict in conflicts {
        marked.rules[conflict.declaration].attributes.mark = Some(conflict.mark());
    }
    marked
}

/// Marks one conflict after another until the grammar is taken. `outcome` is that of `source` as it is.
pub(super) fn find(source: &Source, mut outcome: Outcome, trials: &mut Trials) -> Marks {
    let mut conflicts = Vec::<Conflict>::new();
    loop {
        let mut found = match outcome {
            Outcome::Taken(taken) => return without_echoes(source, conflicts, taken, trials),
            Outcome::Refused(found) => found,
            Outcome::Unknown => return Marks::OnGrammar(conflicts),
        };
        let is_known =
            |new: &Conflict| conflicts.iter().any(|it| it.declaration == new.declaration);
        found.retain(|new| !is_known(new));
        // Beside a convincing conflict, another is most likely its echo.
        let convincing = found.iter().filter(|it| it.is_convincing()).count();
        found.truncate(convincing.max(1));
        let is_stuck = found.is_empty();
        conflicts.append(&mut found);
        if is_stuck || conflicts.len() > trials.most_rules {
            return Marks::OnGrammar(conflicts);
        }
        outcome = trials.run(&with_marks(source, &conflicts));
    }
}

/// Drops each mark that the others make needless.
fn without_echoes(
    source: &Source,
    mut conflicts: Vec<Conflict>,
    mut taken: Box<Taken>,
    trials: &mut Trials,
) -> Marks {
    for position in (0..conflicts.len()).rev() {
        if conflicts.len() > 1 && conflicts[position].evidence() != Some(Evidence::Ambiguous) {
            let others = conflicts[..position]
                .iter()
                .chain(&conflicts[position + 1..]);
            if let Outcome::Taken(without) = trials.run(&with_marks(source, others)) {
                conflicts.remove(position);
                taken = without;
            }
        }
    }
    Marks::OnRules { conflicts, taken }
}
