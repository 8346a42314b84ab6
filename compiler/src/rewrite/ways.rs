//! A state of the search, and the ways to go on from it: each series of reductions, with the tokens it then takes.
//!
//! This is also where operator levels and `#[greedy]` take tokens away from the ways that lose.

use super::frames::{Entry, Frames, StackId};
use crate::grammar::{ProductionId, RuleId, Symbol, TokenSet};

/// One step of a reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Move {
    Read(Entry),
    Reduce(ProductionId),
}

impl Move {
    pub fn is_read(self) -> bool {
        matches!(self, Self::Read(_))
    }
}

/// One way to understand the input so far.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Reading {
    /// The moves since the readings parted. Their reductions are put off until one reading is left.
    pub delayed: Vec<Move>,
    pub stack: StackId,
}

/// The readings that are still possible.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    /// What all of them agree on.
    pub base: StackId,
    pub readings: Vec<Reading>,
}

impl Situation {
    pub fn certain(stack: StackId) -> Self {
        Self {
            base: stack,
            readings: vec![Reading {
                delayed: Vec::new(),
                stack,
            }],
        }
    }

    pub fn is_certain(&self) -> bool {
        matches!(&self.readings[..], [only] if only.delayed.is_empty())
    }
}

/// A reading after some further reductions.
pub(super) struct Way {
    pub reading: usize,
    /// The way with one reduction less, and that reduction.
    pub parent: Option<(usize, ProductionId)>,
    pub stack: StackId,
    /// The way before the trailing reductions that cover nothing read so far.
    pub anchor: usize,
    /// The tokens that it takes next, and wins.
    pub takes: TokenSet,
    /// The tokens that it gives up to a way with fewer reductions, because of `#[greedy]`.
    pub lost: TokenSet,
    /// Those of `takes` that continue a greedy alternative.
    pub greedy: TokenSet,
    /// Operators that an operand on this way has already had the chance to take.
    pub inner_operators: TokenSet,
    /// After a twin's reduction, the only tokens that the way is for.
    only: Option<TokenSet>,
    /// Tokens that could go on inside the phrase on top of the stack.
    inside: TokenSet,
    /// Every reduction so far ends an operator's right operand.
    pub ends_only_operators: bool,
    /// Some reduction ends a greedy alternative.
    pub ends_greedy: bool,
}

/// Parents come before their children.
pub(super) struct Ways(pub Vec<Way>);

impl Ways {
    /// `None` if the work passes `budget`.
    pub fn new(frames: &mut Frames<'_>, situation: &Situation, budget: usize) -> Option<Self> {
        let roots = situation
            .readings
            .iter()
            .enumerate()
            .map(|(index, reading)| Way {
                reading: index,
                parent: None,
                stack: reading.stack,
                anchor: index,
                takes: frames.top(reading.stack).shifts.clone(),
                lost: TokenSet::default(),
                greedy: TokenSet::default(),
                inner_operators: TokenSet::default(),
                only: None,
                inside: TokenSet::default(),
                ends_only_operators: true,
                ends_greedy: false,
            });
        let (mut ways, mut next) = (Self(roots.collect()), 0);
        while next < ways.0.len() {
            for &production in &frames.top(ways.0[next].stack).clone().reductions {
                let Some(child) = ways.after(frames, next, production, None) else {
                    continue;
                };
                let contested = child
                    .inner_operators
                    .intersection(&frames.top(child.stack).contested);
                let needs_twin = !contested.is_empty() && child.anchor == ways.0.len();
                ways.0.push(child);
                if needs_twin {
                    let twin = ways.after(
                        frames,
                        next,
                        frames.grammar.twin(production),
                        Some(contested),
                    );
                    ways.0.extend(twin);
                }
            }
            if frames.work > budget {
                return None;
            }
            next += 1;
        }
        if !frames.grammar.greedy.is_empty() {
            ways.prefer_greedy(frames);
        }
        Some(ways)
    }

