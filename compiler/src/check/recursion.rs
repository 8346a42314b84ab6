//! Rules that never end, or that can recurse without reading anything.

use crate::analyse::{Sets, rules_that_derive};
use crate::cycles;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, Helper, Production, RuleId, Symbol};
use crate::util::{BitSet, Components, Sort};

/// Reports rules that match no finite text, but not those that merely use one.
pub fn endless_rules(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let finite = rules_that_derive(grammar.rules.len(), &grammar.productions, true);
    let needs = grammar.uses().map(|used| {
        used.iter()
            .copied()
            .filter(|&rule| !finite.contains(rule))
            .collect()
    });
    let components = Components::new(&needs);
    for members in components
        .members
        .iter()
        .filter(|members| !finite.contains(members[0]))
    {
        let is_cause = members.iter().all(|&rule| {
            needs[rule]
                .iter()
                .all(|&other| components.together(rule, other))
        });
        let named = declared(grammar, members);
        if is_cause && let Some(&first) = named.first() {
            let message = format!(
                "`{}` never ends: each of its alternatives needs {} again\nhelp: add an alternative that does not",
                grammar.rules[first].name,
                names(grammar, &named, " or "),
            );
            diagnostics.error(grammar.rules[first].site, message);
        }
    }
}

/// What rules out a deterministic parser whatever the lookahead. Only `#![general]` takes such a grammar.
pub fn obstacles(grammar: &Grammar) -> Vec<Diagnostic> {
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    let mut found = empty_items(grammar, &sets);
    if found.is_empty() {
        found = cycles(grammar, &sets);
    }
    if found.is_empty() {
        found = hidden_left_recursions(grammar, &sets);
    }
    found
}

fn empty_items(grammar: &Grammar, sets: &Sets) -> Vec<Diagnostic> {
    let all_empty = |production: &Production| sets.can_be_empty(&production.symbols);
    let mut found = Vec::new();
    for rule in grammar.rules.iter() {
        let Some(last) = rule
            .productions
            .last()
            .map(|&last| &grammar.productions[last])
        else {
            continue;
        };
        let consequence = match rule.helper {
            Some(Helper::OneOrMore) => {
                "could repeat it any number of times without reading anything"
            }
            Some(Helper::Optional) => "cannot tell an empty one from none",
            Some(Helper::ZeroOrMore) => "cannot tell one empty item from none",
            _ => continue,
        };
        let mut item = last.symbols[last.symbols.len() - 1];
        if rule.helper == Some(Helper::ZeroOrMore)
            && let Symbol::Rule(items) = item
        {
            let more = &grammar.productions[grammar.rules[items].productions[1]];
            if all_empty(more) {
                continue;
            }
            item = more.symbols[more.symbols.len() - 1];
        }
        if all_empty(last) {
            let item = grammar.spell(item);
            let message = format!(
                "the grammar is ambiguous: `{item}` can be empty, so this {consequence}\n\
                 help: make `{item}` match at least one token"
            );
            found.push(Diagnostic::error(rule.site, message));
        }
    }
    found
}

fn cycles(grammar: &Grammar, sets: &Sets) -> Vec<Diagnostic> {
    let components = cycles::empty_loops(grammar, sets);
    let cyclic = components
        .members
        .iter()
        .filter(|members| components.on_cycle(members[0]));
    let explain = |members: &Vec<RuleId>| {
        let named = declared(grammar, members);
        let (&first, others) = named.split_first()?;
        let mut productions = grammar.rules[first]
            .productions
            .iter()
            .map(|&id| &grammar.productions[id]);
        let step = productions.find(|each| {
            cycles::sole_rules(each, sets)
                .iter()
                .any(|&rule| components.together(rule, first))
        })?;
        let through = if others.is_empty() {
            String::new()
        } else {
            format!(" through {}", names(grammar, others, " and "))
        };
        let message = format!(
            "the grammar is ambiguous: `{}` derives itself{through} without reading anything, so each of its texts \
             has endlessly many trees\nhelp: remove one step of the cycle, or add a token to it",
            grammar.rules[first].name
        );
        Some(Diagnostic::error(step.site, message))
    };
    cyclic.filter_map(explain).collect()
}

fn hidden_left_recursions(grammar: &Grammar, sets: &Sets) -> Vec<Diagnostic> {
    let leading = |production: &Production| {
        sets.leading(&production.symbols)
            .iter()
            .filter_map(|each| each.rule())
            .collect()
    };
    let components = cycles::components(grammar, leading);
    let mut found = Vec::new();
    let mut reported = BitSet::<usize>::default();
    for production in grammar.productions.iter() {
        let recurses = |symbol: &Symbol| {
            symbol
                .rule()
                .is_some_and(|rule| components.together(rule, production.rule))
        };
        let Some(hidden) = sets
            .leading(&production.symbols)
            .iter()
            .skip(1)
            .position(recurses)
        else {
            continue;
        };
        if reported.insert(components.of[production.rule]) {
            let (prefix, rest) = production.symbols.split_at(hidden + 1);
            let prefix = grammar.spell_all(prefix);
            let rule = grammar.spell(rest[0]);
            let message = format!(
                "left recursion is hidden behind `{prefix}`, which can be empty: no lookahead tells how often to \
                 take it as empty before `{rule}`\nhelp: write the alternative twice, without `{prefix}` and with a \
                 form of it that is never empty; or add `#![general]`"
            );
            found.push(Diagnostic::error(production.site, message));
        }
    }
    found
}

/// The rules that the author named, in the order of their declarations.
fn declared(grammar: &Grammar, rules: &[RuleId]) -> Vec<RuleId> {
    let mut named: Vec<_> = rules
        .iter()
        .copied()
        .filter(|&rule| grammar.rules[rule].helper.is_none())
        .collect();
    named.order();
    named
}

fn names(grammar: &Grammar, rules: &[RuleId], separator: &str) -> String {
    rules
        .iter()
        .map(|&rule| format!("`{}`", grammar.rules[rule].name))
        .collect::<Vec<_>>()
        .join(separator)
}
