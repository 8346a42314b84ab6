//! Tells the author about conflicts, in the rules as written.

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::rewrite::{Conflict, Obstacle, Step};

pub fn explain(grammar: &Grammar, conflicts: &[Conflict]) -> Vec<Diagnostic> {
    let Some(conflict) = conflicts.iter().min_by_key(|conflict| conflict.obstacle) else { return vec![] };
    let rule = &grammar.rules[conflict.rule];
    let steps = conflict.readings.iter().flat_map(|reading| &reading.steps);
    let next = steps.into_iter().find_map(|step| if let Step::Read(symbol) = step { Some(*symbol) } else { None });
    let token = next.or(conflict.prefix.last().copied()).map_or("the end", |symbol| grammar.spell(symbol));
    let verdict = if conflict.obstacle == Obstacle::Ambiguity { "is ambiguous" } else { "needs more lookahead" };
    let prefix = grammar.spell_all(&conflict.prefix);
    let mut sites =
        conflict.readings.iter().filter_map(|each| Some(grammar.productions[*each.productions.first()?].site));
    let error = Diagnostic::error(
        sites.next().unwrap_or(rule.site),
        format!("`{}` {verdict} at {token}, after `{prefix}`", rule.name),
    );
    vec![(match sites.next() {
        Some(other) => error.with_related(other, "the other reading goes on here"),
        None => error,
    })]
}
