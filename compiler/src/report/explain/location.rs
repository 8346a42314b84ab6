//! Places in the author's text, which stay valid when a fix has changed the grammar.

use crate::input::syntax::{Attributes, DeclarationId, Site, Source};
use crate::model::grammar::{Grammar, ProductionId};

/// An alternative of a declared rule.
#[derive(Clone, PartialEq)]
pub(super) struct Location {
    pub site: Site,
    pub declaration: DeclarationId,
    pub rule: String,
    pub text: String,
}

impl Location {
    /// Where a production is written, or `None` for a helper's. If it stands for several, that is the innermost alternative of them.
    pub fn new(grammar: &Grammar, id: ProductionId) -> Option<Self> {
        let parts = grammar.productions[id].stands_for.iter().chain([&id]);
        let mut parts = parts.map(|&part| &grammar.productions[part]);
        let production = parts.find(|part| grammar.rules[part.rule].helper.is_none())?;
        let rule = &grammar.rules[production.rule];
        Some(Self {
            site: production.site,
            declaration: rule.declaration,
            rule: rule.name.clone(),
            text: grammar.spell_all(&production.symbols),
        })
    }

    pub fn attributes<'a>(&self, source: &'a Source) -> Option<&'a Attributes> {
        let mut alternatives = source.rules[self.declaration].alternatives.iter();
        Some(&alternatives.find(|each| each.site == self.site)?.attributes)
    }

    pub fn change(&self, source: &mut Source, change: impl FnOnce(&mut Attributes)) {
        let mut alternatives = source.rules[self.declaration].alternatives.iter_mut();
        if let Some(alternative) = alternatives.find(|each| each.site == self.site) {
            change(&mut alternative.attributes);
        }
    }
}
