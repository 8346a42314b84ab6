//! The flat storage of a tree, and the ways from one node to another.
//!
//! Each token has an *entry*, and so has each rule with no child or with several. Entries lie in the order of a
//! bottom-up walk, and refer to each other by distance, so that one can be slipped in without relinking.
//!
//! A rule with exactly one child is only a kind in a second array: a *wrapper* of the entry below it. Most nodes of a
//! manual's grammar are such. `(sum (term (factor "1")) "+" (term (factor "2")))` is stored so:
//!
//! | entry | `"1"` | `"+"` | `"2"` | `sum` |
//! | --- | --- | --- | --- | --- |
//! | its wrappers | `factor`, `term` | | `factor`, `term` | |

use crate::span::Span;
use crate::tables::Kind;
use alloc::boxed::Box;
use core::iter;

/// What an entry stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u16)]
pub(super) enum Shape {
    Rule,
    Token,
    MissingToken,
}

/// A token, or a rule with no child or with several.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry {
    /// A token's first byte, or how many entries lie below a rule.
    pub start_or_size: u32,
    /// Where the last token up to this entry ends.
    pub end: u32,
    /// The distance to the entry above. It is 0 for the last.
    pub parent: u32,
    /// Where the entry's wrappers start. They end where the next entry's start.
    pub wrappers: u32,
    pub kind: Kind,
    pub shape: Shape,
}

impl Entry {
    /// How many entries lie below this one.
    #[inline(always)]
    pub fn descendants(&self) -> usize {
        match self.shape {
            Shape::Rule => self.start_or_size as usize,
            Shape::Token | Shape::MissingToken => 0,
        }
    }
}

/// A rule or a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId {
    entry: u32,
    /// 0 is the entry itself, 1 its innermost wrapper, and so on.
    level: u32,
}

impl NodeId {
    #[inline]
    fn of_entry(index: usize) -> Self {
        Self {
            entry: index as u32,
            level: 0,
        }
    }

    #[inline]
    fn index(self) -> usize {
        self.entry as usize
    }

    /// The only child of a wrapper. An entry has none.
    #[inline]
    fn unwrapped(self) -> Option<Self> {
        let level = self.level.checked_sub(1)?;
        Some(Self { level, ..self })
    }
}

/// The nodes of a tree. A tree has only one form, so equal trees have equal storage.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Storage {
    pub entries: Box<[Entry]>,
    /// The kinds of all wrappers: entry by entry, and from the inside out.
    pub wrappers: Box<[u16]>,
    /// The whole input, unless only one phrase of it was parsed.
    pub root_span: Span,
}

impl Storage {
    #[inline]
    pub fn root(&self) -> NodeId {
        self.outermost(self.entries.len() - 1)
    }

    /// Each token's kind and place, in order.
    pub fn tokens(&self) -> impl Iterator<Item = (Kind, Span)> {
        let tokens = self.entries.iter().filter(|it| it.shape != Shape::Rule);
        let span = |it: &Entry| Span::from(it.start_or_size as usize..it.end as usize);
        tokens.map(move |it| (it.kind, span(it)))
    }

    /// The span from the first token to the last, if there is one.
    pub fn span_of_tokens(&self) -> Option<Span> {
        let (_, first) = self.tokens().next()?;
        Some(Span::from(first.start..self.entries.last()?.end as usize))
    }

    /// An entry's last wrapper, or the entry if it has none.
    #[inline]
    fn outermost(&self, index: usize) -> NodeId {
        let end = match self.entries.get(index + 1) {
            Some(next) => next.wrappers,
            None => self.wrappers.len() as u32,
        };
        NodeId {
            entry: index as u32,
            level: end - self.entries[index].wrappers,
        }
    }

    /// The first entry at or below this one.
    #[inline]
    fn first_entry(&self, index: usize) -> usize {
        index - self.entries[index].descendants()
    }

    #[inline]
    pub fn kind(&self, node: NodeId) -> Kind {
        let entry = &self.entries[node.index()];
        match node.level {
            0 => entry.kind,
            level => Kind(self.wrappers[(entry.wrappers + level - 1) as usize]),
        }
    }

