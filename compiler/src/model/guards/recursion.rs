//! Moves a guard that stands before a rule's own name, which would else hide a left recursion.
//!
//! All phrases of a left recursion start at the same token, so the guard says the same for each of them. It is tested once,
//! before the first, and chooses between a rule that has the guarded alternative and one that lacks it:
//!
//! ```text
//! e ::= !"-" e "!" | e "+" t | t;
//!
//! e ::= !"-" with | !!"-" without;      with ::= with "!" | with "+" t | t;      without ::= without "+" t | t;
//! ```

use super::additions::Additions;
use crate::base::limits::MAX_RECURSION_GUARDS;
use crate::base::util::CollectVec;
use crate::model::grammar::{Grammar, Guard, Helper, ProductionId, RuleId, Subject, Symbol};
use crate::model::renumber::renumber;
use crate::model::values::Values;

pub(super) fn lower(grammar: &mut Grammar, values: &mut Values) {
    let rules = grammar.rules.len();
    let mut to = Additions { grammar, values };
    for rule in to.grammar.rules.ids() {
        let productions = to.grammar.rules[rule].productions.iter();
        let leading = productions.flat_map(|&it| guards_before_recursion(to.grammar, it));
        let mut guards = Vec::new();
        for &guard in leading {
            if !guards.contains(&guard) {
                guards.push(guard);
            }
        }
        // An operator's right operand must be its own rule, so a rule with operators cannot be split.
        let has_operators = to
            .grammar
            .productions_of(rule)
            .any(|it| it.operator.is_some());
        if (1..=MAX_RECURSION_GUARDS).contains(&guards.len()) && !has_operators {
            split(&mut to, rule, &guards);
        }
    }
    if grammar.rules.len() > rules {
        renumber(grammar, values, &|rule| rule);
    }
}

/// The guards at the start of a production, if its own rule comes right after them.
fn guards_before_recursion(grammar: &Grammar, id: ProductionId) -> &[Symbol] {
    let production = &grammar.productions[id];
    let (symbols, len) = (&production.symbols, grammar.leading_guards(id));
    let recurs = symbols.get(len) == Some(&Symbol::Rule(production.rule));
    &symbols[..if recurs { len } else { 0 }]
}

fn split(to: &mut Additions<'_>, rule: RuleId, guards: &[Symbol]) {
    let mut negations = Vec::new();
    for &guard in guards {
        let negation = Guard {
            subject: Subject::Phrase(guard),
            is_wanted: false,
        };
        negations.push(to.guard(negation, to.grammar.spell(guard).to_owned(), rule));
    }
    let written = std::mem::take(&mut to.grammar.rules[rule].productions);
    let mut choices = Vec::new();
    // Each bit of `failing` stands for one of the guards.
    for failing in 0..1_usize << guards.len() {
        let fails = |index: usize| failing >> index & 1 == 1;
        let holds = |guard: &Symbol| !guards.iter().position(|it| it == guard).is_some_and(fails);
        let own = to.rule_like(rule);
        for &id in &written {
            let production = &to.grammar.productions[id];
            let leading = guards_before_recursion(to.grammar, id);
            if !leading.iter().all(holds) {
                continue;
            }
            let part = |(position, &symbol): (usize, &Symbol)| match position.cmp(&leading.len()) {
                std::cmp::Ordering::Less => Vec::new(),
                std::cmp::Ordering::Equal if symbol == Symbol::Rule(rule) => {
                    vec![Symbol::Rule(own)]
                }
                _ => vec![symbol],
            };
            let parts = production
                .symbols
                .iter()
                .enumerate()
                .map(part)
                .collect_vec();
            to.production_like(id, own, &parts);
        }
        let tests = (0..guards.len()).map(|it| if fails(it) { negations[it] } else { guards[it] });
        choices.push(tests.chain([Symbol::Rule(own)]).collect_vec());
    }
    for symbols in choices {
        to.passing_production(rule, symbols);
    }
    // The new rules make the nodes.
    let rule = &mut to.grammar.rules[rule];
    (rule.helper, rule.kind) = (rule.helper.map(|_| Helper::Group), None);
}
