//! Finds a short and plain text for each token, for examples and repairs.

use super::alphabet::{Alphabet, awkwardness};
use super::dfa::{Accept, Dfa, DfaState};
use super::model::Keyword;
use super::subsets::ShortestTexts;
use crate::base::util::{IndexVec, Sort};
use crate::model::grammar::{Grammar, TokenId, TokenSet};
use std::collections::VecDeque;

/// How many texts are tried in the place of one that is a keyword.
const MAX_TRIED_TEXTS: usize = 1000;

pub(super) struct Samples<'a> {
    grammar: &'a Grammar,
    alphabet: &'a Alphabet,
    pub texts: IndexVec<TokenId, Option<String>>,
    /// The tokens whose text so far is only that token in the right surroundings.
    dependent: TokenSet,
}

impl<'a> Samples<'a> {
    pub fn new(grammar: &'a Grammar, alphabet: &'a Alphabet) -> Self {
        let tokens = &grammar.tokens;
        Self {
            grammar,
            alphabet,
            dependent: TokenSet::default(),
            // A token of an `extern` lexer has no automaton, so its literal is all that is known of its text.
            texts: tokens.map(|token| token.literal.clone().filter(|_| token.lexical().is_none())),
        }
    }

    /// Offers the texts of one automaton and its keywords.
    pub fn add(&mut self, dfa: &Dfa, texts: &ShortestTexts, keywords: &[Keyword]) {
        for keyword in keywords {
            self.offer(keyword.token, keyword.word.text.clone(), false);
        }
        for (state, &accept) in dfa.accepts.entries() {
            if let Some(accept) = accept
                && let Some(token) = accept.token
                && let Some(text) = self.avoiding(keywords, dfa, accept, texts.of(state))
            {
                let alone = dfa.accept_in(DfaState::START, self.alphabet, &text, text.len());
                self.offer(token, text, alone.is_none_or(|it| it.token != accept.token));
            }
        }
    }

    fn offer(&mut self, token: TokenId, text: String, is_dependent: bool) {
        // A literal that ignores case is shown as its author spelt it.
        let text = self.grammar.tokens[token].literal.clone().unwrap_or(text);
        let looks = |text: &str| (text.len(), text.chars().map(awkwardness).max());
        let was_dependent = self.dependent.contains(token);
        let is_worse =
            |old: &String| (is_dependent, looks(&text), &text) < (was_dependent, looks(old), old);
        if self.texts[token].as_ref().is_none_or(is_worse) {
            self.texts[token] = Some(text);
            match is_dependent {
                true => _ = self.dependent.insert(token),
                false => self.dependent.remove(token),
            }
        }
    }

    /// Gives `text`, or if that is a keyword, a similar text with the same match that is no keyword.
    fn avoiding(
        &self,
        keywords: &[Keyword],
        dfa: &Dfa,
        accept: Accept,
        mut text: String,
    ) -> Option<String> {
        let is_keyword = |text: &str| keywords.iter().any(|each| each.word.matches(text));
        if !accept.has_keywords || !is_keyword(&text) {
            return Some(text);
        }
        let step = |state, c| dfa.step(state, self.alphabet.class(c));
        let mut chars: Vec<char> = self.alphabet.examples.to_vec();
        chars.order_by(|&c| awkwardness(c));
        // The search starts one character back, so that a text of the same length is found if there is one.
        text.pop();
        let mut pending = VecDeque::from([text]);
        for _ in 0..MAX_TRIED_TEXTS {
            let text = pending.pop_front()?;
            let state = text.chars().fold(DfaState::START, step);
            if dfa.accept_at_end(state) == Some(accept) && !is_keyword(&text) {
                return Some(text);
            }
            if pending.len() < MAX_TRIED_TEXTS {
                let live = chars.iter().filter(|&&c| step(state, c) != DfaState::DEAD);
                pending.extend(live.map(|c| format!("{text}{c}")));
            }
        }
        None
    }
}
