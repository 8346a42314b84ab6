//! The one answer that a grammar must give to an input. It shares no code with leftmost.

use super::descent::{Descent, Next, Reading, TooMuch};
use super::grammar::Grammar;
use super::plain::Plain;
use super::tokens::{Gap, Seen, Token, Word, lex};
use std::fmt;

/// The work for one answer. Each input has one, but to try every reading can take too long for a test.
const MAX_STEPS: usize = 15_000;

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Tree {
        /// With `ID:` before each token that is read as a name.
        first: String,
        is_ambiguous: bool,
        /// `None` if there is no end to the trees.
        count: Option<usize>,
    },
    Error {
        at: usize,
        expected: Vec<String>,
    },
}

/// What a parse must give: a tree, `Ambiguous`, or the like of `error at 3 ["ID"]`.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tree {
                is_ambiguous: true, ..
            } => f.write_str("Ambiguous"),
            Self::Tree { first, .. } => f.write_str(first),
            Self::Error { at, expected } => write!(f, "error at {at} {expected:?}"),
        }
    }
}

/// An input with its answers.
pub struct Judged {
    pub input: String,
    pub verdict: Verdict,
    /// The tokens that can follow it, sorted. There are none if no sentence starts so.
    pub completions: Vec<String>,
}

pub struct Reference<'a>(Descent<'a>);

impl<'a> Reference<'a> {
    pub fn new(plain: &'a Plain) -> Self {
        Self(Descent::new(plain))
    }

    pub fn judge(&self, input: &str) -> Result<Judged, TooMuch> {
        let words = lex(input, self.0.plain.is_soft);
        let tokens: Vec<Seen> = words
            .iter()
            .map(|&Word { token, gap, .. }| Seen { token, gap })
            .collect();
        let last_gap = Gap::after(input);
        self.0.steps_left.set(MAX_STEPS);
        let completions = self.completions(&tokens, last_gap)?;
        let verdict = if completions.contains(&Token::End.to_string()) {
            let choosing = self.0.choose(self.readings(&tokens, last_gap)?);
            Verdict::Tree {
                first: choosing.first.text(self.0.plain, &words).trim().to_owned(),
                is_ambiguous: choosing.is_ambiguous,
                count: choosing.count,
            }
        } else {
            let mut fitting = 0;
            while fitting < tokens.len() && self.0.is_viable(&tokens[..=fitting])? {
                fitting += 1;
            }
            Verdict::Error {
                at: words.get(fitting).map_or(input.len(), |word| word.start),
                expected: self.completions(
                    &tokens[..fitting],
                    words.get(fitting).map_or(last_gap, |word| word.gap),
                )?,
            }
        };
        Ok(Judged {
            input: input.to_owned(),
            verdict,
            completions,
        })
    }

    /// All that take the tokens and then the end, in their order.
    fn readings(&self, tokens: &[Seen], gap: Gap) -> Result<Vec<Reading>, TooMuch> {
        let mut readings = vec![Reading::default()];
        for (position, &Seen { token, gap }) in tokens
            .iter()
            .chain(&[Seen {
                token: Token::End,
                gap,
            }])
            .enumerate()
        {
            let room = tokens.len() - position;
            let next = Next {
                token,
                gap,
                position,
                room,
                nesting: room + 2,
                seeks_trees: true,
            };
            for reading in std::mem::take(&mut readings) {
                self.0.take(&reading, next, &mut readings)?;
            }
        }
        Ok(readings)
    }

    /// The tokens that can come after the prefix and the gap.
    fn completions(&self, prefix: &[Seen], gap: Gap) -> Result<Vec<String>, TooMuch> {
        let mut found = Vec::new();
        for token in Token::WRITTEN.into_iter().chain([Token::End]) {
            if self
                .0
                .is_viable(&[prefix, &[Seen { token, gap }]].concat())?
            {
                found.push(token.to_string());
            }
        }
        found.sort();
        Ok(found)
    }
}

impl Grammar {
    /// Sentences of the rules, and some with one word changed.
    pub fn inputs(&self, count: usize, below: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let plain = Plain::new(self);
        let mut inputs = Vec::new();
        for _ in 0..count {
            let mut words = plain.sentence(below);
            if below(3) == 0 {
                let at = below(words.len() + 1);
                let end = words.len().min(at + below(2));
                let tokens = Token::of(plain.is_soft);
                let other = (below(3) > 0).then(|| tokens[below(tokens.len())].text(below));
                words.splice(at..end, other);
            }
            let input = words
                .iter()
                .map(|word| [word, ["", "", " ", "\n"][below(4)]].concat());
            let input: String = input.collect();
            if !inputs.contains(&input) {
                inputs.push(input);
            }
        }
        inputs
    }
}
