//! The scan's automaton as a [`Recognizer`], for errors, recovery and completion in a grammar with forks.

use super::cache::Cache;
use super::layers::{LayerId, Place};
use super::steps::{Outcome, Step};
use super::walk::Walk;
use crate::engines::derivation::{Derivation, Leaf, Origin, skipped, symbols_of, tokens_of};

use crate::engines::predictive::state_distances;
use crate::engines::recognizer::{Descent, Recognizer, Refusal};
use crate::error::Error;
use crate::tables::{BufferedToken, Goal, Grammar, Text, TokenId};
use crate::tree::TreeBuilder;
use crate::util::{Lease, mix};
use alloc::{vec, vec::Vec};

/// A top layer, and the stack below it.
#[derive(Clone, Copy)]
pub(crate) struct Pile {
    top: LayerId,
    below: u32,
}

/// A layer below the top. The first is the bottom.
#[derive(Clone, Copy)]
struct Link {
    pile: Pile,
    fingerprint: u64,
}

pub(crate) struct Layered {
    goal: Goal,
    cache: Lease<Cache>,
    /// The stacks of all states, which share what they have in common. A link comes after the one below it.
    links: Vec<Link>,
    /// The layers that one token changes, from the top down.
    changed: Vec<LayerId>,
    /// For each call that a link's layer has open, the cheapest way to finish after it. Worked out on demand.
    distances: Vec<Vec<u32>>,
    /// Some token was too much to follow, and so was refused.
    has_guessed: bool,
}

/// The last step over a token, and what it leaves below.
struct Landing {
    step: Step,
    below: u32,
    label: Option<Text>,
}

