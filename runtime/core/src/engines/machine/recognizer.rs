//! The table machine as a [`Recognizer`], for errors, recovery and completion.

use super::cache::Cache;
use super::distances::state_distances;
use super::layers::{LayerId, Progress};
use super::sentence::{derivation_with, read_scanning, replay_sentence};
use super::steps::{OpenCall, Outcome, Step};
use crate::engines::building::Building;
use crate::engines::derivation::Derivation;
use crate::engines::events::EventList;
use crate::engines::recognizer::{Built, Descent, Recognizer, Refusal, Sentence, take_each};
use crate::engines::replay::Replay;
use crate::lexer::TokenStream;
use crate::source::BufferedToken;
use crate::tables::{Goal, StateId, Text, TokenId};
use crate::tree::TreeBuilder;
use crate::util::{Lease, mix};
use alloc::vec::Vec;

/// The machine between two tokens: a top layer, and the stack below it.
#[derive(Clone, Copy)]
pub(crate) struct Configuration {
    top: LayerId,
    /// The position of the link below the top.
    below: u32,
}

/// A layer below the top, with the rest of its stack.
#[derive(Clone, Copy)]
struct Link {
    configuration: Configuration,
    fingerprint: u64,
    /// How many phrases are open in this layer and below it. With forks that is not known, and stays 1.
    depth: u32,
}

/// The recognizer that runs the automaton. `FORKS` says whether that has any. As a constant, it leaves the work for
/// several readings out of the other grammars' loops, and Earley's parser out of their programs.
pub(crate) struct Machine<const FORKS: bool> {
    goal: Goal,
    cache: Lease<Cache>,
    max_depth: usize,
    /// The stacks of all configurations, which share what they have in common. A link comes after the one below it, and
    /// the first is the bottom.
    links: Vec<Link>,
    /// The layers below the top that one token changes, from the bottom up.
    changed: Vec<OpenCall>,
    /// For each link that has been measured, where its distances start: one for each call that its layer has open.
    measured: Vec<Option<u32>>,
    distances: Vec<u32>,
    /// Whether some token was too much to follow, and so was refused.
    has_guessed: bool,
}

/// The last step over a token, and what it leaves below.
struct Landing {
    step: Step,
    below: u32,
    label: Option<Text>,
}

/// Puts a layer for each of the calls on the link `below`, and gives the innermost link.
#[cfg_attr(not(debug_assertions), inline(always))]
fn open(
    links: &mut Vec<Link>,
    mut below: u32,
    calls: &[OpenCall],
    keeps_others: bool,
) -> Option<u32> {
    if !keeps_others {
        links.truncate(below as usize + 1);
    }
    let mut link = links[below as usize];
    for &OpenCall { after, is_counted } in calls {
        link.depth += u32::from(is_counted);
        // A caller with nothing left to read gets a copy of the link below it, so that a return passes it at no cost.
        if after != LayerId::FINISHED {
            link.configuration = Configuration { top: after, below };
            // Only a search that keeps several configurations compares them.
            if keeps_others {
                link.fingerprint = mix(link.fingerprint, after.0.into());
            }
        }
        below = u32::try_from(links.len()).ok()?;
        links.push(link);
    }
    Some(below)
}

