//! Lowers declared rules, once for each list of arguments.

use super::state::{Instance, Lowering, Meaning, Scope};
use crate::base::util::CollectVec;
use crate::input::syntax::{Alternative, RuleDeclaration};
use crate::model::grammar::{Production, RuleId, Symbol};
use crate::model::values::Recipe;

impl<'a> Lowering<'a> {
    pub(super) fn declare_rules(&mut self) {
        let rules = self.source.rules.entries();
        let declared = rules
            .filter(|(id, rule)| self.declare(&rule.name, Meaning::Rule(*id)).is_some())
            .collect_vec();
        for (declaration, rule) in declared {
            self.check_partial(rule);
            // A rule with parameters only becomes a rule at each of its uses.
            if !rule.parameters.is_empty() {
                self.check_parameters(rule);
                continue;
            }
            let id = self.instantiate(Instance {
                declaration,
                arguments: Vec::new(),
            });
            if rule.visibility.is_some() {
                self.add_start(id, rule);
            }
        }
        if self.source.rules.iter().all(|it| it.visibility.is_none()) {
            let first = self.source.rules.first();
            let example = first.map_or("pub expr ::= \"1\";".to_owned(), |rule| {
                format!("pub {} ::= ..", rule.name.text)
            });
            let message =
                format!("the grammar has no start rule: mark one with `pub`, as in `{example}`");
            let site = first.map_or(self.source.start, |rule| rule.name.site);
            self.error_unless_broken(site, message);
        }
    }

    fn check_partial(&mut self, rule: &RuleDeclaration) {
        if let (Some(site), None) = (rule.attributes.partial, &rule.visibility) {
            let name = &rule.name.text;
            let message = format!("`#[partial]` goes on a start rule, and `{name}` is not `pub`");
            self.diagnostics.error(site, message);
        }
    }

    fn check_parameters(&mut self, rule: &RuleDeclaration) {
        if let Some(visibility) = &rule.visibility {
            let message =
                "a rule with parameters cannot be a start rule: add a `pub` rule that uses it";
            self.diagnostics.error(visibility.code.site, message);
        }
        for (position, name) in rule.parameters.iter().enumerate() {
            let mut earlier = rule.parameters[..position].iter();
            if earlier.any(|earlier| earlier.text == name.text) {
                let message = format!("the parameter `{name}` is declared twice");
                self.diagnostics.error(name.site, message);
            }
        }
    }

    fn add_start(&mut self, id: RuleId, rule: &RuleDeclaration) {
        let name = &rule.name;
        if let Some(site) = rule.attributes.inline {
            let message = "a start rule cannot be `#[inline]`: its node is the root of the tree";
            self.diagnostics.error(site, message);
        }
        if rule.result.is_none() && !self.values.builds_tree && !rule.alternatives.is_empty() {
            let message = format!(
                "the start rule `{name}` needs a type, as in `{name} -> () ::=`: only a grammar with no types and no \
                 actions builds a `Tree`"
            );
            self.diagnostics.error(name.site, message);
        }
        let constant = name.text.to_uppercase();
        let starts = self.grammar.starts.iter();
        let mut others = starts.map(|&other| &self.grammar.rules[other].name);
        match others.find(|other| other.to_uppercase() == constant) {
            Some(other) => {
                let message =
                    format!("`{other}` and `{name}` would both declare the constant `{constant}`");
                self.diagnostics.error(name.site, message);
            }
            None => self.grammar.starts.push(id),
        }
    }

    pub(super) fn lower_rules(&mut self) {
        // Lowering one rule can queue further uses of rules with parameters.
        while let Some(instance) = self.unlowered.pop_front() {
            let rule = self.instances[&instance];
            let declaration = &self.source.rules[instance.declaration];
            let is_greedy = declaration.attributes.greedy.is_some();
            let scope = Scope {
                rule,
                declaration,
                arguments: &instance.arguments,
                is_greedy,
            };
            // The helpers inside all alternatives come first, so that the rule's own productions follow each other.
            let mut lowered = Vec::new();
            for alternative in &declaration.alternatives {
                if self.exists(alternative, scope) {
                    lowered.push(self.alternative(alternative, scope));
                }
            }
            for (production, recipe) in lowered {
                self.add_production(production, recipe);
            }
        }
    }

    fn alternative(
        &mut self,
        alternative: &'a Alternative,
        scope: Scope<'_>,
    ) -> (Production, Recipe) {
        let is_greedy = scope.is_greedy || alternative.attributes.greedy.is_some();
        let parts = self.parts(alternative, Scope { is_greedy, ..scope });
        let symbols: Vec<Symbol> = parts.iter().map(|part| part.symbol).collect_vec();
        let recipe = self.recipe(alternative, &parts, scope);
        let production = Production {
            operator: alternative.attributes.operator.map(|level| level.value),
            is_greedy,
            has_action: matches!(recipe, Recipe::Action { .. }),
            ..Production::plain(scope.rule, symbols, alternative.site)
        };
        (production, recipe)
    }
}
