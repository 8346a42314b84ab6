//! The predictive parser, from the table of the rewritten grammar.

mod replay;

use crate::Error;
use crate::engines::derivation::{Derivation, Leaf};
use crate::engines::recognizer::{Recognizer, Refusal, cost};
use crate::tables::{Goal, Grammar, StartId, StateId, Take, Text, TokenId};
use crate::util::mix;
use alloc::vec;
use alloc::vec::Vec;
pub(crate) use replay::{Feed, Replay};

/// Where a function goes on. `None` is its end.
type Place = Option<StateId>;

/// The parser between two tokens.
#[derive(Clone, Copy)]
pub(crate) struct Configuration {
    place: Place,
    /// The innermost open call.
    frame: u32,
}

/// An open call. The first frame stands for the caller of the start rule.
#[derive(Clone, Copy)]
struct Frame {
    after: Configuration,
    depth: u32,
    fingerprint: u64,
}

pub(crate) struct Predictive {
    grammar: &'static Grammar,
    start: StartId,
    max_depth: usize,
    /// The stacks of all states, which share what they have in common. A frame comes after its caller's.
    frames: Vec<Frame>,
    /// The calls that the last walk opened.
    opened: Vec<Place>,
    /// How far each of the table's states is from its function's end. Worked out on first use.
    state_distances: Vec<u32>,
    /// The distance once a frame has returned, for as many frames as were asked about.
    frame_distances: Vec<u32>,
}

/// What taking a token would do, apart from the calls that it opens.
struct Walk {
    after: Configuration,
    label: Option<Text>,
    too_deep: bool,
}

fn fingerprint(place: Place, below: u64) -> u64 {
    mix(below, place.map_or(u64::MAX, |state| state.0.into()))
}

/// What the cheapest tokens cost that lead from each state to its function's end.
pub(crate) fn state_distances(grammar: &Grammar) -> Vec<u32> {
    let automaton = &grammar.automaton;
    let mut distances = vec![u32::MAX; automaton.states.len()];
    let mut shrank = true;
    while core::mem::take(&mut shrank) {
        for state in (0..automaton.states.len() as u32).rev().map(StateId) {
            for (token, arm) in automaton.choices(state) {
                let own = match arm.take {
                    Take::Nothing => 0,
                    Take::Token => token.map_or(1, |token| cost(grammar, token)),
                    Take::Call | Take::TailCall => distances[arm.callee.index()],
                    Take::Fail => u32::MAX,
                };
                let distance =
                    own.saturating_add(arm.next.map_or(0, |next| distances[next.index()]));
                shrank |= distance < distances[state.index()];
                distances[state.index()] = distance.min(distances[state.index()]);
            }
        }
    }
    distances
}

impl Predictive {
    #[inline(always)]
    fn walk(&mut self, mut at: Configuration, token: TokenId) -> Option<Walk> {
        let automaton = &self.grammar.automaton;
        let mut label = None;
        let mut too_deep = false;
        self.opened.clear();
        loop {
            let Some(state) = at.place else {
                match self.opened.pop() {
                    Some(caller) => at.place = caller,
                    None if at.frame == 0 => {
                        return (token == TokenId::END).then_some(Walk {
                            after: at,
                            label,
                            too_deep,
                        });
                    }
                    None => at = self.frames[at.frame as usize].after,
                }
                continue;
            };
            let arm = automaton.arm(automaton.choose(state, token)?);
            label = label.or(arm.label);
            at.place = match arm.take {
                Take::Nothing => arm.next,
                Take::Token => {
                    return Some(Walk {
                        after: Configuration {
                            place: arm.next,
                            ..at
                        },
                        label,
                        too_deep,
                    });
                }
                Take::Call => {
                    self.opened.push(arm.next);
                    too_deep |= self.frames[at.frame as usize].depth as usize + self.opened.len()
                        > self.max_depth;
                    Some(arm.callee)
                }
                Take::TailCall => Some(arm.callee),
                Take::Fail => return None,
            };
        }
    }