    #[inline]
    pub fn shape(&self, node: NodeId) -> Shape {
        match node.level {
            0 => self.entries[node.index()].shape,
            _ => Shape::Rule,
        }
    }

    /// The node's span. A rule with no tokens lies where the token before it ends, but inside the rules around it.
    #[inline]
    pub fn span(&self, node: NodeId) -> Span {
        self.own_span(node).unwrap_or_else(|| {
            let mut around = iter::successors(self.parent(node), |&each| self.parent(each));
            let floor = around
                .find_map(|each| self.own_span(each))
                .unwrap_or_default();
            Span::empty(floor.start.max(self.entries[node.index()].end as usize))
        })
    }

    /// The span of the root, or of a node that has tokens.
    #[inline]
    fn own_span(&self, node: NodeId) -> Option<Span> {
        let entry = &self.entries[node.index()];
        if entry.parent == 0 && node == self.root() {
            return Some(self.root_span);
        }
        let subtree = &self.entries[self.first_entry(node.index())..=node.index()];
        let first = subtree.iter().find(|entry| entry.shape != Shape::Rule)?;
        Some(Span::from(first.start_or_size as usize..entry.end as usize))
    }

    #[inline]
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        if node != self.outermost(node.index()) {
            return Some(NodeId {
                level: node.level + 1,
                ..node
            });
        }
        let distance = self.entries[node.index()].parent as usize;
        (distance != 0).then(|| NodeId::of_entry(node.index() + distance))
    }

    /// The entry above a node that has siblings.
    #[inline]
    fn shared_parent(&self, node: NodeId) -> Option<usize> {
        let parent = self.parent(node)?;
        (parent.level == 0).then_some(parent.index())
    }

    #[inline]
    pub fn first_child(&self, node: NodeId) -> Option<NodeId> {
        node.unwrapped().or_else(|| {
            // Entries link only backwards to their siblings, so this goes from the last child to the first.
            let first = self.first_entry(node.index());
            let mut child = self.last_child(node)?.index();
            while self.first_entry(child) > first {
                child = self.first_entry(child) - 1;
            }
            Some(self.outermost(child))
        })
    }

    #[inline]
    pub fn last_child(&self, node: NodeId) -> Option<NodeId> {
        node.unwrapped().or_else(|| {
            let has_children = self.entries[node.index()].descendants() > 0;
            has_children.then(|| self.outermost(node.index() - 1))
        })
    }

    /// The sibling after a node. The next entry is the first below that sibling, so it climbs from there. Left edges do
    /// not overlap, so all climbs of one walk take linear time together.
    #[inline]
    pub fn next_sibling(&self, node: NodeId) -> Option<NodeId> {
        let parent = self.shared_parent(node)?;
        let mut index = node.index() + 1;
        while index != parent {
            let above = index + self.entries[index].parent as usize;
            if above == parent {
                return Some(self.outermost(index));
            }
            index = above;
        }
        None
    }

    #[inline]
    pub fn previous_sibling(&self, node: NodeId) -> Option<NodeId> {
        let parent = self.shared_parent(node)?;
        let first = self.first_entry(node.index());
        (first > self.first_entry(parent)).then(|| self.outermost(first - 1))
    }

    /// The node after `node` in a walk over `top` that takes each node before its children.
    #[inline]
    pub fn next_below(&self, mut node: NodeId, top: NodeId) -> Option<NodeId> {
        if let Some(child) = self.first_child(node) {
            return Some(child);
        }
        while node.entry != top.entry {
            node = self.outermost(node.index());
            if let Some(sibling) = self.next_sibling(node) {
                return Some(sibling);
            }
            node = self.parent(node)?;
        }
        None
    }

    /// The first token of a node that ends after `offset`.
    pub fn token_from(&self, node: NodeId, offset: usize) -> Option<NodeId> {
        let first = self.first_entry(node.index());
        let subtree = &self.entries[first..=node.index()];
        let position = subtree.partition_point(|entry| entry.end as usize <= offset);
        // A rule ends where the entry before it does, so this only passes rules with no tokens at the node's start.
        let token = subtree[position..]
            .iter()
            .position(|entry| entry.shape != Shape::Rule)?;
        Some(NodeId::of_entry(first + position + token))
    }
}
