//! The stream of tokens, and the lexers behind it: the tables, and the user's own.

mod brackets;
mod compounds;
mod external;
mod filter;
mod foreign;
mod gaps;
mod input;
mod keywords;
mod layout;
mod lexeme;
mod longest;
mod modes;
mod stream;
mod surroundings;
mod table;
mod unfinished;
mod variants;

pub(crate) use brackets::{OpenBrackets, Opener};
pub use external::{CheckedTokens, checked_tokens};
pub use foreign::{CopyError, Foreign};
pub(crate) use gaps::{Breaks, GapLexer, ModeMap};
pub(crate) use input::{InputStream, Lexer, skips_in};
pub(crate) use keywords::keyword_or;
pub(crate) use layout::LineEvent;
pub(crate) use lexeme::text_start;
pub use lexeme::{Cursor, Lexeme};
pub(crate) use longest::scanned_end;
pub(crate) use modes::AfterState;
pub use modes::ModeStack;
pub(crate) use stream::{AnyStream, TokenStream};
pub(crate) use surroundings::{start_at, verdict, verdicts};
pub(crate) use table::TableLexer;
pub(crate) use unfinished::Unfinished;
pub(crate) use variants::{after_gap, has_looked_on, variant_before};
