//! A compiled grammar as data, for everything but the generated functions.
//!
//! The compiler's `tables` module writes what this one reads, in the same order.

mod automaton;
mod dfa;
mod record;
mod rules;

pub use automaton::*;
pub use dfa::*;
pub use record::{Record, Run, Table};
pub use rules::*;

use crate::general::GeneralEngine;
use crate::lexer::{ExternLexer, Scanner};
use record::{ids, records};

ids! {
    /// A variant of the user's `SyntaxKind`.
    Kind(u16);
    /// A start rule, by its position among them.
    StartId(u32);
}

impl Kind {
    pub const SKIP: Self = Self(1);
    pub const ERROR: Self = Self(2);
}

records! {
    /// A piece of [`Grammar::text`].
    struct Text {
        bytes: Run,
    }

    struct StartRule {
        rule: RuleId,
        /// Where the automaton starts. A grammar with no LL(1) form has no automaton.
        entry: Option<StateId>,
    }

    struct Settings {
        max_depth: u32,
    }
}

/// Everything that the engines know about a grammar.
pub struct Grammar {
    settings: Table<Settings>,
    pub starts: Table<StartRule>,
    pub kind_names: Table<Text>,
    pub rules: Rules,
    pub dfa: Dfa,
    pub automaton: Automaton,
    text: &'static str,
    pub scanners: &'static [Scanner],
    pub extern_lexer: Option<ExternLexer>,
    /// Set for a grammar with no LL(1) form. Only a pointer keeps Earley's parser out of other programs.
    pub(crate) general: Option<&'static GeneralEngine>,
}

/// Stands in for a grammar with an error, which never gets to run. Each of its tables is empty.
pub static NO_GRAMMAR: Grammar = Grammar::new(&[0; 128], "", &[], None);

impl Grammar {
    pub const fn new(
        mut bytes: &'static [u8],
        text: &'static str,
        scanners: &'static [Scanner],
        extern_lexer: Option<ExternLexer>,
    ) -> Self {
        Self {
            settings: Table::cut(&mut bytes),
            starts: Table::cut(&mut bytes),
            kind_names: Table::cut(&mut bytes),
            rules: Rules::cut(&mut bytes),
            dfa: Dfa::cut(&mut bytes),
            automaton: Automaton::cut(&mut bytes),
            text,
            scanners,
            extern_lexer,
            general: None,
        }
    }

    /// Marks a grammar that has no automaton.
    pub const fn general(self) -> Self {
        Self {
            general: Some(&crate::general::ENGINE),
            ..self
        }
    }

    pub fn text(&self, text: Text) -> &'static str {
        &self.text[text.bytes.indices()]
    }

    pub fn kind_name(&self, kind: Kind) -> &'static str {
        self.text(self.kind_names.get(kind.index()))
    }

    pub fn start(&self, start: StartId) -> StartRule {
        self.starts.get(start.index())
    }

    pub fn max_depth(&self) -> u32 {
        self.settings.get(0).max_depth
    }
}
