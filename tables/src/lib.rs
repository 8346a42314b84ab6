//! A compiled grammar as data. Internal: depend on `leftmost`.
//!
//! Tables reach the user's crate as one byte string, because rustc reads that far faster than
//! arrays of structs. Each record and each list of tables is declared here once, and a macro derives
//! both the writer that the compiler fills and the view that the runtime reads.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod automaton;
mod copies;
mod dfa;
mod keywords;
mod record;
mod rules;
mod section;

pub use automaton::*;
pub use copies::*;
pub use dfa::*;
pub use keywords::*;
pub use record::{Record, Run, Text};
pub use rules::*;
pub use section::{Number, Section, SectionWriter, Table, TableWriter};

use record::{ids, records};
use section::sections;

ids! {
    /// A start rule, by its position among them.
    StartId(u32);
}

/// The `max_depth` of a grammar that has none.
pub const NO_DEPTH_LIMIT: u32 = u32::MAX;

/// The characters that end a line.
pub const LINE_BREAKS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

records! {
    struct StartRule {
        rule: RuleId,
        copy: CopyId,
        /// Where the automaton starts. A grammar with no LL(1) form has no automaton.
        entry: Option<StateId>,
    }
}

sections! {
    /// All tables of one grammar.
    struct Tables, written by TablesWriter {
        max_depth: Number,
        /// 1 if the tokens pass the filter, which can add some and change others, before any parser sees them.
        is_filtered: Number,
        /// The tokens that `layout` declares, in their order: none, one or three.
        layout: Table<TokenId>,
        starts: Table<StartRule>,
        kind_names: Table<Text>,
        rules: Rules,
        copies: Copies,
        dfa: Dfa,
        automaton: Automaton,
    }
}
