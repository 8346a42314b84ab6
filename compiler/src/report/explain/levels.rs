//! Guesses the levels that a rule's operators lack.

use super::location::Location;
use crate::base::util::{CollectVec, Sort};
use crate::input::syntax::{Fixity, Marked, Operator, Source};
use crate::model::grammar::{Grammar, Helper, ProductionId, RuleId, Symbol};

/// A level for an alternative.
#[derive(Clone)]
pub(super) struct Level {
    pub location: Location,
    /// The level that the alternative has now, if that must move up to make room.
    pub old: Option<Operator>,
    pub new: Operator,
}

impl Level {
    pub fn is_new_infix(&self) -> bool {
        self.old.is_none() && is_infix(self.new.fixity)
    }
}

pub(super) fn with_levels(source: &Source, levels: &[Level]) -> Source {
    let mut changed = source.clone();
    for Level { location, new, .. } in levels {
        location.change(&mut changed, |attributes| {
            attributes.operator = Some(Marked {
                value: *new,
                site: location.site,
            });
        });
    }
    changed
}

fn is_infix(fixity: Fixity) -> bool {
    fixity.has_left_operand() && fixity.has_right_operand()
}

/// How most languages rank their operators, loosest first. `prefix` and `postfix` stand for all of that shape, `let` for
/// a long prefix form or one with a keyword, and `other` for any infix operator that is not listed.
const CUSTOM: [(Fixity, &str); 14] = [
    (Fixity::Prefix, "let"),
    (Fixity::Right, "= := += -= -> =>"),
    (Fixity::Right, "?"),
    (Fixity::Left, "|| or |"),
    (Fixity::Left, "&& and &"),
    (Fixity::Prefix, "not"),
    (Fixity::Left, "== != ~= <> < <= > >="),
    (Fixity::Left, "other"),
    (Fixity::Left, "+ -"),
    (Fixity::Left, "* / %"),
    (Fixity::Prefix, "prefix"),
    (Fixity::Right, "^ **"),
    (Fixity::Left, "juxtaposition"),
    (Fixity::Postfix, "postfix"),
];

/// Whether the symbols can end with the rule, also inside an option or a group.
fn ends_with(grammar: &Grammar, symbols: &[Symbol], rule: RuleId) -> bool {
    let Some(last) = symbols.last().and_then(|last| last.rule()) else {
        return false;
    };
    let inside = |&id: &ProductionId| ends_with(grammar, &grammar.productions[id].symbols, rule);
    last == rule
        || matches!(
            grammar.rules[last].helper,
            Some(Helper::Optional | Helper::Group)
        ) && grammar.rules[last].productions.iter().any(inside)
}

/// The position in `CUSTOM`, if the symbols have the shape of an operator of the rule.
fn customary_rank(grammar: &Grammar, symbols: &[Symbol], rule: RuleId) -> Option<usize> {
    let own = Symbol::Rule(rule);
    let mut sign = *symbols.get(1)?;
    // A group or a rule of signs goes by its first.
    if let Some(group) = sign.rule().filter(|_| sign != own) {
        let first = &grammar.productions[grammar.rules[group].productions[0]];
        sign = first.symbols.first().copied().unwrap_or(sign);
    }
    let literal = |symbol: Symbol| {
        grammar.tokens[grammar.written(symbol).token()?]
            .literal
            .as_deref()
    };
    let is_keyword = |word: &str| word.starts_with(char::is_alphabetic);
    let operands = [symbols[0] == own, ends_with(grammar, symbols, rule)];
    let word = match operands {
        [false, false] => return None,
        [false, true] => match literal(symbols[0]) {
            Some(word) if word.eq_ignore_ascii_case("not") => "not",
            word if symbols.len() > 2 || word.is_some_and(is_keyword) => "let",
            _ => "prefix",
        },
        [true, false] => "postfix",
        [true, true] if sign == own => "juxtaposition",
        [true, true] => literal(sign).unwrap_or("other"),
    };
    let rank = |word: &str| {
        CUSTOM.iter().position(|&(fixity, words)| {
            is_infix(fixity) == (operands == [true; 2])
                && words.split(' ').any(|each| each.eq_ignore_ascii_case(word))
        })
    };
    rank(word).or(rank("other"))
}

