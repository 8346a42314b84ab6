//! One side of an example, in the author's words.

use crate::grammar::{Grammar, ProductionId, TokenId};
use crate::syntax::{DeclarationId, Site};

/// An alternative in the author's text. Unlike an id, it stays valid when a fix has changed the grammar.
#[derive(Clone, PartialEq)]
pub(super) struct Location {
    pub site: Site,
    pub declaration: DeclarationId,
    pub rule: String,
    pub text: String,
}

impl Location {
    pub fn new(grammar: &Grammar, id: ProductionId) -> Self {
        let production = &grammar.productions[id];
        let rule = &grammar.rules[production.rule];
        Self {
            site: production.site,
            declaration: rule.declaration,
            rule: rule.name.clone(),
            text: grammar.spell_all(&production.symbols),
        }
    }
}

#[derive(Clone)]
pub(super) struct Reading {
    pub tokens: Vec<TokenId>,
    /// How many of them come before the point of choice.
    pub agreed: usize,
    /// That phrase as an S-expression.
    pub phrase: String,
    /// The alternative that it ends at the point of choice, if any.
    pub ends: Option<Location>,
    /// The alternative that goes on there.
    pub continues: Location,
}

impl Reading {
    pub fn location(&self) -> &Location {
        self.ends.as_ref().unwrap_or(&self.continues)
    }
}