    /// Where two ways end different phrases, a token goes to the one on which it continues a greedy alternative.
    fn prefer_greedy(&mut self, frames: &Frames<'_>) {
        let continues = |way: usize| {
            let frames = self
                .back_to_anchor(way)
                .map(|each| frames.top(self.0[each].stack));
            TokenSet::union_of(frames.map(|frame| &frame.greedy)).intersection(&self.0[way].takes)
        };
        let claims: Vec<TokenSet> = (0..self.0.len()).map(continues).collect();
        for (winner, claim) in claims
            .iter()
            .enumerate()
            .filter(|(_, claim)| !claim.is_empty())
        {
            let path: Vec<usize> =
                std::iter::successors(Some(winner), |&way| Some(self.0[way].parent?.0)).collect();
            let reading = self.0[winner].reading;
            for (way, own) in self.0.iter_mut().zip(&claims) {
                if way.reading == reading && !path.contains(&way.anchor) {
                    way.lost.add(&claim.without(own));
                    way.takes.subtract(&way.lost);
                }
            }
        }
        self.0
            .iter_mut()
            .zip(claims)
            .for_each(|(way, claim)| way.greedy = claim);
    }

    fn after(
        &self,
        frames: &mut Frames<'_>,
        index: usize,
        id: ProductionId,
        only: Option<TokenSet>,
    ) -> Option<Way> {
        let (parent, production) = (&self.0[index], &frames.grammar.productions[id]);
        let stack = frames.reduce(parent.stack, id)?;
        let covers = frames.stack(stack).height <= frames.stack(self.0[parent.anchor].stack).height;
        if covers && parent.only.is_some() {
            return None;
        }
        let ends_operator = production
            .operator
            .is_some_and(|operator| operator.fixity.has_right_operand());
        let is_greedy = production.is_greedy && frames.grammar.is_alternative(id);
        let mut way = Way {
            reading: parent.reading,
            parent: Some((index, id)),
            stack,
            anchor: if covers { self.0.len() } else { parent.anchor },
            takes: TokenSet::default(),
            lost: parent.lost.clone(),
            greedy: TokenSet::default(),
            inner_operators: match (covers, ends_operator) {
                (true, true) => parent
                    .inner_operators
                    .union(&frames.top(parent.stack).owned),
                (true, false) => TokenSet::default(),
                (false, _) => parent.inner_operators.clone(),
            },
            only: only.or_else(|| parent.only.clone()),
            inside: parent.inside.clone(),
            ends_only_operators: parent.ends_only_operators && (ends_operator || !covers),
            ends_greedy: parent.ends_greedy || covers && is_greedy,
        };
        if !frames.grammar.greedy.is_empty() {
            if covers {
                self.end_phrase(frames, &mut way, is_greedy);
            } else {
                self.skip_empty(frames, &mut way);
            }
        }
        let anchor = if covers {
            stack
        } else {
            self.0[way.anchor].stack
        };
        way.takes = frames.top(stack).shifts.without(&way.lost);
        if !way.inner_operators.is_empty() {
            let anchor = frames.top(anchor);
            way.takes.subtract(
                &way.inner_operators
                    .intersection(&anchor.operators.union(&anchor.contested)),
            );
        }
        if let Some(only) = &way.only {
            way.takes = way.takes.intersection(only);
        }
        Some(way)
    }

    /// A way that ends a phrase loses what could go on with a greedy item, or inside a greedy alternative.
    fn end_phrase(&self, frames: &Frames<'_>, way: &mut Way, is_greedy: bool) {
        let Some((parent, production)) = way.parent else {
            return;
        };
        let (grammar, origin) = (frames.grammar, frames.stack(way.stack).height - 1);
        let ended = grammar.productions[production].rule;
        let mut siblings = TokenSet::default();
        for earlier in self.back_to_anchor(parent).map(|index| self.0[index].stack) {
            let (frame, stack) = (frames.top(earlier), frames.stack(earlier));
            let top = stack.below.and_then(|(_, entry)| entry.symbol().rule());
            way.lost.add(&frame.greedy);
            for &item in frame
                .kernel
                .iter()
                .filter(|item| !grammar.is_goal(item.production))
            {
                let (rule, start) = (
                    grammar.productions[item.production].rule,
                    stack.height - item.dot as usize,
                );
                if item.dot == 1 && top.is_some_and(|top| grammar.opens[top].contains(rule)) {
                    way.inside.add(&grammar.sets.first_of(frames.rest(item)));
                } else if start == origin && grammar.opens[ended].contains(rule) {
                    siblings.add(&grammar.sets.first_of(frames.rest(item)));
                }
            }
        }
        if is_greedy {
            way.lost.add(&way.inside);
        }
        way.inside.add(&siblings);
    }

