//! `#[greedy]` as releases applied it: to the paths of the rewriting, where it ruled out more than the manual says.
//!
//! No parser is made in this way. The plan only asks whether a grammar that has a conflict now had none then, and so must
//! still compile. This applies to the copies of [`Copies::as_released`](crate::model::copies::Copies::as_released) alone.

use super::paths::{Path, PathId, Paths, ReleasedGreedy};
use super::stacks::{StackId, Stacks};
use crate::base::util::CollectVec;
use crate::model::grammar::{ProductionId, Symbol, TokenSet};

/// The tokens that go on with a greedy item which has read something.
fn continuing(stacks: &Stacks<'_>, stack: StackId) -> TokenSet {
    let mut tokens = TokenSet::default();
    for item in &stacks.top(stack).kernel {
        if stacks.grammar.productions[item.production].is_greedy {
            tokens.add(&stacks.grammar.sets.first_of(item.rest(stacks.grammar)));
        }
    }
    tokens
}

impl Paths {
    /// Takes from each path the tokens that a greedy alternative claims.
    pub(super) fn apply_released_greedy(&mut self, stacks: &Stacks<'_>) {
        for id in self.ids() {
            let Some((parent, reduce)) = self[id].parent else {
                continue;
            };
            let mut effects = self[parent].released_greedy.clone();
            let mut lost = match self[id].anchor == id {
                true => {
                    self.lost_by_ending(stacks, &self[id], parent, reduce.production, &mut effects)
                }
                false => {
                    lost_by_emptiness(stacks, &self[id], self[parent].stack, reduce.production)
                }
            };
            lost.add(&self[parent].not_before);
            self.0[id].released_greedy = effects;
            self.0[id].lookahead.subtract(&lost);
            self.0[id].not_before = lost;
        }
        // Where two paths end different phrases, a token goes to the one on which it continues a greedy alternative.
        for id in self.ids() {
            let sets = self
                .back_to_anchor(id)
                .map(|it| continuing(stacks, self[it].stack));
            let tokens = TokenSet::union_of(&sets.collect_vec()).intersection(&self[id].lookahead);
            self.0[id].released_greedy.continuing = tokens;
        }
        for winner in self.ids() {
            let (member, won) = (
                self[winner].member,
                self[winner].released_greedy.continuing.clone(),
            );
            let ancestors = std::iter::successors(Some(winner), |&it| Some(self[it].parent?.0));
            let ancestors = ancestors.collect_vec();
            for rival in self.0.iter_mut() {
                if rival.member == member && !ancestors.contains(&rival.anchor) {
                    rival
                        .not_before
                        .add(&won.without(&rival.released_greedy.continuing));
                    rival.lookahead.subtract(&rival.not_before);
                }
            }
        }
    }

    /// A path that ends a phrase loses what could go on with a greedy item, or inside a greedy alternative that it ends.
    fn lost_by_ending(
        &self,
        stacks: &Stacks<'_>,
        path: &Path,
        parent: PathId,
        production: ProductionId,
        effects: &mut ReleasedGreedy,
    ) -> TokenSet {
        let grammar = stacks.grammar;
        let ended = &grammar.productions[production];
        let mut lost = TokenSet::default();
        let mut longer = TokenSet::default();
        for stack in self.back_to_anchor(parent).map(|it| self[it].stack) {
            lost.add(&continuing(stacks, stack));
            let last = stacks[stack].below.and_then(|(_, it)| it.symbol().rule());
            let kernel = stacks.top(stack).kernel.iter();
            for item in kernel.filter(|it| !grammar.is_goal(it.production)) {
                let starts = |outer| {
                    grammar.left_corners[outer].contains(grammar.productions[item.production].rule)
                };
                let start = stacks[stack].height - item.dot as usize;
                if item.dot == 1 && last.is_some_and(starts) {
                    effects
                        .inside
                        .add(&grammar.sets.first_of(item.rest(grammar)));
                } else if start + 1 == stacks[path.stack].height && starts(ended.rule) {
                    longer.add(&grammar.sets.first_of(item.rest(grammar)));
                }
            }
        }
        if ended.is_greedy && grammar.rules[ended.rule].is_callable {
            lost.add(&effects.inside);
            effects.ends_alternative = true;
        }
        effects.inside.add(&longer);
        lost
    }
}

/// A path that takes a rule as empty on the stack `from` loses what a greedy item would take in the rule's place.
fn lost_by_emptiness(
    stacks: &Stacks<'_>,
    path: &Path,
    from: StackId,
    production: ProductionId,
) -> TokenSet {
    let grammar = stacks.grammar;
    let empty = grammar.productions[production].rule;
    let mut lost = continuing(stacks, from).intersection(&stacks.top(from).shifts);
    let origin = stacks[path.stack].below.map_or(from, |(origin, _)| origin);
    for greedy in grammar.productions.iter().filter(|it| it.is_greedy) {
        if let Some(&first) = greedy.symbols.first()
            && (greedy.rule == empty || first == Symbol::Rule(empty))
            && first != Symbol::Rule(greedy.rule)
            && stacks.top(origin).closure.contains(greedy.rule)
        {
            lost.add(&grammar.sets.first_of(&[first]));
        }
    }
    lost
}
