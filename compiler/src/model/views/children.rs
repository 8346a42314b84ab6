//! Which children some symbols give a node. Helpers and `#[inline]` rules make no node, and are looked through.

use crate::base::util::{BitSet, CollectVec, Interner, Map};
use crate::model::grammar::{Grammar, KindId, RuleId, Symbol};

/// The most children of one kind that a node can have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Count {
    One,
    Many,
}

pub(super) type Counts = Map<KindId, Count>;

/// What a bound element stands for.
pub(super) struct Items {
    pub kinds: BitSet<KindId>,
    pub is_many: bool,
}

/// The kind of the symbol's node, or the rule if it makes none.
pub(super) fn node_of(grammar: &Grammar, symbol: Symbol) -> Result<KindId, RuleId> {
    match symbol {
        Symbol::Token(token) => Ok(grammar.tokens[token].kind),
        Symbol::Rule(rule) => grammar.rules[rule].kind.ok_or(rule),
    }
}

pub(super) fn bodies_of(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = &[Symbol]> {
    grammar.productions_of(rule).map(|it| &it.symbols[..])
}

/// The symbols at or below `bodies`, down to those that make a node.
fn reach(grammar: &Grammar, bodies: &[&[Symbol]]) -> Interner<usize, Symbol> {
    let mut reached = Interner::default();
    reached.extend(bodies.iter().copied().flatten().copied());
    let mut next = 0;
    while let Some(&symbol) = reached.get(next) {
        if let Err(rule) = node_of(grammar, symbol) {
            reached.extend(bodies_of(grammar, rule).flatten().copied());
        }
        next += 1;
    }
    reached
}

pub(super) fn kinds(grammar: &Grammar, symbol: Symbol) -> BitSet<KindId> {
    reach(grammar, &[&[symbol]])
        .iter()
        .filter_map(|&each| node_of(grammar, each).ok())
        .collect()
}

/// How many children any one of `bodies` can give. `group` says what to count a kind as, if at all.
pub(super) fn count(
    grammar: &Grammar,
    bodies: &[&[Symbol]],
    group: &dyn Fn(KindId) -> Option<KindId>,
) -> Counts {
    let reached = reach(grammar, bodies);
    let rules: Vec<RuleId> = reached
        .iter()
        .filter_map(|&each| node_of(grammar, each).err())
        .collect_vec();
    let mut counter = Counter {
        grammar,
        group,
        known: Map::default(),
    };
    // A repeat or an `#[inline]` rule can hold itself. Counts stop at `Many`, so the rounds end.
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for &rule in rules.iter().rev() {
            let counts = counter.most(bodies_of(grammar, rule));
            let known = counter.known.get_or_default(rule);
            grew |= counts
                .iter()
                .any(|(kind, count)| known.get(kind) != Some(count));
            *known = counts;
        }
    }
    counter.most(bodies.iter().copied())
}

struct Counter<'a> {
    grammar: &'a Grammar,
    group: &'a dyn Fn(KindId) -> Option<KindId>,
    known: Map<RuleId, Counts>,
}

impl Counter<'_> {
    fn most<'b>(&self, bodies: impl Iterator<Item = &'b [Symbol]>) -> Counts {
        let mut most = Counts::default();
        for body in bodies {
            for (&kind, &count) in self.sum(body).iter() {
                let highest = most.get_or(kind, |_| count);
                *highest = count.max(*highest);
            }
        }
        most
    }

    fn sum(&self, body: &[Symbol]) -> Counts {
        let mut sum = Counts::default();
        let mut add = |kind, count| {
            let total = sum.get(&kind).map_or(count, |_| Count::Many);
            sum.insert(kind, total);
        };
        for &symbol in body {
            match node_of(self.grammar, symbol) {
                Ok(kind) => {
                    if let Some(kind) = (self.group)(kind) {
                        add(kind, Count::One);
                    }
                }
                Err(rule) => {
                    for (&kind, &count) in self.known.get(&rule).into_iter().flat_map(Map::iter) {
                        add(kind, count);
                    }
                }
            }
        }
        sum
    }
}

/// The children that a bound element stands for. As with a value, separators are left out, and so are literals unless
/// there is nothing else.
pub(super) fn items(grammar: &Grammar, element: Symbol) -> Items {
    let mut item = element;
    while let Symbol::Rule(rule) = item
        && grammar.is_wrapper(item)
        && let Some(&last) = bodies_of(grammar, rule).flatten().last()
    {
        item = last;
    }
    let is_literal =
        |symbol| matches!(symbol, Symbol::Token(it) if grammar.tokens[it].has_fixed_text());
    let mut kinds: BitSet<KindId> = reach(grammar, &[&[item]])
        .iter()
        .filter(|&&each| !is_literal(each))
        .filter_map(|&each| node_of(grammar, each).ok())
        .collect();
    if kinds.is_empty() {
        kinds = self::kinds(grammar, item);
    }
    // Two children of different kinds are many too, so all kinds are counted as one.
    let together = |kind| kinds.contains(kind).then_some(KindId::TOKEN);
    let is_many = count(grammar, &[&[element]], &together)
        .values()
        .contains(&Count::Many);
    Items { kinds, is_many }
}

/// The rules' kinds, if each of `bodies` always gives exactly one node of a rule.
pub(super) fn variants(grammar: &Grammar, bodies: &[&[Symbol]]) -> Option<Vec<KindId>> {
    let mut kinds = Interner::<usize, KindId>::default();
    let is_single = |body: &[Symbol]| body.iter().filter(|&&it| !grammar.is_guard(it)).count() == 1;
    let mut is_choice = !bodies.is_empty() && bodies.iter().all(|body| is_single(body));
    for symbol in reach(grammar, bodies).iter() {
        let rule = symbol.rule()?;
        match grammar.rules[rule].kind {
            Some(kind) => _ = kinds.intern(kind),
            None => {
                is_choice &= grammar.is_guard(*symbol) || bodies_of(grammar, rule).all(is_single)
            }
        }
    }
    is_choice.then(|| kinds.iter().copied().collect_vec())
}
