//! Turns tokens into a text that lexes back to them.

use crate::engines::engine::Engine;
use crate::lexer::Lexer;

use crate::tables::TokenId;
use alloc::borrow::Cow;
use alloc::string::String;

pub(super) struct Word<'a> {
    pub token: TokenId,
    pub text: Cow<'a, str>,
    /// The skipped text in front of it, if it keeps that from an input.
    pub gap: Option<&'a str>,
}

pub(super) struct Speller {
    engine: Engine,
    /// Empty if the grammar skips no white space.
    space: &'static str,
}

#[derive(Clone, Copy)]
enum Spacing {
    Everywhere,
    BetweenWords,
    Nowhere,
}

impl Speller {
    pub fn new(engine: Engine) -> Self {
        let is_skipped = |text: &&str| {
            let mut lexer = Lexer::new(engine.goal.grammar, text);
            lexer.next(lexer.start(), &mut |_| false).token == TokenId::END
        };
        Self {
            engine,
            space: [" ", "\t", "\n"]
                .into_iter()
                .find(is_skipped)
                .unwrap_or_default(),
        }
    }

    /// An `extern` token that is no literal has no text but its name.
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

    pub fn spaced(&self, words: &[Word<'_>]) -> String {
        self.join(
            words,
            Spacing::Everywhere,
            if self.space.is_empty() {
                " "
            } else {
                self.space
            },
        )
    }

    /// `None` if no spacing makes the text a sentence with these tokens.
    pub fn exact(&self, words: &[Word<'_>]) -> Option<String> {
        let keeps_gaps = words.iter().any(|word| word.gap.is_some());
        let spacings = match keeps_gaps {
            true => [Spacing::BetweenWords, Spacing::Everywhere, Spacing::Nowhere],
            false => [Spacing::Everywhere, Spacing::BetweenWords, Spacing::Nowhere],
        };
        let mut texts = spacings
            .into_iter()
            .map(|spacing| self.join(words, spacing, self.space));
        let tokens = || words.iter().map(|word| word.token).chain([TokenId::END]);
        texts.find(|text| {
            let read = self.engine.tokens(text, 0);
            read.is_sentence && read.lexemes.iter().map(|lexeme| lexeme.token).eq(tokens())
        })
    }

    fn join(&self, words: &[Word<'_>], spacing: Spacing, space: &str) -> String {
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        words.iter().fold(String::new(), |text, word| {
            let is_spaced = match spacing {
                Spacing::Everywhere => !text.is_empty(),
                Spacing::BetweenWords => {
                    text.ends_with(is_wordy) && word.text.starts_with(is_wordy)
                }
                Spacing::Nowhere => false,
            };
            text + word
                .gap
                .filter(|gap| !gap.is_empty())
                .unwrap_or(if is_spaced { space } else { "" })
                + &word.text
        })
    }
}
