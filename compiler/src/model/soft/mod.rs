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

use crate::base::diagnostic::Diagnostics;
use crate::model::grammar::Grammar;
use crate::model::lexer::Lexer;
use crate::model::values::Values;

/// Lowers the soft tokens. The tokens, rules and productions that it adds come after those that are there.
/// With no lexer, which an error leaves, it does nothing.
pub fn lower(
    grammar: &mut Grammar,
    values: &mut Values,
    lexer: Option<&mut Lexer>,
    diagnostics: &mut Diagnostics,
) {
    let Some(lexer) = lexer else { return };
    let readings = readings::find(grammar, lexer, diagnostics);
    if !readings.words.is_empty() || !readings.compounds.is_empty() {
        let spellings = hidden::add(&readings, grammar, values, lexer);
        helpers::add(&spellings, grammar, values);
    }
}
