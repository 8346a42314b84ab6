//! Walking a tree.

use super::storage::{NodeId, Shape, Storage};
use crate::lexer::{GapLexer, ModeMap};
use crate::span::Span;
use crate::tables::{Grammar, Kind};
use core::{fmt, iter};

/// A tree without its text.
#[derive(Clone)]
pub(super) struct Nodes<K: 'static> {
    pub storage: Storage,
    pub grammar: &'static Grammar,
    pub kinds: &'static [K],
    pub modes: ModeMap,
}

/// A rule, a token or a stretch of skipped text in a [`Tree`](crate::Tree).
pub struct Node<'tree, 'input: 'tree, K: 'static> {
    nodes: &'tree Nodes<K>,
    input: &'input str,
    /// The node in the storage. Skipped text is not stored, and holds its parent's id.
    id: NodeId,
    skip: Option<Skip>,
}

/// A stretch of skipped text.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Skip {
    start: u32,
    end: u32,
    kind: Kind,
    /// The sibling that the text stands before.
    next: Option<NodeId>,
}

impl<'tree, 'input, K: Copy> Node<'tree, 'input, K> {
    pub(super) fn root(nodes: &'tree Nodes<K>, input: &'input str) -> Self {
        Self {
            nodes,
            input,
            id: nodes.storage.root(),
            skip: None,
        }
    }

    /// The rule, or the named token or skip, or else `_Token`, `_Skip` or `_Error`.
    pub fn kind(self) -> K {
        self.nodes.kinds[self.raw_kind().index()]
    }

    /// From the start of the first token to the end of the last. A rule with no tokens has an empty span.
    pub fn span(self) -> Span {
        match self.skip {
            Some(skip) => Span::from(skip.start as usize..skip.end as usize),
            None => self.storage().span(self.id),
        }
    }

    /// The input that the span covers.
    pub fn text(self) -> &'input str {
        self.span().text(self.input)
    }

    /// Whether this is a leaf with text of its own, and not a rule.
    pub fn is_token(self) -> bool {
        self.skip.is_some() || self.storage().shape(self.id) != Shape::Rule
    }

    /// Whether this is a token that recovery inserted. Its span is empty.
    pub fn is_missing(self) -> bool {
        self.storage().shape(self.id) == Shape::MissingToken
    }

    /// The rule that holds this node. The root has none.
    pub fn parent(self) -> Option<Self> {
        match self.skip {
            Some(_) => Some(self.at(self.id)),
            None => Some(self.at(self.storage().parent(self.id)?)),
        }
    }

    /// This node, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        iter::successors(Some(self), |node| node.parent())
    }

    /// The rule or token after this node among its parent's [`children`](Self::children).
    pub fn next_sibling(self) -> Option<Self> {
        let next = match self.skip {
            Some(skip) => skip.next,
            None => self.storage().next_sibling(self.id),
        };
        Some(self.at(next?))
    }

    /// The rule or token before this node among its parent's [`children`](Self::children).
    pub fn previous_sibling(self) -> Option<Self> {
        let storage = self.storage();
        let previous = match self.skip.map(|skip| skip.next) {
            Some(Some(next)) => storage.previous_sibling(next),
            Some(None) => storage.last_child(self.id),
            None => storage.previous_sibling(self.id),
        };
        Some(self.at(previous?))
    }

    /// The first child of that kind.
    pub fn child(self, kind: K) -> Option<Self>
    where
        K: PartialEq,
    {
        self.children().find(|child| child.kind() == kind)
    }

    /// The rules and tokens directly below this node, in order.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        iter::successors(self.first_child(), |child| child.next_sibling())
    }

    /// Like [`children`](Self::children), with the skipped text between them: a leaf for each match of a named skip,
    /// and one `_Skip` for each stretch of other skips. Their texts, joined, are this node's.
    pub fn children_with_skips(self) -> impl Iterator<Item = Self> + Clone {
        let whole = if self.is_token() {
            Span::default()
        } else {
            self.span()
        };
        let mut at = whole.start;
        let mut next = self.first_child();
        let mut gaps = GapLexer::default();
        iter::from_fn(move || {
            let span = next.map_or(Span::empty(whole.end), Self::span);
            if at < span.start {
                let Nodes { grammar, modes, .. } = self.nodes;
                let gap = Span::from(at..span.start);
                let (kind, end) = gaps.first_leaf(grammar, self.input, modes, gap);
                let skip = Skip {
                    start: at as u32,
                    end: end as u32,
                    kind,
                    next: next.map(|child| child.id),
                };
                at = end;
                return Some(Self {
                    skip: Some(skip),
                    ..self
                });
            }
            let child = next?;
            at = span.end;
            next = child.next_sibling();
            Some(child)
        })
    }

    /// This node and every rule and token below it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        iter::successors(Some(self), move |node| match node.skip {
            Some(_) => None,
            None => Some(self.at(self.storage().next_below(node.id, self.id)?)),
        })
    }

    /// The token of this node that holds the byte at `offset` of the input. Skipped text has none. It takes
    /// logarithmic time.
    pub fn token_at(self, offset: usize) -> Option<Self> {
        self.token_from(offset)
            .filter(|token| token.span().start <= offset)
    }

    /// The smallest rule or token at or below this node whose span includes `span`. Of two tokens that meet at an
    /// empty span, it is the later. It takes logarithmic time, and a step for each rule that it climbs.
    pub fn covering(self, span: impl Into<Span>) -> Option<Self> {
        let span = span.into();
        let covers = |node: &Self| {
            let own = node.span();
            own.start <= span.start && span.end <= own.end
        };
        if span.start > span.end || !covers(&self) {
            return None;
        }
        // An empty span can lie at the end of a token too. Past those two, it is a rule around the later one.
        let later = self.token_from(span.start);
        let earlier = || self.token_from(span.start.checked_sub(1)?);
        later
            .filter(covers)
            .or_else(|| earlier().filter(covers))
            .or_else(|| later?.ancestors().find(covers))
            .or(Some(self))
    }

    fn token_from(self, offset: usize) -> Option<Self> {
        match self.skip {
            Some(_) => None,
            None => Some(self.at(self.storage().token_from(self.id, offset)?)),
        }
    }

    pub(super) fn first_child(self) -> Option<Self> {
        match self.skip {
            Some(_) => None,
            None => Some(self.at(self.storage().first_child(self.id)?)),
        }
    }

    fn storage(self) -> &'tree Storage {
        &self.nodes.storage
    }

    fn at(self, id: NodeId) -> Self {
        Self {
            id,
            skip: None,
            ..self
        }
    }

    pub(super) fn raw_kind(self) -> Kind {
        match self.skip {
            Some(skip) => skip.kind,
            None => self.storage().kind(self.id),
        }
    }

    pub(super) fn is_error(self) -> bool {
        self.raw_kind() == Kind::ERROR
    }

    pub(super) fn kind_name(self) -> &'static str {
        self.nodes.grammar.kind_name(self.raw_kind())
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
        core::ptr::eq(self.nodes, other.nodes) && self.id == other.id && self.skip == other.skip
    }
}

impl<K> Eq for Node<'_, '_, K> {}

impl<K: Copy> fmt::Debug for Node<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let span = core::ops::Range::from(self.span());
        write!(f, "{}@{span:?}", self.kind_name())
    }
}
