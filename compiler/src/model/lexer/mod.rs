//! Builds the lexer's automaton from the tokens and skips.
//!
//! Each pattern becomes an `expression`, and all of those one `nfa`. For each mode, `keywords` takes
//! out the words that a name matches anyway, `construction` makes the rest deterministic, and `overlap`
//! gives each state its winner. `build` joins the modes in one minimal `dfa`.
//!
//! A lookahead or an anchor puts one of the `conditions` on a path. Most are decided inside the token,
//! and leave only states behind. One that is still open at the token's end gives states that read on.

pub mod after;
mod alphabet;
mod anchors;
mod build;
mod conditions;
pub mod construction;
mod dfa;
pub mod entries;
mod expression;
pub mod keywords;
mod lazy;
mod model;
pub mod nfa;
pub mod overlap;
mod regex;
mod samples;
pub mod subsets;
mod swallowing;

pub use alphabet::{Alphabet, ClassId};
pub use build::build;
pub use dfa::{Accept, Dfa, DfaState, Links, RivalsId};
pub use keywords::Word;
pub use model::{Contextual, ContextualTie, Keyword, Lexer, Mode};
pub use swallowing::{Swallowed, Swallowing};
