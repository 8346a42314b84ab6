//! The runtime of leftmost. Internal: depend on `leftmost`, which adds the macro to this.
//!
//! It is a crate of its own so that Cargo can build it while it builds the macro.

#![no_std]
#![deny(missing_docs, unsafe_code)]

extern crate alloc;

mod child;
#[allow(missing_docs)]
mod descent;
#[allow(missing_docs)]
mod engines;
mod error;
#[allow(missing_docs)]
mod lexer;
mod limits;
mod lines;
#[allow(missing_docs)]
mod source;
mod span;
#[allow(missing_docs)]
mod tables;
mod tree;
mod util;

pub use child::Child;
pub use engines::general::{Count, Forest};
pub use engines::language::{Correction, Matches};
pub use engines::recovery::Recovered;
pub use engines::start::Start;
pub use error::{Error, ErrorKind, Expected};
pub use lines::{LineIndex, Position, Utf16Position};
pub use span::{Span, Spanned};
pub use tree::{Node, OwnedTree, Tree};

/// Support for generated code and the `leftmost` command. Not an interface: it changes in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::child::{Unlink, Unlinked};
    pub use crate::descent::*;
    pub use crate::engines::evaluation::Evaluation;
    pub use crate::engines::recognizer::Unbuilt;
    pub use crate::error::ActionError;
    pub mod inspect {
        pub use crate::engines::inspect::*;
        pub use crate::tree::{ListedNode, list_nodes};
    }

    pub use crate::engines::phrase::{parse_phrase, phrase_start, spanned_tree};
    pub use crate::engines::start::{
        loaded_start, parse, parse_by_descent, parse_tree, recover, recovered, start,
    };
    pub use crate::lexer::{CheckedTokens, CopyError, Foreign, checked_tokens};
    pub use crate::source::BufferedToken;
    pub use crate::tables::{ExternLexer, Grammar, LexerError, NO_GRAMMAR, Scanner};
    pub use crate::tree::TreeBuilder;
    pub use crate::tree::views::*;
    pub use crate::{Child, Error, Recovered, Span, Spanned, Start};
    pub use alloc::vec::Vec;
    pub use core::iter::Iterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};
}
