//! Works out all that the automaton does with one token, until it takes it or returns.

use crate::tables::{
    Arm, ArmId, Grammar, Kind, ProductionId, Reduction, StateId, Take, Text, TokenId,
};
use alloc::vec::Vec;

/// Where a function goes on: at a state, with the reductions after a call, or at its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place(pub u32);

impl Place {
    pub const END: Self = Self(u32::MAX);

    pub fn of(state: Option<StateId>) -> Self {
        state.map_or(Self::END, |state| Self(state.0 << 1))
    }

    fn after(call: ArmId) -> Self {
        Self(call.0 << 1 | 1)
    }

    pub fn state(self) -> Option<StateId> {
        (self.0 & 1 == 0).then_some(StateId(self.0 >> 1))
    }
}

/// A call that a step leaves open.
#[derive(Clone, Copy)]
pub(super) struct OpenCall {
    /// Where it returns to.
    pub after: Place,
    /// It counts towards `max_depth`.
    pub is_counted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Taken,
    /// The function ends, and the token is for its caller.
    Returned,
    Refused,
}

/// What a step does to a tree, and to the marks of the symbols that are not reduced yet.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Leaf(Kind),
    /// One that joins the last symbol.
    LaterLeaf(Kind),
    /// Adds a symbol with nothing in it.
    Empty,
    /// Makes the last symbol, and so many before it, one.
    Group(u32),
    Node(Kind, u32),
    /// Puts a node around the one that was just made.
    Wrap(Kind),
    /// A reduction that was put off, or that of a soft token.
    Reduce {
        production: ProductionId,
        behind: u32,
    },
}

/// What a step adds to a derivation.
#[derive(Clone, Copy)]
pub(super) enum Move {
    Leaf,
    Reduce(Reduce),
}

#[derive(Clone, Copy)]
pub(super) struct Reduce {
    pub production: ProductionId,
    pub symbols: u32,
    /// How many symbols were read after its last.
    pub behind: u32,
}

impl Reduce {
    #[inline]
    pub fn new(grammar: &Grammar, reduction: Reduction) -> Self {
        Self {
            production: reduction.production,
            symbols: grammar.rules.production(reduction.production).symbols.len,
            behind: reduction.behind,
        }
    }
}

/// One step, arm by arm.
pub(super) struct Walk {
    grammar: &'static Grammar,
    pub outcome: Outcome,
    pub label: Option<Text>,
    pub depth: usize,
    pub next: Place,
    pub calls: Vec<OpenCall>,
    pub returns: Vec<Place>,
    pub operations: Vec<Operation>,
    pub moves: Vec<Move>,
}

impl Walk {
    pub fn new(grammar: &'static Grammar, place: Place, token: TokenId) -> Self {
        let mut walk = Self {
            grammar,
            outcome: Outcome::Refused,
            label: None,
            depth: 0,
            next: Place::END,
            calls: Vec::new(),
            returns: Vec::new(),
            operations: Vec::new(),
            moves: Vec::new(),
        };
        walk.outcome = walk.run(place, token);
        walk
    }

    fn run(&mut self, place: Place, token: TokenId) -> Outcome {
        let automaton = &self.grammar.automaton;
        let mut open = Vec::new();
        let mut next = (place.state()).or_else(|| self.finish(automaton.arm(ArmId(place.0 >> 1))));
        loop {
            let Some(state) = next else {
                let Some(call) = open.pop() else {
                    return Outcome::Returned;
                };
                next = self.leave(call);
                continue;
            };
            let Some(id) = automaton.choose(state, token) else {
                return Outcome::Refused;
            };
            let arm = automaton.arm(id);
            self.label = self.label.or(arm.label);
            next = match arm.take {
                Take::Nothing => self.finish(arm),
                Take::Token => {
                    self.operations
                        .push(Operation::Leaf(self.grammar.rules.token(token).kind));
                    self.moves.push(Move::Leaf);
                    next = self.finish(arm);
                    // Calls that end with the token need no frame.
                    while next.is_none()
                        && let Some(call) = open.pop()
                    {
                        next = self.leave(call);
                    }
                    self.next = Place::of(next);
                    for call in open {
                        let arm = automaton.arm(call);
                        let after = if arm.reductions.len == 0 {
                            Place::of(arm.next)
                        } else {
                            Place::after(call)
                        };
                        self.returns.push(after);
                    }
                    return Outcome::Taken;
                }
                Take::Call | Take::TailCall => {
                    if arm.take == Take::Call {
                        self.calls.push(OpenCall {
                            after: Place::of(arm.next),
                            is_counted: arm.is_counted,
                        });
                        let counted = self.calls.iter().filter(|call| call.is_counted);
                        self.depth = self.depth.max(counted.count());
                    }
                    open.push(id);
                    Some(arm.callee)
                }
                Take::Fail => return Outcome::Refused,
            };
        }
    }

    fn leave(&mut self, call: ArmId) -> Option<StateId> {
        let call = self.grammar.automaton.arm(call);
        if call.take == Take::Call {
            self.calls.pop();
        }
        self.finish(call)
    }

    /// Makes the arm's reductions, and says where it goes on.
    fn finish(&mut self, arm: Arm) -> Option<StateId> {
        let rules = &self.grammar.rules;
        for reduction in self.grammar.automaton.reductions(arm).iter() {
            self.moves
                .push(Move::Reduce(Reduce::new(self.grammar, reduction)));
            let written = rules.production(reduction.production).stands_for;
            if written.len == 0 {
                self.reduce(reduction.production, reduction.behind);
            }
            for production in rules.stood_for.slice(written).iter() {
                self.reduce(production, reduction.behind);
            }
        }
        arm.next
    }

    fn reduce(&mut self, production: ProductionId, behind: u32) {
        let rules = &self.grammar.rules;
        let rule = rules.rule(rules.production(production).rule);
        if behind > 0 || rule.token.is_some() {
            return (self.operations).push(Operation::Reduce { production, behind });
        }
        let earlier = rules.production(production).symbols.len.checked_sub(1);
        if earlier.is_none() {
            self.operations.push(Operation::Empty);
        }
        let mut earlier = earlier.unwrap_or(0);
        // A leaf's mark that would be dropped at once is not made, and groups in a row are one.
        match self.operations.last() {
            Some(Operation::Leaf(_) | Operation::Node(..) | Operation::Wrap(_)) if earlier == 0 => {
                return self.operations.extend(rule.kind.map(Operation::Wrap));
            }
            Some(&Operation::Leaf(kind)) => {
                self.operations.pop();
                self.operations.push(Operation::LaterLeaf(kind));
                earlier -= 1;
            }
            Some(&Operation::Group(more)) => {
                self.operations.pop();
                earlier += more;
            }
            _ => {}
        }
        match rule.kind {
            Some(kind) => self.operations.push(Operation::Node(kind, earlier)),
            None if earlier > 0 => self.operations.push(Operation::Group(earlier)),
            None => {}
        }
    }
}
