//! bison's tables: the automaton with each conflict settled as bison does it.
//!
//! A precedence means nothing but what it does to these conflicts.

use super::automaton::{Automaton, Item, MAX_LR_ITEMS, State, StateId, Tokens};
use super::grammar::{Associativity, Grammar, ProductionId, SymbolId};
use crate::sources::{FileId, Note, Sources};
use leftmost_compiler::base::util::IndexVec;
use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Shift,
    Reduce,
    Error,
}

/// A conflict in some state, where a token can be shifted or can follow a reduction.
pub struct ShiftConflict {
    pub reduction: ProductionId,
    pub token: SymbolId,
    pub outcome: Outcome,
    /// Whether no precedence settles it, so that bison shifts and reports it.
    pub is_default: bool,
    /// The unfinished items of the kernel that can go on with the token.
    pub continued: Vec<Item>,
    /// The other unfinished items of the kernel.
    pub waiting: Vec<Item>,
    /// The productions that take the token.
    pub shifts: Vec<ProductionId>,
}

/// A token can follow two reductions, and the earlier production wins.
pub struct ReduceConflict {
    pub winner: ProductionId,
    pub loser: ProductionId,
    pub token: SymbolId,
}

#[derive(Default)]
pub struct Conflicts {
    pub with_shift: Vec<ShiftConflict>,
    pub of_reductions: Vec<ReduceConflict>,
}

/// What a state does with the next token, where it does not just shift it.
#[derive(Default)]
struct Row {
    /// The reductions, with the tokens that the conflicts have left to each. The first that has a token wins.
    reductions: Vec<(ProductionId, Tokens)>,
    shifts: Tokens,
    /// The tokens that `%nonassoc` refuses.
    errors: Tokens,
    /// For each token with a conflict, a reduction that takes part in it.
    contested: HashMap<SymbolId, ProductionId>,
}

pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
    Fail,
}

pub struct Tables<'a> {
    automaton: Automaton<'a>,
    rows: IndexVec<StateId, Row>,
    pub conflicts: Conflicts,
}

impl<'a> Tables<'a> {
    pub fn new(grammar: &'a Grammar, sources: &mut Sources) -> Result<Self, Note> {
        let too_large = format!("this grammar's LR automaton has more than {MAX_LR_ITEMS} items");
        let lalr = Automaton::new(grammar, &Tokens::default());
        let lalr = Self::of(lalr.ok_or_else(|| Note::new(FileId::MAIN.at(0..0), &too_large))?);
        let contested: Tokens = lalr
            .rows
            .iter()
            .flat_map(|row| row.contested.keys().copied())
            .collect();
        let Some(place) = grammar.full_lr.filter(|_| !contested.is_empty()) else {
            return Ok(lalr);
        };
        Ok(Automaton::new(grammar, &contested).map_or_else(
            || {
                sources.warn(
                    place,
                    format!("{too_large}, so its conflicts are settled as for LALR(1)"),
                );
                lalr
            },
            Self::of,
        ))
    }

    fn of(automaton: Automaton<'a>) -> Self {
        let mut conflicts = Conflicts::default();
        let settle = |(state, reductions)| {
            settle(
                &automaton,
                &automaton.states[state],
                reductions,
                &mut conflicts,
            )
        };
        Self {
            rows: automaton.lookaheads().entries().map(settle).collect(),
            automaton,
            conflicts,
        }
    }

    pub fn action(&self, state: StateId, token: SymbolId) -> Action {
        let row = &self.rows[state];
        let reduction = row
            .reductions
            .iter()
            .find(|(_, tokens)| tokens.contains(token));
        match reduction {
            _ if token == SymbolId::END && self.automaton.states[state].accepts => Action::Accept,
            _ if row.errors.contains(token) => Action::Fail,
            _ if row.shifts.contains(token) => Action::Shift(self.next(state, token)),
            Some(&(production, _)) => Action::Reduce(production),
            None => Action::Fail,
        }
    }

    pub fn next(&self, state: StateId, symbol: SymbolId) -> StateId {
        self.automaton.states[state].next[&symbol]
    }

    /// A reduction that has a conflict with this token in this state.
    pub fn contested(&self, state: StateId, token: SymbolId) -> Option<ProductionId> {
        self.rows[state].contested.get(&token).copied()
    }
}

fn settle(
    automaton: &Automaton<'_>,
    state: &State,
    reductions: &BTreeMap<ProductionId, Tokens>,
    conflicts: &mut Conflicts,
) -> Row {
    let mut row = Row {
        shifts: state.next.keys().copied().collect(),
        ..Row::default()
    };
    let mut kept = reductions.clone();
    // As in bison, precedences have their say first, and a shift that has lost to one reduction is gone for the others.
    for takes_defaults in [false, true] {
        for (&reduction, tokens) in &mut kept {
            for token in tokens.intersection(&row.shifts).iter() {
                let conflict = shift_conflict(automaton, state, reduction, token);
                if conflict.is_default && !takes_defaults {
                    continue;
                }
                if conflict.outcome != Outcome::Shift {
                    row.shifts.remove(token);
                }
                if conflict.outcome != Outcome::Reduce {
                    tokens.remove(token);
                }
                if conflict.outcome == Outcome::Error {
                    row.errors.insert(token);
                }
                row.contested.insert(token, reduction);
                conflicts.with_shift.push(conflict);
            }
        }
    }
    let mut reducers = HashMap::new();
    for (reduction, kept) in kept {
        for token in kept.iter().filter(|_| reductions.len() > 1) {
            let winner = *reducers.entry(token).or_insert(reduction);
            if winner != reduction {
                row.contested.insert(token, reduction);
                conflicts.of_reductions.push(ReduceConflict {
                    winner,
                    loser: reduction,
                    token,
                });
            }
        }
        row.reductions.push((reduction, kept));
    }
    row
}

fn shift_conflict(
    automaton: &Automaton<'_>,
    state: &State,
    reduction: ProductionId,
    token: SymbolId,
) -> ShiftConflict {
    let of_rule = automaton.grammar.productions[reduction].precedence;
    let of_token = automaton.grammar.symbols[token].precedence;
    let outcome = of_rule.zip(of_token).and_then(|(rule, token)| {
        match (rule.level.cmp(&token.level), token.associativity) {
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Outcome::Shift),
            (Ordering::Greater, _) | (_, Associativity::Left) => Some(Outcome::Reduce),
            (_, Associativity::Nonassoc) => Some(Outcome::Error),
            (_, Associativity::Unstated) => None,
        }
    });
    let unfinished = state
        .kernel
        .iter()
        .filter(|&&item| automaton.after(item).next().is_some());
    let (continued, waiting) = unfinished.partition(|&&item| automaton.can_go_on(item, token));
    let shifted = &automaton.states[state.next[&token]].kernel;
    ShiftConflict {
        reduction,
        token,
        outcome: outcome.unwrap_or(Outcome::Shift),
        is_default: outcome.is_none(),
        continued,
        waiting,
        shifts: shifted.iter().map(|item| item.production).collect(),
    }
}
