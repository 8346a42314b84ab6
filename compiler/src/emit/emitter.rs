//! What all of `emit` works from. The other modules give it their methods.

use crate::grammar::{Grammar, RuleId};
use crate::syntax::Source;
use crate::values::Values;
use proc_macro2::TokenStream;

pub(super) struct Emitter<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub values: &'a Values,
    /// The path of the runtime crate.
    pub runtime: TokenStream,
}

impl<'a> Emitter<'a> {
    /// The name in the rule's declaration. For a helper, it is that of the first rule that uses it.
    pub fn declared_name(&self, rule: RuleId) -> &'a str {
        let declaration = self.grammar.rules[rule].declaration;
        &self.source.rules[declaration].name.text
    }
}
