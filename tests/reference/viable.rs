//! Says whether some sentence starts with some tokens.

use super::descent::{Descent, Next, Reading, TooMuch};
use super::grammar::{Fixity, Symbol};
use super::plain::Plain;
use super::tokens::{Gap, Seen, Token};
use std::collections::{BTreeMap, HashSet};

/// How many more tokens than it needs at first a reading may come to need, on its way to the end of a sentence.
const LONGEST_DETOUR: usize = 8;

/// How often a production may be open inside itself for the sake of the tokens that are yet to come.
const SPARE_NESTING: usize = 2;

impl Descent<'_> {
    /// The last of the tokens may be the end of the input.
    pub fn is_viable(&self, seen: &[Seen]) -> Result<bool, TooMuch> {
        let tokens = &seen.iter().map(|it| it.token).collect::<Vec<_>>();
        let mut operators = self.plain.productions.iter().filter_map(|it| it.operator);
        if !Table::allows(self.plain, tokens) {
            return Ok(false);
        } else if !self.has_commits
            && !self.plain.has_guards()
            && operators.all(|it| it.fixity != Fixity::Nonassoc)
        {
            return Ok(true);
        }
        let mut readings = vec![Reading::default()];
        for (position, &Seen { token, gap }) in seen.iter().enumerate() {
            let nesting = tokens.len() - position + SPARE_NESTING;
            let next = Next {
                token,
                gap,
                position,
                room: usize::MAX,
                nesting,
                seeks_trees: false,
            };
            let mut after = Vec::new();
            for reading in &readings {
                self.take(reading, next, &mut after)?;
            }
            let mut seen = HashSet::new();
            after.retain(|reading| seen.insert(self.future(reading)));
            readings = after;
        }
        match tokens.last() {
            Some(Token::End) => Ok(!readings.is_empty()),
            _ => self.can_finish(readings, tokens.len()),
        }
    }

    /// All that decides how a reading can go on.
    fn future(&self, reading: &Reading) -> impl Eq + std::hash::Hash + use<> {
        let is_filled = reading
            .phrases
            .iter()
            .map(|it| self.plain.has_guards() && it.start < it.end);
        (
            reading.open.clone(),
            reading.waiting.clone(),
            is_filled.collect::<Vec<_>>(),
        )
    }

    /// Tries the readings that are nearest to an end first.
    fn can_finish(&self, readings: Vec<Reading>, position: usize) -> Result<bool, TooMuch> {
        let mut pending = BTreeMap::<usize, Vec<(Reading, usize)>>::new();
        for reading in readings {
            pending
                .entry(self.shortest(&reading.open))
                .or_default()
                .push((reading, position));
        }
        let room = pending
            .keys()
            .last()
            .map_or(0, |most| most + LONGEST_DETOUR);
        let mut seen = HashSet::new();
        let gaps = &Gap::ALL[..if self.plain.has_guards() { 3 } else { 1 }];
        while let Some((_, nearest)) = pending.pop_first() {
            for (reading, position) in nearest {
                let hidden = [Token::SoftWord, Token::SoftAngle];
                let tokens = [Token::End].into_iter().chain(Token::WRITTEN).chain(hidden);
                for (token, &gap) in
                    tokens.flat_map(|token| gaps.iter().map(move |gap| (token, gap)))
                {
                    let mut after = Vec::new();
                    let next = Next {
                        token,
                        gap,
                        position,
                        room,
                        nesting: SPARE_NESTING,
                        seeks_trees: false,
                    };
                    self.take(&reading, next, &mut after)?;
                    if token == Token::End && !after.is_empty() {
                        return Ok(true);
                    }
                    for reading in after.into_iter().filter(|it| seen.insert(self.future(it))) {
                        let rest = self.shortest(&reading.open);
                        pending
                            .entry(rest)
                            .or_default()
                            .push((reading, position + 1));
                    }
                }
            }
        }
        Ok(false)
    }
}

/// A set of positions in the input. The one after its end stands for any text that could follow.
type Positions = u32;

/// Where each rule can end, by the rules alone. Only guards, `#[greedy]` and `#[nonassoc]` take sentences away from those.
struct Table<'a> {
    tokens: &'a [Token],
    /// For each rule and start.
    ends: Vec<Vec<Positions>>,
}

impl Table<'_> {
    fn allows(plain: &Plain, all: &[Token]) -> bool {
        let tokens = all.strip_suffix(&[Token::End]).unwrap_or(all);
        let ends = vec![vec![0; tokens.len() + 2]; plain.rules.len()];
        let mut table = Table { tokens, ends };
        for start in (0..tokens.len() + 2).rev() {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for rule in (0..plain.rules.len()).rev() {
                    let ends = plain
                        .of(rule)
                        .fold(0, |ends, it| ends | table.after(&it.symbols, start));
                    grew |= std::mem::replace(&mut table.ends[rule][start], ends) != ends;
                }
            }
        }
        let ends = table.ends[0][0] >> tokens.len();
        if tokens.len() < all.len() {
            ends & 1 == 1
        } else {
            ends != 0
        }
    }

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
        match (symbol, self.tokens.get(at)) {
            (Symbol::Rule(rule), _) => self.ends[rule][at],
            (Symbol::Token(token), Some(&next)) => Positions::from(token == next) << (at + 1),
            (Symbol::Token(_), None) => 1 << (self.tokens.len() + 1),
        }
    }
}
