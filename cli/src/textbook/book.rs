//! Plain rules with their sets, and how they are printed.

use super::guards::{Speller, in_all_variants};
use leftmost_compiler::Compilation;
use leftmost_compiler::base::diagnostic::Diagnostics;
use leftmost_compiler::base::util::IndexVec;
use leftmost_compiler::model::analyse::Sets;
use leftmost_compiler::model::grammar::{Grammar, Production, RuleId, Symbol, TokenId, TokenSet};
use leftmost_compiler::model::lower::lower;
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
    /// Whether the productions tell the variants of a token apart. Else it stands for all.
    has_variants: bool,
}

pub struct Rule {
    pub name: String,
    /// Whether the rule is a repeat or a group, which its name spells out.
    pub(super) is_helper: bool,
    /// Whether the rule takes a token where it could also be empty.
    pub(super) is_greedy: bool,
    pub(super) is_tight: bool,
}

/// A rule that is longer than this gets a line for each alternative.
const MAX_LINE: usize = 100;

impl<'a> Textbook<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        rules: IndexVec<RuleId, Rule>,
        mut productions: Vec<Production>,
        starts: Vec<RuleId>,
        has_variants: bool,
    ) -> Self {
        productions.sort_by_key(|production| production.rule);
        let sets = Sets::new(rules.len(), &productions);
        let ends = match has_variants {
            true => grammar.ends(),
            false => TokenSet::single(TokenId::END),
        };
        Self {
            follow: sets.follow(&productions, &starts, &ends),
            has_variants,
            grammar,
            rules,
            productions,
            starts,
            sets,
        }
    }

    pub fn written(
        Compilation {
            source, grammar, ..
        }: &'a Compilation,
    ) -> Self {
        // The compilation's own rules have been changed for soft tokens, guards and `#[tight]`.
        let mut written = lower(source, &mut Diagnostics::default()).grammar;
        for &start in &grammar.starts[written.starts.len()..] {
            written.add_start(Some(&grammar.rules[start].name));
        }
        for guard in grammar.productions.iter().filter(|it| it.is_guard) {
            let name = &grammar.rules[guard.rule].name;
            for rule in written.rules.iter().filter(|it| it.name == *name) {
                let own = &mut written.productions[rule.productions[0]];
                (own.not_before, own.is_guard) =
                    (in_all_variants(grammar, &guard.not_before), true);
            }
        }
        let rules = written.rules.map(|rule| Rule {
            name: rule.name.clone(),
            is_helper: rule.helper.is_some(),
            is_greedy: false,
            is_tight: source.rules[rule.declaration].attributes.tight.is_some(),
        });
        let productions = written
            .rules
            .ids()
            .flat_map(|rule| written.productions_of(rule));
        let productions = productions.cloned().collect();
        Self::new(grammar, rules, productions, written.starts, false)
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
        let follow = TokenSet::from_iter(may_end.then_some(token));
        let fits = |each: &&Production| {
            !each.not_before.contains(token)
                && self
                    .sets
                    .next_tokens(&each.symbols, &follow)
                    .contains(token)
        };
        self.productions_of(rule).iter().filter(fits).collect()
    }

    pub fn spell(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Rule(rule) => self.rules[rule].name.clone(),
            Symbol::Token(token) if self.has_variants => {
                Speller::for_sets(self.grammar).token(token)
            }
            Symbol::Token(_) => self.grammar.spell(symbol).to_owned(),
        }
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

    /// The tokens in their order.
    pub fn spell_each(&self, tokens: &TokenSet) -> Vec<String> {
        match self.has_variants {
            true => Speller::for_sets(self.grammar).set(tokens),
            false => tokens
                .iter()
                .map(|it| self.spell(Symbol::Token(it)))
                .collect(),
        }
    }

    pub fn spell_set(&self, tokens: &TokenSet) -> Vec<String> {
        let real = tokens
            .iter()
            .filter(|&it| !self.grammar.tokens[it].is_error());
        let mut spellings = self.spell_each(&real.collect());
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
                "{}{}{}{} ::=",
                if rule.is_tight { "#[tight] " } else { "" },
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
