//! Builds the lexer's automaton from the tokens and skips.
//!
//! Each pattern becomes an `expression`, and all of those one `nfa`. For each mode, `keywords` takes
//! out the words that a name matches anyway, `subsets` makes the rest deterministic, and `overlap`
//! gives each state its winner. `build` joins the modes in one minimal `dfa`.

mod alphabet;
mod build;
mod dfa;
mod entries;
mod expression;
mod keywords;
mod lazy;
mod model;
mod nfa;
mod order;
mod overlap;
mod regex;
mod samples;
mod subsets;
mod swallowing;

pub use alphabet::{Alphabet, ClassId};
pub use build::build;
pub use dfa::{Accept, Dfa, DfaState};
pub use keywords::Word;
pub use model::{Contextual, ContextualTie, Keyword, Lexer, Mode};
pub use order::{Priority, priorities_by_order};
pub use swallowing::Swallowing;

use crate::base::util::CollectVec;
use crate::model::grammar::{KindId, Switch};

/// The automaton of one regex, or what is wrong with it.
pub fn automaton_of(regex: &str) -> Result<(Dfa, Alphabet), String> {
    let nfa = nfa::Nfa::of_regex(regex)?;
    let branches = nfa.branches.ids().collect_vec();
    let subsets = subsets::Construction::new(&nfa).subsets(&branches);
    let subsets = subsets.map_err(|_| "has too large an automaton")?;
    let accept = Accept {
        token: None,
        kind: KindId::SKIP,
        scanner: None,
        switch: Switch::default(),
        is_more: false,
        has_keywords: false,
        cut: None,
    };
    let mut dfa = Dfa {
        accepts: subsets
            .matched
            .map(|matched| matched.first().map(|_| accept)),
        rows: subsets.rows,
    };
    dfa.minimize();
    Ok((dfa, nfa.alphabet))
}
