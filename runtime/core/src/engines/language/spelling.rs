//! Turns tokens into a text that lexes back to them.

use super::lines::Lines;
use crate::engines::engine::Engine;
use crate::engines::soft::length_as;
use crate::lexer::{InputStream, skips_in};
use crate::tables::{ModeId, TokenId};
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

/// A token with a text for it.
pub(super) struct Word<'a> {
    pub token: TokenId,
    pub text: Cow<'a, str>,
    /// The skipped text in front of the word, if it has that from an input.
    pub gap: Option<&'a str>,
}

/// Joins words to a text.
pub(super) struct Speller {
    engine: Engine,
    /// For each mode, white space that it skips. It is empty if the mode skips none.
    spaces: Vec<&'static str>,
}

/// Where a text gets spaces between its words.
#[derive(Clone, Copy)]
enum Spacing {
    Everywhere,
    BetweenWords,
    Nowhere,
}

impl Speller {
    pub fn new(engine: Engine) -> Self {
        let grammar = engine.goal.grammar;
        let space = |mode: usize| {
            let is_skipped = |text: &&str| skips_in(grammar, ModeId(mode as u16), text);
            [" ", "\t", "\n"].into_iter().find(is_skipped)
        };
        let modes = 0..grammar.dfa.modes.len();
        Self {
            engine,
            spaces: modes.map(|mode| space(mode).unwrap_or_default()).collect(),
        }
    }

    /// The mode in which each of the tokens would be read.
    pub fn modes(&self, tokens: impl Iterator<Item = TokenId>) -> Vec<ModeId> {
        let mut stream = InputStream::whole(self.engine.goal.grammar, "");
        let mut at = stream.cursor();
        let mode = |token| {
            let after = stream.after_inserting(at, token);
            core::mem::replace(&mut at, after).modes.top
        };
        tokens.map(mode).collect()
    }

    /// The token with its shortest text. An `extern` token that is no literal has no text but its name.
    pub fn sample(&self, token: TokenId) -> Word<'static> {
        let grammar = self.engine.goal.grammar;
        let record = self.engine.goal.grammar.rules.token(token);
        let text = Some(grammar.text(record.sample))
            .filter(|text| !text.is_empty())
            .unwrap_or(grammar.text(record.display));
        Word {
            token,
            text: text.into(),
            gap: None,
        }
    }

    /// A text for the words, which lexes back to them if any spacing does.
    pub fn spell(&self, words: &[Word<'_>]) -> String {
        // With modes, a space that is not skipped would be part of some text.
        let otherwise = if self.spaces.len() > 1 { "" } else { " " };
        (self.exact(words)).unwrap_or_else(|| self.join(words, Spacing::Everywhere, otherwise))
    }

    /// A text that is a sentence with just these tokens. `None` if no spacing gives one.
    pub fn exact(&self, words: &[Word<'_>]) -> Option<String> {
        let keeps_gaps = words.iter().any(|word| word.gap.is_some());
        let spacings = match keeps_gaps {
            true => [Spacing::BetweenWords, Spacing::Everywhere, Spacing::Nowhere],
            false => [Spacing::Everywhere, Spacing::BetweenWords, Spacing::Nowhere],
        };
        let mut texts = spacings
            .into_iter()
            .map(|spacing| self.join(words, spacing, ""));
        let grammar = self.engine.goal.grammar;
        texts.find(|text| {
            let read = self.engine.tokens(text, 0);
            let mut tokens = words.iter().map(|word| word.token).chain([TokenId::END]);
            let len = tokens.try_fold(0, |len, token| {
                Some(len + length_as(grammar, &read.lexemes[len..], token)?)
            });
            read.is_sentence() && len == Some(read.lexemes.len())
        })
    }

    /// The words with their gaps and that spacing. `otherwise` is the space in a mode that skips none.
    fn join(&self, words: &[Word<'_>], spacing: Spacing, otherwise: &str) -> String {
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        let modes = self.modes(words.iter().map(|word| word.token));
        let mut text = String::new();
        let mut lines = Lines::new(self.engine.goal.grammar);
        for (word, mode) in words.iter().zip(modes) {
            let Some(gap) = lines.gap_before(word.token, word.gap.unwrap_or_default(), mode) else {
                continue;
            };
            let is_spaced = match spacing {
                Spacing::Everywhere => !text.is_empty(),
                Spacing::BetweenWords => {
                    text.ends_with(is_wordy) && word.text.starts_with(is_wordy)
                }
                Spacing::Nowhere => false,
            };
            text += match self.spaces[mode.index()] {
                _ if !gap.is_empty() => &gap,
                _ if !is_spaced => "",
                "" => otherwise,
                space => space,
            };
            text += &word.text;
        }
        text
    }
}
