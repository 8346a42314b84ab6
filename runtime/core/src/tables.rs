//! A compiled grammar: the compiler's tables, with its texts and the user's lexing functions.

pub use leftmost_tables::*;

use crate::source::Source;
use crate::span::Span;
use alloc::boxed::Box;
use alloc::string::String;
use core::ops::Deref;

/// The function of a `with`: from the opener and the text after it, how many more bytes the token takes.
pub type Scanner = fn(&str, &str) -> Option<usize>;

/// Runs the user's lexer over a text from a byte on, and reports each token's id, place and error while more are wanted.
pub type ExternLexer = fn(&str, usize, &mut dyn FnMut(u32, Span, Option<LexerError>) -> bool);

/// The message of an `extern` lexer's error, and those of its sources.
#[derive(Clone, Debug)]
pub struct LexerError {
    pub(crate) message: String,
    pub(crate) source: Option<Box<Self>>,
}

/// Starts the generated lexer on an input, for the engines.
pub type GeneratedLexer = for<'input> fn(&'static Grammar, &'input str) -> Box<dyn Source + 'input>;

/// Everything that the engines know about a grammar.
pub struct Grammar {
    tables: Tables,
    text: &'static str,
    pub scanners: &'static [Scanner],
    pub extern_lexer: Option<ExternLexer>,
    /// The generated lexer, if a token depends on nothing but its place: with no modes and no contextual tokens.
    pub generated_lexer: Option<GeneratedLexer>,
}

/// Stands in for a grammar with an error, which never gets to run.
pub static NO_GRAMMAR: Grammar = Grammar::new(&[0; Tables::EMPTY_SIZE], "", &[], None);

impl Default for &Grammar {
    fn default() -> Self {
        &NO_GRAMMAR
    }
}

impl Grammar {
    pub const fn new(
        mut bytes: &'static [u8],
        text: &'static str,
        scanners: &'static [Scanner],
        extern_lexer: Option<ExternLexer>,
    ) -> Self {
        Self {
            tables: Tables::cut(&mut bytes),
            text,
            scanners,
            extern_lexer,
            generated_lexer: None,
        }
    }

    #[must_use]
    pub const fn lexed_by(mut self, lexer: GeneratedLexer) -> Self {
        self.generated_lexer = Some(lexer);
        self
    }

    pub fn text(&self, text: Text) -> &'static str {
        &self.text[text.bytes.indices()]
    }

    /// The `max_depth`, if the grammar has one.
    pub fn depth_limit(&self) -> Option<usize> {
        Some(self.max_depth.0).filter(|&depth| depth != NO_DEPTH_LIMIT as usize)
    }

    pub fn kind_name(&self, kind: Kind) -> &'static str {
        self.text(self.kind_names.get(kind.index()))
    }

    pub fn start(&self, start: StartId) -> StartRule {
        self.starts.get(start.index())
    }
}

impl Deref for Grammar {
    type Target = Tables;

    #[inline(always)]
    fn deref(&self) -> &Tables {
        &self.tables
    }
}

/// A start rule without the type of its kinds, so that the engines are compiled once for all grammars.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub grammar: &'static Grammar,
    pub id: StartId,
    /// The byte at which one phrase is wanted, if not the whole input. The first token that cannot continue it counts as
    /// the end.
    pub phrase_at: Option<usize>,
}

impl Goal {
    pub const fn whole(grammar: &'static Grammar, id: StartId) -> Self {
        Self {
            grammar,
            id,
            phrase_at: None,
        }
    }

    /// Where the automaton starts, if the grammar has one.
    pub fn entry(self) -> Option<StateId> {
        self.grammar.start(self.id).entry
    }
}
