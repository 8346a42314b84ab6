//! Walking a tree.

use super::Tree;
use super::builder::{Entry, Shape};

use crate::Span;
use crate::tables::Kind;
use core::{fmt, iter};

/// A rule, a token or a stretch of skipped text in a [`Tree`].
pub struct Node<'tree, 'input, K: 'static> {
    tree: &'tree Tree<'input, K>,
    /// The node's entry. Skipped text has none, and holds its parent's.
    index: usize,
    skipped: Option<Span>,
}

impl<'tree, 'input, K: Copy> Node<'tree, 'input, K> {
    pub(super) fn at(tree: &'tree Tree<'input, K>, index: usize) -> Self {
        Self {
            tree,
            index,
            skipped: None,
        }
    }

    /// The rule or the named token, or else `_Token`, `_Skip` or `_Error`.
    pub fn kind(self) -> K {
        self.tree.kinds[self.raw_kind().index()]
    }

    /// From the start of the first token to the end of the last. A rule with no tokens has an empty span.
    pub fn span(self) -> Span {
        self.own_span().unwrap_or_else(|| {
            let around =
                iter::successors(self.parent(), |node| node.parent()).find_map(Self::own_span);
            Span::empty((self.entry().end as usize).max(around.map_or(0, |span| span.start)))
        })
    }

    /// The input that the span covers.
    pub fn text(self) -> &'input str {
        self.span().text(self.tree.input)
    }

    /// Whether this is a leaf with text of its own, and not a rule.
    pub fn is_token(self) -> bool {
        self.skipped.is_some() || self.entry().shape != Shape::Rule
    }

    /// Whether this is a token that recovery inserted. Its span is empty.
    pub fn is_missing(self) -> bool {
        self.entry().shape == Shape::MissingToken
    }

    /// The rule that holds this node. The root has none.
    pub fn parent(self) -> Option<Self> {
        if self.skipped.is_some() {
            return Some(Self::at(self.tree, self.index));
        }
        let distance = self.entry().parent as usize;
        (distance != 0).then(|| Self::at(self.tree, self.index + distance))
    }

    /// The rules and tokens directly below this node, in order.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        iter::successors(self.first_child(), |child| child.next_sibling())
    }

    /// Like [`children`](Self::children), with a `_Skip` node for each stretch of skipped text between them.
    /// Their texts, joined, are this node's.
    pub fn children_with_skips(self) -> impl Iterator<Item = Self> + Clone {
        let whole = if self.is_token() {
            Span::default()
        } else {
            self.span()
        };
        let mut at = whole.start;
        let mut children = self.children().peekable();
        iter::from_fn(move || {
            let next = children
                .peek()
                .map_or(Span::empty(whole.end), |child| child.span());
            let gap = Span {
                start: at,
                end: next.start,
            };
            if gap.start < gap.end {
                at = gap.end;
                return Some(Self {
                    skipped: Some(gap),
                    ..self
                });
            }
            at = next.end;
            children.next()
        })
    }

    /// This node and every rule and token below it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        iter::successors(Some(self), move |node| {
            let open = iter::successors(Some(*node), |node| node.parent());
            node.first_child().or_else(|| {
                open.take_while(|node| *node != self)
                    .find_map(Self::next_sibling)
            })
        })
    }

    fn entry(self) -> Entry {
        self.tree.entries[self.index]
    }

    fn raw_kind(self) -> Kind {
        if self.skipped.is_some() {
            Kind::SKIP
        } else {
            self.entry().kind
        }
    }

    pub(super) fn is_error(self) -> bool {
        self.raw_kind() == Kind::ERROR
    }

    pub(super) fn kind_name(self) -> &'static str {
        self.tree.grammar.kind_name(self.raw_kind())
    }

    fn own_span(self) -> Option<Span> {
        let entry = self.entry();
        if self.skipped.is_some() || entry.parent == 0 {
            return self.skipped.or(Some(Span {
                start: 0,
                end: self.tree.input.len(),
            }));
        }
        let subtree = &self.tree.entries[self.index - entry.descendants()..=self.index];
        let first = subtree.iter().find(|entry| entry.shape != Shape::Rule)?;
        Some(Span {
            start: first.start_or_size as usize,
            end: entry.end as usize,
        })
    }

    pub(super) fn first_child(self) -> Option<Self> {
        if self.is_token() {
            return None;
        }
        let first = self.index - self.entry().descendants();
        let mut after = self.index;
        while after > first {
            let child = Self::at(self.tree, after - 1);
            after = child.index - child.entry().descendants();
            if after == first {
                return Some(child);
            }
        }
        None
    }

    /// The next entry is the first leaf of the next sibling. Left edges do not overlap, so all climbs of one walk
    /// take linear time together.
    pub(super) fn next_sibling(self) -> Option<Self> {
        let parent = self
            .parent()
            .filter(|parent| parent.index > self.index + 1)?;
        let left_edge = iter::successors(Some(Self::at(self.tree, self.index + 1)), |node| {
            node.parent()
        });
        left_edge.take_while(|node| *node != parent).last()
    }
}

impl<K> Clone for Node<'_, '_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Node<'_, '_, K> {}

/// Nodes are equal if they are the same node of the same tree.
impl<K> PartialEq for Node<'_, '_, K> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree)
            && self.index == other.index
            && self.skipped == other.skipped
    }
}

impl<K> Eq for Node<'_, '_, K> {}

impl<K: Copy> fmt::Debug for Node<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}@{:?}",
            self.kind_name(),
            core::ops::Range::from(self.span())
        )
    }
}
