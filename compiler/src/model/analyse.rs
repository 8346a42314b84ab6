//! FIRST and FOLLOW of a grammar in plain BNF.

use crate::base::util::{BitSet, IndexVec, PartialEdge, PushAll, close_over, close_over_partly};
use crate::model::grammar::{Production, RuleId, Symbol, TokenId, TokenSet};

pub struct Sets {
    pub nullable: BitSet<RuleId>,
    pub first: IndexVec<RuleId, TokenSet>,
}

/// The rules that derive some text: any text if `with_tokens` is on, else the empty one.
pub fn rules_that_derive(
    rules: usize,
    productions: &[Production],
    with_tokens: bool,
) -> BitSet<RuleId> {
    let mut users = IndexVec::<RuleId, Vec<usize>>::filled(rules, Vec::new());
    let mut missing = Vec::new();
    let mut pending = Vec::new();
    let mut found = BitSet::default();
    for (index, production) in productions.iter().enumerate() {
        production.rules().for_each(|rule| users[rule].push(index));
        // Where tokens are not allowed, each stays missing for good.
        missing.push(match with_tokens {
            true => production.rules().count(),
            false => production.symbols.len(),
        });
        pending.push_all((missing[index] == 0).then_some(production.rule));
    }
    while let Some(rule) = pending.pop() {
        if found.insert(rule) {
            for &user in &users[rule] {
                missing[user] -= 1;
                pending.push_all((missing[user] == 0).then_some(productions[user].rule));
            }
        }
    }
    found
}

impl Sets {
    pub fn new(rules: usize, productions: &[Production]) -> Self {
        let nullable = rules_that_derive(rules, productions, false);
        let mut sets = Self {
            nullable,
            first: IndexVec::filled(rules, TokenSet::default()),
        };
        let mut starts_with = IndexVec::filled(rules, Vec::new());
        for production in productions {
            for &symbol in sets.leading(&production.symbols) {
                match symbol {
                    Symbol::Token(token) => _ = sets.first[production.rule].insert(token),
                    Symbol::Rule(rule) => starts_with[production.rule].push(rule),
                }
            }
        }
        close_over(&starts_with, &mut sets.first);
        sets
    }

    /// The tokens that can come after each rule.
    pub fn follow(
        &self,
        productions: &[Production],
        starts: &[RuleId],
    ) -> IndexVec<RuleId, TokenSet> {
        let mut follow = self.first.map(|_| TokenSet::default());
        let mut ends = Vec::new();
        for &start in starts.iter() {
            follow[start].insert(TokenId::END);
        }
        for production in productions {
            for (position, symbol) in production.symbols.iter().enumerate() {
                let &Symbol::Rule(rule) = symbol else {
                    continue;
                };
                let rest = &production.symbols[position + 1..];
                follow[rule].add(&self.first_of(rest));
                ends.push_all(self.can_be_empty(rest).then_some(PartialEdge {
                    from: rule,
                    to: production.rule,
                    but: &production.not_before,
                }));
            }
        }
        close_over_partly(&ends, &mut follow);
        follow
    }

    pub fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol
            .rule()
            .is_some_and(|rule| self.nullable.contains(rule))
    }

    /// The symbols that can hold the first token: all up to the first that cannot be empty.
    pub fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        symbols
            .iter()
            .position(|&symbol| !self.is_nullable(symbol))
            .map_or(symbols, |last| &symbols[..=last])
    }

    pub fn first_of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut first = TokenSet::default();
        for &symbol in self.leading(symbols) {
            match symbol {
                Symbol::Token(token) => first.insert(token),
                Symbol::Rule(rule) => first.add(&self.first[rule]),
            };
        }
        first
    }
}
