//! What all of `emit` works from. The other modules give it their methods.

use crate::base::util::BitSet;
use crate::input::syntax::Source;
use crate::model::grammar::{Grammar, RuleId, Symbol};
use crate::model::values::Values;
use proc_macro2::TokenStream;

pub(super) struct Emitter<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub values: &'a Values,
    /// The rules that can be empty.
    pub nullable: BitSet<RuleId>,
    /// The path of the runtime crate.
    pub runtime: TokenStream,
}

impl<'a> Emitter<'a> {
    /// The name in the rule's declaration. For a helper, it is that of the first rule that uses it.
    pub fn declared_name(&self, rule: RuleId) -> &'a str {
        let declaration = self.grammar.rules[rule].declaration;
        &self.source.rules[declaration].name.text
    }

    /// Whether a start rule has a `parse_*_at`.
    pub fn is_partial(&self, rule: RuleId) -> bool {
        let declaration = self.grammar.rules[rule].declaration;
        self.source.rules[declaration].attributes.partial.is_some()
    }

    pub fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|symbol| {
            symbol
                .rule()
                .is_some_and(|rule| self.nullable.contains(rule))
        })
    }

    pub fn has_partial(&self) -> bool {
        let mut starts = self.grammar.starts.iter();
        starts.any(|&rule| self.is_partial(rule))
    }
}
