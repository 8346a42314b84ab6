//! The grammar compiler behind `leftmost::grammar!` and the `leftmost` command. Internal: depend on `leftmost`.
//!
//! [`compile`] lists the passes in order. `docs/architecture.md` says what each must not know.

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

use base::diagnostic::{Diagnostic, Diagnostics};
use base::util::PushAll;
use input::{invocation, syntax};
use model::grammar::Grammar;
use model::lexer::{self, Lexer};
use model::{copies, lower, soft, values, views};
use output::tables;
use planning::list_depth;
use planning::plan::{Plan, Refusal};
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

/// Goes on from what [`syntax::parse_in`] gave. `extra_start` names a rule that becomes a start rule, if
/// it is none yet and makes a node.
pub fn compile_source(
    source: syntax::Source,
    mut diagnostics: Diagnostics,
    extra_start: Option<&str>,
) -> Compilation {
    let lower::Lowered {
        mut grammar,
        mut values,
    } = lower::lower(&source, &mut diagnostics);
    let views = views::build(&source, &mut grammar, &mut diagnostics);
    let extra_start = grammar
        .rules
        .entries()
        .find(|(_, rule)| rule.kind.is_some() && Some(&*rule.name) == extra_start);
    grammar.starts.push_all(
        extra_start
            .map(|(id, _)| id)
            .filter(|id| !grammar.starts.contains(id)),
    );

    if diagnostics.errors() == 0 {
        check::endless_rules(&grammar, &mut diagnostics);
    }
    let has_sound_rules = diagnostics.errors() == 0;
    let mut lexer = lexer::build(&grammar, &mut diagnostics);
    if let Some(lexer) = &mut lexer {
        soft::lower(&mut grammar, &mut values, lexer, &mut diagnostics);
    }
    let parsed = lower::with_plain_operators(&grammar);
    let plan = has_sound_rules.then(|| plan(&source, &parsed, lexer.as_ref(), &mut diagnostics));
    let (copies, mut predictive) = plan
        .flatten()
        .map(|plan| (plan.copies, plan.descent))
        .unwrap_or_default();
    if let Some(predictive) = &mut predictive {
        list_depth::choose_counted_calls(&mut predictive.automaton, &grammar, &values);
    }
    if let Some(lexer) = lexer.as_ref().filter(|_| has_sound_rules) {
        check::contextual_tokens(&grammar, lexer, predictive.as_ref(), &mut diagnostics);
    }
    let parser = lexer.filter(|_| diagnostics.errors() == 0).map(|lexer| {
        check::unused(&source, &grammar, &mut diagnostics);
        check::shadowed_tokens(&grammar, &lexer, &mut diagnostics);
        let tables = tables::write(&parsed, &copies, &lexer, predictive.as_ref());
        Parser {
            lexer,
            copies,
            predictive,
            tables,
        }
    });
    Compilation {
        source,
        grammar,
        values,
        views,
        diagnostics,
        has_sound_rules,
        parser,
    }
}

/// Plans the parser and checks the result, or says why there is none.
fn plan(
    source: &syntax::Source,
    grammar: &Grammar,
    lexer: Option<&Lexer>,
    diagnostics: &mut Diagnostics,
) -> Option<Plan> {
    let mut messages = check::obstacles(grammar);
    let mut plan = None;
    if messages.is_empty() {
        match explain::checked_plan(grammar) {
            Ok(taken) => plan = Some(taken),
            Err(Refusal::Conflicts(conflicts)) if conflicts.released.is_some() => {
                messages = explain::warn(source, lexer, &conflicts);
                plan = conflicts.released;
            }
            Err(Refusal::Conflicts(conflicts)) => {
                messages = explain::explain(source, lexer, &conflicts)
            }
            Err(Refusal::TooIntricate) => messages.push(Diagnostic::error(
                source.start,
                "the grammar is too intricate to work out what its `#[greedy]` rules out\n\
help: put `#[ordered]` before the greedy rules, where `#[greedy]` only prefers",
            )),
        }
    }
    for message in messages {
        diagnostics.push(message);
    }
    let mut plan = plan?;
    check::empty_starts(grammar, &plan.copies, diagnostics);
    if let Some(predictive) = &mut plan.descent {
        check_descent(source, grammar, predictive, diagnostics);
    }
    Some(plan)
}

fn check_descent(
    source: &syntax::Source,
    grammar: &Grammar,
    predictive: &mut Predictive,
    diagnostics: &mut Diagnostics,
) {
    let automaton = &predictive.automaton;
    if let Some(violation) = predictive.prediction.violations(automaton).first() {
        let rule =
            &grammar.rules[automaton.functions[automaton.states[violation.state].function].rule];
        let token = &grammar.tokens[violation.token].spelling;
        let message = format!(
            "`{}` is not LL(1) at {token} after rewriting, which is a bug in leftmost",
            rule.name
        );
        diagnostics.error(rule.site, message);
    }
    let has_greedy = grammar
        .productions
        .iter()
        .any(|production| production.is_greedy);
    if has_greedy && diagnostics.errors() == 0 && !automaton.has_forks() {
        explain::needless_greedy(source, automaton, diagnostics);
    }
    predictive.automaton.reduce_as_written(grammar);
}
