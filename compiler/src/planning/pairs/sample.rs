//! The tokens of an example, with the gaps that its guards allow between them.

use crate::model::grammar::{Gap, Gaps, Grammar, Production, TokenId, TokenSet};

#[derive(Clone, Default)]
pub struct Sample {
    pub tokens: Vec<TokenId>,
    /// For each token, the gaps that may not stand before it.
    barred: Vec<Gaps>,
    /// The tokens and variants that the guards since the last token refuse.
    refused: TokenSet,
}

impl Sample {
    pub fn push(&mut self, grammar: &Grammar, token: TokenId) {
        let refused = std::mem::take(&mut self.refused);
        let variants = grammar.variants_of(grammar.base_of(token));
        let allowed = variants.filter(|it| !refused.contains(it.token));
        let allowed = Gaps::union_of(allowed.map(|it| &it.gaps));
        self.tokens.push(token);
        self.barred.push(match allowed.is_empty() {
            true => Gaps::default(),
            false => Gaps::from_iter(Gap::ALL).without(&allowed),
        });
    }

    /// Notes the end of a production, which may be a guard's.
    pub fn end(&mut self, production: &Production) {
        if production.is_guard {
            self.refuse(&production.not_before);
        }
    }

    pub(super) fn refuse(&mut self, tokens: &TokenSet) {
        self.refused.add(tokens);
    }

    /// Keeps only the gaps that another reading of the same tokens allows too.
    pub fn agree_with(&mut self, other: &Self) {
        for (own, other) in self.barred.iter_mut().zip(&other.barred) {
            own.add(other);
        }
    }

    /// The plainest gap that may stand before the token at that position.
    pub fn gap_before(&self, position: usize) -> Gap {
        let mut gaps = [Gap::Blank, Gap::None, Gap::LineBreak].into_iter();
        let allowed = gaps.find(|&gap| !self.barred[position].contains(gap));
        allowed.unwrap_or(Gap::Blank)
    }
}
