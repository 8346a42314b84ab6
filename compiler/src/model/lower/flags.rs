//! Flags on rules: the arguments `true` and `false`, and the alternatives that `#[if(..)]` turns on by them.
//!
//! A rule is lowered once for each list of arguments. Most flags only pass through a rule on their way to another, so many
//! of its uses come out alike. Those are merged again here.

use super::state::{Argument, Lowering, Scope};
use crate::base::util::{CollectVec, equivalence_classes, reachable};
use crate::input::syntax::{Alternative, Condition, Term, TermKind};
use crate::model::analyse::rules_that_derive;
use crate::model::grammar::{Guard, Helper, ProductionId, RuleId, Subject, Symbol, TokenId};
use crate::model::renumber::renumber;
use crate::model::values::Recipe;

impl Lowering<'_> {
    /// The flag that an argument stands for. A rule or token of the grammar's own hides `true` and `false`.
    pub(super) fn flag(&mut self, term: &Term, scope: Scope<'_>) -> Option<bool> {
        let TermKind::Name { name, arguments } = &term.kind else {
            return None;
        };
        let flag = match scope.argument(name) {
            Some(Argument::Flag(flag)) => flag,
            None if self.names.get(&*name.text).is_none() => name.text.parse().ok()?,
            _ => return None,
        };
        self.has_flags = true;
        arguments.is_empty().then_some(flag)
    }

    /// Whether all the alternative's conditions hold for the arguments of its rule.
    pub(super) fn exists(&mut self, alternative: &Alternative, scope: Scope<'_>) -> bool {
        let mut exists = true;
        for Condition { flag, wanted } in &alternative.attributes.conditions {
            let rule = &scope.declaration.name;
            let message = match scope.argument(flag) {
                Some(Argument::Flag(given)) => {
                    exists &= given == *wanted;
                    continue;
                }
                Some(Argument::Symbol(symbol)) => format!(
                    "`#[if]` needs `true` or `false` for `{flag}`, but one use of `{rule}` gives `{}`",
                    self.grammar.spell(symbol)
                ),
                None => format!(
                    "`{flag}` is no parameter of `{rule}`: declare it as in `{rule}<{flag}> ::=`"
                ),
            };
            self.error_unless_broken(flag.site, message);
        }
        if !exists {
            self.cut_by_flags.insert(scope.rule);
        }
        exists
    }

    /// Drops what the flags leave with no sentence, and merges the rules that come out alike.
    pub(super) fn settle_flags(&mut self) {
        if !self.has_flags || self.diagnostics.errors() > 0 {
            return;
        }
        self.drop_empty_rules();
        for &start in &self.grammar.starts {
            let rule = &self.grammar.rules[start];
            if rule.productions.is_empty() {
                let message = format!(
                    "`{}` matches nothing: `#[if]` leaves it no alternative",
                    rule.name
                );
                return self.diagnostics.error(rule.site, message);
            }
        }
        let grammar = &self.grammar;
        let labels = grammar.rules.entries().map(|(id, rule)| {
            // The rules in a guard are compared as its successors, like those in its productions.
            let helper = rule.helper.map(|helper| match helper {
                Helper::Guard(
                    guard @ Guard {
                        subject: Subject::Phrase(Symbol::Rule(_)),
                        ..
                    },
                ) => Helper::Guard(Guard {
                    subject: Subject::Phrase(Symbol::Rule(RuleId(0))),
                    ..guard
                }),
                _ => helper,
            });
            let declaration = helper.is_none().then_some(rule.declaration);
            let productions = rule
                .productions
                .iter()
                .map(|&id| self.label(id))
                .collect_vec();
            (
                declaration,
                helper,
                rule.mark,
                self.values.rules[id],
                productions,
            )
        });
        let same = equivalence_classes(labels, &grammar.mentions());
        renumber(&mut self.grammar, &mut self.values, &|rule| same[rule]);
    }

    /// All that tells a production from others, but for the rules in it.
    fn label(&self, id: ProductionId) -> impl Clone + Eq + std::hash::Hash + use<> {
        let production = &self.grammar.productions[id];
        let rule = &self.grammar.rules[production.rule];
        let mut alternatives = self.source.rules[rule.declaration].alternatives.iter();
        let alternative =
            alternatives.position(|it| rule.helper.is_none() && it.site == production.site);
        let recipe = &self.values.recipes[id];
        let operands = recipe.operands().into_iter();
        let operands = operands.map(|it| (it.position, it.is_spanned, it.is_text, it.ty));
        let types = match recipe {
            Recipe::Action { arguments, .. } => arguments.clone(),
            _ => Vec::new(),
        };
        let tokens = production.symbols.iter().map(|it| it.token()).collect_vec();
        (
            alternative,
            production.is_greedy,
            tokens,
            operands.collect_vec(),
            types,
        )
    }

    /// Takes out of their rules' lists the productions that need a rule which the flags leave with no text.
    fn drop_empty_rules(&mut self) {
        let grammar = &mut self.grammar;
        let finite = rules_that_derive(grammar.rules.len(), &grammar.productions, true);
        let mut users = grammar.rules.map(|_| Vec::new());
        for production in grammar
            .productions
            .iter()
            .filter(|it| !finite.contains(it.rule))
        {
            production
                .rules()
                .for_each(|rule| users[rule].push(production.rule));
        }
        // A rule that never ends for some other reason stays, and gets its error.
        let is_cause = |&id: &RuleId| {
            grammar.rules[id].productions.is_empty()
                || self.cut_by_flags.contains(id) && !finite.contains(id)
        };
        let void = reachable(grammar.rules.ids().filter(is_cause).collect_vec(), &users);
        for rule in grammar.rules.iter_mut() {
            let len = rule.productions.len();
            rule.productions
                .retain(|&id| !grammar.productions[id].rules().any(|it| void.contains(it)));
            match &mut rule.helper {
                // The invalid token is the one that no text starts with.
                Some(Helper::Guard(Guard {
                    subject: Subject::Phrase(symbol),
                    ..
                })) if symbol.rule().is_some_and(|it| void.contains(it)) => {
                    *symbol = Symbol::Token(TokenId::INVALID)
                }
                // An option or a repeat that has lost a production no longer has the shape of one.
                Some(helper) if rule.productions.len() < len => *helper = Helper::Group,
                _ => {}
            }
        }
    }
}