    #[inline(always)]
    fn step(
        &mut self,
        state: Configuration,
        token: TokenId,
        keeps_others: bool,
    ) -> Result<Configuration, Refusal> {
        let Walk {
            mut after,
            too_deep,
            ..
        } = self.walk(state, token).ok_or(Refusal::Unexpected)?;
        if too_deep {
            return Err(Refusal::TooDeep);
        }
        if !keeps_others && !self.opened.is_empty() {
            self.frames.truncate(after.frame as usize + 1);
        }
        for &place in &self.opened {
            let caller = self.frames[after.frame as usize];
            let fingerprint = if keeps_others {
                fingerprint(place, caller.fingerprint)
            } else {
                0
            };
            self.frames.push(Frame {
                after: Configuration { place, ..after },
                depth: caller.depth + 1,
                fingerprint,
            });
            after.frame = u32::try_from(self.frames.len() - 1).map_err(|_| Refusal::TooLarge)?;
        }
        Ok(after)
    }

    fn goal(&self) -> Goal {
        Goal::whole(self.grammar, self.start)
    }

    fn known_distance(&self, Configuration { place, frame }: Configuration) -> u32 {
        place
            .map_or(0, |state| self.state_distances[state.index()])
            .saturating_add(self.frame_distances[frame as usize])
    }
}

impl Recognizer for Predictive {
    type State = Configuration;
    type Mark = usize;

    fn new(goal: Goal) -> Self {
        let outermost = Frame {
            after: Configuration {
                place: None,
                frame: 0,
            },
            depth: 1,
            fingerprint: 0,
        };
        Self {
            grammar: goal.grammar,
            start: goal.id,
            max_depth: goal.grammar.max_depth.0,
            frames: vec![outermost],
            opened: Vec::new(),
            state_distances: Vec::new(),
            frame_distances: Vec::new(),
        }
    }

    fn grammar(&self) -> &'static Grammar {
        self.grammar
    }

    fn start(&mut self) -> Configuration {
        Configuration {
            place: self.grammar.start(self.start).entry,
            frame: 0,
        }
    }

    fn take(&mut self, state: Configuration, token: TokenId) -> Result<Configuration, Refusal> {
        self.step(state, token, true)
    }

    #[inline]
    fn take_for_good(
        &mut self,
        state: Configuration,
        token: TokenId,
    ) -> Result<Configuration, Refusal> {
        self.step(state, token, false)
    }

    fn probe(&mut self, state: Configuration, token: TokenId) -> Option<Option<Text>> {
        self.walk(state, token).map(|walk| walk.label)
    }

    fn mark(&self) -> usize {
        self.frames.len()
    }

    fn release(&mut self, mark: usize) {
        self.frames.truncate(mark);
        self.frame_distances.truncate(mark);
    }

    fn fingerprint(&self, state: Configuration) -> u64 {
        fingerprint(state.place, self.frames[state.frame as usize].fingerprint)
    }

    fn distance(&mut self, state: Configuration) -> u32 {
        if self.state_distances.is_empty() {
            self.state_distances = state_distances(self.grammar);
            self.frame_distances = vec![0];
        }
        while self.frame_distances.len() <= state.frame as usize {
            self.frame_distances
                .push(self.known_distance(self.frames[self.frame_distances.len()].after));
        }
        self.known_distance(state)
    }

    fn open_phrases(&mut self, leaves: &[Leaf], _: &[Configuration]) -> Vec<usize> {
        Replay::of_leaves(self.goal(), leaves, None).first_leaves(leaves)
    }

    fn derivation(
        self,
        _: Configuration,
        leaves: Vec<Leaf>,
        _: &str,
    ) -> (Derivation, Option<Error>) {
        let events = Replay::of_leaves(self.goal(), &leaves, Some(TokenId::END)).events;
        (Derivation::new(self.grammar, leaves, events), None)
    }
}
