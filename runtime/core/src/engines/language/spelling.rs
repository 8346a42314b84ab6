//! Turns tokens into a text that lexes back to them.

use super::lines::Lines;
use crate::engines::engine::Engine;
use crate::engines::soft::length_as;
use crate::lexer::{InputStream, skips_in};
use crate::tables::{ModeId, TokenId};
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::{vec, vec::Vec};

/// What is tried beside a word that is misread.
const GAPS: [&str; 3] = ["", "\n", " "];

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
        (self.exact(words)).unwrap_or_else(|| self.join(words, Spacing::Everywhere, otherwise, &[]))
    }

    /// A text that is a sentence with just these tokens. `None` if no spacing gives one.
    pub fn exact(&self, words: &[Word<'_>]) -> Option<String> {
        let keeps_gaps = words.iter().any(|word| word.gap.is_some());
        let spacings = match keeps_gaps {
            true => [Spacing::BetweenWords, Spacing::Everywhere, Spacing::Nowhere],
            false => [Spacing::Everywhere, Spacing::BetweenWords, Spacing::Nowhere],
        };
        spacings
            .into_iter()
            .find_map(|spacing| self.with_gaps_that_fit(words, spacing))
    }

    /// The words in that spacing. Where guards ask about gaps, each word that does not fit gets one gap after another.
    /// Where tokens look at their surroundings, so does the place after the word.
    fn with_gaps_that_fit(&self, words: &[Word<'_>], spacing: Spacing) -> Option<String> {
        let grammar = self.engine.goal.grammar;
        let tries = match grammar.dfa.heeds_surroundings() {
            true => GAPS.len() * (1 + GAPS.len()),
            false if grammar.rules.variants.is_empty() => 0,
            false => GAPS.len(),
        };
        let mut untried = vec![0..tries; words.len()];
        // Guards may ask about the gap before the end too.
        untried.push(0..tries.min(GAPS.len()));
        let mut chosen = vec![None; words.len() + 1];
        loop {
            let text = self.join(words, spacing, "", &chosen) + chosen[words.len()].unwrap_or("");
            let Some(misread) = self.first_misread(words, &text) else {
                return Some(text);
            };
            let attempt = untried.get_mut(misread)?.next()?;
            chosen[misread] = Some(GAPS[attempt % GAPS.len()]);
            if let Some(after) = (attempt / GAPS.len()).checked_sub(1) {
                chosen[misread + 1] = Some(GAPS[after]);
            }
        }
    }

    /// The position of the first word that is not taken as itself from the text, or their number if the text may not end.
    fn first_misread(&self, words: &[Word<'_>], text: &str) -> Option<usize> {
        let read = self.engine.tokens(text, 0);
        let mut taken = &read.lexemes[..read.lexemes.len() - usize::from(!read.is_sentence())];
        let mut tokens = words.iter().map(|word| word.token).chain([TokenId::END]);
        tokens.position(|token| {
            length_as(self.engine.goal.grammar, taken, token)
                .map(|len| taken = &taken[len..])
                .is_none()
        })
    }

    /// The words with their gaps and that spacing. `otherwise` is the space in a mode that skips none.
    /// A word's `chosen` gap goes before all others.
    fn join(
        &self,
        words: &[Word<'_>],
        spacing: Spacing,
        otherwise: &str,
        chosen: &[Option<&str>],
    ) -> String {
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        let modes = self.modes(words.iter().map(|word| word.token));
        let mut text = String::new();
        let mut lines = Lines::new(self.engine.goal.grammar);
        for (position, (word, mode)) in words.iter().zip(modes).enumerate() {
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
            let chosen = chosen.get(position).copied().flatten();
            text += chosen.unwrap_or(match self.spaces[mode.index()] {
                _ if !gap.is_empty() => &gap,
                _ if !is_spaced => "",
                "" => otherwise,
                space => space,
            });
            text += &word.text;
        }
        text
    }
}
