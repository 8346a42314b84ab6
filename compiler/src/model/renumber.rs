//! Takes rules and productions out of a grammar, and closes the gaps in the ids of those that stay.

use crate::base::util::reachable;
use crate::model::grammar::{Grammar, Helper, Production, Rule, RuleId, Subject, Symbol};
use crate::model::values::Values;

/// Puts its `stand_in` in the place of each rule, and keeps only the productions that are in some rule's list.
///
/// A rule with no production goes, and so does a helper that no declared rule leads to.
pub fn renumber(grammar: &mut Grammar, values: &mut Values, stand_in: &dyn Fn(RuleId) -> RuleId) {
    let stays = |&id: &RuleId| stand_in(id) == id && !grammar.rules[id].productions.is_empty();
    let declared = grammar
        .rules
        .ids()
        .filter(|&id| grammar.rules[id].helper.is_none());
    let mut uses = grammar.mentions();
    uses.iter_mut()
        .flatten()
        .for_each(|rule| *rule = stand_in(*rule));
    let kept = reachable(declared.filter(stays).collect(), &uses);
    let mut new_ids = grammar.rules.map(|_| RuleId(0));
    for (new, old) in kept.iter().enumerate() {
        new_ids[old] = RuleId(new as u32);
    }
    let new_symbol = |symbol: Symbol| match symbol {
        Symbol::Token(_) => symbol,
        Symbol::Rule(rule) => Symbol::Rule(new_ids[stand_in(rule)]),
    };
    let rules = std::mem::take(&mut grammar.rules);
    let productions = std::mem::take(&mut grammar.productions);
    let types = std::mem::take(&mut values.rules);
    let recipes = std::mem::take(&mut values.recipes);
    for old in kept.iter() {
        let mut rule = Rule {
            productions: Vec::new(),
            ..rules[old].clone()
        };
        if let Some(Helper::Guard(guard)) = &mut rule.helper
            && let Subject::Phrase(symbol) = &mut guard.subject
        {
            *symbol = new_symbol(*symbol);
        }
        let rule = grammar.rules.push(rule);
        values.rules.push(types[old]);
        for &id in &rules[old].productions {
            let mut production = Production {
                rule,
                ..productions[id].clone()
            };
            production
                .symbols
                .iter_mut()
                .for_each(|it| *it = new_symbol(*it));
            grammar.add_production(production);
            values.recipes.push(recipes[id].clone());
        }
    }
    grammar
        .starts
        .iter_mut()
        .for_each(|start| *start = new_ids[stand_in(*start)]);
}
