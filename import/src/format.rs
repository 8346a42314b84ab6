//! The formats, how a file shows which it is in, and their readers.

use super::error::Error;
use super::model::Grammar;
use super::sources::{Note, Sources};
use super::text_file::TextFile;
use super::{abnf, antlr, ebnf, foreign, gbnf, textbook, yacc};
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
    /// That of llama.cpp
    Gbnf,
    /// BNF with angle brackets, or arrows
    Textbook,
}

impl Format {
    /// The format of a file. `None` for leftmost's own notation, and for a text that looks like no other.
    ///
    /// # Errors
    /// The file is in a notation that has no reader.
    pub fn of(path: &Path, file: &TextFile) -> Result<Option<Self>, Error> {
        let text = &*file.text;
        let refuse = |message: Option<String>| message.map_or(Ok(()), |it| Err(Error::Faulty(it)));
        if is_own(text) {
            return Ok(None);
        }
        refuse(foreign::by_extension(path, file))?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let extension = extension.to_str().unwrap_or_default();
        let format = match extension {
            "g4" => Self::Antlr,
            "abnf" => Self::Abnf,
            "gbnf" => Self::Gbnf,
            "y" | "yy" | "ypp" => {
                if !yacc::has_separator(text) {
                    refuse(foreign::by_text(file).or_else(|| foreign::in_place_of_yacc(file)))?;
                }
                Self::Yacc
            }
            "ebnf" | "isoebnf" => {
                refuse(foreign::by_text(file))?;
                match ebnf::Evidence::of(text).is_for_bare_tokens()
                    && textbook::has_productions(text)
                {
                    true => Self::Textbook,
                    false => Self::Ebnf,
                }
            }
            _ if antlr::has_header(text) => Self::Antlr,
            _ if yacc::has_separator(text) => Self::Yacc,
            _ => {
                refuse(foreign::by_text(file))?;
                // Such a grammar must get leftmost's messages.
                let lacks_only_pub = matches!(extension, "" | "bnf")
                    && text.trim_end().ends_with(';')
                    && parsed(text).is_some();
                return Ok(Self::of_rules(text).filter(|_| !lacks_only_pub));
            }
        };
        Ok(Some(format))
    }

    /// The format of a text that is only rules, by the way in which they are written. A fault does not change it.
    pub fn of_rules(text: &str) -> Option<Self> {
        let evidence = ebnf::Evidence::of(text);
        if has_own_declaration(text) || is_own(text) {
            None
        } else if textbook::has_productions(text) {
            Some(if evidence.is_for_more_than_bnf() {
                Self::Ebnf
            } else {
                Self::Textbook
            })
        } else if abnf::fits(text)
            || evidence.sign.is_none_or(|sign| sign == "=") && abnf::has_own_signs(text)
        {
            Some(Self::Abnf)
        } else if !evidence.starts_with_rule && !evidence.is_for_more_than_bnf() {
            None
        } else {
            Some(if evidence.is_for_bare_tokens() {
                Self::Textbook
            } else {
                Self::Ebnf
            })
        }
    }

    /// Reads the main file, and any that it names. `start` is the rule that the user chose.
    pub(super) fn read(self, sources: &mut Sources, start: Option<&str>) -> Result<Grammar, Note> {
        match self {
            Self::Antlr => antlr::read(sources),
            Self::Yacc => yacc::read(sources, start),
            Self::Abnf => abnf::read(sources, start),
            Self::Gbnf => gbnf::read(sources, start),
            Self::Ebnf => ebnf::read(sources, start),
            Self::Textbook => textbook::read(sources, start),
        }
    }
}

/// Whether the text has a declaration that only leftmost has. A faulty grammar of leftmost's must get leftmost's
/// messages.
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
    text.lines().any(is_declaration)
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
