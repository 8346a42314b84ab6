// The start of the program that `tests/suite/cases.rs` builds from the cases.
// A file of cases need not use each verb.

use leftmost::{Error, ErrorKind, Expected, Recovered};
use std::fmt::Debug;

#[allow(dead_code)]
fn listed(tokens: &[Expected]) -> String {
    let mut tokens: Vec<String> = tokens.iter().map(ToString::to_string).collect();
    tokens.sort();
    tokens.join(", ")
}

#[allow(dead_code)]
fn failed(error: Error) -> String {
    match error.kind() {
        ErrorKind::Syntax => format!("error at {}, expected {}", error.span().start, listed(error.expected())),
        ErrorKind::Action => format!("action error at {}", error.span().start),
        ErrorKind::TooDeep => "too deep".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    }
}

/// A value that is too deep to print is only asked to be `ok`.
#[allow(dead_code)]
fn parsed(result: Result<impl Debug, Error>, wanted: &str) -> String {
    result.map_or_else(failed, |value| if wanted.starts_with("ok") { "ok".to_owned() } else { format!("{value:?}") })
}

#[allow(dead_code)]
fn recovered<T>(recovered: Recovered<T>) -> String {
    format!("errors at {:?}", recovered.errors.iter().map(|error| error.span().start).collect::<Vec<_>>())
}

#[allow(dead_code)]
fn completed(result: Result<Vec<Expected>, Error>) -> String {
    result.map_or_else(failed, |tokens| listed(&tokens))
}

#[allow(dead_code)]
fn counted<K: Copy>(result: Result<leftmost::Forest<'_, K>, Error>) -> String {
    result.map_or_else(failed, |forest| forest.count().to_string())
}

/// `wanted` may leave out the expected tokens, and may be `a or b`.
fn check(case: &str, check: &str, answer: &str, wanted: &str) {
    let fits = |wanted: &str| answer == wanted || answer.starts_with(&format!("{wanted}, expected"));
    if !(fits(wanted) || wanted.split(" or ").any(fits) || wanted == "no crash") {
        println!("{case}: {check}\n    but it gives {answer:.400}");
    }
}

fn main() {
    let run_all = || CASES.iter().for_each(|run| run());
    // The answers must be the same on the heap, where only deep input gets with the usual budget.
    for budget in [usize::MAX, 0] {
        leftmost::__private::set_stack_budget(budget);
        std::thread::Builder::new().stack_size(2 << 20).spawn(run_all).unwrap().join().unwrap();
    }
    println!("{} cases", CASES.len());
}
