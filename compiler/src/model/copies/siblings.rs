//! Finds the dead ends that move no error, since a live production of the same rule reads all that they do.
//!
//! Guards make many of those, and to drop them would take a copy of nearly every rule for each set of followers.

use super::model::Copies;
use crate::base::util::Set;
use crate::model::grammar::{Grammar, Production, Symbol, TokenId, TokenSet};

pub(super) struct Siblings<'a> {
    grammar: &'a Grammar,
    copies: &'a Copies,
    restrictions: Set<&'a TokenSet>,
}

impl<'a> Siblings<'a> {
    pub fn new(grammar: &'a Grammar, copies: &'a Copies) -> Self {
        let restrictions = copies.productions.iter().map(|it| &it.not_before);
        Self {
            grammar,
            copies,
            restrictions: restrictions.collect(),
        }
    }

    /// How many symbols the production has before the guards at its end.
    pub fn read_by(&self, production: &Production) -> usize {
        let is_guard = |symbol: &Symbol| self.grammar.is_guard(self.copies.written_symbol(*symbol));
        let last = production.symbols.iter().rposition(|it| !is_guard(it));
        last.map_or(0, |last| last + 1)
    }

    /// Whether each text that starts `dead` also starts `live`.
    pub fn covers(&self, live: &Production, dead: &Production) -> bool {
        match (&live.symbols[..], &dead.symbols[..self.read_by(dead)]) {
            (&[Symbol::Token(wide)], &[Symbol::Token(own)]) if wide != own => {
                self.is_wider(wide, own)
            }
            (whole, read) => read.len() < dead.symbols.len() && whole.starts_with(read),
        }
    }

    /// Whether `wide` is the same token as `own` before another second one, and may stand wherever that may. Where `own`
    /// leads nowhere, the fault then lies with the token after it.
    fn is_wider(&self, wide: TokenId, own: TokenId) -> bool {
        let place = |token: TokenId| {
            let variant = self.grammar.variant(token)?;
            Some((variant.base, &variant.gaps, &variant.rivals))
        };
        place(own).is_some()
            && place(own) == place(wide)
            && (self.restrictions.iter()).all(|it| it.contains(own) || !it.contains(wide))
    }
}
