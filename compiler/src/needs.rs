//! What a grammar from another tool needs before it compiles. The command's importers ask.

use crate::automaton::Ranking;
use crate::diagnostic::Diagnostics;
use crate::lexer::{self, Priority};
use crate::{Compilation, check, lower, plan, soft, syntax};
use proc_macro2::TokenStream;

/// `None` if it has a mistake that neither a priority nor a mark mends.
fn lowered(tokens: TokenStream) -> Option<lower::Lowered> {
    let mut diagnostics = Diagnostics::default();
    let source = syntax::parse(tokens, &mut diagnostics);
    let lowered = lower::lower(&source, &mut diagnostics);
    (diagnostics.errors() == 0).then_some(lowered)
}

/// Those that make the first declaration win each tie between tokens.
pub fn priorities(tokens: TokenStream) -> Vec<Priority> {
    lowered(tokens).map_or(Vec::new(), |lowered| {
        lexer::priorities_by_order(&lowered.grammar)
    })
}

/// The names of the rules that lack a mark. `None` if only a mark on the whole grammar is sure to do.
pub fn marks(tokens: TokenStream) -> Option<Vec<String>> {
    let lower::Lowered {
        mut grammar,
        mut values,
    } = lowered(tokens)?;
    let mut diagnostics = Diagnostics::default();
    check::endless_rules(&grammar, &mut diagnostics);
    if grammar.soft.every_word || !grammar.soft.marked.is_empty() {
        let mut lexer = lexer::build(&grammar, &mut diagnostics)?;
        soft::lower(&mut grammar, &mut values, &mut lexer, &mut diagnostics);
    }
    let parsed = lower::with_plain_operators(&grammar);
    if diagnostics.errors() > 0 || !check::obstacles(&parsed).is_empty() {
        return None;
    }
    let Err(refusal) = plan::plan(&parsed) else {
        return Some(Vec::new());
    };
    let declarations: Vec<_> = refusal
        .rules
        .iter()
        .map(|rule| parsed.rules[rule].declaration)
        .collect();
    let named = grammar
        .rules
        .iter()
        .filter(|rule| rule.helper.is_none() && declarations.contains(&rule.declaration));
    Some(named.map(|rule| rule.name.clone()).collect())
}

/// Whether a choice stays open across a call that scans. It may then have two parses, of which only a mark on its
/// own rule can choose one.
pub fn has_open_choices(compilation: &Compilation) -> bool {
    let predictive = compilation
        .parser
        .iter()
        .flat_map(|parser| &parser.predictive);
    let mut states = predictive.flat_map(|predictive| predictive.automaton.states.iter());
    states.any(|state| state.ranking == Ranking::Unordered)
}
