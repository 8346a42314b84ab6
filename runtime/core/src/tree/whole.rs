//! A whole tree, with its text borrowed or owned.

use super::node::{Node, Nodes};
use alloc::string::String;
use core::fmt;

/// A lossless syntax tree: its tokens and skipped text, joined, are the input.
///
/// It has a node for each rule of the grammar as written. Repeats and groups make none. `K` is the grammar's
/// `SyntaxKind`. The nodes lie in arrays, so a tree of any depth prints, compares and drops. A rule with one
/// child takes 2 bytes, and any other node 20.
///
/// ```
/// leftmost::grammar! {
///     skip " ";
///     token NUM = r"[0-9]+";
///     pub sum ::= sum "+" NUM | NUM;
/// }
///
/// let tree = parse_sum("1 + 2")?;
/// assert_eq!(tree.sexp().to_string(), r#"(sum (sum "1") "+" "2")"#);
///
/// let last = tree.root().children().last().unwrap();
/// assert_eq!((last.kind(), last.text()), (SyntaxKind::NUM, "2"));
/// # Ok::<(), leftmost::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'input, K: 'static> {
    pub(super) input: &'input str,
    pub(super) nodes: Nodes<K>,
}

impl<'input, K: Copy> Tree<'input, K> {
    /// The start rule's node. It spans the whole input, with any skipped text at its ends.
    pub fn root(&self) -> Node<'_, 'input, K> {
        Node::root(&self.nodes, self.input)
    }

    /// Displays the tree as `(expr (expr (term "1")) "+" (term "2"))`.
    pub fn sexp(&self) -> impl fmt::Display + use<'_, 'input, K> {
        self.root().sexp()
    }

    /// The same tree with its own copy of the input.
    pub fn into_owned(self) -> OwnedTree<K> {
        OwnedTree {
            input: self.input.into(),
            nodes: self.nodes,
        }
    }
}

/// A [`Tree`] that owns its text, for an editor to keep. [`Tree::into_owned`] makes one.
#[derive(Clone)]
pub struct OwnedTree<K: 'static> {
    input: String,
    nodes: Nodes<K>,
}

impl<K: Copy> OwnedTree<K> {
    /// The start rule's node, as [`Tree::root`] gives it.
    pub fn root(&self) -> Node<'_, '_, K> {
        Node::root(&self.nodes, &self.input)
    }

    /// The whole input.
    pub fn text(&self) -> &str {
        &self.input
    }
}

impl<K: Copy> fmt::Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.root().sexp())
    }
}

impl<K> PartialEq for Tree<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        self.input == other.input && self.nodes.storage == other.nodes.storage
    }
}

impl<K> Eq for Tree<'_, K> {}

/// A list of all nodes and skipped text, each before its children. Each has a `kind`, a `span`, its `parent`'s position
/// in the list, a `text` unless it is a rule, and whether it is `missing`.
#[cfg(feature = "serde")]
impl<K: Copy> serde::Serialize for Tree<'_, K> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.root().serialize(serializer)
    }
}

impl<K: Copy> fmt::Debug for OwnedTree<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.root().sexp())
    }
}

impl<K> PartialEq for OwnedTree<K> {
    fn eq(&self, other: &Self) -> bool {
        self.input == other.input && self.nodes.storage == other.nodes.storage
    }
}

impl<K> Eq for OwnedTree<K> {}

/// Serialises as the list of nodes that a [`Tree`] gives.
#[cfg(feature = "serde")]
impl<K: Copy> serde::Serialize for OwnedTree<K> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.root().serialize(serializer)
    }
}
