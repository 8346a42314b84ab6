//! What bison's parser makes of sentences that meet the grammar's conflicts.

use super::automaton::StateId;
use super::grammar::{Grammar, ProductionId, SymbolId};
use super::sentences::sentences;
use super::tables::{Action, Tables};
use crate::model::{Sample, TreePart};
use leftmost_compiler::base::util::IndexVec;
use std::collections::BTreeSet;

/// Actions of the parser on one sentence. Settled conflicts can make it reduce for ever.
const MAX_ACTIONS: usize = 2000;

type Texts = IndexVec<SymbolId, Option<String>>;

/// A grammar with no conflict gets none: each of its sentences has one tree, and bison finds it.
pub fn samples(grammar: &Grammar, tables: &Tables<'_>, texts: &Texts) -> Vec<Sample> {
    let with_shift = tables.conflicts.with_shift.iter().map(|conflict| {
        let waiting = conflict.waiting.iter().map(|item| item.production);
        let rivals = conflict.shifts.iter().copied().chain(waiting);
        Vec::from_iter([conflict.reduction].into_iter().chain(rivals))
    });
    let of_reductions = tables
        .conflicts
        .of_reductions
        .iter()
        .map(|each| vec![each.winner, each.loser]);
    let conflicts = Vec::from_iter(BTreeSet::from_iter(with_shift.chain(of_reductions)));

    let is_skipped = |blank: &&str| !texts.iter().flatten().any(|text| text.starts_with(blank));
    let gap = [" ", "\t", "\n", "\r"]
        .into_iter()
        .find(is_skipped)
        .unwrap_or_default();
    // An alias such as "a b" would be lexed in the place of two tokens.
    let spanning = Vec::from_iter(
        texts
            .iter()
            .flatten()
            .filter(|text| text.contains(gap) && text.len() > 1),
    );
    let sample = |sentence: Vec<SymbolId>| {
        let words: Vec<&str> = sentence
            .iter()
            .map(|&token| texts[token].as_deref())
            .collect::<Option<_>>()?;
        let text = words.join(gap);
        if spanning.iter().any(|&alias| {
            text.matches(&**alias).count() > words.iter().filter(|&word| word == alias).count()
        }) {
            return None;
        }
        let Run { tree, blamed } = run(grammar, tables, &sentence, &words)?;
        let start = grammar.symbols[grammar.starts[0]].place;
        Some(Sample {
            text,
            tree,
            place: blamed.map_or(start, |production| grammar.productions[production].place),
        })
    };
    sentences(grammar, &conflicts)
        .into_iter()
        .filter_map(sample)
        .collect()
}

struct Run {
    tree: Option<Vec<TreePart>>,
    /// A reduction of the last conflict that the parser met.
    blamed: Option<ProductionId>,
}

/// A symbol on the parser's stack.
struct Entry {
    state: StateId,
    tree: Vec<TreePart>,
}

/// Parses as bison does. `None` if that does not end.
fn run(
    grammar: &Grammar,
    tables: &Tables<'_>,
    sentence: &[SymbolId],
    words: &[&str],
) -> Option<Run> {
    let mut stack = Vec::<Entry>::new();
    let top = |stack: &[Entry]| stack.last().map_or(StateId(0), |entry| entry.state);
    let mut blamed = None;
    let mut next = 0;
    for _ in 0..MAX_ACTIONS {
        let token = sentence.get(next).copied().unwrap_or(SymbolId::END);
        blamed = tables.contested(top(&stack), token).or(blamed);
        match tables.action(top(&stack), token) {
            Action::Fail => return Some(Run { tree: None, blamed }),
            Action::Accept => {
                return Some(Run {
                    tree: stack.pop().map(|entry| entry.tree),
                    blamed,
                });
            }
            Action::Shift(state) => {
                let leaf = words.get(next).map(|&word| TreePart::Leaf {
                    text: word.to_owned(),
                });
                stack.push(Entry {
                    state,
                    tree: Vec::from_iter(leaf),
                });
                next += 1;
            }
            Action::Reduce(id) => {
                let production = &grammar.productions[id];
                let children = stack.split_off(stack.len() - production.uses.len());
                let mut tree = Vec::new();
                if !grammar.symbols[production.rule].is_action {
                    tree.push(TreePart::Open {
                        rule: grammar.spell(production.rule),
                    });
                    tree.extend(children.into_iter().flat_map(|child| child.tree));
                    tree.push(TreePart::Close);
                }
                stack.push(Entry {
                    state: tables.next(top(&stack), production.rule),
                    tree,
                });
            }
        }
    }
    None
}
