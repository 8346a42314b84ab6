//! A parser generator in one macro. Write the grammar as the language's manual prints it, and get the
//! recursive-descent parser that an expert would have written by hand.
//!
//! ```
//! leftmost::grammar! {
//!     skip r"\s+";
//!     token NUM = r"[0-9]+";
//!
//!     pub expr -> i64 ::=
//!         | a:expr "+" b:term { a + b }
//!         | a:expr "-" b:term { a - b }
//!         | term;
//!     term -> i64 ::= a:term "*" b:factor { a * b } | factor;
//!     factor -> i64 ::= n:NUM { n.parse()? } | "(" e:expr ")" { e };
//! }
//!
//! assert_eq!(parse_expr("1 - 2 - 3")?, -4);
//! # Ok::<(), leftmost::Error>(())
//! ```

#![no_std]
#![deny(missing_docs, unsafe_code)]

extern crate alloc;

mod child;
#[allow(missing_docs)]
mod descent;
#[allow(missing_docs)]
mod engine;
mod error;
#[allow(missing_docs)]
mod general;
#[allow(missing_docs)]
mod inspect;
#[allow(missing_docs)]
mod lexer;
mod limits;
mod recovery;
mod span;
mod start;
#[allow(missing_docs)]
mod tables;
mod tree;

pub use child::Child;
pub use error::{Error, ErrorKind, Expected};
pub use general::{Correction, Count, Forest, Matches};
pub use recovery::Recovered;
pub use span::{Span, Spanned};
pub use start::Start;
pub use tree::{Node, Tree};

/// Turns a grammar into a parser. The [crate's front page](crate) shows how.
#[macro_export]
macro_rules! grammar {
    // `$crate` lets the generated code find the runtime under any name.
    ($($grammar:tt)*) => { $crate::__private::grammar! { $crate; $($grammar)* } };
}

/// Support for generated code and the `leftmost` command. Not an interface: it changes in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::child::{Unlink, Unlinked};
    pub use crate::descent::*;
    pub use crate::engine::Evaluation;
    pub use crate::error::ActionError;
    pub mod inspect {
        pub use crate::inspect::*;
    }

    pub use crate::lexer::{ExternLexer, Scanner, checked_tokens};
    pub use crate::start::{parse, parse_tree, recover, start};
    pub use crate::tables::{Grammar, NO_GRAMMAR};
    pub use crate::{Child, Error, Recovered, Span, Spanned, Start};
    pub use alloc::vec::Vec;
    pub use core::iter::Iterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};
    pub use leftmost_macros::grammar;
}
