//! Tells the author about conflicts, in the rules as written.
//!
//! A conflict belongs to the rule in which two readings first part, and a mark on that rule always settles it. All advice
//! is applied to a copy of the grammar until that compiles, so one round is enough.
//!
//! | file | job |
//! | --- | --- |
//! | `location`, `tree`, `example`, `conflicts` | The pair that shows best why a rule is refused. |
//! | `trial`, `marks` | The rules that need a mark. |
//! | `levels`, `acceptor`, `losses`, `fixes` | Attributes that do instead, and lose no sentence. |
//! | `message`, `needless` | The errors, and the warning about a `#[greedy]` that does nothing. |

mod acceptor;
mod conflicts;
mod example;
mod fixes;
mod levels;
mod location;
mod losses;
mod marks;
mod message;
mod needless;

mod tree;
mod trial;

pub use needless::needless_greedy;

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::limits::MAX_REPORTED_RULES;
use crate::base::util::{CollectVec, Sort};
use crate::input::syntax::{DeclarationId, Source};
use crate::model::lexer::Lexer;
use crate::planning::pairs::Routes;
use crate::planning::plan::{self, Conflicts, Plan};
use conflicts::Conflict;
use fixes::Finding;
use marks::{Marks, with_marks};
use message::Writer;
use trial::{Outcome, Taken, Trials};

/// Reports the conflicts that planning has found, and gives the plan if the grammar is taken.
pub fn outcome(
    outcome: plan::Outcome<'_>,
    source: &Source,
    lexer: Option<&Lexer>,
    diagnostics: &mut Diagnostics,
) -> Option<Plan> {
    let (plan, conflicts) = match outcome {
        plan::Outcome::Taken(plan) => return Some(plan),
        plan::Outcome::Tolerated(plan, conflicts) => (Some(plan), conflicts),
        plan::Outcome::Refused(conflicts) => (None, conflicts),
        plan::Outcome::TooIntricate => {
            let message = "the grammar is too intricate to work out what its `#[greedy]` rules out\n\
                           help: put `#[ordered]` before the greedy rules, where `#[greedy]` only prefers";
            diagnostics.error(source.start, message);
            return None;
        }
    };
    let routes = Routes::new(&conflicts.functions);
    let grammar = routes.grammar;
    let writer = Writer {
        source,
        grammar,
        lexer,
    };
    let describe = if plan.is_some() { warnings } else { errors };
    let mut messages = describe(&writer, &routes, &conflicts);
    messages.order_by(|message| message.site);
    messages.into_iter().for_each(|it| diagnostics.push(it));
    plan
}

/// The errors for a refused grammar, of which there is at least one.
fn errors(writer: &Writer<'_>, routes: &Routes<'_>, refusal: &Conflicts<'_>) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    let mut fixed = writer.source.clone();
    for rule in refusal.rules.iter() {
        if let Some((conflict, fix)) = fixes::for_operators(&fixed, routes, rule) {
            fixed = fix.applied_to(&fixed);
            errors.push(writer.for_rule(&conflict, &Finding::Safe(fix)));
        }
    }
    let mut trials = Trials::new(MAX_REPORTED_RULES);
    let outcome = match errors.is_empty() {
        true => Outcome::Refused(conflicts::find(routes, refusal, MAX_REPORTED_RULES)),
        false => trials.run(&fixed),
    };
    match marks::find(&fixed, outcome, &mut trials) {
        Marks::OnGrammar(conflicts) => errors.push(writer.for_grammar(&conflicts)),
        Marks::OnRules { conflicts, taken } => {
            let findings = with_fewer_marks(fixed, conflicts, &taken, &mut trials);
            for (conflict, finding) in &findings {
                errors.push(writer.for_rule(conflict, finding));
            }
        }
    }
    // rustc shows a second place as one more error, and several of those would hide how many conflicts there are.
    if errors.len() > 1 {
        for error in errors.iter_mut() {
            error.related = None;
        }
    }
    errors
}

/// A warning for each rule that lacks a mark, in a grammar that is taken all the same.
fn warnings(writer: &Writer<'_>, routes: &Routes<'_>, refusal: &Conflicts<'_>) -> Vec<Diagnostic> {
    let source = writer.source;
    let mut warnings = Vec::new();
    for conflict in conflicts::find(routes, refusal, usize::MAX) {
        let rules = routes.grammar.rules.entries();
        let mut own = rules.filter(|(_, rule)| rule.declaration == conflict.declaration);
        let levels = own.find_map(|(rule, _)| fixes::for_operators(source, routes, rule));
        let error = match levels {
            Some((conflict, fix)) => writer.for_rule(&conflict, &Finding::Safe(fix)),
            None => writer.for_rule(&conflict, &Finding::Nothing),
        };
        if !source.rules[conflict.declaration].attributes.allow_unused {
            warnings.push(Diagnostic::warning(error.site, error.message));
        }
    }

    warnings
}

/// Tries an attribute in the place of each mark in turn. One may make later marks needless.
fn with_fewer_marks(
    mut source: Source,
    conflicts: Vec<Conflict>,
    taken: &Taken,
    trials: &mut Trials,
) -> Vec<(Conflict, Finding)> {
    let mut findings = Vec::new();
    let mut has_attributes = false;
    for (position, conflict) in conflicts.iter().enumerate() {
        let without = with_marks(&source, &conflicts[position + 1..]);
        if has_attributes && fixes::is_needless(&without, taken, conflict, trials) {
            continue;
        }
        let finding = fixes::for_conflict(&without, taken, conflict, trials);
        source = match &finding {
            Finding::Safe(fix) => fix.applied_to(&source),
            _ => with_marks(&source, [conflict]),
        };
        has_attributes |= matches!(finding, Finding::Safe(_));
        findings.push((conflict.clone(), finding));
    }
    findings
}

/// The rules that lack a mark. `None` if there are more than `most`, or only a mark on the grammar is sure to do.
pub fn missing_marks(source: &Source, most: usize) -> Option<Vec<DeclarationId>> {
    let mut trials = Trials::new(most);
    match marks::find(source, trials.run(source), &mut trials) {
        Marks::OnRules { conflicts, .. } => {
            Some(conflicts.iter().map(|each| each.declaration).collect_vec())
        }
        Marks::OnGrammar(_) => None,
    }
}
