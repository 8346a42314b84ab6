//! The shortest text of each rule, which stands for the rule in an example.

use crate::base::limits::MAX_EXAMPLE_TOKENS;
use crate::base::util::IndexVec;
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId};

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
}

impl<'a> Shortest<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        // A soft token's helper comes after all rules. It is known from the start, so that it loses no tie by that.
        let texts = grammar.rules.map(|rule| {
            let production = rule.token().map(|_| rule.productions[0])?;
            Some(Text { len: 1, production })
        });
        let mut shortest = Self { grammar, texts };
        let mut shrank = true;
        while std::mem::take(&mut shrank) {
            for (production, own) in grammar.productions.entries() {
                if let Some(len) = shortest.len(&own.symbols)
                    && shortest.texts[own.rule].is_none_or(|old| len < old.len)
                {
                    shortest.texts[own.rule] = Some(Text { len, production });
                    shrank = true;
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
    pub fn spell(&self, symbol: Symbol, tokens: &mut Vec<TokenId>) {
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop().filter(|_| tokens.len() <= MAX_EXAMPLE_TOKENS) {
            tokens.extend(symbol.token());
            // An empty text can have exponentially many empty phrases in it.
            let text = symbol.rule().and_then(|rule| self.texts[rule]);
            if let Some(text) = text.filter(|text| text.len > 0) {
                pending.extend(
                    self.grammar.productions[text.production]
                        .symbols
                        .iter()
                        .rev(),
                );
            }
        }
    }
}
