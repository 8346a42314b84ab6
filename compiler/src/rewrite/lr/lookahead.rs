//! Finds every path of a configuration set, with its lookahead.

use super::configurations::ConfigurationSet;
use super::greedy::{self, Extension};
use super::operators;
use super::paths::{GreedyEffects, OperatorEffects, Path, PathId, Paths};
use super::stacks::{Reduce, Stacks};
use crate::grammar::{ProductionId, TokenSet};
use crate::util::{Id, IndexVec};

impl Paths {
    /// `None` if the work passes `budget`.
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
                greedy: GreedyEffects::default(),
            });
        }
        let mut parent = PathId(0);
        while parent < paths.next_id() {
            for &production in &stacks.top(paths[parent].stack).clone().reductions {
                let Some(child) = paths.extended(stacks, parent, production, None) else {
                    continue;
                };
                let contested = operators::contested(stacks, &child);
                let ends_phrase = child.anchor == paths.next_id();
                paths.0.push(child);
                if ends_phrase
                    && !contested.is_empty()
                    && let Some(child) = paths.extended(stacks, parent, production, Some(contested))
                {
                    paths.0.push(child);
                }
            }
            if stacks.work() > budget {
                return None;
            }
            parent.0 += 1;
        }
        if !stacks.grammar.greedy.is_empty() {
            greedy::settle_rivals(stacks, &mut paths);
        }
        Some(paths)
    }

    /// The path after one more reduction. With `only_for`, its result is no operand.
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
        let old_anchor = self[old.anchor].stack;
        let covers_input = stacks[stack].height <= stacks[old_anchor].height;
        if covers_input && old.operators.only_for.is_some() {
            return None;
        }

        let mut operators = old.operators.clone();
        operators.only_for = only_for.or(operators.only_for);
        if covers_input {
            operators.end_phrase(&grammar.productions[production], stacks.top(old.stack));
        }
        let mut greedy = old.greedy.clone();
        if !grammar.greedy.is_empty() {
            let step = Extension {
                parent,
                production,
                stack,
            };
            if covers_input {
                greedy.end_phrase(stacks, self, &step);
            } else {
                greedy.skip_empty(stacks, self, &step);
            }
        }

        let mut lookahead = stacks.top(stack).shifts.without(&greedy.lost);
        let anchor_stack = if covers_input { stack } else { old_anchor };
        operators.narrow(&mut lookahead, stacks.top(anchor_stack));
        Some(Path {
            member: old.member,
            parent: Some((parent, reduce)),
            stack,
            anchor: if covers_input {
                self.next_id()
            } else {
                old.anchor
            },
            lookahead,
            operators,
            greedy,
        })
    }
}
