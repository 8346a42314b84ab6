//! Lowers soft tokens away, so that no parser has to know of them.
//!
//! For a text that can be read as several tokens, the lexer yields a *hidden* token. In the rules, each of those
//! tokens gives way to a helper that also takes the hidden one:
//!
//! ```text
//! VAR ::= VAR | <var>;
//! ID  ::= ID | <var>;
//! ```
//!
//! The lexer never yields `VAR` now. It stays for messages, completion and repair, which never name a hidden token.
//!
//! A *compound* such as `>>` is lexed as its parts. The first is hidden, and so says that the rest follows with no gap:
//!
//! ```text
//! SHIFT ::= SHIFT | <first of >>> ">";
//! ">"   ::= ">" | <first of >>>;
//! ```

mod helpers;
mod hidden;
mod readings;

pub use helpers::add_helpers;
pub use hidden::Spellings;

use crate::base::diagnostic::Diagnostics;
use crate::model::grammar::Grammar;
use crate::model::lexer::Lexer;
use crate::model::values::Values;

/// Adds the hidden tokens after those that are there, and makes the lexer yield them.
pub fn spellings(
    grammar: &mut Grammar,
    values: &mut Values,
    lexer: &mut Lexer,
    diagnostics: &mut Diagnostics,
) -> Spellings {
    let readings = readings::find(grammar, lexer, diagnostics);
    hidden::add(&readings, grammar, values, lexer)
}
