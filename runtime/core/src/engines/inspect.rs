//! Lets the `leftmost` command show how the engines parse an input.

pub use crate::engines::derivation::{Derivation, Event};
pub use crate::engines::general::{EarleyItem, ForestRule, ForestSymbol};
pub use crate::engines::machine::{Halt, ScanRecord, Settled};
pub use crate::lexer::Lexeme;

use super::general::{self, Forest};
use super::start::Start;
use crate::Error;
use alloc::vec::Vec;

/// The tokens that fit, and then the one that does not, or the end of the input.
pub fn lexemes<K>(start: &Start<K>, input: &str) -> Vec<Lexeme> {
    start.engine.tokens(input, 0).lexemes
}

/// The input's only tree, in the order of a bottom-up walk.
pub fn derivation<K>(start: &Start<K>, input: &str) -> Result<Derivation, Error> {
    start.engine.derive(input)
}

/// The scans ahead that a parse of these tokens makes, up to the first that does not settle its fork.
pub fn scans<K>(start: &Start<K>, lexemes: &[Lexeme]) -> Vec<ScanRecord> {
    super::machine::scans_of(start.engine.goal, lexemes)
}

/// Earley's sets before, between and after these tokens.
pub fn earley_sets<K>(start: &Start<K>, lexemes: &[Lexeme]) -> Result<Vec<Vec<EarleyItem>>, Error> {
    let tokens: Vec<_> = lexemes.iter().map(|lexeme| lexeme.token).collect();
    general::earley_sets(start.engine.goal, &tokens).ok_or_else(|| Error::chart_too_large("", 0))
}

/// The forest as the rules of a grammar.
pub fn forest_rules<K: Copy>(forest: &Forest<'_, K>) -> Vec<ForestRule> {
    forest.listing().rules()
}
