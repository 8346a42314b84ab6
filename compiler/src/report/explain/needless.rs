//! Finds each `#[greedy]` that does nothing.

use super::trial::lowered;
use crate::base::diagnostic::Diagnostics;
use crate::base::limits::MAX_GREEDY_TRIAL_WORK;
use crate::base::util::PushAll;
use crate::input::syntax::{Alternative, Attributes, Site, Source, Term, TermKind};
use crate::model::grammar::TokenSet;
use crate::planning::automaton::{Automaton, StateId};
use crate::planning::plan::{self, Plan};

/// Warns of each `#[greedy]` without which the parser makes the same decisions.
pub fn needless_greedy(source: &Source, plan: &Plan, diagnostics: &mut Diagnostics) {
    // Beside a scan, equal decisions would not show that a `#[greedy]` prefers nothing.
    let descent = plan.descent.as_ref().map(|it| &it.automaton);
    let Some(automaton) = descent.filter(|it| !it.has_forks() && diagnostics.errors() == 0) else {
        return;
    };
    // With no sentence left, no `#[greedy]` seems to matter. That has a message of its own.
    let copies = &plan.copies;
    if (copies.starts.iter()).any(|&start| copies.rules[start].productions.is_empty()) {
        return;
    }
    let work = automaton.work;
    let mut source = source.clone();
    let mut marks = Vec::new();
    each_greedy(&mut source, &mut |mark| marks.push_all(*mark));
    for &site in marks.iter().take(MAX_GREEDY_TRIAL_WORK / work.max(1)) {
        let mut without = source.clone();
        each_greedy(&mut without, &mut |mark| {
            _ = mark.take_if(|mark| *mark == site)
        });
        if let Some(other) =
            lowered(&without).and_then(|grammar| plan::factored(&grammar, 3 * work))
            && decisions(&other).eq(decisions(automaton))
        {
            diagnostics.warning(site, "this `#[greedy]` settles no conflict: remove it");
            source = without;
        }
    }
}

/// What the parser does on each token, leaving aside what it reduces.
fn decisions(automaton: &Automaton) -> impl Iterator<Item = (&TokenSet, Option<StateId>)> {
    let arms = automaton.states.iter().flat_map(|state| &state.arms);
    arms.map(|arm| (&arm.tokens, arm.next))
}

type Visit<'a> = &'a mut dyn FnMut(&mut Option<Site>);

/// Visits each `#[greedy]` that is not under an `#[allow(unused)]`.
fn each_greedy(source: &mut Source, visit: Visit<'_>) {
    fn within(attributes: &mut Attributes, visit: Visit<'_>) -> bool {
        !attributes.allow_unused && {
            visit(&mut attributes.greedy);
            true
        }
    }
    fn in_alternatives(alternatives: &mut [Alternative], visit: Visit<'_>) {
        for alternative in alternatives {
            if within(&mut alternative.attributes, visit) {
                for element in alternative.elements.iter_mut() {
                    in_term(&mut element.term, visit);
                }
            }
        }
    }
    fn in_term(term: &mut Term, visit: Visit<'_>) {
        match &mut term.kind {
            TermKind::Pattern(_) | TermKind::Error => {}
            TermKind::Name { arguments, .. } => {
                arguments.iter_mut().for_each(|term| in_term(term, visit))
            }
            TermKind::Group(alternatives) => in_alternatives(alternatives, visit),
            TermKind::Optional(item)
            | TermKind::Counted { item, .. }
            | TermKind::Guard { item, .. } => in_term(item, visit),
            TermKind::Repeat {
                item, separator, ..
            } => [item]
                .into_iter()
                .chain(separator)
                .for_each(|term| in_term(term, visit)),
        }
    }
    for rule in source.rules.iter_mut() {
        if within(&mut rule.attributes, visit) {
            in_alternatives(&mut rule.alternatives, visit);
        }
    }
}
