//! Says whether some sentence starts with an input, by a table of where each rule can end.

use super::grammar::{Symbol, Token, Word};
use super::plain::Plain;

/// A set of positions in the input. The one after its end stands for any text that could follow.
type Positions = u32;

pub struct Reach {
    pub is_viable: bool,
    pub is_sentence: bool,
}

struct Table<'a> {
    words: &'a [Word],
    /// The only token that may come after the words.
    next: Option<Token>,
    /// For each rule and start, where it can end.
    ends: Vec<Vec<Positions>>,
}

impl Plain {
    pub fn reach(&self, words: &[Word], next: Option<Token>) -> Reach {
        let ends = vec![vec![0; words.len() + 2]; self.rules.len()];
        let mut table = Table { words, next, ends };
        for start in (0..words.len() + 2).rev() {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for (index, rule) in self.rules.iter().enumerate().rev() {
                    let productions = rule.productions.iter();
                    let ends =
                        productions.fold(0, |ends, each| ends | table.after(&each.symbols, start));
                    grew |= std::mem::replace(&mut table.ends[index][start], ends) != ends;
                }
            }
        }
        let ends = table.ends[0][0] >> words.len();
        Reach {
            is_viable: ends >> u32::from(next.is_some()) != 0,
            is_sentence: ends & 1 == 1,
        }
    }
}

impl Table<'_> {
    fn after(&self, symbols: &[Symbol], start: usize) -> Positions {
        let mut positions: Positions = 1 << start;
        for &symbol in symbols {
            let mut rest = std::mem::take(&mut positions);
            while rest != 0 {
                positions |= self.step(symbol, rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
        positions
    }

    fn step(&self, symbol: Symbol, at: usize) -> Positions {
        let end = self.words.len();
        match symbol {
            Symbol::Rule(rule) => self.ends[rule][at],
            Symbol::Token(token) if at < end => {
                let length = token.length_in(&self.words[at..]);
                length.map_or(0, |length| 1 << (at + length))
            }
            Symbol::Token(token) if at == end && self.next.is_some_and(|next| next != token) => 0,
            Symbol::Token(_) => 1 << (end + 1),
        }
    }
}
