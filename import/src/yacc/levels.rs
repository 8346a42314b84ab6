//! Gives operators the levels that settle their conflicts as bison does, as far as levels can.
//!
//! In yacc an operator holds its left operand by its first token's precedence, and its right one by
//! its production's. Here it has one level for both, so where they differ, the one that gets fewer
//! conflicts wrong is taken.

use super::automaton::Item;
use super::grammar::{Associativity, Grammar, Precedence, ProductionId, SymbolId};
use super::tables::{Outcome, ShiftConflict};
use leftmost_compiler::base::util::IndexVec;
use leftmost_compiler::input::syntax::{Fixity, Operator};
use std::collections::{BTreeMap, BTreeSet};

/// An operator that ends with an operand meets one that starts with it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Meeting {
    pub left: ProductionId,
    pub right: ProductionId,
    pub token: SymbolId,
    pub outcome: Outcome,
}

/// The sides on which a production has an operand.
#[derive(Clone, Copy)]
struct Shape {
    /// The operands' rule.
    host: SymbolId,
    is_open_left: bool,
    is_open_right: bool,
}

pub struct Levels {
    shapes: IndexVec<ProductionId, Option<Shape>>,
    meetings: BTreeSet<Meeting>,
    pub operators: BTreeMap<ProductionId, Operator>,
}

impl Levels {
    pub fn new(grammar: &Grammar, conflicts: &[&ShiftConflict]) -> Self {
        let mut levels = Self {
            shapes: shapes(grammar),
            meetings: BTreeSet::new(),
            operators: BTreeMap::new(),
        };
        for conflict in conflicts {
            for &item in &conflict.continued {
                if levels.is_meeting(conflict, item) {
                    levels.meetings.insert(Meeting {
                        left: conflict.reduction,
                        right: item.production,
                        token: conflict.token,
                        outcome: conflict.outcome,
                    });
                }
            }
        }
        levels.choose(grammar);
        levels.renumber();
        levels
    }

    /// Whether the conflict is about one operand between the reduction and the item.
    pub fn is_meeting(&self, conflict: &ShiftConflict, item: Item) -> bool {
        let shapes = self.shapes[conflict.reduction].zip(self.shapes[item.production]);
        shapes.is_some_and(|(left, right)| {
            left.is_open_right && right.is_open_left && left.host == right.host && item.dot == 1
        })
    }

    /// The meetings that the levels settle in another way than bison.
    pub fn misses(&self) -> impl Iterator<Item = &Meeting> {
        self.meetings
            .iter()
            .filter(|meeting| self.outcome(meeting) != meeting.outcome)
    }

    /// How the levels settle it.
    pub fn outcome(&self, meeting: &Meeting) -> Outcome {
        let left = self.operators[&meeting.left];
        let right = self.operators[&meeting.right];
        match (left.fixity, right.fixity) {
            _ if right.level > left.level => Outcome::Shift,
            _ if right.level < left.level => Outcome::Reduce,
            (Fixity::Right | Fixity::Prefix, _) => Outcome::Shift,
            (Fixity::Nonassoc, Fixity::Nonassoc) => Outcome::Error,
            _ => Outcome::Reduce,
        }
    }

    fn choose(&mut self, grammar: &Grammar) {
        let mut candidates = BTreeMap::<ProductionId, Vec<Operator>>::new();
        let mut involved = BTreeMap::<ProductionId, Vec<Meeting>>::new();
        for &meeting in &self.meetings {
            let of_rule = grammar.productions[meeting.left].precedence;
            let of_token = grammar.symbols[meeting.token].precedence;
            // With no precedence, an operator takes all to its right, or only the least to its left.
            let sides = [
                (meeting.left, of_rule, 0),
                (meeting.right, of_token, u32::MAX),
            ];
            for (production, precedence, default) in sides {
                let shape = self.shapes[production].expect("only operators meet");
                let candidate = operator(shape, precedence, default);
                let known = candidates.entry(production).or_default();
                if !known.contains(&candidate) {
                    known.push(candidate);
                }
                involved.entry(production).or_default().push(meeting);
            }
        }
        self.operators = candidates.iter().map(|(&id, all)| (id, all[0])).collect();
        // Each choice depends on the others. Most operators have one candidate, so two rounds do.
        for (id, all) in candidates.iter().chain(&candidates) {
            let mut misses = |&&candidate: &&Operator| {
                self.operators.insert(*id, candidate);
                let is_missed = |meeting: &&Meeting| self.outcome(meeting) != meeting.outcome;
                involved[id].iter().filter(is_missed).count()
            };
            let best = *all
                .iter()
                .min_by_key(&mut misses)
                .expect("it has a candidate");
            self.operators.insert(*id, best);
        }
    }

    /// Numbers the levels of each rule from 1, with no gaps.
    fn renumber(&mut self) {
        let host = |id: ProductionId| self.shapes[id].map(|shape| shape.host);
        let mut used = BTreeMap::<_, BTreeSet<u32>>::new();
        for (&id, operator) in &self.operators {
            used.entry(host(id)).or_default().insert(operator.level);
        }
        for (&id, operator) in &mut self.operators {
            operator.level = used[&host(id)].range(..=operator.level).count() as u32;
        }
    }
}

fn operator(shape: Shape, precedence: Option<Precedence>, default: u32) -> Operator {
    let infix = match precedence.map(|each| each.associativity) {
        Some(Associativity::Left) => Fixity::Left,
        Some(Associativity::Nonassoc) => Fixity::Nonassoc,
        Some(Associativity::Right | Associativity::Unstated) | None => Fixity::Right,
    };
    let fixity = match (shape.is_open_left, shape.is_open_right) {
        (true, true) => infix,
        (true, false) => Fixity::Postfix,
        _ => Fixity::Prefix,
    };
    // A prefix operator's operand takes the operators of its own level, so it may need one in between.
    let is_above = fixity == Fixity::Prefix && infix != Fixity::Right;
    Operator {
        fixity,
        level: precedence.map_or(default, |each| 2 * each.level + u32::from(is_above)),
    }
}

fn shapes(grammar: &Grammar) -> IndexVec<ProductionId, Option<Shape>> {
    let owners = owners(grammar);
    let shape = |id: ProductionId| {
        let mut symbols = grammar.written(id).map(|each| each.symbol);
        let first = symbols.next()?;
        let last = symbols.next_back()?;
        let outward =
            std::iter::successors(Some(grammar.productions[id].rule), |&rule| owners[rule]);
        let host = outward
            .take(owners.len())
            .find(|&rule| rule == first || rule == last)?;
        Some(Shape {
            host,
            is_open_left: first == host,
            is_open_right: last == host,
        })
    };
    grammar.productions.ids().map(shape).collect()
}

/// For each rule whose only use is to be an alternative of another, that other rule. Its operators can be the other's.
fn owners(grammar: &Grammar) -> IndexVec<SymbolId, Option<SymbolId>> {
    let mut users = grammar.symbols.map(|_| Vec::new());
    for id in grammar.productions.ids() {
        grammar
            .written(id)
            .for_each(|each| users[each.symbol].push(id));
    }
    let owner = |(rule, users): (SymbolId, &Vec<ProductionId>)| match users[..] {
        [only] if grammar.written(only).count() == 1 && !grammar.starts.contains(&rule) => {
            Some(grammar.productions[only].rule)
        }
        _ => None,
    };
    users.entries().map(owner).collect()
}