impl<const FORKS: bool> Machine<FORKS> {
    /// Returns from as many layers as it takes to get to one that takes the token. A probe finds the label too, and minds no
    /// depth.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn land(
        &mut self,
        Configuration { top, mut below }: Configuration,
        token: TokenId,
        is_probe: bool,
    ) -> Result<Landing, Refusal> {
        let cache = &mut *self.cache;
        let mut label = None;
        let mut is_too_deep = false;
        let mut layer = top;
        let mut above = None;
        loop {
            let link = &self.links[below as usize];
            // The only reading passes the end of a function with any token.
            if FORKS || layer != LayerId::FINISHED {
                let step = match above {
                    _ if !FORKS => *cache.shift_alone(layer, token),
                    None => cache.shift(layer, token),
                    Some(above) => cache.resume(above, layer),
                };
                if is_probe {
                    label = label.or_else(|| cache.label(layer, above, token));
                }
                let exceeds = |deepest: u16| {
                    !FORKS && link.depth as usize + usize::from(deepest) > self.max_depth
                };
                match step.outcome {
                    Outcome::Returning { deepest } => {
                        // A token that does not fit is a syntax error however deep the parser is, so this must wait.
                        is_too_deep |= exceeds(deepest);
                        above = FORKS.then_some(step.top);
                    }
                    Outcome::Called { deepest, .. }
                        if (is_too_deep || exceeds(deepest)) && !is_probe =>
                    {
                        return Err(Refusal::TooDeep);
                    }
                    Outcome::Dead => return Err(Refusal::Unexpected),
                    Outcome::Overflow => {
                        self.has_guessed = true;
                        return Err(Refusal::TooLarge);
                    }
                    _ => return Ok(Landing { step, below, label }),
                }
            }
            Configuration { top: layer, below } = link.configuration;
        }
    }

    /// Takes a token. Unless `keeps_others` is set, it reuses the links of all other configurations.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(
        &mut self,
        from: Configuration,
        token: TokenId,
        keeps_others: bool,
    ) -> Result<Configuration, Refusal> {
        let landing = self.land(from, token, false)?;
        let step = landing.step;
        let mut below = landing.below;
        let calls = match step.outcome {
            Outcome::Called { calls, .. } if !FORKS => &self.cache.calls[calls.indices()],
            _ if FORKS => {
                below = self.prune(step, below);
                &self.changed[..]
            }
            _ => &[],
        };
        // The end of the input opens nothing, and so leaves the configuration before it usable.
        if !calls.is_empty() {
            below = open(&mut self.links, below, calls, keeps_others).ok_or(Refusal::TooLarge)?;
        }
        let top = step.top;
        Ok(Configuration { top, below })
    }

    /// Lists the layers below the top that the step changes, and gives the link that is left below those.
    #[inline(always)]
    fn prune(&mut self, step: Step, mut below: u32) -> u32 {
        let is_counted = false;
        self.changed.clear();
        if let Outcome::Split { lower: after, .. } = step.outcome {
            self.changed.push(OpenCall { after, is_counted });
        }
        let mut survivors = step.survivors();
        while let Some(calls) = survivors {
            let link = self.links[below as usize].configuration;
            let pruned = (self.cache).prune(calls, link.top);
            let after = pruned.top;
            self.changed.push(OpenCall { after, is_counted });
            below = link.below;
            survivors = pruned.survivors();
        }
        self.changed.reverse();
        below
    }

    /// Takes tokens with the only reading, up to one that needs more care: a new step, a refusal, the end of the input, or
    /// the limit on depth. It changes no cache, and so keeps all that it needs in registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_usual(
        &mut self,
        state: &mut Configuration,
        tokens: &[BufferedToken],
        keeps_others: bool,
        mut taken: impl FnMut(Configuration),
    ) -> usize {
        let known = self.cache.steps.known();
        let open_calls = &self.cache.calls[..];
        let max_depth = self.max_depth;
        let mut links = core::mem::take(&mut self.links);
        let mut current = *state;
        let take = |token: &BufferedToken| {
            let mut at = current;
            current = loop {
                let link = &links[at.below as usize];
                let fits = |deepest: u16| link.depth as usize + usize::from(deepest) <= max_depth;
                if at.top != LayerId::FINISHED {
                    let step = known(at.top, token.id)?;
                    match step.outcome {
                        Outcome::Called { calls, deepest } if fits(deepest) => {
                            if calls.len > 0 {
                                let calls = &open_calls[calls.indices()];
                                at.below = open(&mut links, at.below, calls, keeps_others)?;
                            }
                            at.top = step.top;
                            break at;
                        }
                        Outcome::Returning { deepest } if fits(deepest) => {}
                        _ => return None,
                    }
                }
                at = Some(link.configuration).filter(|it| it.top != LayerId::BOTTOM)?;
            };
            taken(current);
            Some(())
        };
        let count = tokens.iter().map_while(take).count();
        *state = current;
        self.links = links;
        count
    }

    /// Appends the cost of the cheapest way to finish after each call that the top layer has open, or just from the top
    /// if it has none. The link below must be measured. The result is where the costs start.
    fn measure(&mut self, configuration: Configuration) -> usize {
        let of_state = |state: StateId| self.cache.state_distances[state.index()];
        let below = self.measured[configuration.below as usize].unwrap_or(0) as usize;
        let start = self.distances.len();
        for reading in self.cache.layers.readings(configuration.top) {
            let (call, own) = match reading.progress {
                Progress::Inside(call) => (start + call as usize, 0),
                Progress::At(spot) => (start, of_state(spot.state)),
                Progress::Finished | Progress::Returning => (start, 0),
            };
            let returns = self.cache.layers.stacks.states(reading.stack).map(of_state);
            let distance = (returns.fold(own, u32::saturating_add))
                .saturating_add(self.distances[below + reading.call as usize]);
            (self.distances).resize(self.distances.len().max(call + 1), u32::MAX);
            self.distances[call] = self.distances[call].min(distance);
        }
        start
    }
}

