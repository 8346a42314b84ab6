//! Rules that never end, or that can recurse without reading anything.

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::util::{BitSet, CollectVec, Components, Sort};
use crate::model::analyse::{Sets, rules_that_derive};
use crate::model::cycles;
use crate::model::grammar::{Grammar, Helper, Production, RuleId};

/// Whether there has been no error so far, and every rule matches some finite text.
pub fn has_sound_rules(grammar: &Grammar, diagnostics: &mut Diagnostics) -> bool {
    if diagnostics.errors() == 0 {
        endless_rules(grammar, diagnostics);
    }
    diagnostics.errors() == 0
}

/// Reports rules that match no finite text, but not those that merely use one.
fn endless_rules(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let finite = rules_that_derive(grammar.rules.len(), &grammar.productions, true);
    let mut needs = grammar.uses();
    for used in needs.iter_mut() {
        used.retain(|&rule| !finite.contains(rule));
    }
    let components = Components::new(&needs);
    for members in &components.members {
        // Rules that need an endless rule outside their own cycle only suffer from that one's mistake.
        let mut needed = members.iter().flat_map(|&rule| &needs[rule]);
        let is_cause = !finite.contains(members[0])
            && needed.all(|&other| components.together(members[0], other));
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

/// The errors for what rules out recursive descent whatever the lookahead, in rules that have no mark.
pub fn obstacles(grammar: &Grammar) -> Vec<Diagnostic> {
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    let mut found = empty_items(grammar, &sets);
    // An empty item is also a cycle, and a cycle can look like a hidden left recursion, so only the plainest cause is
    // told.
    if found.is_empty() {
        found = cycles(grammar, &sets);
    }
    if found.is_empty() {
        found = hidden_left_recursions(grammar, &sets);
    }
    found
}

/// The advice for an obstacle in `rule`. No conflict is found in a grammar that Earley's parser reads, so only a mark
/// on all of it is sure to settle them.
fn helps(grammar: &Grammar, rule: RuleId, change: &str) -> String {
    let mut rules = grammar.rules.iter();
    let declaration = grammar.rules[rule].declaration;
    let declared = rules.find(|each| each.declaration == declaration && each.helper.is_none());
    let name = &declared.unwrap_or(&grammar.rules[rule]).name;
    format!(
        "help: put `#![ordered]` at the top of the grammar, or `#[general]` before the rule `{name}` if two trees are to \
         be an error. Earley's parser then reads the grammar, many times slower\n\
         help: or, to keep recursive descent, {change}"
    )
}

fn empty_items(grammar: &Grammar, sets: &Sets) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (id, rule) in grammar.rules.entries() {
        if rule.helper != Some(Helper::OneOrMore) || rule.mark.is_some() {
            continue;
        }
        let more = &grammar.productions[rule.productions[1]].symbols;
        if sets.can_be_empty(more) {
            let item = grammar.spell(more[more.len() - 1]);
            let change = format!("make `{item}` match at least one token");
            let message = format!(
                "the grammar is ambiguous: `{item}` can be empty, so this could repeat it any number of times without \
                 reading anything\n{}",
                helps(grammar, id, &change)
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
        .filter(|members| components.on_cycle(members[0]))
        .filter(|members| cycles::mark_of(grammar, members).is_none());
    let explain = |members: &Vec<RuleId>| {
        let named = declared(grammar, members);
        let (&first, others) = named.split_first()?;
        let step = grammar.productions_of(first).find(|each| {
            let mut sole = cycles::sole_rules(each, sets).into_iter();
            sole.any(|rule| components.together(rule, first))
        })?;
        let through = match others {
            [] => String::new(),
            _ => format!(" through {}", names(grammar, others, " and ")),
        };
        let message = format!(
            "the grammar is ambiguous: `{}` derives itself{through} without reading anything, so each of its texts \
             has endlessly many trees\n{}",
            grammar.rules[first].name,
            helps(grammar, first, "remove one step of the cycle")
        );
        Some(Diagnostic::error(step.site, message))
    };
    cyclic.filter_map(explain).collect_vec()
}

fn hidden_left_recursions(grammar: &Grammar, sets: &Sets) -> Vec<Diagnostic> {
    let leading = |production: &Production| {
        let symbols = sets.leading(&production.symbols).iter();
        symbols.filter_map(|each| each.rule()).collect_vec()
    };
    let components = cycles::components(grammar, leading);
    let mut found = Vec::new();
    let mut reported = BitSet::<usize>::default();
    for production in grammar.productions.iter() {
        let recurses = |rule| components.together(rule, production.rule);
        let mut later = sets.leading(&production.symbols).iter().skip(1);
        let Some(hidden) = later.position(|it| it.rule().is_some_and(recurses)) else {
            continue;
        };
        let mark = cycles::mark_of(grammar, components.around(production.rule));
        if mark.is_none() && reported.insert(components.of[production.rule]) {
            let (prefix, rest) = production.symbols.split_at(hidden + 1);
            let is_guard = prefix.iter().all(|&it| grammar.is_guard(it));
            let prefix = grammar.spell_all(prefix);
            let rule = grammar.spell(rest[0]);
            let change = match is_guard {
                true => format!(
                    "test `{prefix}` before the recursion starts, since each round starts at the same token"
                ),
                false => format!(
                    "write the alternative twice, without `{prefix}` and with a form of it that is never empty"
                ),
            };
            let message = format!(
                "left recursion is hidden behind `{prefix}`, which can be empty: no lookahead tells how often to \
                 take it as empty before `{rule}`\n{}",
                helps(grammar, production.rule, &change)
            );
            found.push(Diagnostic::error(production.site, message));
        }
    }
    found
}

/// The rules that the author named, in the order of their declarations.
fn declared(grammar: &Grammar, rules: &[RuleId]) -> Vec<RuleId> {
    let mut named = rules.to_vec();
    named.retain(|&rule| grammar.rules[rule].helper.is_none());
    named.order();
    named
}

fn names(grammar: &Grammar, rules: &[RuleId], separator: &str) -> String {
    let quoted = |&rule: &RuleId| format!("`{}`", grammar.rules[rule].name);
    rules.iter().map(quoted).joined(separator)
}
