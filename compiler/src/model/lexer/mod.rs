//! Builds the lexer's automaton from the tokens and skips.
//!
//! Each pattern becomes an `expression`, and all of those one `nfa`. For each mode, `keywords` takes
//! out the words that a name matches anyway, `subsets` makes the rest deterministic, and `overlap`
//! gives each state its winner. `build` joins the modes in one minimal `dfa`.

mod alphabet;
mod build;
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
pub use dfa::{Accept, Dfa, DfaState};
pub use keywords::Word;
pub use model::{Contextual, ContextualTie, Keyword, Lexer, Mode};
pub use swallowing::Swallowing;
