//! The fourth stage: takes the grammar and what planning found, and makes errors, warnings and advice in the
//! author's words.

pub mod check;
pub mod explain;
