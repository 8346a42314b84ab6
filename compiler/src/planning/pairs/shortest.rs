//! The shortest text of each rule, which stands for the rule in an example.

use super::sample::Sample;
use crate::base::limits::MAX_EXAMPLE_TOKENS;
use crate::base::util::IndexVec;
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenSet};

/// The length that an `error` element counts as, so that a text goes through one only where there is no other.
const ERROR_LENGTH: usize = 1000;

#[derive(Clone, Copy)]
struct Text {
    len: usize,
    production: ProductionId,
}

pub struct Shortest<'a> {
    pub grammar: &'a Grammar,
    /// Following these productions always ends, since each has replaced a longer one.
    texts: IndexVec<RuleId, Option<Text>>,
    /// For each empty text, the tokens that its guards refuse.
    refused: IndexVec<RuleId, TokenSet>,
}

impl<'a> Shortest<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        // A soft token's helper comes after all rules. It is known from the start, so that it loses no tie by that.
        let texts = grammar.rules.map(|rule| {
            let production = rule.token().map(|_| rule.productions[0])?;
            Some(Text { len: 1, production })
        });
        let refused = grammar.rules.map(|_| TokenSet::default());
        let mut shortest = Self {
            grammar,
            texts,
            refused,
        };
        let mut shrank = true;
        while std::mem::take(&mut shrank) {
            for (production, own) in grammar.productions.entries() {
                if let Some(len) = shortest.len(&own.symbols)
                    && shortest.texts[own.rule].is_none_or(|old| len < old.len)
                {
                    shortest.texts[own.rule] = Some(Text { len, production });
                    shrank = true;
                    if len == 0 {
                        let inner = own.rules().map(|rule| &shortest.refused[rule]);
                        let guard = own.is_guard.then_some(&own.not_before);
                        shortest.refused[own.rule] = TokenSet::union_of(inner.chain(guard));
                    }
                }
            }
        }
        shortest
    }

    /// The tokens in the shortest text of the symbols. `None` if they have no text.
    pub fn len(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().try_fold(0_usize, |sum, &symbol| {
            Some(sum.saturating_add(match symbol {
                Symbol::Token(token) if self.grammar.tokens[token].is_error() => ERROR_LENGTH,
                Symbol::Token(_) => 1,
                Symbol::Rule(rule) => self.texts[rule]?.len,
            }))
        })
    }

    /// Adds the symbol's shortest text, as far as an example has room.
    pub fn spell(&self, symbol: Symbol, sample: &mut Sample) {
        let mut pending = vec![symbol];
        while let Some(symbol) = pending
            .pop()
            .filter(|_| sample.tokens.len() <= MAX_EXAMPLE_TOKENS)
        {
            match symbol {
                Symbol::Token(token) => sample.push(self.grammar, token),
                // An empty text can have exponentially many empty phrases in it.
                Symbol::Rule(rule) => match self.texts[rule].filter(|text| text.len > 0) {
                    Some(text) => pending.extend(
                        self.grammar.productions[text.production]
                            .symbols
                            .iter()
                            .rev(),
                    ),
                    None => sample.refuse(&self.refused[rule]),
                },
            }
        }
    }
}
