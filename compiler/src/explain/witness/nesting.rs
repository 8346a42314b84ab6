//! Finds a short example for a search that opened rule after rule: a stack that holds the repeated part twice, and the
//! choice that kept it open.

use super::pairs::{Finding, Outcome, Parting, follow, partings};
use crate::grammar::Symbol;
use crate::limits::{MAX_WITNESS_PAIRS, MAX_WITNESS_STACKS};
use crate::rewrite::ConflictKind;
use crate::rewrite::lr::{Configuration, Item, Move, Paths, Reduce, StackId, StackSymbol, Stacks};
use crate::util::Set;

/// Where no choice is found, both configurations are the same.
pub(super) fn shallow_finding(
    stacks: &mut Stacks<'_>,
    kind: ConflictKind,
    deep: StackId,
) -> Finding {
    let mut lowest: Vec<_> = stacks.repeats(deep).collect();
    lowest.reverse();
    lowest.truncate(2);
    let outer = lowest[0];
    let inner = lowest[lowest.len() - 1];
    let mut cause = None;
    let mut nearest = None;
    for from in lowest {
        let mut budget = MAX_WITNESS_PAIRS;
        for stack in extensions(stacks, from) {
            for parting in partings(stacks, stack) {
                let seeks_cause = from == inner && cause.is_none();
                let mut is_cause = false;
                let mut visit = |stacks: &Stacks<'_>, paths: &Paths| {
                    is_cause = is_cause || seeks_cause && can_close(stacks, paths, outer);
                };
                let outcome = follow(stacks, parting.pair.clone(), &mut budget, &mut visit);
                if let Outcome::Meet(pair) = outcome {
                    return Finding::new(ConflictKind::Ambiguity, parting.base, pair);
                } else if is_cause {
                    cause = Some(parting);
                } else if seeks_cause {
                    nearest.get_or_insert(parting);
                }
            }
        }
    }
    // From the surest cause of the nesting to the least sure.
    let parting = cause
        .or_else(|| rival_items(stacks, inner, |next| next.rule().is_some()))
        .or(nearest)
        .or_else(|| rival_items(stacks, inner, |_| true))
        .unwrap_or_else(|| Parting {
            base: inner,
            pair: [Configuration::at(inner), Configuration::at(inner)],
        });
    Finding { kind, parting }
}

/// `from` and the stacks that grow from it, one for each item set, lowest first.
fn extensions(stacks: &mut Stacks<'_>, from: StackId) -> Vec<StackId> {
    let grammar = stacks.grammar;
    let mut found = vec![from];
    let mut seen = Set::default();
    let mut next = 0;
    while next < found.len() && found.len() < MAX_WITNESS_STACKS {
        let stack = found[next];
        let items = stacks.top(stack).clone();
        let kernel = items.kernel.iter();
        let symbols = kernel
            .filter_map(|item| item.rest(grammar).first().copied())
            .chain(items.shifts.iter().map(Symbol::Token))
            .chain(items.closure.iter().map(Symbol::Rule));
        for symbol in symbols {
            let grown = stacks.push(stack, StackSymbol::Plain(symbol));
            if !stacks.top(grown).kernel.is_empty() && seen.insert(stacks[grown].top) {
                found.push(grown);
            }
        }
        next += 1;
    }
    found.truncate(MAX_WITNESS_STACKS);
    found
}

/// Whether one of the paths ends the phrase that holds the top symbol of `opening`, or comes after its end.
fn can_close(stacks: &Stacks<'_>, paths: &Paths, opening: StackId) -> bool {
    paths
        .iter()
        .any(|path| stacks.downwards(path.stack).all(|stack| stack != opening))
}

/// Two alternatives that are under way at once, each read to its end. They part at the highest item set that has two
/// whose next symbol `fits`.
fn rival_items(
    stacks: &mut Stacks<'_>,
    stack: StackId,
    fits: fn(&Symbol) -> bool,
) -> Option<Parting> {
    let grammar = stacks.grammar;
    let (base, items) = stacks.downwards(stack).find_map(|base| {
        let kernel = stacks.top(base).kernel.iter();
        let mut open = kernel.filter(|item| item.rest(grammar).first().is_some_and(fits));
        Some((base, [*open.next()?, *open.next()?]))
    })?;
    let finished = |item: Item| {
        let rest = item.rest(grammar).iter();
        let shifts = rest.map(|&symbol| Move::Shift(StackSymbol::Plain(symbol)));
        let moves = shifts.chain([Move::Reduce(Reduce::plain(item.production))]);
        Configuration::after(stacks, base, moves.collect())
    };
    let pair = items.map(finished);
    Some(Parting { base, pair })
}
