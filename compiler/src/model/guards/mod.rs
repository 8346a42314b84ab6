//! Lowers guards, conditions and `#[tight]` to restrictions, so that no parser has to know of them.
//!
//! A guard is a helper with one empty production, which may not end before the tokens on which the guard fails. So
//! `!"{" e` is a choice that one token settles, like any other.
//!
//! A guard can also ask about the gap before a token, and about the token after it. The lexer then yields a hidden *variant*
//! of the token, which a helper reads as the written one, just as for a soft token:
//!
//! ```text
//! p (!LINE_BREAK "++")?      PLUS_PLUS ::= PLUS_PLUS | <"++" after a line break>;
//!                            and the guard may not end before the second of these
//! ```
//!
//! A token has only the variants that the guards which can stand before it tell apart.
//!
//! | file | job |
//! | --- | --- |
//! | `additions` | New rules and productions for `tight` and `recursion`. |
//! | `emptiness` | Where each rule's empty phrase stands in the order. |
//! | `tight` | A guard against a gap before each later child of a `#[tight]` rule. |
//! | `recursion` | Moves a guard out of the way of a left recursion. |
//! | `truth` | Whether a guard holds, for each two tokens and their gaps. |
//! | `variants` | The variants, and the restrictions. |

mod additions;
mod emptiness;
mod recursion;
mod tight;
mod truth;
mod variants;

use crate::base::diagnostic::Diagnostics;
use crate::input::syntax::Source;
use crate::model::grammar::Grammar;
use crate::model::lexer::Lexer;
use crate::model::soft;
use crate::model::values::Values;

/// Puts each guard where a parser can test it. It comes after the views, which go by the rules as written.
pub fn place(
    source: &Source,
    grammar: &mut Grammar,
    values: &mut Values,
    diagnostics: &mut Diagnostics,
) {
    if diagnostics.errors() == 0 {
        tight::lower(source, grammar, values, diagnostics);
        recursion::lower(grammar, values);
    }
}

/// Adds the hidden tokens of soft tokens and of guards, and the helpers that read them. With no lexer, which an error
/// leaves, it does nothing.
pub fn hide_tokens(
    source: &Source,
    grammar: &mut Grammar,
    values: &mut Values,
    lexer: Option<&mut Lexer>,
    diagnostics: &mut Diagnostics,
) {
    let Some(lexer) = lexer else { return };
    let spellings = soft::spellings(grammar, values, lexer, diagnostics);
    let has_partial = source
        .rules
        .iter()
        .any(|it| it.attributes.partial.is_some());
    variants::lower(has_partial, &spellings, grammar, values, lexer, diagnostics);
    soft::add_helpers(&spellings, grammar, values);
}
