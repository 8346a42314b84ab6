//! The shortest texts of rules.

use crate::base::limits::MAX_EXAMPLE_TOKENS;
use crate::base::util::IndexVec;
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId};

/// A production, and one of its symbols.
#[derive(Clone, Copy)]
struct Spot {
    production: ProductionId,
    position: usize,
}

/// The best way found for each rule. Following such ways always ends, since each replaced a longer one.
struct Best(IndexVec<RuleId, Option<(usize, Spot)>>);

impl Best {
    fn new(grammar: &Grammar) -> Self {
        Self(grammar.rules.map(|_| None))
    }

    fn len(&self, rule: RuleId) -> Option<usize> {
        self.0[rule].map(|(len, _)| len)
    }

    fn spot(&self, rule: RuleId) -> Option<Spot> {
        self.0[rule].map(|(_, spot)| spot)
    }

    fn offer(
        &mut self,
        rule: RuleId,
        len: Option<usize>,
        production: ProductionId,
        position: usize,
    ) -> bool {
        let better = len.filter(|&len| self.len(rule).is_none_or(|old| len < old));
        better
            .inspect(|&len| {
                self.0[rule] = Some((
                    len,
                    Spot {
                        production,
                        position,
                    },
                ))
            })
            .is_some()
    }
}

/// A way through `error` is taken only where there is no other.
const ERROR_LENGTH: usize = 1000;

pub struct Shortest<'a> {
    pub grammar: &'a Grammar,
    texts: Best,
    /// For the shortest text that is not empty, the symbol that holds it, if the others are.
    solid_texts: Best,
}

impl<'a> Shortest<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut shortest = Self {
            grammar,
            texts: Best::new(grammar),
            solid_texts: Best::new(grammar),
        };
        // A soft token's helper comes last, and should lose no tie by that.
        for rule in grammar.rules.iter().filter(|rule| rule.token().is_some()) {
            let written = rule.productions[0];
            shortest
                .texts
                .offer(grammar.productions[written].rule, Some(1), written, 0);
        }
        let mut shrank = true;
        while std::mem::take(&mut shrank) {
            for (id, production) in grammar.productions.entries() {
                let len = shortest.len(&production.symbols);
                shrank |= shortest.texts.offer(production.rule, len, id, 0);
                shrank |=
                    shortest
                        .solid_texts
                        .offer(production.rule, len.filter(|&len| len > 0), id, 0);
                for (position, symbol) in production
                    .symbols
                    .iter()
                    .enumerate()
                    .filter(|_| len == Some(0))
                {
                    let len = symbol
                        .rule()
                        .and_then(|rule| shortest.solid_texts.len(rule));
                    shrank |= shortest
                        .solid_texts
                        .offer(production.rule, len, id, position);
                }
            }
        }
        shortest
    }

    pub(crate) fn len(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols
            .iter()
            .try_fold(0_usize, |sum, &symbol| match symbol {
                Symbol::Token(token) if self.grammar.tokens[token].is_error() => {
                    Some(sum.saturating_add(ERROR_LENGTH))
                }
                Symbol::Token(_) => Some(sum.saturating_add(1)),
                Symbol::Rule(rule) => Some(sum.saturating_add(self.texts.len(rule)?)),
            })
    }

    /// Adds the symbol's shortest text, as far as an example has room.
    pub fn spell(&self, symbol: Symbol, tokens: &mut Vec<TokenId>) {
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop().filter(|_| tokens.len() <= MAX_EXAMPLE_TOKENS) {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) => {
                    let spot = self
                        .texts
                        .spot(rule)
                        .filter(|_| self.texts.len(rule) != Some(0));
                    pending.extend(spot.iter().flat_map(|spot| {
                        self.grammar.productions[spot.production]
                            .symbols
                            .iter()
                            .rev()
                    }));
                }
            }
        }
    }

    /// The same for its shortest text that is not empty.
    pub fn spell_solid(&self, symbol: Symbol, tokens: &mut Vec<TokenId>) {
        let mut symbols = &[symbol][..];
        while let (Some(0), [Symbol::Rule(rule)]) = (self.len(symbols), symbols) {
            let Some(Spot {
                production,
                position,
            }) = self.solid_texts.spot(*rule)
            else {
                return;
            };
            symbols = &self.grammar.productions[production].symbols;
            symbols = if self.len(symbols) == Some(0) {
                &symbols[position..=position]
            } else {
                symbols
            };
        }
        for &symbol in symbols.iter() {
            self.spell(symbol, tokens);
        }
    }
}
