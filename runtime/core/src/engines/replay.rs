//! Runs the automaton arm by arm, as the generated functions do, and tells a [`Listener`] what it passes.
//!
//! The table machine only decides what fits. Every tree and derivation that comes from the automaton's tables is made
//! here. A replay owns no tokens: it pauses at each token and each fork, and its caller says how to go on.

use crate::lexer::AnyStream;
use crate::source::BufferedToken;
use crate::tables::{Arm, ArmId, Goal, Grammar, Kind, ProductionId, Rules, StateId, Take, TokenId};
use alloc::vec::Vec;

/// The option taken at a fork.
pub(crate) type Choice = u16;

/// A reduction, with what a [`Listener`] needs to know of its production.
#[derive(Clone, Copy)]
pub(crate) struct Reduce {
    pub production: ProductionId,
    /// How many symbols the production has.
    pub len: u32,
    /// How many symbols were read after the production's last, while a choice was open.
    pub behind: u32,
    /// The kind of the node that the reduction makes, if any.
    pub kind: Option<Kind>,
    /// Whether the reduction was not put off, is of one production as written, and spells no soft token.
    pub is_plain: bool,
}

impl Reduce {
    #[inline(always)]
    pub fn new(rules: &Rules, production: ProductionId, behind: u32) -> Self {
        let own = rules.production(production);
        let rule = rules.rule(own.rule);
        Self {
            production,
            len: own.symbols.len,
            behind,
            kind: rule.kind,
            is_plain: behind == 0 && own.stands_for.len == 0 && rule.token.is_none(),
        }
    }
}

/// Makes something of the path that a [`Replay`] takes.
pub(crate) trait Listener {
    fn token(&mut self, _: BufferedToken) {}
    fn reduce(&mut self, _: Reduce) {}
    /// Hears of each arm that the next token chooses, before the arm does anything.
    fn enter(&mut self, _: Arm) {}
    /// Hears of the return from the arm's call.
    fn leave_call(&mut self, _: Arm) {}
}

/// Why a [`Replay`] cannot go on by itself.
#[derive(Clone, Copy)]
pub(crate) enum Pause {
    /// This arm takes the token. The caller moves past the token, and then [finishes](Replay::finish) the arm.
    Token(Arm),
    /// The caller finishes one of this fork's options.
    Fork(StateId),
    /// The function in which the replay began has ended.
    Ended,
    Refused,
    /// A call would go past `max_depth`.
    TooDeep,
}

/// Gives the option to take at a fork. The stream stands at the fork's first token, and must stay there.
pub(crate) type Choose<'a, L> =
    &'a mut dyn FnMut(&mut Replay<L>, StateId, &mut AnyStream<'_>) -> Option<Choice>;

/// One call of one of the automaton's functions, under way.
pub(crate) struct Replay<L> {
    grammar: &'static Grammar,
    /// Where the replay stands. `None` once the function has ended.
    pub state: Option<StateId>,
    /// The arms of the open calls, innermost last.
    pub calls: Vec<ArmId>,
    /// How many more counted calls may be open.
    room: usize,
    pub listener: L,
}

impl<L: Listener> Replay<L> {
    pub fn new(
        grammar: &'static Grammar,
        state: Option<StateId>,
        room: usize,
        listener: L,
    ) -> Self {
        Self {
            grammar,
            state,
            calls: Vec::new(),
            room,
            listener,
        }
    }

    /// A replay of the start rule, whose own phrase counts towards `max_depth`.
    pub fn of_goal(goal: Goal, listener: L) -> Self {
        let limit = goal.grammar.depth_limit().unwrap_or(usize::MAX);
        Self::new(
            goal.grammar,
            goal.entry(),
            limit.saturating_sub(1),
            listener,
        )
    }

    /// Goes on for as long as the next token decides, and is not taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&mut self, token: TokenId) -> Pause {
        let automaton = &self.grammar.automaton;
        while let Some(state) = self.state {
            // A fork has no arm for any token.
            let Some(id) = automaton.choose(state, token) else {
                return (automaton.fork(state)).map_or(Pause::Refused, |_| Pause::Fork(state));
            };
            let arm = automaton.arm(id);
            self.listener.enter(arm);
            match arm.take {
                Take::Nothing => self.finish(arm),
                Take::Token => return Pause::Token(arm),
                Take::Call | Take::TailCall => {
                    let Some(room) = self.room.checked_sub(arm.is_counted.into()) else {
                        return Pause::TooDeep;
                    };
                    self.room = room;
                    self.calls.push(id);
                    self.state = Some(arm.callee);
                }
                Take::Fail => return Pause::Refused,
            }
        }
        Pause::Ended
    }

    /// Makes the reductions of an arm that has read its symbol, and of each call that ends with it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(&mut self, mut arm: Arm) {
        let automaton = &self.grammar.automaton;
        loop {
            for each in automaton.reductions(arm).iter() {
                (self.listener).reduce(Reduce::new(
                    &self.grammar.rules,
                    each.production,
                    each.behind,
                ));
            }
            self.state = arm.next;
            if arm.next.is_some() {
                return;
            }
            let Some(call) = self.calls.pop() else { return };
            arm = automaton.arm(call);
            self.room += usize::from(arm.is_counted);
            self.listener.leave_call(arm);
        }
    }

    /// Reads as much of the stream as it can, with no contextual tokens. The result is the pause that it could not get
    /// past, or `None` if the stream ran dry.
    pub fn read(&mut self, tokens: &mut AnyStream<'_>, choose: Choose<'_, L>) -> Option<Pause> {
        loop {
            let token = tokens.peek(0)?;
            let arm = match self.run(token.id) {
                Pause::Token(arm) => {
                    self.listener.token(token);
                    tokens.advance(1);
                    arm
                }
                Pause::Fork(fork) => match choose(self, fork, tokens) {
                    Some(choice) => self.grammar.automaton.option(fork, choice),
                    None => return Some(Pause::Fork(fork)),
                },
                pause => return Some(pause),
            };
            self.finish(arm);
        }
    }
}
