//! Writes one choice: as a `match`, or as an `if` where only one side has code.

use super::graph::{Case, Pattern};
use crate::base::util::CollectVec;
use std::fmt::Write;

/// The choice as an `if`, where that reads better than a `match`. `arms` has the code of each case.
pub(super) fn as_if(subject: &str, cases: &[Case], arms: &[String]) -> Option<String> {
    match arms {
        [yes, no] if no.is_empty() => Some(format!("if {} {{ {yes} }}", holds(subject, &cases[0]))),
        // Only the last arm has code, and it runs if every test before it fails.
        [before @ .., no] if before.iter().all(String::is_empty) => {
            let tested = &cases[..before.len()];
            let conditions = tested.iter().map(|case| fails(subject, case)).collect_vec();
            Some(format!("if {} {{ {no} }}", conditions.join(" && ")))
        }
        [yes, no] if cases[0].patterns == [Pattern::True] => {
            Some(format!("if {subject} {{ {yes} }} else {{ {no} }}"))
        }
        _ => None,
    }
}

pub(super) fn as_match(subject: &str, cases: &[Case], arms: &[String]) -> String {
    let mut code = format!("match {subject} {{");
    for (case, arm) in cases.iter().zip(arms) {
        _ = write!(code, "{} => {{ {arm} }}", head(case));
    }
    code + "}"
}

/// What stands before the arrow of a case's arm.
fn head(case: &Case) -> String {
    let mut head = Pattern::any_of(&case.patterns);
    if let Some(guard) = &case.guard {
        _ = write!(head, " if {guard}");
    }
    head
}

fn holds(subject: &str, case: &Case) -> String {
    match (&case.patterns[..], &case.guard) {
        ([], Some(guard)) => guard.clone(),
        ([Pattern::True], None) => subject.to_owned(),
        ([Pattern::Value(value)], None) => format!("{subject} == {value}"),
        (_, None) => format!("let {} = {subject}", head(case)),
        (_, Some(_)) => format!("::core::matches!({subject}, {})", head(case)),
    }
}

fn fails(subject: &str, case: &Case) -> String {
    match (&case.patterns[..], &case.guard) {
        ([], Some(guard)) => negated(guard),
        ([Pattern::True], None) => negated(subject),
        ([Pattern::Value(value)], None) => format!("{subject} != {value}"),
        _ => format!("!::core::matches!({subject}, {})", head(case)),
    }
}

fn negated(condition: &str) -> String {
    // A call needs no brackets, and a space before the first bracket shows an operator.
    let is_call = condition.ends_with(')')
        && condition
            .split('(')
            .next()
            .is_some_and(|callee| !callee.contains(' '));
    match is_call {
        true => format!("!{condition}"),
        false => format!("!({condition})"),
    }
}
