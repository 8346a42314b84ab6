//! The conflicts of a refused grammar: one for each rule in which two readings part.

use super::example::{Evidence, Example};
use super::location::Location;
use crate::base::limits::{MAX_PAIRS_PER_RULE, MAX_SURVEYED_PAIRS};
use crate::base::util::{BitSet, CollectVec, Map, Sort};
use crate::input::syntax::DeclarationId;
use crate::model::cycles::left_cycles;
use crate::model::grammar::{Helper, Mark, ProductionId, Rule, RuleId, Symbol};
use crate::planning::pairs::Routes;
use crate::planning::plan::Conflicts;
use crate::planning::topdown::NodeId;

#[derive(Clone)]
pub(super) struct Conflict {
    /// The rule that a mark is for.
    pub declaration: DeclarationId,
    pub example: Option<Example>,
    /// The alternative around the choice, if that is a group, an option or a repeat.
    pub around: Option<Location>,
    /// The item of the option or repeat that the choice is about, if that item can be empty.
    pub empty_item: Option<String>,
}

impl Conflict {
    pub fn evidence(&self) -> Option<Evidence> {
        self.example.as_ref().map(|example| example.evidence)
    }

    pub fn is_convincing(&self) -> bool {
        self.evidence().is_some_and(Evidence::is_convincing)
    }

    /// The example, if it is one text with two trees.
    pub fn ambiguity(&self) -> Option<&Example> {
        self.example
            .as_ref()
            .filter(|it| it.evidence.is_ambiguity())
    }

    /// The mark to offer. `#[general]` would refuse an ambiguous example.
    pub fn mark(&self) -> Mark {
        self.ambiguity().map_or(Mark::General, |_| Mark::Ordered)
    }
}

/// Choices that one mark covers.
struct Group {
    declaration: DeclarationId,
    choices: Vec<NodeId>,
    example: Option<Example>,
}

/// Finds an example for each rule of the refusal, and puts the likeliest causes first. Once more than `enough` are convincing, the others get only a short look.
pub(super) fn find(routes: &Routes<'_>, refusal: &Conflicts<'_>, enough: usize) -> Vec<Conflict> {
    let mut groups = groups(routes, refusal);
    let first_look = MAX_PAIRS_PER_RULE.min(MAX_SURVEYED_PAIRS / groups.len().max(1));
    for group in &mut groups {
        group.example = Example::find(routes, &group.choices, first_look);
    }
    let evidence = |group: &Group| group.example.as_ref().map(|example| example.evidence);
    groups.order_by(|group| std::cmp::Reverse(evidence(group)));
    let is_convincing = |group: &&Group| evidence(group).is_some_and(Evidence::is_convincing);
    if first_look < MAX_PAIRS_PER_RULE && groups.iter().filter(is_convincing).count() <= enough {
        let affordable = MAX_SURVEYED_PAIRS / MAX_PAIRS_PER_RULE;
        for group in groups.iter_mut().take(affordable) {
            group.example = Example::find(routes, &group.choices, MAX_PAIRS_PER_RULE);
        }
        groups.order_by(|group| std::cmp::Reverse(evidence(group)));
    }
    let conflicts = groups.into_iter().map(|group| conflict(routes, group));
    conflicts.collect_vec()
}

fn groups(routes: &Routes<'_>, refusal: &Conflicts<'_>) -> Vec<Group> {
    let grammar = routes.grammar;
    let cycles = left_cycles(grammar);
    // A mark on any rule of a left cycle covers the choices among all their alternatives.
    let mut leaders = Map::<usize, DeclarationId>::default();
    let mut by_rule = Map::<DeclarationId, Vec<NodeId>>::default();
    let has_levels = |rule: &RuleId| !grammar.levels(*rule).is_empty();
    let mut rules: Vec<RuleId> = refusal.rules.iter().collect_vec();
    rules.order_by(|rule| !has_levels(rule));
    for rule in rules {
        let forks = refusal.functions.forks_of(rule);
        for (node, choice) in forks.filter(|(_, choice)| choice.mark.is_none()) {
            let own = &grammar.rules[choice.rule];
            let declarations = match own.helper {
                Some(_) => Vec::from_iter(around(routes, node).iter().map(|each| each.declaration)),
                None if has_levels(&choice.rule) || !cycles.on_cycle(choice.rule) => {
                    vec![own.declaration]
                }
                None => vec![
                    *leaders.get_or(cycles.of[choice.rule], |_| grammar.rules[rule].declaration),
                ],
            };
            for declaration in declarations {
                by_rule.get_or_default(declaration).push(node);
            }
        }
    }
    let group = |(&declaration, choices): (&DeclarationId, &Vec<NodeId>)| Group {
        declaration,
        choices: choices.clone(),
        example: None,
    };
    by_rule.iter().map(group).collect_vec()
}

/// The alternatives in which a helper's choice is written. There are several where it has a function that they share.
fn around(routes: &Routes<'_>, choice: NodeId) -> Vec<Location> {
    let mut found = Vec::new();
    let mut seen = BitSet::default();
    let mut pending = vec![choice];
    while let Some(node) = pending.pop() {
        let mut reductions = routes.reductions_from(node);
        let phrase = routes.network.owners[node];
        match reductions.find_map(|id| Location::new(routes.grammar, id)) {
            Some(location) => found.push(location),
            None if seen.insert(phrase) => pending.extend(&routes.calls[phrase]),
            None => {}
        }
    }
    found
}

fn conflict(routes: &Routes<'_>, group: Group) -> Conflict {
    let grammar = routes.grammar;
    let example = group.example.as_ref();
    let node = example.map_or(group.choices[0], |example| example.choice);
    let rule = routes
        .network
        .choice(node)
        .map(|it| &grammar.rules[it.rule]);
    let helper = rule.filter(|rule| rule.helper.is_some());
    let empty_item = helper.and_then(|helper| {
        let last = |id: ProductionId| grammar.productions[id].symbols.last().copied();
        let item = |rule: &Rule| last(rule.productions[1]);
        let item: Symbol = match helper.helper? {
            Helper::Optional => item(helper)?,
            Helper::ZeroOrMore => item(&grammar.rules[item(helper)?.rule()?])?,
            _ => return None,
        };
        (routes.shortest.len(&[item]) == Some(0)).then(|| grammar.spell(item).to_owned())
    });
    let is_own = |location: &Location| location.declaration == group.declaration;
    Conflict {
        declaration: group.declaration,
        around: helper.and_then(|_| around(routes, node).into_iter().find(is_own)),
        empty_item,
        example: group.example,
    }
}
