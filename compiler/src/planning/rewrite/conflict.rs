//! The conflicts at which the search gives up.

use super::levelled::Levelled;
use super::lr::{Configuration, Move, StackId, Stacks};
use crate::base::util::{BitSet, PushAll};
use crate::model::grammar::RuleId;

/// Why the search gave up. The kinds are in the order of how surely each shows a fault in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ConflictKind {
    /// Two readings of the same symbols go on alike from here.
    Ambiguity,
    /// Two readings are both still possible after `MAX_DELAY` symbols.
    Lookahead,
    /// A rule that cannot be called is open inside itself more than `MAX_REPEATED_ITEM_SETS` times.
    Nesting,
    /// The search has used up its steps.
    Size,
}

/// Two configurations that the search cannot tell apart. It holds no id of a stack, and so outlives the search.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub kind: ConflictKind,
    /// The rule whose function the search was in.
    pub rule: RuleId,
    /// The written rules whose phrases the two configurations have begun or ended.
    pub involved: BitSet<RuleId>,
    /// The written rule inside whose phrase the two configurations part, where that is plain to see.
    pub inside: Option<RuleId>,
}

impl Conflict {
    pub(super) fn new(
        stacks: &Stacks<'_>,
        kind: ConflictKind,
        rule: RuleId,
        base: StackId,
        pair: [&Configuration; 2],
    ) -> Self {
        let grammar = stacks.grammar;
        let mut productions = Vec::new();
        for configuration in pair {
            let own = stacks.downwards(configuration.stack);
            for stack in own.chain(stacks.downwards(base)) {
                productions.push_all(stacks.top(stack).kernel.iter().map(|item| item.production));
            }
            for step in &configuration.delayed {
                if let Move::Reduce(reduce) = step {
                    productions.push(reduce.production);
                }
            }
        }
        let written = |production| grammar.rules[grammar.productions[production].rule].written;
        // Two readings that meet again differ last in the phrase that has two trees.
        let [one, other] = pair.map(|each| each.delayed.iter().rev());
        let rivals = match one.zip(other).find(|(one, other)| one != other) {
            Some((Move::Reduce(one), Move::Reduce(other))) if kind == ConflictKind::Ambiguity => {
                vec![one.production, other.production]
            }
            _ => Vec::from_iter(stacks.top(base).kernel.iter().map(|it| it.production)),
        };
        let rivals: BitSet<RuleId> = rivals.into_iter().map(written).collect();
        Self {
            inside: rivals.first().filter(|_| rivals.len() == 1),
            involved: productions.into_iter().map(written).collect(),
            kind,
            rule,
        }
    }
}

/// A rewriting that did not succeed.
pub struct Failure {
    /// The grammar of whose rules and productions the conflicts speak.
    pub grammar: Box<Levelled>,
    /// The conflicts, with each function's first before any function's second.
    pub conflicts: Vec<Conflict>,
    /// Some call was not made because of [`Options::in_order`](super::Options::in_order).
    pub was_constrained: bool,
    /// The steps that the search took.
    pub work: usize,
}
