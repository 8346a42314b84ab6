//! A token that can continue a `#[greedy]` alternative does so, and the paths that would end something first lose it.
//!
//! After `if c if c x`, the path that reduces the inner `if` loses the `"else"`.

use super::paths::{GreedyEffects, PathId, Paths};
use super::stacks::{StackId, Stacks};
use crate::grammar::{ProductionId, Symbol, TokenSet};
use crate::util::CollectVec;

/// The last reduction of a path that is being made.
pub(super) struct Extension {
    pub parent: PathId,
    pub production: ProductionId,
    /// The stack after it.
    pub stack: StackId,
}

impl GreedyEffects {
    /// A path that ends a phrase loses what could go on with a greedy item, or inside a greedy alternative.
    pub(super) fn end_phrase(&mut self, stacks: &Stacks<'_>, paths: &Paths, step: &Extension) {
        let grammar = stacks.grammar;
        let ended = &grammar.productions[step.production];
        let origin = stacks[step.stack].height - 1;
        // What could make a longer phrase in the place of the one that ends.
        let mut longer = TokenSet::default();
        for earlier in paths.back_to_anchor(step.parent) {
            let stack = stacks[paths[earlier].stack];
            let items = stacks.top(paths[earlier].stack);
            let last = stack.below.and_then(|(_, pushed)| pushed.symbol().rule());
            self.lost.add(&items.greedy);
            for &item in &items.kernel {
                if grammar.is_goal(item.production) {
                    continue;
                }
                let rule = grammar.productions[item.production].rule;
                let start = stack.height - item.dot as usize;
                let grows_last = item.dot == 1
                    && last.is_some_and(|last| grammar.left_corners[last].contains(rule));
                if grows_last {
                    self.inside.add(&grammar.sets.first_of(item.rest(grammar)));
                } else if start == origin && grammar.left_corners[ended.rule].contains(rule) {
                    longer.add(&grammar.sets.first_of(item.rest(grammar)));
                }
            }
        }
        if ended.is_greedy && grammar.is_alternative(step.production) {
            self.lost.add(&self.inside);
            self.ends_greedy_phrase = true;
        }
        self.inside.add(&longer);
    }

    /// A path that takes a rule as empty loses what a greedy item would take in its place.
    pub(super) fn skip_empty(&mut self, stacks: &Stacks<'_>, paths: &Paths, step: &Extension) {
        let grammar = stacks.grammar;
        let items = stacks.top(paths[step.parent].stack);
        self.lost.add(&items.greedy.intersection(&items.shifts));
        let empty = grammar.productions[step.production].rule;
        let Some((origin, _)) = stacks[step.stack].below else {
            return;
        };
        let closure = &stacks.top(origin).closure;
        for greedy in grammar.greedy.iter().map(|&id| &grammar.productions[id]) {
            let Some(&first) = greedy.symbols.first() else {
                continue;
            };
            let competes = greedy.rule == empty || first == Symbol::Rule(empty);
            if competes && closure.contains(greedy.rule) && first != Symbol::Rule(greedy.rule) {
                self.lost.add(&grammar.sets.first_of(&[first]));
            }
        }
    }
}

/// Where two paths end different phrases, a token goes to the one on which it continues a greedy alternative.
pub(super) fn settle_rivals(stacks: &Stacks<'_>, paths: &mut Paths) {
    let won_by = |path: PathId| {
        let sets = paths
            .back_to_anchor(path)
            .map(|each| &stacks.top(paths[each].stack).greedy);
        TokenSet::union_of(sets).intersection(&paths[path].lookahead)
    };
    let won: Vec<TokenSet> = paths.ids().map(won_by).collect_vec();
    for (winner, tokens) in paths.ids().zip(&won) {
        if tokens.is_empty() {
            continue;
        }
        let ancestors: Vec<PathId> =
            std::iter::successors(Some(winner), |&path| Some(paths[path].parent?.0)).collect_vec();
        let member = paths[winner].member;
        for (rival, own) in paths.0.iter_mut().zip(&won) {
            if rival.member == member && !ancestors.contains(&rival.anchor) {
                rival.greedy.lost.add(&tokens.without(own));
                rival.lookahead.subtract(&rival.greedy.lost);
            }
        }
    }
    for (path, tokens) in paths.0.iter_mut().zip(won) {
        path.greedy.won = tokens;
    }
}
