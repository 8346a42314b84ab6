//! The lossless syntax tree.

mod builder;
mod node;
mod sexp;

pub(crate) use builder::TreeBuilder;
pub use node::Node;

use crate::tables::Grammar;
use alloc::boxed::Box;
use builder::Entry;
use core::fmt;

/// A lossless syntax tree: its tokens and skipped text, joined, are the input.
///
/// It has a node for each rule of the grammar as written. Repeats and groups make none. `K` is the grammar's
/// `SyntaxKind`. The nodes lie in one array, 16 bytes each, so a tree of any depth prints, compares and drops.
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
    input: &'input str,
    entries: Box<[Entry]>,
    grammar: &'static Grammar,
    kinds: &'static [K],
}

impl<'input, K: Copy> Tree<'input, K> {
    /// The start rule's node. It spans the whole input, with any skipped text at its ends.
    pub fn root(&self) -> Node<'_, 'input, K> {
        Node::at(self, self.entries.len() - 1)
    }

    /// Displays the tree as `(expr (expr (term "1")) "+" (term "2"))`.
    pub fn sexp(&self) -> impl fmt::Display + use<'_, 'input, K> {
        self.root().sexp()
    }
}

impl<K: Copy> fmt::Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.sexp())
    }
}

impl<K> PartialEq for Tree<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        self.input == other.input && self.entries == other.entries
    }
}

impl<K> Eq for Tree<'_, K> {}
