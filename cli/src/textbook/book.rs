//! Plain rules with their sets, and how they are printed.

use leftmost_compiler::base::util::IndexVec;
use leftmost_compiler::model::analyse::Sets;
use leftmost_compiler::model::grammar::{Grammar, Production, RuleId, Symbol, TokenId, TokenSet};
use std::fmt;

pub struct Textbook<'a> {
    /// The grammar whose tokens the productions use.
    pub grammar: &'a Grammar,
    pub rules: IndexVec<RuleId, Rule>,
    /// The productions, sorted by rule.
    pub productions: Vec<Production>,
    pub starts: Vec<RuleId>,
    pub sets: Sets,
    pub follow: IndexVec<RuleId, TokenSet>,
}

pub struct Rule {
    pub name: String,
    /// Whether the rule is a repeat or a group, which its name spells out.
    pub(super) is_helper: bool,
    /// Whether the rule takes a token where it could also be empty.
    pub(super) is_greedy: bool,
}

/// A rule that is longer than this gets a line for each alternative.
const MAX_LINE: usize = 100;

impl<'a> Textbook<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        rules: IndexVec<RuleId, Rule>,
        mut productions: Vec<Production>,
        starts: Vec<RuleId>,
    ) -> Self {
        productions.sort_by_key(|production| production.rule);
        let sets = Sets::new(rules.len(), &productions);
        Self {
            follow: sets.follow(&productions, &starts),
            grammar,
            rules,
            productions,
            starts,
            sets,
        }
    }

    pub fn written(grammar: &'a Grammar) -> Self {
        // The helpers for soft tokens come last.
        let written = grammar
            .rules
            .iter()
            .take_while(|rule| rule.token().is_none());
        let rules = written.clone().map(|rule| Rule {
            name: rule.name.clone(),
            is_helper: rule.helper.is_some(),
            is_greedy: false,
        });
        let productions = written.flat_map(|rule| &rule.productions).map(|&id| {
            let mut production = grammar.productions[id].clone();
            for symbol in &mut production.symbols {
                *symbol = grammar.written(*symbol);
            }
            production
        });
        Self::new(
            grammar,
            rules.collect(),
            productions.collect(),
            grammar.starts.clone(),
        )
    }

    pub fn listed(&self) -> impl Iterator<Item = RuleId> {
        self.rules.ids().filter(|&rule| !self.rules[rule].is_helper)
    }

    fn productions_of(&self, rule: RuleId) -> &[Production] {
        let from = &self.productions[self.productions.partition_point(|each| each.rule < rule)..];
        &from[..from.partition_point(|each| each.rule == rule)]
    }

    /// One cell of the predictive table.
    pub fn predict(&self, rule: RuleId, token: TokenId) -> Vec<&Production> {
        let is_kept = self.rules[rule].is_greedy && self.sets.first[rule].contains(token);
        let may_end = self.follow[rule].contains(token) && !is_kept;
        let fits = |each: &&Production| {
            self.sets.first_of(&each.symbols).contains(token)
                || may_end && self.sets.can_be_empty(&each.symbols)
        };
        self.productions_of(rule).iter().filter(fits).collect()
    }

    pub fn spell(&self, symbol: Symbol) -> &str {
        symbol
            .rule()
            .map_or_else(|| self.grammar.spell(symbol), |rule| &self.rules[rule].name)
    }

    pub fn spell_all(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            "()".to_owned()
        } else {
            symbols
                .iter()
                .map(|&each| self.spell(each))
                .collect::<Vec<_>>()
                .join(" ")
        }
    }

    pub fn spell_set(&self, tokens: &TokenSet) -> Vec<String> {
        let real = tokens
            .iter()
            .map(|token| &self.grammar.tokens[token])
            .filter(|token| !token.is_error());
        let mut spellings: Vec<String> = real.map(|token| token.spelling.clone()).collect();
        spellings.sort();
        spellings
    }
}

impl fmt::Display for Textbook<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let alternative = |production: &Production| {
            let level = production
                .operator
                .map(|each| format!("#[{}({})] ", each.fixity.name(), each.level));
            format!(
                "{}{}{}",
                if production.is_greedy {
                    "#[greedy] "
                } else {
                    ""
                },
                level.unwrap_or_default(),
                self.spell_all(&production.symbols)
            )
        };
        for id in self.listed() {
            let rule = &self.rules[id];
            let alternatives: Vec<_> = self.productions_of(id).iter().map(alternative).collect();
            let head = format!(
                "{}{}{} ::=",
                if rule.is_greedy { "#[greedy] " } else { "" },
                if self.starts.contains(&id) {
                    "pub "
                } else {
                    ""
                },
                rule.name
            );
            let line = format!("{head} {};", alternatives.join(" | "));
            match line.len() <= MAX_LINE {
                true => writeln!(f, "{line}")?,
                false => writeln!(f, "{head}\n    | {};", alternatives.join("\n    | "))?,
            }
        }
        Ok(())
    }
}
