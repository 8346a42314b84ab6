//! Random grammars with marks, and the answers that they must give. The suite, the command's tests and the fuzzer
//! share this.

mod backtracking;
mod check;
mod grammar;
mod plain;
mod reference;
mod viable;

pub use check::{check_engines, outcome};
pub use grammar::Grammar;
pub use reference::Reference;
#[allow(
    unused_imports,
    reason = "only the command's tests take a verdict apart"
)]
pub use reference::Verdict;
