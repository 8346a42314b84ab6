//! What could have stood at the place of an error.

use crate::tables::{Bracket, Gap, Grammar, Text, TokenId};
use alloc::vec::Vec;
use core::fmt;

/// A token that can come next, or the end of the input.
///
/// It displays as `"+"` for a literal, named or not, and else as `NUM` or `end of input`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expected {
    is_end: bool,
    display: &'static str,
    literal: Option<&'static str>,
    name: Option<&'static str>,
}

impl Expected {
    pub(crate) fn new(grammar: &Grammar, id: TokenId) -> Self {
        let token = grammar.rules.token(id);
        Self {
            is_end: id.is_end(),
            display: grammar.text(token.display),
            literal: token.literal.map(|text| grammar.text(text)),
            name: token.name.map(|text| grammar.text(text)),
        }
    }

    /// The token's text, if it is a literal.
    pub fn literal(&self) -> Option<&'static str> {
        self.literal
    }

    /// The name that a `token` declaration gave it.
    pub fn name(&self) -> Option<&'static str> {
        self.name
    }

    /// Whether this is the end of the input.
    pub fn is_end(&self) -> bool {
        self.is_end
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.display)
    }
}

impl fmt::Debug for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.display)
    }
}

/// Exactly the tokens that can come next, each with the label that a message uses for it.
pub struct Expectation {
    pub grammar: &'static Grammar,
    entries: Vec<Entry>,
    brackets: Vec<Bracket>,
    pub wrong_gap: Option<WrongGap>,
}

/// The token that was found would have fitted after other skipped text.
#[derive(Clone, Copy, Debug)]
pub struct WrongGap {
    pub found: Gap,
    pub wanted: Gap,
}

impl WrongGap {
    /// What a message says of the token.
    pub(super) fn words(self) -> &'static str {
        match (self.found, self.wanted) {
            (Gap::LineBreak, Gap::Blank) => "which may not come after a line break",
            (_, Gap::None) => "which may not come after a blank or a line break",
            (_, Gap::Blank) => "which needs a blank before it",
            (_, Gap::LineBreak) => "which needs a line break before it",
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    token: Expected,
    label: Option<&'static str>,
}

impl Expectation {
    pub fn new(grammar: &'static Grammar) -> Self {
        Self {
            grammar,
            entries: Vec::new(),
            brackets: Vec::new(),
            wrong_gap: None,
        }
    }

    /// Adds a token, with the label of a rule that it would start.
    pub fn add(&mut self, token: TokenId, rule_label: Option<Text>) {
        let record = self.grammar.rules.token(token);
        let label = (rule_label.or(record.label)).map(|label| self.grammar.text(label));
        self.brackets.push(record.bracket);
        let entry = Entry {
            token: Expected::new(self.grammar, token),
            label,
        };
        self.entries
            .insert(self.entries.partition_point(|other| *other < entry), entry);
    }

    /// Whether one of the tokens is a bracket of that kind.
    pub fn has_bracket(&self, bracket: Bracket) -> bool {
        self.brackets.contains(&bracket)
    }

    /// The label of each of the tokens, if it has one.
    pub fn labels(&self) -> Vec<Option<&'static str>> {
        self.entries.iter().map(|entry| entry.label).collect()
    }

    pub fn into_tokens(self) -> Vec<Expected> {
        self.entries.into_iter().map(|entry| entry.token).collect()
    }
}

/// The words that a message lists: each token's label or else its own spelling, each once.
pub(super) fn words(tokens: &[Expected], labels: &[Option<&'static str>]) -> Vec<&'static str> {
    let mut words = Vec::new();
    for (token, label) in tokens.iter().zip(labels) {
        let word = label.unwrap_or(token.display);
        if !words.contains(&word) {
            words.push(word);
        }
    }
    words
}
