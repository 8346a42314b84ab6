//! Resolves names, expands rules with parameters, and turns repeats and groups into helper rules.
//!
//! It always gives a result. What was reported as a mistake stands in it as an invalid token of an unknown type.

mod derived;
mod elements;
mod flags;
mod guards;
mod helpers;
mod inlining;
mod instances;
mod layout;
mod modes;
mod names;
mod operators;
mod pieces;
mod recipes;
mod rules;
mod state;
mod tokens;
mod types;

pub use inlining::with_plain_operators;

use crate::base::diagnostic::Diagnostics;
use crate::input::syntax::Source;
use crate::model::grammar::Grammar;
use crate::model::values::Values;
use state::Lowering;

pub struct Lowered {
    pub grammar: Grammar,
    pub values: Values,
}

/// Lowers a source to a grammar in plain BNF and its values, and reports the mistakes that it meets.
pub fn lower(source: &Source, diagnostics: &mut Diagnostics) -> Lowered {
    let mut lowering = Lowering::new(source, recipes::builds_tree(source), diagnostics);
    // Each name is declared before any body is lowered, so the order of the declarations does not matter.
    lowering.declare_types();
    lowering.declare_tokens();
    lowering.declare_layout();
    lowering.declare_rules();
    lowering.mark_brackets();
    lowering.resolve_after_lists();
    lowering.check_params();
    lowering.lower_rules();
    // These steps need every production, including those of the rules with parameters that turned out to be used.
    lowering.check_operators();
    lowering.drop_unused_values();
    lowering.finish_derived_types();
    lowering.report_unentered_modes();
    lowering.settle_flags();
    Lowered {
        grammar: lowering.grammar,
        values: lowering.values,
    }
}
