//! Follows two readings of one text on the top-down network, to find where a grammar is ambiguous or needs lookahead.
//!
//! The plan asks this for two trees of one sentence, and the reports for the examples that they show.
//!
//! | file | job |
//! | --- | --- |
//! | `sample`, `shortest`, `routes` | Short texts for rules, and short ways through the network. |
//! | `lists`, `pair` | Two readings, as far as they have been followed. |
//! | `search` | All pairs that part at some choices, shortest sentence first. |

mod lists;
mod pair;
mod routes;
mod sample;
mod search;
mod shortest;

pub(crate) use lists::Lists;
pub(crate) use pair::{Derivation, Pair, Reductions, Repetition};
pub(crate) use routes::{Move, Routes};
pub use sample::Sample;
pub(crate) use search::Search;
pub use shortest::Shortest;
