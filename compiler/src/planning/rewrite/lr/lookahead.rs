//! Finds every path of a configuration set, with its lookahead.

use super::configurations::ConfigurationSet;

use super::operators;
use super::paths::{OperatorEffects, Path, PathId, Paths};
use super::stacks::{Reduce, StackId, Stacks};
use crate::base::util::{Id, IndexVec};
use crate::model::grammar::{ProductionId, TokenSet};

impl Paths {
    /// Finds all paths from the configurations. `None` if the steps pass `budget`.
    pub fn new(stacks: &mut Stacks<'_>, from: &ConfigurationSet, budget: usize) -> Option<Self> {
        let mut paths = Self(IndexVec::default());
        for (member, configuration) in from.members.iter().enumerate() {
            paths.0.push(Path {
                member,
                parent: None,
                stack: configuration.stack,
                anchor: PathId::new(member),
                lookahead: stacks.top(configuration.stack).shifts.clone(),
                operators: OperatorEffects::default(),
                not_before: TokenSet::default(),
                released_greedy: Default::default(),
            });
        }
        // The list is its own queue: each path is extended by every reduction that its stack allows.
        let mut parent = PathId(0);
        while parent < paths.next_id() {
            for &production in &stacks.top(paths[parent].stack).clone().reductions {
                let Some(child) = paths.extended(stacks, parent, production, None) else {
                    continue;
                };
                let dual_use = operators::dual_use(stacks, &child);
                let ends_phrase = child.anchor == paths.next_id();
                paths.0.push(child);
                // A token that the path has lost as an operator may have another use, which gets a path of its own.
                if ends_phrase
                    && !dual_use.is_empty()
                    && let Some(child) = paths.extended(stacks, parent, production, Some(dual_use))
                {
                    paths.0.push(child);
                }
            }
            if stacks.work() > budget {
                return None;
            }
            parent.0 += 1;
        }

        if stacks.grammar.is_as_released {
            paths.apply_released_greedy(stacks);
        }
        Some(paths)
    }

    /// Whether `stack` brings the path back to one item set for the second time, with nothing popped. The first time
    /// already shows that the readings are many.
    fn comes_round_twice(&self, stacks: &Stacks<'_>, path: PathId, stack: StackId) -> bool {
        let earlier = std::iter::successors(Some(path), |&path| Some(self[path].parent?.0));
        let is_same = |&path: &PathId| {
            let before = stacks[self[path].stack];
            before.top == stacks[stack].top && before.height <= stacks[stack].height
        };
        earlier.filter(is_same).nth(1).is_some()
    }

    /// The path after one more reduction. If `only_for` is given, the result is no operand, and the path serves only
    /// those tokens.
    fn extended(
        &self,
        stacks: &mut Stacks<'_>,
        parent: PathId,
        production: ProductionId,
        only_for: Option<TokenSet>,
    ) -> Option<Path> {
        let grammar = stacks.grammar;
        let old = &self[parent];
        let reduce = Reduce {
            production,
            is_no_operand: only_for.is_some(),
        };
        let stack = stacks.reduce(old.stack, reduce)?;
        if stacks.loops_unread && self.comes_round_twice(stacks, parent, stack) {
            return None;
        }
        let old_anchor = self[old.anchor].stack;
        // A reduction of empty phrases alone leaves the stack higher than the anchor. Any other takes in what was read.
        let covers_input = stacks[stack].height <= stacks[old_anchor].height;
        if covers_input && old.operators.only_for.is_some() {
            return None;
        }

        let mut operators = old.operators.clone();
        operators.only_for = only_for.or(operators.only_for);
        if covers_input {
            operators.end_phrase(&grammar.productions[production], stacks.top(old.stack));
        }
        // All phrases that the path ends do so before the same token, so their restrictions add up.
        let not_before = (old.not_before).union(&grammar.productions[production].not_before);
        let mut lookahead = stacks.top(stack).shifts.without(&not_before);
        let (anchor, anchor_stack) = match covers_input {
            true => (self.next_id(), stack),
            false => (old.anchor, old_anchor),
        };
        operators.narrow(&mut lookahead, stacks.top(anchor_stack));
        Some(Path {
            member: old.member,
            parent: Some((parent, reduce)),
            stack,
            anchor,
            lookahead,
            operators,
            not_before,
            released_greedy: Default::default(),
        })
    }
}