/// An alternative in the shape of an operator.
struct Shaped {
    location: Location,
    rank: usize,
    written: Option<Operator>,
}

/// The rule's own, and those of rules that are used only as one of its alternatives.
fn operators(source: &Source, grammar: &Grammar, rule: RuleId) -> Vec<Shaped> {
    let is_used_once = |guest: RuleId| {
        let productions = grammar.reachable_productions().into_iter();
        let symbols = productions.flat_map(|id| &grammar.productions[id].symbols);
        !grammar.starts.contains(&guest)
            && symbols.filter(|each| each.rule() == Some(guest)).count() == 1
    };
    let mut found = Vec::<Shaped>::new();
    let mut pending: Vec<ProductionId> = grammar.rules[rule]
        .productions
        .iter()
        .rev()
        .copied()
        .collect_vec();
    while let Some(id) = pending.pop() {
        let production = &grammar.productions[id];
        if let [Symbol::Rule(guest)] = production.symbols[..]
            && guest != rule
            && is_used_once(guest)
        {
            pending.extend(grammar.rules[guest].productions.iter().rev());
        }
        let parts = production.stands_for.iter().chain([&id]);
        let locations: Vec<Location> = parts
            .filter_map(|&part| Location::new(grammar, part))
            .collect_vec();
        let level = |location: &Location| Some(location.attributes(source)?.operator?.value);
        let location = locations
            .iter()
            .find(|each| level(each).is_some())
            .or(locations.first());
        if let Some(location) = location
            && let Some(rank) = customary_rank(grammar, &production.symbols, rule)
            && found.iter().all(|known| known.location != *location)
        {
            found.push(Shaped {
                written: level(location),
                location: location.clone(),
                rank,
            });
        }
    }
    found
}

/// Whether the rule is in the form for which levels are made.
pub(super) fn has_infix(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].productions.iter().any(|&id| {
        let rank = customary_rank(grammar, &grammar.productions[id].symbols, rule);
        rank.is_some_and(|rank| is_infix(CUSTOM[rank].0))
    })
}

/// A place in the order of levels: that of a written level, or one of those right above it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    written: Option<u32>,
    rank_above: Option<usize>,
}

/// A level for each operator of the rule that has none, where custom puts it among those that have one.
pub(super) fn guess(source: &Source, grammar: &Grammar, rule: RuleId) -> Vec<Level> {
    let operators = operators(source, grammar, rule);
    // Levels only say who gets a phrase that is the right operand of one operator and the left one of another.
    let mut fixities = operators.iter().map(|each| CUSTOM[each.rank].0);
    if !fixities.clone().any(Fixity::has_left_operand) || !fixities.any(Fixity::has_right_operand) {
        return Vec::new();
    }
    let model = |operator: &Shaped| {
        let mut alike = operators.iter().filter(|other| other.rank == operator.rank);
        operator.written.or(alike.find_map(|other| other.written))
    };
    let slot = |operator: &Shaped| match model(operator) {
        Some(model) => Slot {
            written: Some(model.level),
            rank_above: None,
        },
        None => {
            let looser = operators.iter().filter(|other| other.rank < operator.rank);
            Slot {
                written: looser.filter_map(|other| Some(other.written?.level)).max(),
                rank_above: Some(operator.rank),
            }
        }
    };
    let mut slots: Vec<Slot> = operators.iter().map(slot).collect_vec();
    slots.order();
    slots.dedup();
    let below_all = slots
        .iter()
        .take_while(|slot| slot.written.is_none())
        .count();
    let lowest = slots.get(below_all).and_then(|slot| slot.written);
    let mut next = lowest.map_or(1, |lowest| lowest.saturating_sub(below_all as u32));
    let mut numbers = Vec::new();
    for slot in &slots {
        let number = next.max(slot.written.unwrap_or(0));
        numbers.push(number);
        next = number.saturating_add(1);
    }
    let level = |operator: &Shaped| Level {
        location: operator.location.clone(),
        old: operator.written,
        new: Operator {
            fixity: model(operator).map_or(CUSTOM[operator.rank].0, |model| model.fixity),
            level: numbers[slots.partition_point(|&lower| lower < slot(operator))],
        },
    };
    operators
        .iter()
        .map(level)
        .filter(|level| level.old != Some(level.new))
        .collect_vec()
}
