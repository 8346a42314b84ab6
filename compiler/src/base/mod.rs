//! What every stage uses: the limits, small collections, positions in the source, and messages.
//!
//! Nothing here knows what a grammar is.

pub mod diagnostic;
pub mod limits;
pub mod site;
pub mod text;
pub mod util;
