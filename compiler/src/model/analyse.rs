//! FIRST and FOLLOW of a grammar in plain BNF.

use crate::base::util::{
    BitSet, CollectVec, IndexVec, Map, PartialEdge, PushAll, close_over_partly,
};
use crate::model::grammar::{Grammar, Production, RuleId, Symbol, TokenSet};

pub struct Sets {
    pub nullable: BitSet<RuleId>,
    pub first: IndexVec<RuleId, TokenSet>,
    /// For each rule that can be empty, the tokens before which its guards do not let it be.
    not_empty_before: Map<RuleId, TokenSet>,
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
            not_empty_before: Map::default(),
        };
        if productions.iter().any(|production| production.is_guard) {
            sets.find_guarded(productions);
        }
        let mut starts = Vec::new();
        for production in productions {
            let mut barred = TokenSet::default();
            for &symbol in sets.leading(&production.symbols) {
                match symbol {
                    Symbol::Token(token) if barred.contains(token) => {}
                    Symbol::Token(token) => _ = sets.first[production.rule].insert(token),
                    Symbol::Rule(to) => starts.push(PartialEdge {
                        from: production.rule,
                        to,
                        but: barred.clone(),
                    }),
                }
                sets.add_barred(symbol, &mut barred);
            }
        }
        close_over_partly(&starts, &mut sets.first);
        sets
    }

    /// A rule cannot be empty before a token if none of its ways to be empty lets it. So the sets shrink as ways are found.
    fn find_guarded(&mut self, productions: &[Production]) {
        let empty = productions
            .iter()
            .filter(|it| self.can_be_empty(&it.symbols))
            .collect_vec();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for production in &empty {
                if production
                    .rules()
                    .any(|rule| self.not_empty_before.get(&rule).is_none())
                {
                    continue;
                }
                let mut barred = self.barred(&production.symbols);
                if production.is_guard {
                    barred.add(&production.not_before);
                }
                let old = self.not_empty_before.get(&production.rule);
                let new = old.map_or(barred.clone(), |old| old.intersection(&barred));
                has_changed |= old != Some(&new);
                self.not_empty_before.insert(production.rule, new);
            }
        }
    }

    fn add_barred(&self, symbol: Symbol, barred: &mut TokenSet) {
        if let Some(own) = symbol
            .rule()
            .and_then(|rule| self.not_empty_before.get(&rule))
        {
            barred.add(own);
        }
    }

    /// The tokens before which guards do not let all the symbols be empty.
    fn barred(&self, symbols: &[Symbol]) -> TokenSet {
        let mut barred = TokenSet::default();
        symbols
            .iter()
            .for_each(|&symbol| self.add_barred(symbol, &mut barred));
        barred
    }

    /// The tokens that can come first at the symbols, where those of `follow` can come after them.
    pub fn next_tokens(&self, symbols: &[Symbol], follow: &TokenSet) -> TokenSet {
        let mut tokens = self.first_of(symbols);
        if self.can_be_empty(symbols) {
            tokens.add(&follow.without(&self.barred(symbols)));
        }
        tokens
    }

    /// The tokens that can come after each of the grammar's rules.
    pub fn follow_in(&self, grammar: &Grammar) -> IndexVec<RuleId, TokenSet> {
        self.follow(&grammar.productions, &grammar.starts, &grammar.ends())
    }

    /// The tokens that can come after each rule, where `at_the_end` come after the `starts`.
    pub fn follow(
        &self,
        productions: &[Production],
        starts: &[RuleId],
        at_the_end: &TokenSet,
    ) -> IndexVec<RuleId, TokenSet> {
        let mut follow = self.first.map(|_| TokenSet::default());
        let mut ends = Vec::new();
        for &start in starts.iter() {
            follow[start].add(at_the_end);
        }
        for production in productions {
            for (position, symbol) in production.symbols.iter().enumerate() {
                let &Symbol::Rule(rule) = symbol else {
                    continue;
                };
                let rest = &production.symbols[position + 1..];
                follow[rule].add(&self.first_of(rest));
                ends.push_all(self.can_be_empty(rest).then(|| PartialEdge {
                    from: rule,
                    to: production.rule,
                    but: production.not_before.union(&self.barred(rest)),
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
        // From the last to the first, since a guard only bars what stands after it.
        for &symbol in self.leading(symbols).iter().rev() {
            match symbol {
                Symbol::Token(token) => _ = first.insert(token),
                Symbol::Rule(rule) => {
                    if let Some(barred) = self.not_empty_before.get(&rule) {
                        first.subtract(barred);
                    }
                    first.add(&self.first[rule]);
                }
            }
        }
        first
    }
}