impl Layered {
    #[inline(always)]
    fn land(&mut self, pile: Pile, token: TokenId, finds_label: bool) -> Result<Landing, Refusal> {
        let automaton = &self.goal.grammar.automaton;
        let mut step = self.cache.shift(automaton, pile.top, token);
        let mut below = pile.below;
        let mut label = None;
        loop {
            if finds_label {
                label = label.or_else(|| self.cache.label(step));
            }
            match step.outcome {
                Outcome::Dead => return Err(Refusal::Unexpected),
                Outcome::Overflow => {
                    self.has_guessed = true;
                    return Err(Refusal::TooLarge);
                }
                Outcome::OneLayer | Outcome::TwoLayers => {
                    return Ok(Landing { step, below, label });
                }
                Outcome::Returning => {
                    let link = self.links[below as usize].pile;
                    step = self.cache.resume(automaton, step.top, link.top);
                    below = link.below;
                }
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, pile: Pile, token: TokenId, keeps_others: bool) -> Result<Pile, Refusal> {
        let Landing {
            step, mut below, ..
        } = self.land(pile, token, false)?;
        self.changed
            .extend((step.outcome == Outcome::TwoLayers).then_some(step.lower));
        let mut survivors = step.survivors();
        while let Some(calls) = survivors {
            let link = self.links[below as usize].pile;
            let pruned = self
                .cache
                .prune(&self.goal.grammar.automaton, calls, link.top);
            self.changed.push(pruned.top);
            below = link.below;
            survivors = pruned.survivors();
        }
        if !keeps_others && !self.changed.is_empty() {
            self.release(below as usize + 1);
        }
        while let Some(top) = self.changed.pop() {
            let pile = Pile { top, below };
            below = u32::try_from(self.links.len()).map_err(|_| Refusal::TooLarge)?;
            self.links.push(Link {
                pile,
                fingerprint: self.fingerprint(pile),
            });
        }
        Ok(Pile {
            top: step.top,
            below,
        })
    }

    /// For each call that the top layer has open, or at 0 if it has none, the cheapest way to finish.
    fn measure(&self, pile: Pile) -> Vec<u32> {
        let of_state = |state: crate::tables::StateId| self.cache.state_distances[state.index()];
        let below = &self.distances[pile.below as usize];
        let mut distances = Vec::new();
        for reading in self.cache.layers.readings(pile.top) {
            let (call, own) = match reading.place {
                Place::Inside(call) => (call as usize, 0),
                Place::At(state) => (0, of_state(state)),
                Place::Finished | Place::Returning => (0, 0),
            };
            let calls = self.cache.layers.stacks.states(reading.stack).map(of_state);
            let distance = calls
                .fold(own, u32::saturating_add)
                .saturating_add(below[reading.call as usize]);
            distances.resize(distances.len().max(call + 1), u32::MAX);
            distances[call] = distances[call].min(distance);
        }
        distances
    }
}

impl Recognizer for Layered {
    type State = Pile;
    type Mark = usize;

    fn new(goal: Goal) -> Self {
        let mut cache = Cache::lease(goal.grammar);
        cache.forget_if_large();
        let bottom = Pile {
            top: LayerId::BOTTOM,
            below: 0,
        };
        Self {
            goal,
            cache,
            links: vec![Link {
                pile: bottom,
                fingerprint: 0,
            }],
            changed: Vec::new(),
            distances: vec![vec![0]],
            has_guessed: false,
        }
    }

    fn grammar(&self) -> &'static Grammar {
        self.goal.grammar
    }

    fn start(&mut self) -> Pile {
        let top = self
            .goal
            .entry()
            .map_or(LayerId::BOTTOM, |entry| self.cache.start(entry));
        Pile { top, below: 0 }
    }

    fn take(&mut self, pile: Pile, token: TokenId) -> Result<Pile, Refusal> {
        self.step(pile, token, true)
    }

    #[inline]
    fn take_for_good(&mut self, pile: Pile, token: TokenId) -> Result<Pile, Refusal> {
        self.step(pile, token, false)
    }

    fn probe(&mut self, pile: Pile, token: TokenId) -> Option<Option<Text>> {
        let landing = self.land(pile, token, true).ok();
        landing.map(|landing| landing.label)
    }

    fn has_guessed(&self) -> bool {
        self.has_guessed
    }

    fn be_patient(&mut self) {
        self.cache.is_patient = true;
    }

    fn may_be_ambiguous(&self) -> bool {
        self.cache.has_ties
    }

    fn mark(&self) -> usize {
        self.links.len()
    }

    fn release(&mut self, mark: usize) {
        self.links.truncate(mark);
        self.distances.truncate(mark);
    }

    fn fingerprint(&self, pile: Pile) -> u64 {
        mix(
            self.links[pile.below as usize].fingerprint,
            pile.top.0.into(),
        )
    }

    fn distance(&mut self, pile: Pile) -> u32 {
        if self.cache.state_distances.is_empty() {
            self.cache.state_distances = state_distances(self.goal.grammar);
        }
        // Most links belong to stacks that are gone, so only those of this one are measured.
        self.distances.resize(self.links.len(), Vec::new());
        let chain = core::iter::successors(Some(pile.below as usize), |&link| {
            Some(self.links[link].pile.below as usize)
        });
        let unknown: Vec<usize> = chain
            .take_while(|&link| self.distances[link].is_empty())
            .collect();
        for link in unknown.into_iter().rev() {
            self.distances[link] = self.measure(self.links[link].pile);
        }
        self.measure(pile)[0]
    }

    fn open_phrases(&mut self, leaves: &[Leaf], _: &[Pile]) -> Vec<usize> {
        Walk::new(self.goal, tokens_of(leaves).collect())
            .replay()
            .first_leaves(leaves)
    }

    fn nodes(
        self,
        end: Pile,
        leaves: Vec<Leaf>,
        input: &str,
        descent: Option<Descent>,
    ) -> (TreeBuilder, Option<Error>) {
        let goal = self.goal;
        // The descent needs the cache.
        drop(self);
        let takes_tokens = goal.grammar.extern_lexer.is_none();
        let by_descent = descent.filter(|_| takes_tokens).and_then(|descent| {
            let symbols = symbols_of(&leaves);
            let mut tokens = Vec::with_capacity(leaves.len() + 1);
            tokens.extend(symbols.map(|leaf| BufferedToken {
                id: leaf.lexeme.token.0,
                span: leaf.lexeme.span,
            }));
            descent(input, Some(tokens)).ok()
        });
        let Some(mut nodes) = by_descent else {
            let (derivation, fault) = Self::new(goal).derivation(end, leaves, input);
            return (derivation.nodes(), fault);
        };
        for leaf in leaves.iter().filter(|leaf| leaf.origin == Origin::Missing) {
            nodes.mark_missing(leaf.lexeme.span.start);
        }
        nodes.add_skipped(&mut skipped(&leaves));
        (nodes, None)
    }

    fn derivation(self, _: Pile, leaves: Vec<Leaf>, input: &str) -> (Derivation, Option<Error>) {
        let goal = self.goal;
        // The walk needs the cache.
        drop(self);
        let tokens = tokens_of(&leaves).chain([TokenId::END]).collect();
        Walk::new(goal, tokens).derivation(leaves, input)
    }
}
