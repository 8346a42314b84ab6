//! Puts a helper in the place of each token that has hidden spellings or variants.

use super::hidden::Spellings;
use crate::base::util::{CollectVec, IndexVec, PushAll};
use crate::model::grammar::{Grammar, Helper, Production, Rule, RuleId, Symbol, TokenId, Variant};
use crate::model::values::{Operand, Recipe, TypeId, Values};

struct Helpers<'a> {
    spellings: &'a Spellings,
    grammar: &'a mut Grammar,
    values: &'a mut Values,
    known: IndexVec<TokenId, Option<RuleId>>,
}

/// The rules and productions that this adds come after those that are there.
pub fn add_helpers(spellings: &Spellings, grammar: &mut Grammar, values: &mut Values) {
    // The range ends before the helpers' own productions, which must keep their tokens.
    let written = grammar.productions.ids();
    let mut helpers = Helpers {
        spellings,
        grammar,
        values,
        known: spellings.of.map(|_| None),
    };
    for id in written {
        let production = &mut helpers.grammar.productions[id];
        let user = production.rule;
        let mut symbols = std::mem::take(&mut production.symbols);
        for symbol in &mut symbols {
            if let Symbol::Token(token) = *symbol {
                *symbol = helpers.symbol(token, user);
            }
        }
        helpers.grammar.productions[id].symbols = symbols;
    }
}

impl Helpers<'_> {
    fn symbol(&mut self, token: TokenId, user: RuleId) -> Symbol {
        if self.spellings.of[token].is_empty() && self.grammar.variants_of(token).next().is_none() {
            return Symbol::Token(token);
        }
        if self.known[token].is_none() {
            self.known[token] = Some(self.helper(token, user));
        }
        self.known[token].map_or(Symbol::Token(token), Symbol::Rule)
    }

    /// Adds the helper for a token. Its first production is the written token.
    fn helper(&mut self, token: TokenId, user: RuleId) -> RuleId {
        let mut bodies = vec![vec![Symbol::Token(token)]];
        for spelling in &self.spellings.of[token] {
            let mut body = vec![Symbol::Token(spelling.hidden)];
            body.push_all(spelling.rest.iter().map(|&part| self.symbol(part, user)));
            bodies.push(body);
        }
        let site = self.grammar.tokens[token].site;
        let name = self.grammar.tokens[token].spelling.clone();
        let declaration = self.grammar.rules[user].declaration;
        let rule = Rule::new(name, declaration, Some(Helper::Soft(token)), site);
        let rule = self.grammar.rules.push(rule);
        let ty = self.values.tokens[token];
        self.values.rules.push(ty);
        for production in bodies
            .iter()
            .flat_map(|body| {
                in_each_variant(self.grammar, Production::plain(rule, body.clone(), site))
            })
            .collect_vec()
        {
            self.values.recipes.push(match production.symbols.len() {
                _ if ty == TypeId::UNIT => Recipe::Unit,
                1 => Recipe::Pass(Operand::plain(0, ty, site)),
                _ => Recipe::Text,
            });
            self.grammar.add_production(production);
        }
        rule
    }
}

/// A production like `plain` for each variant of its first token.
fn in_each_variant(grammar: &Grammar, plain: Production) -> Vec<Production> {
    let variants = plain.symbols[0]
        .token()
        .into_iter()
        .flat_map(|it| grammar.variants_of(it));
    let in_variant = |variant: &Variant| {
        let mut production = plain.clone();
        production.symbols[0] = Symbol::Token(variant.token);
        if production.symbols.len() == 1 {
            production.not_before = variant.not_before.clone();
        }
        production
    };
    let productions = variants.map(in_variant).collect_vec();
    if productions.is_empty() {
        vec![plain]
    } else {
        productions
    }
}
