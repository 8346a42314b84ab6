//! The grammar compiler behind `leftmost::grammar!` and the `leftmost` command. Internal: depend on `leftmost`.
//!
//! [`compile_source`] lists the passes in order. `docs/architecture.md` says what each must not know.

#![forbid(unsafe_code)]

extern crate proc_macro;

pub mod base;
pub mod input;
pub mod model;
pub mod output;
pub mod planning;
pub mod report;

pub use model::lower::with_plain_operators;
pub use output::emit::emit;
pub use planning::automaton::Predictive;

use base::diagnostic::Diagnostics;
use input::{invocation, syntax};
use model::grammar::Grammar;
use model::lexer::{self, Lexer};
use model::{copies, guards, lower, values, views};
use output::tables;
use planning::{list_depth, plan};
use report::{check, explain};

/// What the passes made of a grammar. The first four parts exist even after an error.
pub struct Compilation {
    pub source: syntax::Source,
    pub grammar: Grammar,
    pub values: values::Values,
    pub views: Vec<views::View>,
    pub diagnostics: Diagnostics,
    /// The rules could be read and resolved, so that any error is a conflict or lies in the tokens.
    pub has_sound_rules: bool,
    /// `None` after an error.
    pub parser: Option<Parser>,
}

pub struct Parser {
    pub lexer: Lexer,
    pub copies: copies::Copies,
    /// `None` for a marked grammar that only Earley's parser can read.
    pub predictive: Option<Predictive>,
    pub tables: tables::Tables,
}

/// The macro. It takes the path of the runtime crate, a `;`, and a grammar.
pub fn expand(input: proc_macro2::TokenStream) -> proc_macro2::TokenStream {
    let call = invocation::Invocation::new(input);
    let mut diagnostics = Diagnostics::default();
    let source = syntax::parse_in(&call.surroundings(), call.grammar.clone(), &mut diagnostics);
    if let Some(option) = &source.unsettled {
        return call.ask(option);
    }
    let mut compilation = compile_source(source, diagnostics, None);
    if compilation.parser.is_none() && call.has_lost_tokens() {
        compilation.diagnostics = Diagnostics::default();
    }
    emit(&compilation, call.runtime)
}

pub fn compile(tokens: proc_macro2::TokenStream) -> Compilation {
    let mut diagnostics = Diagnostics::default();
    let source = syntax::parse(tokens, &mut diagnostics);
    compile_source(source, diagnostics, None)
}

/// Runs the passes on what [`syntax::parse_in`] gave. Those up to the lexer run after an error too, to find more.
///
/// `extra_start` names a rule that becomes a start rule, if it is none yet and makes a node.
pub fn compile_source(
    source: syntax::Source,
    mut diagnostics: Diagnostics,
    extra_start: Option<&str>,
) -> Compilation {
    let report = &mut diagnostics;
    let lower::Lowered {
        mut grammar,
        mut values,
    } = lower::lower(&source, report);
    let views = views::build(&source, &mut grammar, report);
    grammar.add_start(extra_start);
    guards::place(&source, &mut grammar, &mut values, report);
    let has_sound_rules = check::has_sound_rules(&grammar, report);
    let mut lexer = lexer::build(&grammar, report);
    guards::hide_tokens(&source, &mut grammar, &mut values, lexer.as_mut(), report);
    let parser = has_sound_rules.then(|| parser(&source, &grammar, &values, lexer, report));
    Compilation {
        source,
        grammar,
        values,
        views,
        diagnostics,
        has_sound_rules,
        parser: parser.flatten(),
    }
}

/// The passes that need sound rules. Each `?` stops after an error.
fn parser(
    source: &syntax::Source,
    grammar: &Grammar,
    values: &values::Values,
    lexer: Option<Lexer>,
    report: &mut Diagnostics,
) -> Option<Parser> {
    let plain = lower::with_plain_operators(grammar);
    report.push_errors(check::obstacles(&plain))?;
    let outcome = plan::plan(&plain);
    let mut plan = explain::outcome(outcome, source, lexer.as_ref(), report)?;
    check::empty_starts(&plain, &plan.copies, report);
    check::is_ll1(&plain, &plan, report);
    explain::needless_greedy(source, &plan, report);
    plan.reduce_as_written(&plain);
    list_depth::choose_counted_calls(&mut plan, grammar, values);
    let lexer = lexer?;
    check::contextual_tokens(grammar, &lexer, plan.descent.as_ref(), report);
    report.if_no_error()?;
    check::unused(source, grammar, report);
    check::false_guards(source, grammar, report);
    check::layout_sees_lines(source, &lexer, report);
    check::shadowed_tokens(grammar, &lexer, report);
    Some(Parser {
        tables: tables::write(&plain, &plan.copies, &lexer, plan.descent.as_ref()),
        lexer,
        copies: plan.copies,
        predictive: plan.descent,
    })
}
