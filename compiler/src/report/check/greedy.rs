//! `#[greedy]` that leaves a start rule no sentence.

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::model::analyse::rules_that_derive;
use crate::model::copies::Copies;
use crate::model::grammar::Grammar;

/// Reports each start rule that `#[greedy]` has left with no production.
pub fn empty_starts(grammar: &Grammar, copies: &Copies, diagnostics: &mut Diagnostics) {
    for &start in &copies.starts {
        if !copies.rules[start].productions.is_empty() {
            continue;
        }
        let rule = &grammar.rules[copies.rules[start].written];
        let message = format!(
            "`{}` matches nothing: a `#[greedy]` alternative always takes the token that must follow it",
            rule.name
        );
        // Beside a mark or an empty phrase, releases have taken such a grammar, so it must still compile.
        let empty = rules_that_derive(grammar.rules.len(), &grammar.productions, false);
        diagnostics.push(match grammar.has_marks() || !empty.is_empty() {
            true => Diagnostic::warning(rule.site, message),
            false => Diagnostic::error(rule.site, message),
        });
    }
}
