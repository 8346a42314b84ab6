//! What a grammar must answer. It shares no code with leftmost.

use super::grammar::{Grammar, Token, lex};
use super::plain::Plain;

/// What is known of an input's parse.
#[derive(Debug, PartialEq)]
pub enum Verdict {
    /// The first tree, with `ID:` before each token that is read as a name.
    Tree {
        first: String,
        is_ambiguous: bool,
        count: usize,
    },
    Error {
        at: usize,
        expected: Vec<String>,
    },
    /// `#[greedy]` may rule out any of these trees, or all.
    OneOf(Vec<String>),
    /// It is a sentence, with too many trees to list.
    Sentence,
    /// It is no sentence, but `#[greedy]` or `#[nonassoc]` may move the error.
    NoSentence,
    Unknown,
}

impl Verdict {
    /// The outcome is a tree, `Ambiguous`, or like `error at 3 ["ID"]`.
    pub fn allows(&self, outcome: &str) -> bool {
        let is_error = outcome.starts_with("error at");
        let is_ambiguous = outcome == "Ambiguous";
        match self {
            Self::Tree {
                is_ambiguous: true, ..
            } => is_ambiguous,
            Self::Tree { first, .. } => outcome == first,
            Self::Error { at, expected } => outcome == format!("error at {at} {expected:?}"),
            Self::OneOf(trees) => {
                is_error || is_ambiguous || trees.iter().any(|tree| tree == outcome)
            }
            Self::Sentence => is_ambiguous || outcome.starts_with('('),
            Self::NoSentence => is_error,
            Self::Unknown => true,
        }
    }
}

pub struct Reference(Plain);

impl Reference {
    pub fn new(grammar: &Grammar) -> Self {
        Self(Plain::new(grammar))
    }

    /// Whether the rules alone say which texts are sentences.
    fn is_exact(&self) -> bool {
        !self.0.has_greedy && !self.0.has_nonassoc
    }

    pub fn verdict(&self, input: &str) -> Verdict {
        let words = lex(input);
        let at = (0..=words.len())
            .rfind(|&len| self.0.reach(&words[..len], None).is_viable)
            .expect("the language is not empty");
        if at < words.len() || !self.0.reach(&words, None).is_sentence {
            let at = words.get(at).map_or(input.len(), |word| word.start);
            return match self.completions(&input[..at]) {
                Some(expected) => Verdict::Error { at, expected },
                None => Verdict::NoSentence,
            };
        }
        let Some(parses) = self.0.parses(&words) else {
            return match self.is_exact() {
                true => Verdict::Sentence,
                false => Verdict::Unknown,
            };
        };
        let Some((first, others)) = parses.split_first() else {
            return Verdict::NoSentence;
        };
        if self.0.has_greedy {
            return Verdict::OneOf(parses.into_iter().map(|parse| parse.text).collect());
        }
        Verdict::Tree {
            first: first.text.clone(),
            count: parses.len(),
            is_ambiguous: others.iter().any(|other| !first.is_preferred_to(other)),
        }
    }

    /// The tokens that can follow, sorted. There are none if no sentence starts so.
    pub fn completions(&self, prefix: &str) -> Option<Vec<String>> {
        let words = lex(prefix);
        let tokens = Token::ALL.into_iter();
        let mut found: Vec<String> = tokens
            .filter(|&token| self.0.reach(&words, Some(token)).is_viable)
            .map(|token| token.to_string())
            .collect();
        if self.0.reach(&words, None).is_sentence {
            found.push("end of input".to_owned());
        }
        found.sort();
        self.is_exact().then_some(found)
    }

    /// Sentences, and some with one word changed.
    pub fn inputs(&self, count: usize, below: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let mut inputs = Vec::new();
        for _ in 0..count {
            let mut words = self.0.sentence(below);
            if below(3) == 0 {
                let at = below(words.len() + 1);
                let end = words.len().min(at + below(2));
                let tokens = Token::of(self.0.is_soft);
                let other = (below(3) > 0).then(|| tokens[below(tokens.len())].text(below));
                words.splice(at..end, other);
            }
            let input = words
                .iter()
                .map(|word| [word, ["", " "][below(2)]].concat());
            let input: String = input.collect();
            if !inputs.contains(&input) {
                inputs.push(input);
            }
        }
        inputs
    }
}
