//! Any context-free grammar: Earley's parser, parse forests, and questions about a grammar's language.
//!
//! Nothing outside refers to this module but a few methods of `Start`, and a pointer in grammars that have no LL(1)
//! form. So the linker leaves it out of programs that use neither.

mod bnf;
mod chart;
mod forest;
mod language;
mod levels;
mod lookahead;

pub use chart::EarleyItem;
pub(crate) use chart::earley_sets;
pub use forest::{Count, Forest, ForestRule, ForestSymbol};
pub use language::{Correction, Matches};
pub(crate) use language::{Generator, correct};

use crate::engine::{Derivation, Reader};
use crate::start::Goal;
use crate::{Error, Expected, Recovered, recovery};
use alloc::vec::Vec;
use chart::Earley;

/// What stands in for the predictive parser.
pub(crate) struct GeneralEngine {
    pub derive: fn(Goal, &str) -> Result<Derivation, Error>,
    pub recover: fn(Goal, &str) -> Recovered<Derivation>,
    pub complete: fn(Goal, &str) -> Result<Vec<Expected>, Error>,
}

pub(crate) static ENGINE: GeneralEngine = GeneralEngine {
    derive: |goal, input| earley(goal, input).derive(),
    recover: |goal, input| recovery::recover(earley(goal, input)),
    complete: |goal, input| earley(goal, input).complete(),
};

pub(crate) fn earley(goal: Goal, input: &str) -> Reader<'_, Earley> {
    Reader::new(Earley::new(goal, levels::expand(goal)), input)
}

/// Declares positions in a vector. Their `Option` takes no more room than they do.
macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) struct $name(core::num::NonZeroU32);

        impl $name {
            #[inline(always)]
            pub fn new(index: usize) -> Self {
                Self(core::num::NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline(always)]
            pub fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    )*};
}
use indices;
