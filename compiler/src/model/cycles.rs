//! The ways in which rules recurse before they read anything.

use crate::base::util::{BitSet, CollectVec, Components};
use crate::model::analyse::Sets;
use crate::model::grammar::{Grammar, Mark, Production, ProductionId, RuleId};

/// The components of the graph that joins each rule to what `targets` gives for its productions.
pub fn components(
    grammar: &Grammar,
    targets: impl Fn(&Production) -> Vec<RuleId>,
) -> Components<RuleId> {
    let edges = |rule| {
        grammar
            .productions_of(rule)
            .flat_map(&targets)
            .collect_vec()
    };
    Components::new(&grammar.rules.ids().map(edges).collect())
}

/// Rules are in one *left cycle* if each can be the other's first symbol, at any depth.
pub fn left_cycles(grammar: &Grammar) -> Components<RuleId> {
    components(grammar, |production| {
        Vec::from_iter(production.symbols.first().and_then(|first| first.rule()))
    })
}

/// Whether a written production starts with a rule of its own left cycle.
pub fn recurs(left_cycles: &Components<RuleId>, production: &Production) -> bool {
    let head = production.symbols.first().and_then(|first| first.rule());
    head.is_some_and(|head| left_cycles.together(head, production.rule))
}

/// The mark of a left cycle, whose choices belong to all its rules. `#[general]` outweighs `#[ordered]`.
pub fn mark_of(grammar: &Grammar, cycle: &[RuleId]) -> Option<Mark> {
    let has = |&mark: &Mark| cycle.iter().any(|&it| grammar.rules[it].mark == Some(mark));
    [Mark::General, Mark::Ordered].into_iter().find(has)
}

/// The greedy productions of unmarked rules that continue a left cycle with a mark. Whether they go on is that cycle's choice.
pub fn greedy_steps_under_mark(grammar: &Grammar) -> BitSet<ProductionId> {
    let committing = grammar.productions.ids().filter(|&id| grammar.commits(id));
    let mut steps: BitSet<ProductionId> = committing.collect();
    if !steps.is_empty() {
        let cycles = left_cycles(grammar);
        let is_under_mark = |&id: &ProductionId| {
            let production = &grammar.productions[id];
            recurs(&cycles, production)
                && mark_of(grammar, cycles.around(production.rule)).is_some()
        };
        steps = steps.iter().filter(is_under_mark).collect();
    }
    steps
}

/// The greedy productions that choose among an input's trees: those of marked rules, and [`greedy_steps_under_mark`].
pub fn preferred(grammar: &Grammar) -> BitSet<ProductionId> {
    let is_preferred =
        |&id: &ProductionId| grammar.productions[id].is_greedy && !grammar.commits(id);
    let marked: BitSet<ProductionId> = grammar.productions.ids().filter(is_preferred).collect();
    marked.union(&greedy_steps_under_mark(grammar))
}

/// Rules are in one *empty loop* if they derive each other without reading anything.
pub fn empty_loops(grammar: &Grammar, sets: &Sets) -> Components<RuleId> {
    components(grammar, |production| sole_rules(production, sets))
}

/// The rules whose text can be all of the production's.
pub fn sole_rules(production: &Production, sets: &Sets) -> Vec<RuleId> {
    let symbols = production.symbols.iter();
    let mut solid = symbols.clone().filter(|&&symbol| !sets.is_nullable(symbol));
    match (solid.next(), solid.next()) {
        (None, _) => symbols.filter_map(|symbol| symbol.rule()).collect_vec(),
        (Some(only), None) => only.rule().into_iter().collect_vec(),
        _ => Vec::new(),
    }
}
