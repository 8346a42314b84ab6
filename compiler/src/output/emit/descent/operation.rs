//! What a generated function does between its choices.

use super::fold::{Callee, Depth};
use super::variables::Variable;
use crate::model::grammar::{KindId, ProductionId, TokenId};
pub(super) use crate::output::emit::lexing::Round;

/// An operation, and the variable that takes its result.
pub(super) struct Statement {
    pub target: Option<Variable>,
    pub operation: Operation,
}

pub(super) enum Operation {
    Copy(Variable),
    /// Gives the position in the tree at which the next node's entries start.
    Mark,
    /// Gives a mark, moved by the growth from a node that was put in front of it.
    MovedMark([Variable; 2]),
    /// Gives the offset at which the next token starts.
    NextStart,
    /// Gives the offset at which the last token ended.
    LastEnd,
    /// Takes the user's own token from the `extern` lexer.
    TakeToken,
    /// Moves past the next token, and gives its end.
    Shift {
        token: TokenId,
        context: Option<Context>,
    },
    /// Moves past any number of characters.
    Run(Run),
    /// Gives the input from a start to an end.
    Text([Variable; 2]),
    Call {
        callee: Callee,
        depth: Depth,
        context: Option<Context>,
        callers: Callers,
        /// The variable for each of the callee's inputs.
        arguments: Vec<Variable>,
    },
    /// Sets `choice` to the option that a scan finds for a fork. It holds an expression for the fork's state.
    Scan(String),
    /// Changes the tree at one mark or between two, with a node or a leaf of this kind.
    Edit(TreeEdit, KindId, Vec<Variable>),
    /// Makes rules with one child each around the last node, from the inside out.
    Wrap(Vec<KindId>),
    /// Makes a production's value.
    Make(Phrase),
    /// Makes the new item of a production that adds to a list, and changes the list in place.
    Push(Phrase),
}

/// A change to the tree that is being built. Those that take two marks give the [growth](super::variables::Fact::Growth).
#[derive(Clone, Copy)]
pub(super) enum TreeEdit {
    /// Makes a node of everything since the mark.
    Node,
    /// Makes a node of everything between two marks.
    NodeBefore,
    /// Gives the leaf at the mark another kind.
    Retag,
    /// Makes one leaf of those between two marks.
    Join,
}

/// The tokens that a loop passes at once.
#[derive(Clone, Default)]
pub(super) struct Run {
    pub rounds: Vec<Round>,
    /// The most calls that one round would open. The run is only made if `max_depth` leaves room for them.
    pub depth: usize,
}

/// A production whose symbols lie on the stack.
pub(super) struct Phrase {
    pub production: ProductionId,
    /// The slot of its first symbol.
    pub first: usize,
    pub uses: Vec<Variable>,
    pub runs_actions: bool,
}

/// An expression for the contextual tokens that can come next.
pub(super) struct Context(pub String);

/// An expression for the open calls, which a scan ahead may have to return from.
pub(super) struct Callers(pub String);

impl Operation {
    pub fn uses(&self) -> &[Variable] {
        match self {
            Self::Mark
            | Self::NextStart
            | Self::LastEnd
            | Self::TakeToken
            | Self::Wrap(_)
            | Self::Scan(_)
            | Self::Run(_)
            | Self::Shift { .. } => &[],
            Self::Copy(one) => std::slice::from_ref(one),
            Self::Text(two) | Self::MovedMark(two) => two,
            Self::Call { arguments, .. } | Self::Edit(_, _, arguments) => arguments,
            Self::Make(phrase) | Self::Push(phrase) => &phrase.uses,
        }
    }

    /// Whether the operation must run even if nothing reads its result.
    pub fn has_effects(&self) -> bool {
        match self {
            Self::Shift { .. } | Self::Run(_) | Self::Call { .. } | Self::Scan(_) => true,
            Self::Edit(..) | Self::Wrap(_) => true,
            Self::Make(phrase) | Self::Push(phrase) => phrase.runs_actions,
            Self::Copy(_)
            | Self::Mark
            | Self::MovedMark(_)
            | Self::NextStart
            | Self::LastEnd
            | Self::TakeToken
            | Self::Text(_) => false,
        }
    }

    pub fn callee(&self) -> Option<Callee> {
        match self {
            Self::Call { callee, .. } => Some(*callee),
            _ => None,
        }
    }
}
