//! A grammar as a textbook shows one: plain rules, FIRST and FOLLOW, and a predictive table.

mod book;
mod declarations;
mod guards;
mod rewritten;

pub use book::Textbook;
pub use declarations::declarations;
