//! Attributes that settle an ambiguity with no scan ahead. Each is tried before it is offered.

use super::conflicts::Conflict;
use super::example::{Evidence, Example};
use super::levels::{self, Level, with_levels};
use super::location::Location;
use super::losses::{self, Loss};
use super::trial::{Outcome, Taken, Trials, lowered};
use crate::base::limits::{MAX_GREEDY_ALTERNATIVES, MAX_PAIRS_PER_RULE};
use crate::base::util::{CollectVec, PushAll};
use crate::input::syntax::{DeclarationId, Source};
use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, RuleId};
use crate::planning::automaton::{Automaton, Stage};
use crate::planning::pairs::{Routes, Sample};
use crate::planning::topdown::{Functions, NodeId};

#[derive(Clone)]
pub(super) enum Fix {
    Greedy(Vec<Location>),
    Levels(Vec<Level>),
}

impl Fix {
    pub fn applied_to(&self, source: &Source) -> Source {
        match self {
            Self::Levels(levels) => with_levels(source, levels),
            Self::Greedy(locations) => {
                let mut changed = source.clone();
                for location in locations {
                    location.change(&mut changed, |attributes| {
                        attributes.greedy = Some(location.site)
                    });
                }
                changed
            }
        }
    }
}

/// What the attributes that were tried do.
pub(super) enum Finding {
    /// The grammar compiles with the fix, and no lost sentence was found.
    Safe(Fix),
    /// The alternative compiles as `#[greedy]`, but loses the sentence.
    Lossy(Location, Sample),
    Nothing,
}

/// Levels for an ambiguous rule of infix operators. A mark would settle it too, but with the wrong trees.
pub(super) fn for_operators(
    source: &Source,
    routes: &Routes<'_>,
    rule: RuleId,
) -> Option<(Conflict, Fix)> {
    let grammar = routes.grammar;
    if grammar.rules[rule].helper.is_some() || !levels::has_infix(grammar, rule) {
        return None;
    }
    let levels = levels::guess(source, grammar, rule);
    let example = ambiguous_operators(routes, rule).filter(|example| concerns(&levels, example))?;
    let changed = lowered(&with_levels(source, &levels))?;
    if !levels.iter().any(Level::is_new_infix) {
        let functions = Functions::new(&changed, &Copies::new(&changed)?);
        let same = changed
            .rules
            .ids()
            .find(|&id| changed.rules[id].name == grammar.rules[rule].name)?;
        let left = ambiguous_operators(&Routes::new(&functions), same);
        if left.is_some_and(|left| left.rivals() == example.rivals()) {
            return None;
        }
    }
    let conflict = Conflict {
        declaration: grammar.rules[rule].declaration,
        example: Some(example),
        around: None,
        empty_item: None,
    };
    Some((conflict, Fix::Levels(levels)))
}

fn ambiguous_operators(routes: &Routes<'_>, rule: RuleId) -> Option<Example> {
    let forks = routes.functions.forks_of(rule);
    let loops = forks.filter(|(_, choice)| {
        choice.stage == Stage::Continuation && choice.rule == rule && choice.mark.is_none()
    });
    let loops: Vec<NodeId> = loops.map(|(node, _)| node).collect_vec();
    Example::find(routes, &loops, MAX_PAIRS_PER_RULE)
        .filter(|example| example.evidence == Evidence::Ambiguous)
}

fn concerns(levels: &[Level], example: &Example) -> bool {
    let rivals = example.rivals();
    levels
        .iter()
        .any(|level| level.old.is_none() && rivals.contains(&level.location))
}

/// Tries attributes in the place of a conflict's mark. `source` lacks only that mark, and `before` is its parser with it.
pub(super) fn for_conflict(
    source: &Source,
    before: &Taken,
    conflict: &Conflict,
    trials: &mut Trials,
) -> Finding {
    let mut finding = Finding::Nothing;
    let mut pending = candidates(source, &before.grammar, conflict);
    pending.reverse();
    while let Some(fix) = pending.pop() {
        let after = match trials.run(&fix.applied_to(source)) {
            Outcome::Taken(after) => after,
            Outcome::Refused(left) => {
                pending.push_all(with_one_more(fix, &left));
                continue;
            }
            Outcome::Unknown => continue,
        };
        match (loss(&before.automaton, &after, conflict, &fix), fix) {
            (None, Fix::Greedy(_)) if is_left_to_a_scan(&after.automaton, conflict) => {}
            (None, fix) => return Finding::Safe(fix),
            (Some(Loss::Sentence(lost)), Fix::Greedy(locations)) => {
                if let (Finding::Nothing, [only]) = (&finding, &locations[..]) {
                    finding = Finding::Lossy(only.clone(), lost);
                }
            }
            _ => {}
        }
    }
    finding
}

/// The fixes that are worth trying, the likeliest first. Where there is no ambiguity, an attribute could only shut sentences out.
fn candidates(source: &Source, grammar: &Grammar, conflict: &Conflict) -> Vec<Fix> {
    let Some(example) = conflict.ambiguity() else {
        return Vec::new();
    };
    let mut rules = grammar.rules.entries();
    let own =
        rules.find(|(_, rule)| rule.declaration == conflict.declaration && rule.helper.is_none());
    let levels = own.map(|(rule, _)| levels::guess(source, grammar, rule));
    let levels = levels
        .filter(|levels| concerns(levels, example))
        .map(Fix::Levels);
    let has_next_token = example
        .readings
        .iter()
        .all(|reading| reading.continues.is_some());
    let rivals = example
        .rivals()
        .into_iter()
        .filter(|_| has_next_token && example.evidence == Evidence::Ambiguous);
    levels
        .into_iter()
        .chain(rivals.map(|rival| Fix::Greedy(vec![rival])))
        .collect_vec()
}

/// Extends a greedy fix by the alternative that the next ambiguity is about.
fn with_one_more(fix: Fix, left: &[Conflict]) -> Option<Fix> {
    let Fix::Greedy(mut locations) = fix else {
        return None;
    };
    let example = left.first()?.example.as_ref()?;
    let next = example.rivals().into_iter().next()?;
    let is_worth_trying = example.evidence == Evidence::Ambiguous
        && locations.len() < MAX_GREEDY_ALTERNATIVES
        && !locations.contains(&next);
    locations.push(next);
    is_worth_trying.then_some(Fix::Greedy(locations))
}

/// Whether some fork vies for the conflict's token. `#[greedy]` may not settle what its scan finds.
fn is_left_to_a_scan(automaton: &Automaton, conflict: &Conflict) -> bool {
    let token = conflict.example.as_ref().and_then(Example::next_token);
    let forks = automaton.states.iter().filter(|state| state.fork.is_some());
    let mut arms = forks.flat_map(|state| &state.arms);
    token.is_some_and(|token| arms.any(|arm| arm.tokens.contains(token)))
}

fn loss(before: &Automaton, after: &Taken, conflict: &Conflict, fix: &Fix) -> Option<Loss> {
    let mut focus: Vec<DeclarationId> = vec![conflict.declaration];
    if let Fix::Greedy(locations) = fix {
        focus.push_all(locations.iter().map(|location| location.declaration));
    }
    losses::find(before, after, &focus)
}

/// Whether the attributes for earlier conflicts settle this one too, and lose nothing by that.
pub(super) fn is_needless(
    source: &Source,
    before: &Taken,
    conflict: &Conflict,
    trials: &mut Trials,
) -> bool {
    let Outcome::Taken(after) = trials.run(source) else {
        return false;
    };
    losses::find(&before.automaton, &after, &[conflict.declaration]).is_none()
}
