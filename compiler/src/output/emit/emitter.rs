//! What all of `emit` works from. The other modules give it their methods.

use crate::base::util::BitSet;
use crate::input::syntax::{RuleDeclaration, Source};
use crate::model::grammar::{Grammar, RuleId, Symbol};
use crate::model::values::Values;
use proc_macro2::TokenStream;

/// The grammar and its values, as all of `emit` sees them.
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
    /// The rule's declaration. For a helper, it is that of the first rule that uses it.
    pub fn declaration(&self, rule: RuleId) -> &'a RuleDeclaration {
        &self.source.rules[self.grammar.rules[rule].declaration]
    }

    pub fn declared_name(&self, rule: RuleId) -> &'a str {
        &self.declaration(rule).name.text
    }

    /// Whether a start rule has a `parse_*_at`.
    pub fn is_partial(&self, rule: RuleId) -> bool {
        self.declaration(rule).attributes.partial.is_some()
    }

    pub fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        let is_nullable = |it: &Symbol| it.rule().is_some_and(|it| self.nullable.contains(it));
        symbols.iter().all(is_nullable)
    }

    pub fn has_partial(&self) -> bool {
        let mut starts = self.grammar.starts.iter();
        starts.any(|&rule| self.is_partial(rule))
    }
}