    /// A way that takes a rule as empty loses what a greedy item would take in its place.
    fn skip_empty(&self, frames: &Frames<'_>, way: &mut Way) {
        let Some((parent, production)) = way.parent else {
            return;
        };
        let (grammar, frame) = (frames.grammar, frames.top(self.0[parent].stack));
        way.lost.add(&frame.greedy.intersection(&frame.shifts));
        let empty: RuleId = grammar.productions[production].rule;
        let Some((origin, _)) = frames.stack(way.stack).below else {
            return;
        };
        let origin = frames.top(origin);
        for greedy in grammar.greedy.iter().map(|&id| &grammar.productions[id]) {
            let competes =
                greedy.rule == empty || greedy.symbols.first() == Some(&Symbol::Rule(empty));
            if competes
                && origin.closure.contains(greedy.rule)
                && greedy.symbols.first() != Some(&Symbol::Rule(greedy.rule))
            {
                way.lost.add(
                    &grammar
                        .sets
                        .first_of(&greedy.symbols[..greedy.symbols.len().min(1)]),
                );
            }
        }
    }

    /// Whether the way ends no phrase that has been read.
    pub fn ends_nothing(&self, way: &Way) -> bool {
        self.0[way.anchor].parent.is_none()
    }

    /// The way and its ancestors, as far as its anchor.
    pub fn back_to_anchor(&self, way: usize) -> impl Iterator<Item = usize> {
        let anchor = self.0[way].anchor;
        std::iter::successors(Some(way), move |&way| {
            self.0[way]
                .parent
                .filter(|_| way != anchor)
                .map(|(parent, _)| parent)
        })
    }

    /// The way's own reductions, in order.
    pub fn reductions(&self, way: usize) -> Vec<ProductionId> {
        let steps = std::iter::successors(self.0[way].parent, |&(parent, _)| self.0[parent].parent);
        let mut reductions: Vec<_> = steps.map(|(_, production)| production).collect();
        reductions.reverse();
        reductions
    }

    /// The way as a reading, with all its moves since the situation's base.
    pub fn reading(&self, situation: &Situation, way: usize) -> Reading {
        let delayed = situation.readings[self.0[way].reading]
            .delayed
            .iter()
            .copied();
        let delayed = delayed
            .chain(self.reductions(way).into_iter().map(Move::Reduce))
            .collect();
        Reading {
            delayed,
            stack: self.0[way].stack,
        }
    }

    /// The ways at which the function can end.
    pub fn ends(&self, frames: &Frames<'_>) -> Vec<usize> {
        (0..self.0.len())
            .filter(|&way| frames.top(self.0[way].stack).accepts)
            .collect()
    }

    pub fn tokens(&self) -> TokenSet {
        TokenSet::union_of(self.0.iter().map(|way| &way.takes))
    }

    pub fn barred(&self, frames: &Frames<'_>) -> TokenSet {
        TokenSet::union_of(self.0.iter().map(|way| &frames.top(way.stack).barred))
    }
}

impl Frames<'_> {
    pub(super) fn reading(&mut self, base: StackId, delayed: Vec<Move>) -> Reading {
        Reading {
            stack: delayed.iter().fold(base, |stack, &step| {
                self.apply(stack, step).unwrap_or(stack)
            }),
            delayed,
        }
    }

    pub(super) fn apply(&mut self, stack: StackId, step: Move) -> Option<StackId> {
        match step {
            Move::Read(entry) => Some(self.push(stack, entry)),
            Move::Reduce(production) => self.reduce(stack, production),
        }
    }
}
