//! The predictive parser, from the table of the rewritten grammar.

use super::recognizer::{Recognizer, Refusal, cost};
use super::replay::Replay;
use super::{Derivation, Leaf};
use crate::Error;
use crate::tables::{Grammar, StartId, StateId, Take, Text, TokenId};
use crate::util::mix;
use alloc::{vec, vec::Vec};

/// Where a function goes on. `None` is its end.
type Place = Option<StateId>;

#[derive(Clone, Copy)]
pub(crate) struct State {
    place: Place,
    /// The innermost open call.
    frame: u32,
}

/// An open call. The first frame stands for the caller of the start rule.
#[derive(Clone, Copy)]
struct Frame {
    after: State,
    depth: u32,
    fingerprint: u64,
}

pub(crate) struct Predictive {
    grammar: &'static Grammar,
    start: StartId,
    max_depth: u32,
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
    after: State,
    label: Option<Text>,
    too_deep: bool,
}

fn fingerprint(place: Place, below: u64) -> u64 {
    mix(below, place.map_or(u64::MAX, |state| state.0.into()))
}

impl Predictive {
    pub fn new(grammar: &'static Grammar, start: StartId) -> Self {
        let frames = vec![Frame {
            after: State {
                place: None,
                frame: 0,
            },
            depth: 1,
            fingerprint: 0,
        }];
        let (opened, state_distances, frame_distances) = Default::default();
        Self {
            grammar,
            start,
            max_depth: grammar.max_depth(),
            frames,
            opened,
            state_distances,
            frame_distances,
        }
    }

    #[inline(always)]
    fn walk(&mut self, mut at: State, token: TokenId) -> Option<Walk> {
        let (automaton, mut label, mut too_deep) = (&self.grammar.automaton, None, false);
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
                        after: State {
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
                        > self.max_depth as usize;
                    Some(arm.callee)
                }
                Take::TailCall => Some(arm.callee),
                Take::Fail => return None,
            };
        }
    }

    #[inline(always)]
    fn step(&mut self, state: State, token: TokenId, keeps_others: bool) -> Result<State, Refusal> {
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
                after: State { place, ..after },
                depth: caller.depth + 1,
                fingerprint,
            });
            after.frame = u32::try_from(self.frames.len() - 1).map_err(|_| Refusal::TooLarge)?;
        }
        Ok(after)
    }

    fn measure_states(&mut self) {
        let automaton = &self.grammar.automaton;
        let mut distances = vec![u32::MAX; automaton.len()];
        let mut shrank = true;
        while core::mem::take(&mut shrank) {
            for state in (0..automaton.len() as u32).rev().map(StateId) {
                for (token, arm) in automaton.choices(state) {
                    let own = match arm.take {
                        Take::Nothing => 0,
                        Take::Token => token.map_or(1, |token| cost(self.grammar, token)),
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
        (self.state_distances, self.frame_distances) = (distances, vec![0]);
    }

    fn known_distance(&self, State { place, frame }: State) -> u32 {
        place
            .map_or(0, |state| self.state_distances[state.index()])
            .saturating_add(self.frame_distances[frame as usize])
    }
}

impl Recognizer for Predictive {
    type State = State;
    type Mark = usize;

    fn grammar(&self) -> &'static Grammar {
        self.grammar
    }

    fn start(&mut self) -> State {
        State {
            place: self.grammar.start(self.start).entry,
            frame: 0,
        }
    }

    fn take(&mut self, state: State, token: TokenId) -> Result<State, Refusal> {
        self.step(state, token, true)
    }

    #[inline]
    fn take_for_good(&mut self, state: State, token: TokenId) -> Result<State, Refusal> {
        self.step(state, token, false)
    }

    fn probe(&mut self, state: State, token: TokenId) -> Option<Option<Text>> {
        self.walk(state, token).map(|walk| walk.label)
    }

    fn mark(&self) -> usize {
        self.frames.len()
    }

    fn release(&mut self, mark: usize) {
        self.frames.truncate(mark);
        self.frame_distances.truncate(mark);
    }

    fn fingerprint(&self, state: State) -> u64 {
        fingerprint(state.place, self.frames[state.frame as usize].fingerprint)
    }

    fn distance(&mut self, state: State) -> u32 {
        if self.state_distances.is_empty() {
            self.measure_states();
        }
        while self.frame_distances.len() <= state.frame as usize {
            self.frame_distances
                .push(self.known_distance(self.frames[self.frame_distances.len()].after));
        }
        self.known_distance(state)
    }

    fn open_phrases(&mut self, leaves: &[Leaf], _: &[State]) -> Vec<usize> {
        Replay::new(self.grammar, self.start, leaves, None).first_leaves()
    }

    fn derivation(self, _: State, leaves: Vec<Leaf>, _: &str) -> (Derivation, Option<Error>) {
        let events = Replay::new(self.grammar, self.start, &leaves, Some(TokenId::END)).events;
        (
            Derivation::new(self.grammar, self.start, leaves, events),
            None,
        )
    }
}
