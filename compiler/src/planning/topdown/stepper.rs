//! Moves one reading over the network at compile time, under the operator levels and the restrictions.
//!
//! The proof of a bounded lookahead and the search for two trees of one text both follow readings in this way. A reading
//! starts in the middle of some function, so its stack ends in a function whose caller is not known yet.

use super::network::{Branch, Node, NodeId, PhraseId};
use super::viable::Functions;
use crate::base::util::{CollectVec, Interner, ids};
use crate::model::grammar::TokenSet;

ids! {
    StackId;
    RestrictionId;
}

impl RestrictionId {
    const NONE: Self = Self(0);
}

/// The calls that a reading has open.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stack {
    /// The outermost function so far, which any of its callers may have called.
    Bottom(PhraseId),
    Call {
        call: NodeId,
        below: StackId,
    },
}

/// Where a reading has got to, with what the phrases that it has just ended rule out for the next token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    pub node: NodeId,
    pub stack: StackId,
    /// An operand has just ended that would have taken the operators from this level on.
    barred_level: Option<u64>,
    /// The tokens that those phrases may not end before.
    pub restriction: RestrictionId,
}

impl Position {
    /// The same reading at another node of its function.
    pub fn at(self, node: NodeId) -> Self {
        Self { node, ..self }
    }

    pub fn is_restricted(self) -> bool {
        self.restriction != RestrictionId::NONE
    }
}

pub struct Stepper<'a> {
    functions: &'a Functions<'a>,
    pub stacks: Interner<StackId, Stack>,
    restrictions: Interner<RestrictionId, TokenSet>,
}

impl<'a> Stepper<'a> {
    pub fn new(functions: &'a Functions<'a>) -> Self {
        let mut restrictions = Interner::default();
        restrictions.intern(TokenSet::default());
        Self {
            functions,
            stacks: Interner::default(),
            restrictions,
        }
    }

    /// A reading at the node, with no call open.
    pub fn start(&mut self, node: NodeId) -> Position {
        Position {
            node,
            stack: self.bottom(node),
            barred_level: None,
            restriction: RestrictionId::NONE,
        }
    }

    fn bottom(&mut self, node: NodeId) -> StackId {
        let function = self.functions.network.owners[node];
        self.stacks.intern(Stack::Bottom(function))
    }

    /// The tokens that the reading may not take next.
    pub fn refused(&self, at: Position) -> &TokenSet {
        &self.restrictions[at.restriction]
    }

    /// Whether the levels let the reading take this option of its choice.
    pub fn allows(&self, at: Position, option: &Branch) -> bool {
        let (Some(barred), Some(id)) = (at.barred_level, option.production) else {
            return true;
        };
        let level = self.functions.grammar.productions[id].loop_level();
        level.is_none_or(|level| u64::from(level) < barred)
    }

    /// The reading after its node's token, reduction, or whole call. A choice or an end leaves it as it is.
    pub fn pass(&mut self, at: Position) -> Position {
        let network = &self.functions.network;
        match network.nodes[at.node] {
            Node::Token(_, node) | Node::Call(_, node) => Position {
                node,
                stack: at.stack,
                barred_level: None,
                restriction: RestrictionId::NONE,
            },
            Node::Reduce(production, node) => {
                // An operator ends with its right operand, and so still bars what that one bars.
                let own = self.functions.grammar.productions[production].operand_level();
                let barred_level = own.map(|own| own.min(at.barred_level.unwrap_or(own)));
                self.restricted(
                    Position {
                        node,
                        barred_level,
                        ..at
                    },
                    &network.restrictions[at.node],
                )
            }
            Node::Choice(_) | Node::Return => at,
        }
    }

    /// The same reading, which may not take these tokens next either.
    pub fn restricted(&mut self, mut at: Position, tokens: &TokenSet) -> Position {
        if !tokens.is_empty() {
            at.restriction = self.restrictions.intern(tokens.union(self.refused(at)));
        }
        at
    }

    /// The reading at the entry of the function that its node calls.
    pub fn enter(&mut self, at: Position, callee: PhraseId) -> Position {
        let call = Stack::Call {
            call: at.node,
            below: at.stack,
        };
        Position {
            node: self.functions.network.bodies[callee].entry,
            stack: self.stacks.intern(call),
            barred_level: None,
            ..at
        }
    }

    /// The reading once its function has returned. `None` if no call is open.
    pub fn leave(&self, at: Position) -> Option<Position> {
        match self.stacks[at.stack] {
            Stack::Bottom(_) => None,
            Stack::Call { call, below } => Some(Position {
                node: self.functions.network.after(call),
                stack: below,
                ..at
            }),
        }
    }

    /// The open calls, innermost first.
    pub fn calls(&self, mut stack: StackId) -> impl Iterator<Item = NodeId> {
        std::iter::from_fn(move || match self.stacks[stack] {
            Stack::Bottom(_) => None,
            Stack::Call { call, below } => {
                stack = below;
                Some(call)
            }
        })
    }

    /// The same reading, once its outermost function is known to be called at `caller`.
    pub fn called_at(&mut self, at: Position, caller: NodeId) -> Position {
        let calls = self.calls(at.stack).chain([caller]).collect_vec();
        let bottom = self.bottom(caller);
        let push = |below, call| self.stacks.intern(Stack::Call { call, below });
        let stack = calls.into_iter().rfold(bottom, push);
        Position { stack, ..at }
    }
}
