//! Lowers operator levels and `#[greedy]` away, once for all parsers.
//!
//! What a rule takes can depend on where it stands. So the parsers work on *copies* of the rules, each for one kind of
//! place, and on one further idea: a production may not end before certain tokens.
//!
//! | file | job |
//! | --- | --- |
//! | `model` | The copies, and how equal ones are merged. |
//! | `levels` | A copy for each level at which an operand can start. |
//! | `greedy` | The tokens before which a `#[greedy]` that commits lets no phrase end. |
//! | `prefixes` | Whether productions that are in no sentence would move an error. |
//! | `dead_ends` | Drops the productions that `#[greedy]` leaves in no sentence, so that errors stand at the right place. |

mod dead_ends;
mod greedy;
mod levels;
mod model;
mod prefixes;
mod siblings;
mod starts;

pub use model::{Copies, RuleCopy};
