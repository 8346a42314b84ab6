//! Between two operands that could take an operator, the inner one wins.
//!
//! In `a + b * c` both `b` and `a + b` could take the `"*"`, so the path that reduces `a + b` loses it.
//!
//! The token may have a second use. With `e ::= #[left(1)] e "+" e | #[left(2)] e "*" e | "[" e "*" "]"`, the `"*"` after
//! `[ a + b` is *dual_use*: the path must still shift it, but only as the one before `"]"`. So the reduction is made a
//! second time, with a result that is no operand, and that path is for the dual_use tokens alone.

use super::items::ItemSet;
use super::paths::{OperatorEffects, Path};
use super::stacks::Stacks;
use crate::model::grammar::{Production, TokenSet};

impl OperatorEffects {
    /// Notes that the path makes a reduction that covers some input, from the item set `from`.
    pub(super) fn end_phrase(&mut self, production: &Production, from: &ItemSet) {
        if production.has_right_operand() {
            self.inner.add(&from.owned);
        } else {
            // Any other phrase closes its operands, as brackets do, so their claims end with it.
            self.inner = TokenSet::default();
            self.ends_other_phrase = true;
        }
    }

    /// Takes from `lookahead` the operators to which an inner operand has the first claim.
    pub(super) fn narrow(&self, lookahead: &mut TokenSet, anchor: &ItemSet) {
        if !self.inner.is_empty() {
            let signs = anchor.operators.union(&anchor.dual_use);
            lookahead.subtract(&self.inner.intersection(&signs));
        }
        if let Some(only) = &self.only_for {
            *lookahead = lookahead.intersection(only);
        }
    }
}

/// The tokens that the path has lost as operators, but has another use for.
pub(super) fn dual_use(stacks: &Stacks<'_>, path: &Path) -> TokenSet {
    let top = stacks.top(path.stack);
    path.operators.inner.intersection(&top.dual_use)
}
