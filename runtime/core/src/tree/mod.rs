//! The lossless syntax tree.

#[allow(missing_docs)]
mod builder;
#[allow(missing_docs)]
mod listing;
mod mending;
mod node;
mod sexp;
mod storage;
#[allow(missing_docs)]
pub mod views;
mod whole;

pub use builder::TreeBuilder;
pub use listing::{ListedNode, list_nodes};
pub(crate) use mending::Mending;
pub use node::Node;
pub use whole::{OwnedTree, Tree};
