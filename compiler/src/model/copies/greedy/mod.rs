//! Lowers each `#[greedy]` that commits to sets of tokens before which a production may not end.
//!
//! ```text
//! s ::= "if" s | #[greedy] "if" s "else" s | "x";      the first production may not end before "else"
//! ```
//!
//! `docs/meaning.md` has the three rules. Each asks what else could be read at the same place, so the answer can depend on
//! the caller: with `a ::= "x"` and `b ::= #[greedy] "x" "("`, an `a` may end before `"("` only where no `b` could have
//! stood. So `contexts` copies a rule for each set of LR `items` that it is called with. Nearly all those copies come out
//! alike and are merged again, and a real grammar keeps a few more rules or none.

mod contexts;
mod items;
mod rivals;

use super::model::Copies;

use crate::model::grammar::{Grammar, TokenSet};

impl Copies {
    /// The copies for the levels and for `#[greedy]`. `None` if the search outgrows its limit.
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let copies = Self::for_levels(grammar);
        if !grammar.productions.ids().any(|id| grammar.commits(id)) {
            return Some(copies);
        }
        let mut in_context = contexts::copy_for_each(grammar, &copies)?;
        in_context.share_restrictions(grammar);
        Some(match in_context.has_restrictions() {
            true => in_context.merged(),
            false => copies,
        })
    }

    /// The copies for the levels alone, which keep `#[greedy]` as a flag for the rewriting to apply as releases did.
    pub fn as_released(grammar: &Grammar) -> Self {
        let mut copies = Self::for_levels(grammar);
        for id in copies.productions.ids() {
            copies.productions[id].is_greedy = grammar.commits(copies.written[id]);
        }
        copies
    }

    /// A token that cannot follow a copy anyway may as well be forbidden there. So all copies of a production get the same
    /// tokens, but for those that one of them must allow, and only that keeps copies apart.
    fn share_restrictions(&mut self, grammar: &Grammar) {
        let follow = self
            .sets()
            .follow(&self.productions, &self.starts, &grammar.ends());
        let mut shared = grammar.productions.map(|_| TokenSet::default());
        for (id, production) in self.productions.entries() {
            shared[self.written[id]]
                .add(&production.not_before.intersection(&follow[production.rule]));
        }
        for id in self.productions.ids() {
            let production = &mut self.productions[id];
            let allowed = follow[production.rule].without(&production.not_before);
            production.not_before = shared[self.written[id]].without(&allowed);
        }
    }
}
