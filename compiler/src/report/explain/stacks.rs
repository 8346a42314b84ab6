//! The calls that a reading has open, and lists that readings share.

use super::routes::Routes;
use crate::base::util::{CollectVec, IndexVec, Interner, ids};
use crate::model::grammar::TokenSet;
use crate::planning::topdown::{NodeId, PhraseId};

ids! {
    StackId;
    LinkId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Stack {
    /// The outermost function so far. Its caller is chosen when a reading returns from it.
    Bottom(PhraseId),
    Call {
        call: NodeId,
        below: StackId,
    },
}

/// What comes when the innermost function has returned.
pub(super) struct Outlook {
    pub tokens: TokenSet,
    /// The fewest tokens that complete the sentence, with those before the bottom function.
    pub len: usize,
    pub height: usize,
    pub bottom: PhraseId,
}

#[derive(Default)]
pub(super) struct Stacks {
    stacks: Interner<StackId, Stack>,
    pub outlooks: IndexVec<StackId, Outlook>,
}

impl Stacks {
    pub fn top(&self, stack: StackId) -> Stack {
        self.stacks[stack]
    }

    pub fn intern(&mut self, routes: &Routes<'_>, stack: Stack) -> StackId {
        let id = self.stacks.intern(stack);
        if id == self.outlooks.next_id() {
            self.outlooks.push(self.outlook(routes, stack));
        }
        id
    }

    fn outlook(&self, routes: &Routes<'_>, stack: Stack) -> Outlook {
        let functions = routes.functions;
        match stack {
            Stack::Bottom(bottom) => Outlook {
                tokens: functions.follow[bottom].clone(),
                len: routes.around(bottom),
                height: 0,
                bottom,
            },
            Stack::Call { call, below } => {
                let next = routes.next(call);
                let below = &self.outlooks[below];
                let mut tokens = functions.first[next].clone();
                if functions.nullable.contains(next) {
                    tokens.add(&below.tokens);
                }
                Outlook {
                    tokens,
                    len: below.len.saturating_add(routes.rest(next)),
                    height: below.height + 1,
                    bottom: below.bottom,
                }
            }
        }
    }

    /// Innermost first.
    pub fn calls(&self, mut stack: StackId) -> impl Iterator<Item = NodeId> {
        std::iter::from_fn(move || match self.stacks[stack] {
            Stack::Bottom(_) => None,
            Stack::Call { call, below } => {
                stack = below;
                Some(call)
            }
        })
    }

    /// The same stack, once its bottom function is known to be called at `caller`.
    pub fn called_at(&mut self, routes: &Routes<'_>, stack: StackId, caller: NodeId) -> StackId {
        let calls: Vec<NodeId> = self.calls(stack).chain([caller]).collect_vec();
        let bottom = self.intern(routes, Stack::Bottom(routes.network.owners[caller]));
        let push = |below, call| self.intern(routes, Stack::Call { call, below });
        calls.into_iter().rfold(bottom, push)
    }
}

/// A list in [`Lists`], by its newest item.
pub(super) type List = Option<LinkId>;

/// Lists that share their older items.
pub(super) struct Lists<T>(IndexVec<LinkId, (T, List)>);

impl<T: Copy> Lists<T> {
    pub fn new() -> Self {
        Self(IndexVec::default())
    }

    pub fn push(&mut self, list: &mut List, item: T) {
        *list = Some(self.0.push((item, *list)));
    }

    /// Newest first.
    pub fn iter(&self, mut list: List) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || {
            let (item, older) = self.0[list?];
            list = older;
            Some(item)
        })
    }
}
