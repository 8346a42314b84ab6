//! A *path* is a series of reductions that a configuration can make before it shifts the next token.
//!
//! With `s ::= a b "y"; a ::= "x" | "x" "!"; b ::= "?" | ()`, the stack `"x"` has three:
//!
//! | reductions | stack | lookahead | anchor |
//! | --- | --- | --- | --- |
//! | none | `"x"` | `"!"` | itself |
//! | `a ::= "x"` | `a` | `"?"` | itself |
//! | that, then `b ::= ()` | `a b` | `"y"` | the path above |
//!
//! The lookahead is exact, since the whole stack is known.

use super::configurations::{Configuration, ConfigurationSet};

use super::stacks::{Move, Reduce, StackId, Stacks};
use crate::base::util::{CollectVec, IndexVec, PushAll, ids};
use crate::model::grammar::TokenSet;
use std::ops::Deref;

ids! {
    PathId;
}

pub struct Path {
    /// The position of the configuration from which the path starts.
    pub member: usize,
    /// The path with one reduction less, and that reduction.
    pub parent: Option<(PathId, Reduce)>,
    pub stack: StackId,
    /// The path without the trailing reductions that cover no input.
    pub anchor: PathId,
    /// The tokens that the path shifts next, less those that levels give to another path, and less `not_before`.
    pub lookahead: TokenSet,
    pub operators: OperatorEffects,
    /// The tokens before which one of the path's productions may not end.
    pub not_before: TokenSet,
    pub released_greedy: ReleasedGreedy,
}

/// What the operator levels mean for a path. `operators.rs` works it out.
#[derive(Clone, Default)]
pub struct OperatorEffects {
    /// The operators to which an operand that the path ends has the first claim, since it could have taken them itself.
    pub inner: TokenSet,
    /// The only tokens that the path serves, if it has made a phrase that is no operand for their sake.
    pub(super) only_for: Option<TokenSet>,
    /// Whether the path ends a phrase other than an operator with a right operand.
    pub ends_other_phrase: bool,
}

/// What `#[greedy]` meant for a path in releases. `released_greedy.rs` works it out.
#[derive(Clone, Default)]
pub struct ReleasedGreedy {
    /// The tokens that could have gone on inside the last phrase that the path has ended.
    pub(super) inside: TokenSet,
    /// The tokens by which the path continues a greedy alternative.
    pub continuing: TokenSet,
    /// The path ends a greedy alternative, and so leaves to a callee all that the callee can take.
    pub ends_alternative: bool,
}

/// All paths of a configuration set. Parents come before their children.
pub struct Paths(pub(super) IndexVec<PathId, Path>);

impl Deref for Paths {
    type Target = IndexVec<PathId, Path>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Paths {
    /// Whether the path ends no phrase that has been read.
    pub fn ends_nothing(&self, path: &Path) -> bool {
        self[path.anchor].parent.is_none()
    }

    /// The path and its ancestors, as far as its anchor.
    pub fn back_to_anchor(&self, path: PathId) -> impl Iterator<Item = PathId> {
        let anchor = self[path].anchor;
        std::iter::successors(Some(path), move |&path| {
            let (parent, _) = self[path].parent?;
            (path != anchor).then_some(parent)
        })
    }

    /// The path's reductions, in order.
    pub fn reductions(&self, path: PathId) -> Vec<Reduce> {
        let steps = std::iter::successors(self[path].parent, |&(parent, _)| self[parent].parent);
        let mut reductions = steps.map(|(_, reduce)| reduce).collect_vec();
        reductions.reverse();
        reductions
    }

    /// The configuration that the path leads to, with all moves since the base of `from`.
    pub fn configuration(&self, from: &ConfigurationSet, path: PathId) -> Configuration {
        let mut delayed = from.members[self[path].member].delayed.clone();
        delayed.push_all(self.reductions(path).into_iter().map(Move::Reduce));
        Configuration {
            delayed,
            stack: self[path].stack,
        }
    }

    /// The paths after which the function can end.
    pub fn accepting(&self, stacks: &Stacks<'_>) -> Vec<PathId> {
        self.ids()
            .filter(|&path| stacks.top(self[path].stack).accepts)
            .collect_vec()
    }

    pub fn lookahead(&self) -> TokenSet {
        TokenSet::union_of(self.iter().map(|path| &path.lookahead))
    }

    /// The tokens that some path would take, if a restriction did not keep it from ending its phrases before them.
    pub fn forbidden(&self, stacks: &Stacks<'_>) -> TokenSet {
        let mut tokens = TokenSet::default();
        for path in self.iter() {
            let top = stacks.top(path.stack);
            // Each token that no path takes goes the way to the end.
            if top.accepts {
                return path.not_before.clone();
            } else if !path.not_before.is_empty() {
                tokens.add(&path.not_before.intersection(&top.shifts));
            }
        }
        tokens
    }

    /// The operators that cannot follow on some path, since they do not associate.
    pub fn barred(&self, stacks: &Stacks<'_>) -> TokenSet {
        TokenSet::union_of(self.iter().map(|path| &stacks.top(path.stack).barred))
    }
}
