//! A tree as a list, for other programs. Nesting would stop most readers of JSON at a depth that a long sum reaches.

use super::node::Node;
use crate::span::Span;
use alloc::vec::Vec;
use core::iter;

/// One rule, token or stretch of skipped text.
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct ListedNode<'input> {
    pub kind: &'static str,
    pub span: Span,
    /// The position of the node's parent in the list.
    pub parent: Option<usize>,
    /// The text of a token or of skipped text. A rule has none.
    pub text: Option<&'input str>,
    pub missing: bool,
}

/// `top` and all that lies below it, each node before its children.
pub fn list_nodes<'input, K: Copy>(
    top: Node<'_, 'input, K>,
) -> impl Iterator<Item = ListedNode<'input>> + Clone {
    let mut open = Vec::new();
    let mut first = Some(top);
    let mut count = 0;
    iter::from_fn(move || {
        let node = loop {
            if let Some(top) = first.take() {
                break top;
            }
            let (_, children) = open.last_mut()?;
            match Iterator::next(children) {
                Some(child) => break child,
                None => _ = open.pop(),
            }
        };
        let parent = open.last().map(|&(position, _)| position);
        open.push((count, node.children_with_skips()));
        count += 1;
        Some(ListedNode {
            kind: node.kind_name(),
            span: node.span(),
            parent,
            text: node.is_token().then(|| node.text()),
            missing: node.is_missing(),
        })
    })
}

/// Serialises as the list of nodes that a [`Tree`](crate::Tree) gives, with this node as the root.
#[cfg(feature = "serde")]
impl<K: Copy> serde::Serialize for Node<'_, '_, K> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeSeq;

        // Binary formats need the length first.
        let mut list = serializer.serialize_seq(Some(list_nodes(*self).count()))?;
        for node in list_nodes(*self) {
            list.serialize_element(&node)?;
        }
        list.end()
    }
}
