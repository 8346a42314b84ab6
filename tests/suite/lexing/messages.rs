//! What the compiler says about tokens and guards. `lexing.messages` and `guards.messages` in `tests/cases` have the grammars.

use crate::support::compile;
use leftmost_compiler::base::diagnostic::Severity;

/// A case is a grammar, and after it a line for each message: `error:` or `warning:`, and how the
/// message starts.
#[test]
fn each_grammar_gets_its_messages_and_no_other() {
    let mut failures = String::new();
    let files = [
        include_str!("../../cases/lexing.messages"),
        include_str!("../../cases/guards.messages"),
    ];
    for case in files.iter().flat_map(|file| file.split("\n\n")) {
        let is_message = |line: &&str| line.starts_with("error:") || line.starts_with("warning:");
        let (wanted, grammar): (Vec<_>, Vec<_>) = case.lines().partition(is_message);
        let diagnostics = compile(&grammar.join("\n")).diagnostics;
        let found = diagnostics.iter().map(|each| match each.severity {
            Severity::Error => format!("error: {}", each.message),
            Severity::Warning => format!("warning: {}", each.message),
        });
        let found: Vec<String> = found.collect();
        let mut pairs = found.iter().zip(&wanted);
        if found.len() != wanted.len() || pairs.any(|(found, wanted)| !found.starts_with(wanted)) {
            failures += &format!("{case}\ngives\n{}\n\n", found.join("\n"));
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