impl<const FORKS: bool> Recognizer for Machine<FORKS> {
    type State = Configuration;
    type Mark = usize;

    fn new(goal: Goal) -> Self {
        let mut cache = Cache::lease(goal.grammar);
        cache.forget_if_large();
        let top = LayerId::BOTTOM;
        let mut links = Vec::with_capacity(32);
        links.push(Link {
            configuration: Configuration { top, below: 0 },
            fingerprint: 0,
            depth: 1,
        });
        Self {
            goal,
            cache,
            max_depth: goal.grammar.max_depth.0,
            links,
            changed: Vec::new(),
            measured: Vec::new(),
            distances: Vec::new(),
            has_guessed: false,
        }
    }

    fn start(&mut self) -> Configuration {
        let top = (self.goal.entry()).map_or(LayerId::BOTTOM, |entry| self.cache.start(entry));
        Configuration { top, below: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self, from: Configuration, token: TokenId) -> Result<Configuration, Refusal> {
        self.step(from, token, true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_for_good(&mut self, from: Self::State, token: TokenId) -> Result<Self::State, Refusal> {
        self.step(from, token, false)
    }

    #[inline(never)]
    fn take_some(
        &mut self,
        state: &mut Configuration,
        tokens: &[BufferedToken],
        trail: Option<&mut Vec<Configuration>>,
    ) -> usize {
        match trail {
            _ if FORKS => take_each(self, state, tokens, trail),
            Some(trail) => self.take_usual(state, tokens, true, |after| trail.push(after)),
            None => self.take_usual(state, tokens, false, |_| {}),
        }
    }

    fn probe(&mut self, from: Configuration, token: TokenId) -> Option<Option<Text>> {
        Some(self.land(from, token, true).ok()?.label)
    }

    fn may_take(&mut self, from: Configuration, token: TokenId) -> bool {
        self.land(from, token, false).err() != Some(Refusal::Unexpected)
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
        self.measured.truncate(mark);
    }

    fn fingerprint(&self, Configuration { top, below }: Configuration) -> u64 {
        mix(self.links[below as usize].fingerprint, top.0.into())
    }

    fn distance(&mut self, configuration: Configuration) -> u32 {
        if self.cache.state_distances.is_empty() {
            self.cache.state_distances = state_distances(self.goal.grammar);
        }
        // Nothing is left to read after the bottom.
        if self.measured.is_empty() {
            self.measured.push(Some(0));
            self.distances.push(0);
        }
        // Most links belong to stacks that are gone, so only those of this one are measured.
        self.measured.resize(self.links.len(), None);
        let below = |link: &usize| Some(self.links[*link].configuration.below as usize);
        let chain = core::iter::successors(Some(configuration.below as usize), below);
        let unknown = Vec::from_iter(chain.take_while(|&link| self.measured[link].is_none()));
        for link in unknown.into_iter().rev() {
            self.measured[link] = Some(self.measure(self.links[link].configuration) as u32);
        }
        // The top is no link, so nothing will ask for its distance again.
        let start = self.measure(configuration);
        let distance = self.distances[start];
        self.distances.truncate(start);
        distance
    }

    fn open_phrases(&mut self, tokens: Vec<BufferedToken>, _: Configuration) -> Vec<usize> {
        let mut replay = Replay::of_goal(self.goal, EventList::default());
        let tokens = &mut TokenStream::of(tokens);
        read_scanning::<FORKS, _>(self.goal, &mut replay, tokens, &[], &mut |_| {});
        replay.listener.first_tokens()
    }

    fn nodes(self, sentence: Sentence<'_, Self>, descent: Option<Descent>) -> Built<TreeBuilder> {
        let tokens = sentence.tokens;
        let goal = self.goal;
        // The scans need the cache.
        drop(self);
        // A descent that scans ahead reads from a buffer, and so can take the repaired tokens.
        if let Some(descent) = descent.filter(|_| FORKS && goal.grammar.extern_lexer.is_none())
            && let Ok(nodes) = descent(tokens.input, Some(tokens.buffered()))
        {
            return (nodes, None);
        }
        let tree = Building::new(goal.grammar, TreeBuilder::for_tokens(tokens.leaves.len()));
        match replay_sentence::<FORKS, _>(goal, &tokens, &[], tree) {
            Ok(tree) => (tree.nodes, None),
            Err((derivation, fault)) => (derivation.nodes(), fault),
        }
    }

    fn derivation(self, sentence: Sentence<'_, Self>) -> Built<Derivation> {
        let goal = self.goal;
        // The scans need the cache.
        drop(self);
        derivation_with::<FORKS>(goal, sentence.tokens, &[])
    }
}
