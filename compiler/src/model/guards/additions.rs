//! Adds rules and productions to a grammar that is already lowered.

use crate::model::grammar::{
    Grammar, Guard, Helper, Production, ProductionId, Rule, RuleId, Symbol,
};
use crate::model::values::{Operand, Recipe, TypeId, Values};

pub(super) struct Additions<'a> {
    pub grammar: &'a mut Grammar,
    pub values: &'a mut Values,
}

impl Additions<'_> {
    /// A rule that is like `model`, but has no productions yet.
    pub fn rule_like(&mut self, model: RuleId) -> RuleId {
        self.values.rules.push(self.values.rules[model]);
        let rule = Rule {
            productions: Vec::new(),
            ..self.grammar.rules[model].clone()
        };
        self.grammar.rules.push(rule)
    }

    /// The helper for a guard that the author did not write, in the rule `user`.
    pub fn guard(&mut self, guard: Guard, name: String, user: RuleId) -> Symbol {
        let Rule {
            declaration, site, ..
        } = self.grammar.rules[user];
        let rule = Rule::new(name, declaration, Some(Helper::Guard(guard)), site);
        let rule = self.grammar.rules.push(rule);
        self.values.rules.push(TypeId::UNIT);
        self.grammar
            .add_production(Production::plain(rule, Vec::new(), site));
        self.values.recipes.push(Recipe::Unit);
        Symbol::Rule(rule)
    }

    /// Gives `rule` a production like `model`, with some symbols for each of the model's. The last of those has its value.
    pub fn production_like(&mut self, model: ProductionId, rule: RuleId, parts: &[Vec<Symbol>]) {
        let mut recipe = self.values.recipes[model].clone();
        for operand in recipe.operands_mut() {
            operand.position = parts[..=operand.position].concat().len().saturating_sub(1);
        }
        let symbols = parts.concat();
        let production = Production {
            rule,
            symbols,
            ..self.grammar.productions[model].clone()
        };
        self.grammar.add_production(production);
        self.values.recipes.push(recipe);
    }

    /// Gives `rule` a production that has the value of its last symbol.
    pub fn passing_production(&mut self, rule: RuleId, symbols: Vec<Symbol>) {
        let (ty, site) = (self.values.rules[rule], self.grammar.rules[rule].site);
        self.values.recipes.push(match ty {
            TypeId::UNIT => Recipe::Unit,
            _ => Recipe::Pass(Operand::plain(symbols.len() - 1, ty, site)),
        });
        self.grammar
            .add_production(Production::plain(rule, symbols, site));
    }
}
