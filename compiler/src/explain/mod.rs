//! Tells the author about conflicts, in the rules as written.
//!
//! Each conflict is completed to a whole example. A fix is only suggested after it has been tried, and the conflicts
//! that it removes need no report of their own.

mod example;
mod fixes;
mod message;
mod reading;
mod shortest;
mod tree;
mod trial;
mod witness;

pub use shortest::Shortest;
pub use trial::needless_greedy;

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::limits::{MAX_CONFLICT_REPORTS, MAX_TRIED_FIXES};
use crate::rewrite::{ConflictKind, Failure};
use crate::syntax::{Site, Source};
use example::{Example, examples};
use fixes::Fix;

pub fn explain(
    source: &Source,
    grammar: &Grammar,
    lexer: Option<&Lexer>,
    failure: &Failure,
) -> Vec<Diagnostic> {
    let mut source = source.clone();
    let mut examples = examples(grammar, failure);
    let mut reports = Vec::new();
    let mut marked = Vec::<Site>::new();
    let mut tries = MAX_TRIED_FIXES;
    while let Some(example) = examples
        .iter()
        .find(|each| !each.sites().iter().any(|site| marked.contains(site)))
        .cloned()
    {
        // Beside a sure conflict that is still there, a vague one is most likely its echo.
        if reports.len() == MAX_CONFLICT_REPORTS
            || example.kind > ConflictKind::Lookahead && !marked.is_empty()
        {
            break;
        }
        let fix = best_fix(&source, grammar, &example, &mut tries).map(|tried| {
            source = tried.source;
            examples = tried.left;
            tried.fix
        });
        marked.extend(example.sites().into_iter().filter(|_| fix.is_none()));
        reports.push(message::diagnostic(grammar, lexer, &example, fix.as_ref()));
    }
    reports
}

/// A fix that removes its conflict, with the grammar that it gives and the conflicts that are left in that.
struct TriedFix {
    fix: Fix,
    source: Source,
    left: Vec<Example>,
}

/// The first that leaves no conflict in the rule of `example`, or else the first that removes this one.
fn best_fix(
    source: &Source,
    grammar: &Grammar,
    example: &Example,
    tries: &mut usize,
) -> Option<TriedFix> {
    let is_same = |other: &Example| {
        example
            .sites()
            .iter()
            .all(|site| other.sites().contains(site))
    };
    let mut partial = None;
    for fix in fixes::candidates(grammar, example).into_iter().take(*tries) {
        *tries -= 1;
        let source = fix.applied_to(source);
        let Some(left) = trial::examples_in(&source).filter(|left| !left.iter().any(is_same))
        else {
            continue;
        };
        if left.iter().all(|other| other.rule != example.rule) {
            return Some(TriedFix { fix, source, left });
        }
        partial.get_or_insert(TriedFix { fix, source, left });
    }
    partial
}
