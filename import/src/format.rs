//! The formats, how a file shows which it is in, and their readers.

use super::model::Grammar;
use super::sources::{Note, Sources};
use super::{abnf, antlr, ebnf, textbook, yacc};
use leftmost_compiler::base::diagnostic::Diagnostics;
use leftmost_compiler::input::syntax;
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
    /// The format of a file. `None` for leftmost's own notation, and for a text that looks like no other.
    pub fn of(path: &Path, text: &str) -> Option<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let by_extension = match extension.to_str() {
            Some("g4") => Some(Self::Antlr),
            Some("y" | "yy" | "ypp") => Some(Self::Yacc),
            Some("abnf") => Some(Self::Abnf),
            Some("ebnf" | "isoebnf") => Some(Self::Ebnf),
            _ => None,
        };
        by_extension
            .or_else(|| Self::by_text(text))
            .filter(|_| !is_own(text))
    }

    fn by_text(text: &str) -> Option<Self> {
        if antlr::has_header(text) {
            Some(Self::Antlr)
        } else if yacc::has_separator(text) {
            Some(Self::Yacc)
        } else if has_own_declaration(text) {
            None
        } else if !textbook::has_productions(text) && abnf::fits(text) {
            Some(Self::Abnf)
        } else if ebnf::fits(text) {
            Some(Self::Ebnf)
        } else {
            textbook::has_productions(text).then_some(Self::Textbook)
        }
    }

    /// Reads the main file, and any that it names. `start` is the rule that the user chose.
    pub(super) fn read(self, sources: &mut Sources, start: Option<&str>) -> Result<Grammar, Note> {
        match self {
            Self::Antlr => antlr::read(sources),
            Self::Yacc => yacc::read(sources),
            Self::Abnf => abnf::read(sources),
            Self::Ebnf => ebnf::read(sources, start),
            Self::Textbook => textbook::read(sources),
        }
    }
}

/// Whether the text has a declaration that only leftmost has. A faulty grammar of leftmost's must get leftmost's
/// messages, and so must one that lacks only its `pub`.
fn has_own_declaration(text: &str) -> bool {
    let is_declaration = |line: &str| {
        let line = line.trim_start();
        let after = |word| line.strip_prefix(word).map(str::trim_start);
        let keywords = ["pub ", "token ", "skip ", "include ", "param ", "fragment "];
        let is_typed = line
            .split_once("::=")
            .is_some_and(|(head, _)| head.contains(" -> "));
        keywords
            .into_iter()
            .filter_map(after)
            .any(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '"'))
            || ["pub(", "#![", "#["]
                .iter()
                .any(|start| line.starts_with(start))
            || is_typed
    };
    text.lines().any(is_declaration) || text.trim_end().ends_with(';') && parsed(text).is_some()
}

/// Whether the text is a whole grammar of leftmost's, which it then is under any file name.
fn is_own(text: &str) -> bool {
    parsed(text).is_some_and(|source| source.rules.iter().any(|rule| rule.visibility.is_some()))
}

fn parsed(text: &str) -> Option<syntax::Source> {
    let mut diagnostics = Diagnostics::default();
    let source = syntax::parse(text.parse().ok()?, &mut diagnostics);
    (diagnostics.errors() == 0).then_some(source)
}
