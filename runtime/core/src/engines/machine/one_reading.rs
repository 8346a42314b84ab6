//! The steps of a grammar with no forks, which never has more than one reading.
//!
//! There is nothing to follow side by side, so a [`Replay`] can work a step out, and each call that it leaves open gets a
//! layer of its own. Every layer is then just a state. Equal stacks have equal layers however they came about, which lets
//! recovery see that two repairs have met. Each step also keeps what the replay has passed, to tell it again at less cost.

use super::cache::Cache;
use super::layers::LayerId;
use super::steps::{Move, OpenCall, Outcome, SlotId, Step};
use crate::engines::replay::{Listener, Pause, Reduce, Replay};
use crate::source::BufferedToken;
use crate::tables::{Arm, Goal, Run, StateId, Take, Text, TokenId};
use alloc::vec::Vec;

/// Notes what a step passes.
#[derive(Default)]
struct Recording {
    moves: Vec<Move>,
    /// The label of the outermost labelled rule that the token starts.
    label: Option<Text>,
    /// How many counted calls are open, and the most that have been.
    depth: u16,
    deepest: u16,
}

impl Listener for Recording {
    fn reduce(&mut self, reduce: Reduce) {
        self.moves.push(Move::Reduce(reduce));
    }

    fn enter(&mut self, arm: Arm) {
        self.label = self.label.or(arm.label);
        self.depth = self.depth.saturating_add(arm.is_counted.into());
        self.deepest = self.deepest.max(self.depth);
    }

    fn leave_call(&mut self, arm: Arm) {
        self.depth = self.depth.saturating_sub(arm.is_counted.into());
    }
}

impl Cache {
    /// Moves the only reading of `layer` over a token.
    #[inline(always)]
    pub(super) fn shift_alone(&mut self, layer: LayerId, token: TokenId) -> &Step {
        let known = self.steps.slot(layer, token.0);
        let slot = known.unwrap_or_else(|| self.learn_alone(layer, token));
        self.steps.step(slot)
    }

    fn layer_at(&mut self, state: Option<StateId>) -> LayerId {
        state.map_or(LayerId::FINISHED, |state| self.start(state))
    }

    /// Works out a step by replaying the automaton from the layer's state, with no calls open.
    #[cold]
    #[inline(never)]
    fn learn_alone(&mut self, layer: LayerId, token: TokenId) -> SlotId {
        self.forget_steps_if_large();
        let grammar = self.grammar;
        let mut replay = Replay::new(grammar, None, usize::MAX, Recording::default());
        let first_move = self.moves.len();
        // The recording appends straight to the cache's list.
        replay.listener.moves = core::mem::take(&mut self.moves);
        match layer.returning_call() {
            Some(call) => replay.finish(grammar.automaton.arm(call)),
            None => {
                replay.state = self.layers.readings(layer)[0]
                    .progress
                    .spot()
                    .map(|it| it.state)
            }
        }
        let pause = replay.run(token);
        if let Pause::Token(arm) = pause {
            replay.listener.moves.push(Move::Token);
            // Calls that end with the token need no layer.
            replay.finish(arm);
        }
        let Recording {
            moves,
            label,
            deepest,
            ..
        } = replay.listener;
        self.moves = moves;
        let first_call = self.calls.len() as u32;
        for id in replay.calls {
            let arm = grammar.automaton.arm(id);
            let after = self.layer_at(arm.next);
            // A parser that reduces must come back to the arm itself if that has reductions.
            self.moves.push(Move::Call(match arm.reductions.len {
                0 => after,
                _ => LayerId::returning_from(id),
            }));
            // Only reductions follow a tail call, so a right recursion does not grow a recognizer's stack.
            if arm.take == Take::Call {
                let is_counted = arm.is_counted;
                self.calls.push(OpenCall { after, is_counted });
            }
        }
        self.moves.push(Move::End);
        let calls = Run {
            first: first_call,
            len: self.calls.len() as u32 - first_call,
        };
        let step = Step {
            outcome: match pause {
                Pause::Token(_) => Outcome::Called { calls, deepest },
                Pause::Ended if layer != LayerId::BOTTOM => Outcome::Returning { deepest },
                Pause::Ended if token.is_end() => Outcome::Called { calls, deepest },
                _ => Outcome::Dead,
            },
            top: self.layer_at(replay.state),
            trace: first_move as u32,
            ..Step::OVERFLOW
        };
        self.remember(layer, token.0, step, label)
    }

    /// Tells the listener what a [`Replay`] of the tokens would, the last of which is the end of the input. `None` if a token does not fit, or if there may
    /// be `max_depth` calls open at once.
    pub(super) fn follow<L: Listener>(
        &mut self,
        goal: Goal,
        mut tokens: impl Iterator<Item = BufferedToken>,
        max_depth: usize,
        mut listener: L,
    ) -> Option<L> {
        let mut layer = self.layer_at(goal.entry());
        let mut callers = Vec::with_capacity(64);
        let mut token = tokens.next()?;
        loop {
            while layer == LayerId::FINISHED {
                match callers.pop() {
                    Some(caller) => layer = caller,
                    None => return (token.id.is_end()).then_some(listener),
                }
            }
            let step = *self.shift_alone(layer, token.id);
            let (Outcome::Called { deepest, .. } | Outcome::Returning { deepest }) = step.outcome
            else {
                return None;
            };
            // This counts more calls than `max_depth` does, so a recognizer has the last word.
            if callers.len() + usize::from(deepest) >= max_depth {
                return None;
            }
            layer = step.top;
            for each in &self.moves[step.trace as usize..] {
                match *each {
                    Move::Token => {
                        listener.token(token);
                        token = tokens.next()?;
                    }
                    Move::Reduce(reduce) => listener.reduce(reduce),
                    Move::Call(after) => callers.push(after),
                    Move::End => break,
                }
            }
        }
    }
}
