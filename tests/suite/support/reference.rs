//! A plain parser for any grammar, which shares no code with leftmost. It knows nothing of `#[greedy]`.

use super::random::{Element, Grammar, LETTERS, Symbol};
use super::syntax_error;
use std::collections::HashMap;

/// A set of positions in the input. The one after its end stands for any text that could follow.
type Positions = u32;

pub struct Reference {
    /// The grammar's rules, and then a hidden one for each suffix.
    rules: Vec<Vec<Vec<Symbol>>>,
    visible: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Phrase {
    rule: usize,
    start: usize,
    end: usize,
}

struct Chart<'a> {
    reference: &'a Reference,
    input: &'a [u8],
    /// For each rule and start, where it can end.
    ends: Vec<Vec<Positions>>,
}

/// The input has infinitely many trees.
#[derive(Debug, PartialEq)]
pub struct Infinite;

impl Reference {
    pub fn new(grammar: &Grammar) -> Self {
        let visible = grammar.0.len();
        let mut hidden = Vec::new();
        let mut plain = |&Element { symbol, suffix }: &Element| {
            let own = Symbol::Rule(visible + hidden.len());
            hidden.push(match suffix {
                None => return symbol,
                Some('?') => vec![vec![], vec![symbol]],
                Some('*') => vec![vec![], vec![symbol, own]],
                Some(_) => vec![vec![symbol], vec![symbol, own]],
            });
            own
        };
        let rules = grammar.0.iter().map(|rule| {
            rule.iter()
                .map(|each| each.elements.iter().map(&mut plain).collect())
                .collect()
        });
        Self {
            rules: [rules.collect(), hidden].concat(),
            visible,
        }
    }

    fn chart<'a>(&'a self, input: &'a str) -> Chart<'a> {
        let ends = vec![vec![0; input.len() + 2]; self.rules.len()];
        let mut chart = Chart {
            reference: self,
            input: input.as_bytes(),
            ends,
        };
        for start in (0..input.len() + 2).rev() {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for (rule, alternatives) in self.rules.iter().enumerate() {
                    let ends = alternatives
                        .iter()
                        .fold(0, |ends, symbols| ends | chart.after(symbols, start));
                    grew |= std::mem::replace(&mut chart.ends[rule][start], ends) != ends;
                }
            }
        }
        chart
    }

    pub fn accepts(&self, input: &str) -> bool {
        self.chart(input).ends[0][0] >> input.len() & 1 == 1
    }

    /// Whether some sentence starts so.
    pub fn is_viable(&self, prefix: &str) -> bool {
        self.chart(prefix).ends[0][0] >> prefix.len() != 0
    }

    /// Each tree as an S-expression, sorted.
    pub fn trees(&self, input: &str) -> Result<Vec<String>, Infinite> {
        let whole = Phrase {
            rule: 0,
            start: 0,
            end: input.len(),
        };
        let trees = self.chart(input).trees(whole, &mut HashMap::new())?;
        let mut trees: Vec<String> = trees.iter().map(|tree| tree.trim().to_owned()).collect();
        trees.sort();
        Ok(trees)
    }

    /// What an input with no tree must give.
    pub fn error(&self, input: &str) -> String {
        let at = (0..=input.len())
            .rfind(|&at| self.is_viable(&input[..at]))
            .expect("the language is not empty");
        let letters = LETTERS
            .chars()
            .filter(|letter| self.is_viable(&format!("{}{letter}", &input[..at])));
        let end = self
            .accepts(&input[..at])
            .then(|| "end of input".to_owned());
        syntax_error(at, letters.map(|letter| format!("\"{letter}\"")).chain(end))
    }
}

/// `None` while a phrase is being expanded.
type Known = HashMap<Phrase, Option<Vec<String>>>;

impl Chart<'_> {
    fn after(&self, symbols: &[Symbol], start: usize) -> Positions {
        let mut positions = 1 << start;
        for &symbol in symbols {
            let mut rest: Positions = std::mem::take(&mut positions);
            while rest != 0 {
                let at = rest.trailing_zeros() as usize;
                rest &= rest - 1;
                positions |= match symbol {
                    Symbol::Rule(rule) => self.ends[rule][at],
                    Symbol::Letter(_) if at >= self.input.len() => 1 << (self.input.len() + 1),
                    Symbol::Letter(letter) => {
                        Positions::from(char::from(self.input[at]) == letter) << (at + 1)
                    }
                };
            }
        }
        positions
    }

    fn trees(&self, phrase: Phrase, known: &mut Known) -> Result<Vec<String>, Infinite> {
        if let Some(trees) = known.get(&phrase) {
            return trees.clone().ok_or(Infinite);
        }
        known.insert(phrase, None);
        let mut trees = Vec::new();
        for symbols in &self.reference.rules[phrase.rule] {
            trees.extend(self.sequences(symbols, phrase.start, phrase.end, known)?);
        }
        if phrase.rule < self.reference.visible {
            trees = trees
                .iter()
                .map(|children| format!(" (r{}{children})", phrase.rule))
                .collect();
        }
        known.insert(phrase, Some(trees.clone()));
        Ok(trees)
    }

    fn sequences(
        &self,
        symbols: &[Symbol],
        start: usize,
        end: usize,
        known: &mut Known,
    ) -> Result<Vec<String>, Infinite> {
        let Some((&first, rest)) = symbols.split_first() else {
            return Ok(Vec::from_iter((start == end).then(String::new)));
        };
        let mut sequences = Vec::new();
        for cut in (start..=end).filter(|&cut| {
            (self.after(&[first], start) >> cut & self.after(rest, cut) >> end) & 1 == 1
        }) {
            let heads = match first {
                Symbol::Letter(letter) => vec![format!(" \"{letter}\"")],
                Symbol::Rule(rule) => self.trees(
                    Phrase {
                        rule,
                        start,
                        end: cut,
                    },
                    known,
                )?,
            };
            let tails = self.sequences(rest, cut, end, known)?;
            sequences.extend(
                heads
                    .iter()
                    .flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}"))),
            );
        }
        Ok(sequences)
    }
}
