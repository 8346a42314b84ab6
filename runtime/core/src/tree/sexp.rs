//! A tree on one line.

use super::node::Node;
use core::fmt;

impl<K: Copy> Node<'_, '_, K> {
    /// Displays this node as [`Tree::sexp`](super::Tree::sexp) does.
    pub fn sexp(self) -> impl fmt::Display {
        Sexp(self)
    }
}

struct Sexp<'tree, 'input, K: 'static>(Node<'tree, 'input, K>);

impl<K: Copy> fmt::Display for Sexp<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut node = self.0;
        loop {
            if node.is_missing() {
                f.write_str("(_Missing)")?;
            } else if node.is_error() {
                write!(f, "(_Error {:?})", node.text())?;
            } else if node.is_token() {
                write!(f, "{:?}", node.text())?;
            } else if let Some(child) = node.first_child() {
                write!(f, "({} ", node.kind_name())?;
                node = child;
                continue;
            } else {
                write!(f, "({})", node.kind_name())?;
            }
            node = loop {
                let Some(parent) = node.parent().filter(|_| node != self.0) else {
                    return Ok(());
                };
                if let Some(sibling) = node.next_sibling() {
                    break sibling;
                }
                f.write_str(")")?;
                node = parent;
            };
            f.write_str(" ")?;
        }
    }
}
