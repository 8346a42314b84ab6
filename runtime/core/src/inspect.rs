//! The engines' steps, for the `leftmost` command to show.

pub use crate::engine::Event;
pub use crate::general::{EarleyItem, ForestRule, ForestSymbol};
pub use crate::lexer::Lexeme;

use crate::engine::{Reader, Recognizer};
use crate::{Error, Forest, Start, general};
use alloc::vec::Vec;

/// The tokens that fit, and then the one that does not, or the end of the input.
pub fn lexemes<K>(start: &Start<K>, input: &str) -> Vec<Lexeme> {
    fn read<R: Recognizer>(mut reader: Reader<'_, R>) -> Vec<Lexeme> {
        let mut lexemes = Vec::new();
        let last = reader.run(|lexeme| lexemes.push(lexeme)).lexeme;
        lexemes.push(last);
        lexemes
    }
    if start.goal.grammar.general.is_some() {
        read(general::earley(start.goal, input))
    } else {
        read(start.goal.predictive(input))
    }
}

/// The input's only tree, in the order of a bottom-up walk.
pub fn events<K>(start: &Start<K>, input: &str) -> Result<Vec<Event>, Error> {
    Ok(start.goal.derive(input)?.events)
}

/// The sets before, between and after these tokens.
pub fn earley_sets<K>(start: &Start<K>, lexemes: &[Lexeme]) -> Result<Vec<Vec<EarleyItem>>, Error> {
    let tokens: Vec<_> = lexemes.iter().map(|lexeme| lexeme.token).collect();
    general::earley_sets(start.goal, &tokens).ok_or_else(|| Error::chart_too_large("", 0))
}

pub fn forest_rules<K: Copy>(forest: &Forest<'_, K>) -> Vec<ForestRule> {
    forest.listing().rules()
}
