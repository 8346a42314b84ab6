//! The predictive parser, from the table of the rewritten grammar.

mod building;
mod replay;
mod steps;

use crate::Error;
use crate::engines::derivation::{Derivation, Leaf, Origin, skipped};
use crate::engines::recognizer::{Descent, Recognizer, Refusal, cost};
use crate::lexer::Lexer;
use crate::span::Span;
use crate::tables::{Goal, Grammar, StateId, Take, Text, TokenId};
use crate::tree::TreeBuilder;
use crate::util::{Lease, mix};
use alloc::vec;
use alloc::vec::Vec;
use building::Building;
pub(crate) use replay::{Feed, Replay};
use steps::{Outcome, Place, Step, Steps};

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
    /// The nearest caller that has more to do.
    after: Configuration,
    depth: u32,
    fingerprint: u64,
}

pub(crate) struct Predictive {
    goal: Goal,
    steps: Lease<Steps>,
    max_depth: usize,
    /// The stacks of all states, which share what they have in common. A frame comes after its caller's.
    frames: Vec<Frame>,
    /// The distance once a frame has returned, for as many frames as were asked about.
    frame_distances: Vec<u32>,
}

/// The step that takes a token, or `None` for the end of the input.
struct Landing {
    step: Option<Step>,
    frame: u32,
    too_deep: bool,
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
    /// Returns from as many calls as it takes. `passed` hears of each place on the way at which a label applies.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn land(
        &mut self,
        mut at: Configuration,
        token: TokenId,
        mut passed: impl FnMut(Place),
    ) -> Option<Landing> {
        let mut too_deep = false;
        loop {
            let frame = self.frames[at.frame as usize];
            if at.place != Place::END {
                let step = self.steps.get(at.place, token);
                too_deep |= frame.depth as usize + usize::from(step.depth) > self.max_depth;
                if step.has_label {
                    passed(at.place);
                }
                match step.outcome {
                    Outcome::Taken => {
                        return Some(Landing {
                            step: Some(step),
                            frame: at.frame,
                            too_deep,
                        });
                    }
                    Outcome::Refused => return None,
                    Outcome::Returned => {}
                }
            }
            at = frame.after;
            if at.place == Place::END {
                return (token == TokenId::END).then_some(Landing {
                    step: None,
                    frame: 0,
                    too_deep,
                });
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(
        &mut self,
        state: Configuration,
        token: TokenId,
        keeps_others: bool,
    ) -> Result<Configuration, Refusal> {
        let Landing {
            step,
            mut frame,
            too_deep,
        } = self.land(state, token, |_| {}).ok_or(Refusal::Unexpected)?;
        if too_deep {
            return Err(Refusal::TooDeep);
        }
        let Some(step) = step else {
            return Ok(self.frames[0].after);
        };
        if !keeps_others {
            self.frames.truncate(frame as usize + 1);
        }
        for call in step.calls.indices() {
            let place = self.steps.calls[call];
            let mut callee = self.frames[frame as usize];
            callee.depth += 1;
            if place != Place::END {
                callee.after = Configuration { place, frame };
                if keeps_others {
                    callee.fingerprint = mix(callee.fingerprint, place.0.into());
                }
            }
            frame = u32::try_from(self.frames.len()).map_err(|_| Refusal::TooLarge)?;
            self.frames.push(callee);
        }
        Ok(Configuration {
            place: step.next,
            frame,
        })
    }

    fn known_distance(&self, Configuration { place, frame }: Configuration) -> u32 {
        (place.state())
            .map_or(0, |state| self.steps.state_distances[state.index()])
            .saturating_add(self.frame_distances[frame as usize])
    }
}

/// The tree of a valid input, in one pass. `None` leaves the input to a parser that keeps books.
pub(crate) fn valid_nodes(goal: Goal, input: &str) -> Option<TreeBuilder> {
    if !goal.grammar.dfa.contextual.is_empty() {
        return None;
    }
    let mut lexer = Lexer::new(goal.grammar, input);
    let mut steps = Steps::lease(goal.grammar);
    let mut building = Building::new(goal, &mut steps, input);
    let mut at = lexer.start();
    loop {
        let lexeme = lexer.next(at, &mut |_| false);
        if !building.take(lexeme.token, lexeme.span, false)
            || building.depth >= goal.grammar.max_depth.0
        {
            return None;
        } else if lexeme.token == TokenId::END {
            return Some(building.nodes);
        }
        at = lexeme.after;
    }
}

impl Recognizer for Predictive {
    type State = Configuration;
    type Mark = usize;

    fn new(goal: Goal) -> Self {
        let mut frames = Vec::with_capacity(64);
        frames.push(Frame {
            after: Configuration {
                place: Place::END,
                frame: 0,
            },
            depth: 1,
            fingerprint: 0,
        });
        Self {
            goal,
            steps: Steps::lease(goal.grammar),
            max_depth: goal.grammar.max_depth.0,
            frames,
            frame_distances: Vec::new(),
        }
    }

    fn grammar(&self) -> &'static Grammar {
        self.goal.grammar
    }

    fn start(&mut self) -> Configuration {
        Configuration {
            place: Place::of(self.goal.entry()),
            frame: 0,
        }
    }

    #[inline]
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
        let mut labelled = None;
        self.land(state, token, |place| labelled = labelled.or(Some(place)))?;
        Some(labelled.and_then(|place| self.steps.label(place, token)))
    }

    fn may_be_ambiguous(&self) -> bool {
        false
    }

    fn mark(&self) -> usize {
        self.frames.len()
    }

    fn release(&mut self, mark: usize) {
        self.frames.truncate(mark);
        self.frame_distances.truncate(mark);
    }

    fn fingerprint(&self, state: Configuration) -> u64 {
        mix(
            self.frames[state.frame as usize].fingerprint,
            state.place.0.into(),
        )
    }

    fn distance(&mut self, state: Configuration) -> u32 {
        if self.steps.state_distances.is_empty() {
            self.steps.state_distances = state_distances(self.goal.grammar);
        }
        if self.frame_distances.is_empty() {
            self.frame_distances.push(0);
        }
        while self.frame_distances.len() <= state.frame as usize {
            self.frame_distances
                .push(self.known_distance(self.frames[self.frame_distances.len()].after));
        }
        self.known_distance(state)
    }

    fn open_phrases(&mut self, leaves: &[Leaf], _: &[Configuration]) -> Vec<usize> {
        Replay::of_leaves(self.goal, leaves, None).first_leaves(leaves)
    }

    fn derivation(
        self,
        _: Configuration,
        leaves: Vec<Leaf>,
        _: &str,
    ) -> (Derivation, Option<Error>) {
        let events = Replay::of_leaves(self.goal, &leaves, Some(TokenId::END)).events;
        (Derivation::new(self.goal.grammar, leaves, events), None)
    }

    fn nodes(
        mut self,
        _: Configuration,
        leaves: Vec<Leaf>,
        input: &str,
        _: Option<Descent>,
    ) -> (TreeBuilder, Option<Error>) {
        let mut building = Building::new(self.goal, &mut self.steps, input);
        let mut symbols = leaves.iter().filter(|leaf| leaf.origin != Origin::Skipped);
        loop {
            let (token, span, origin) = symbols
                .next()
                .map_or((TokenId::END, Span::empty(0), Origin::Read), |leaf| {
                    (leaf.lexeme.token, leaf.lexeme.span, leaf.origin)
                });
            building.take(token, span, origin == Origin::Missing);
            if token == TokenId::END {
                break;
            }
        }
        building.nodes.add_skipped(&mut skipped(&leaves));
        (building.nodes, None)
    }
}
