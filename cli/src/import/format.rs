//! The formats, how a file shows which it is in, and their readers.

use super::antlr;
use super::model::Grammar;
use super::sources::{FileId, Note, Sources};
use leftmost_compiler::diagnostic::Diagnostics;
use leftmost_compiler::syntax;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// ANTLR 4
    Antlr,
    /// yacc and bison
    Yacc,
    /// RFC 5234 and 7405
    Abnf,
    /// That of W3C, ISO 14977 or Wirth
    Ebnf,
    /// BNF with angle brackets, or arrows
    Textbook,
}

impl Format {
    /// `None` for leftmost's own notation, and for a text that looks like no other.
    pub fn of(path: &Path, text: &str) -> Option<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let by_extension = match extension.to_str() {
            Some("g4") => Some(Self::Antlr),
            Some("y" | "yy" | "ypp") => Some(Self::Yacc),
            Some("abnf") => Some(Self::Abnf),
            Some("ebnf") => Some(Self::Ebnf),
            _ => None,
        };
        by_extension
            .or_else(|| Self::by_text(text))
            .filter(|_| !is_own(text))
    }

    fn by_text(text: &str) -> Option<Self> {
        antlr::has_header(text).then_some(Self::Antlr)
    }

    /// Reads [`FileId::MAIN`], and any file that it names.
    pub(super) fn read(self, sources: &mut Sources) -> Result<Grammar, Note> {
        if self == Self::Antlr {
            return antlr::read(sources);
        }
        Err(Note::new(
            FileId::MAIN.at(0..0),
            "this format has no reader",
        ))
    }
}

/// A grammar of leftmost's is one under any file name.
fn is_own(text: &str) -> bool {
    text.parse().is_ok_and(|tokens| {
        let mut diagnostics = Diagnostics::default();
        let source = syntax::parse(tokens, &mut diagnostics);
        diagnostics.errors() == 0 && source.rules.iter().any(|rule| rule.visibility.is_some())
    })
}
