//! What a grammar from another tool needs before it compiles and runs.

use leftmost::{__private as runtime, Start};
use leftmost_compiler::base::diagnostic::Diagnostics;
use leftmost_compiler::input::syntax::{self, Source};
use leftmost_compiler::model::grammar::{Grammar, KindId};
use leftmost_compiler::planning::automaton::Ranking;
use leftmost_compiler::{Compilation, model::lower, report::check, report::explain};
use proc_macro2::TokenStream;

/// The grammar as written and in plain BNF. `None` if it has a mistake that neither a priority nor a mark mends.
pub fn lowered(tokens: TokenStream) -> Option<(Source, Grammar)> {
    let mut diagnostics = Diagnostics::default();
    let source = syntax::parse(tokens, &mut diagnostics);
    let grammar = lower::lower(&source, &mut diagnostics).grammar;
    (diagnostics.errors() == 0).then_some((source, grammar))
}

/// The names of the rules that lack a mark. `None` if there are more than `most`, or only a mark on the whole grammar
/// is sure to do.
pub fn marks(tokens: TokenStream, most: usize) -> Option<Vec<String>> {
    let (source, grammar) = lowered(tokens)?;
    if !check::has_sound_rules(&grammar, &mut Diagnostics::default()) {
        return None;
    }
    let rules = explain::missing_marks(&source, most)?.into_iter();
    Some(
        rules
            .map(|rule| source.rules[rule].name.text.clone())
            .collect(),
    )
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

/// The start rule at this position, with the grammar's tables loaded into the runtime. `None` after an error. Each `with`
/// function is taken to refuse everything.
pub fn loaded(compilation: &Compilation, start: usize) -> Option<Start<KindId>> {
    let parser = compilation.parser.as_ref()?;
    let grammar = &compilation.grammar;
    // The runtime takes its tables as `'static`, as they are in generated code.
    let scanners = vec![(|_, _| None) as runtime::Scanner; grammar.scanners.len()].leak();
    let tables = runtime::Grammar::new(
        parser.tables.bytes.clone().leak(),
        parser.tables.text.clone().leak(),
        scanners,
        None,
    );
    let kinds = grammar.kinds.ids().map(|kind| grammar.public_kind(kind));
    let tables = Box::leak(Box::new(tables));
    Some(runtime::loaded_start(
        tables,
        start as u32,
        Vec::from_iter(kinds).leak(),
    ))
}
