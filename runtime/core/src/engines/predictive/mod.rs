//! The predictive parser, from the table of the rewritten grammar.

mod building;
mod replay;
mod steps;
mod walk;

use crate::Error;
use crate::engines::derivation::{Derivation, Leaf, Origin, skipped, symbols_of};
use crate::engines::recognizer::{Descent, Recognizer, Refusal, cost};
use crate::lexer::{Lexeme, Lexer};
use crate::span::Span;
use crate::tables::{BufferedToken, Goal, Grammar, StateId, Take, Text, TokenId};
use crate::tree::TreeBuilder;
use crate::util::{Lease, mix};
use alloc::vec;
use alloc::vec::Vec;
use building::{Piece, build};
pub(crate) use replay::{Feed, Replay};
use steps::{Step, Steps};
use walk::{OpenCall, Outcome, Place};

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

/// Opens the calls inside `frame`, and gives the innermost frame.
#[cfg_attr(not(debug_assertions), inline(always))]
fn open(
    frames: &mut Vec<Frame>,
    mut frame: u32,
    calls: &[OpenCall],
    keeps_others: bool,
) -> Option<u32> {
    if !keeps_others {
        frames.truncate(frame as usize + 1);
    }
    let mut callee = frames[frame as usize];
    for call in calls {
        let place = call.after;
        callee.depth += u32::from(call.is_counted);
        if place != Place::END {
            callee.after = Configuration { place, frame };
            if keeps_others {
                callee.fingerprint = mix(callee.fingerprint, place.0.into());
            }
        }
        frame = u32::try_from(frames.len()).ok()?;
        frames.push(callee);
    }
    Some(frame)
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
            frame,
            too_deep,
        } = self.land(state, token, |_| {}).ok_or(Refusal::Unexpected)?;
        if too_deep {
            return Err(Refusal::TooDeep);
        }
        let Some(step) = step else {
            return Ok(self.frames[0].after);
        };
        let calls = &self.steps.calls[step.calls.indices()];
        let frame = open(&mut self.frames, frame, calls, keeps_others).ok_or(Refusal::TooLarge)?;
        Ok(Configuration {
            place: step.next,
            frame,
        })
    }

    /// Takes tokens up to one that needs more care: a new step, a refusal, or the limit on depth.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_usual(
        &mut self,
        state: &mut Configuration,
        tokens: &[BufferedToken],
        keeps_others: bool,
        mut taken: impl FnMut(Configuration),
    ) -> usize {
        let known = self.steps.known();
        let calls = &self.steps.calls[..];
        let max_depth = self.max_depth;
        let mut frames = core::mem::take(&mut self.frames);
        let mut current = *state;
        let mut take = |token: &BufferedToken| {
            let mut at = current;
            current = loop {
                if at.place != Place::END {
                    let step = known(at.place, TokenId(token.id))?;
                    let caller = &frames[at.frame as usize];
                    if caller.depth as usize + usize::from(step.depth) > max_depth {
                        return None;
                    }
                    match step.outcome {
                        Outcome::Taken => {
                            if step.calls.len > 0 {
                                let calls = &calls[step.calls.indices()];
                                at.frame = open(&mut frames, at.frame, calls, keeps_others)?;
                            }
                            break Configuration {
                                place: step.next,
                                ..at
                            };
                        }
                        Outcome::Returned => {}
                        Outcome::Refused => return None,
                    }
                }
                at = Some(frames[at.frame as usize].after).filter(|it| it.place != Place::END)?;
            };
            taken(current);
            Some(())
        };
        let count = tokens.iter().map_while(&mut take).count();
        *state = current;
        self.frames = frames;
        count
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
    let mut at = lexer.start();
    let max_depth = goal.grammar.max_depth.0;
    build(
        goal,
        &mut Steps::lease(goal.grammar),
        TreeBuilder::for_input(input),
        max_depth,
        || {
            let Lexeme { token, span, after } = lexer.next(at, &mut |_| false);
            at = after;
            Piece {
                token,
                span,
                is_missing: false,
            }
        },
    )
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

    fn take(&mut self, state: Configuration, token: TokenId) -> Result<Configuration, Refusal> {
        self.step(state, token, true)
    }

    fn take_for_good(
        &mut self,
        state: Configuration,
        token: TokenId,
    ) -> Result<Configuration, Refusal> {
        self.step(state, token, false)
    }

    #[inline(never)]
    fn take_some(
        &mut self,
        state: &mut Configuration,
        tokens: &[BufferedToken],
        trail: Option<&mut Vec<Configuration>>,
    ) -> usize {
        match trail {
            Some(trail) => self.take_usual(state, tokens, true, |after| trail.push(after)),
            None => self.take_usual(state, tokens, false, |_| {}),
        }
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
        Replay::of_prefix(self.goal, leaves).first_leaves(leaves)
    }

    fn derivation(
        mut self,
        _: Configuration,
        leaves: Vec<Leaf>,
        _: &str,
    ) -> (Derivation, Option<Error>) {
        let events = Replay::of_sentence(self.goal, &mut self.steps, &leaves).events;
        (Derivation::new(self.goal.grammar, leaves, events), None)
    }

    fn nodes(
        mut self,
        _: Configuration,
        leaves: Vec<Leaf>,
        input: &str,
        _: Option<Descent>,
    ) -> (TreeBuilder, Option<Error>) {
        let end = Piece {
            token: TokenId::END,
            span: Span::empty(input.len()),
            is_missing: false,
        };
        let mut symbols = symbols_of(&leaves);
        let room = TreeBuilder::for_tokens(leaves.len());
        let built = build(self.goal, &mut self.steps, room, usize::MAX, || {
            symbols.next().map_or(end, |leaf| Piece {
                token: leaf.lexeme.token,
                span: leaf.lexeme.span,
                is_missing: leaf.origin == Origin::Missing,
            })
        });
        let mut nodes = built.expect("the leaves have been taken once");
        nodes.add_skipped(&mut skipped(&leaves));
        (nodes, None)
    }
}
