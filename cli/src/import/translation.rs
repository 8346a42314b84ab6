//! From a file to a text that the compiler takes, with marks where it needs them.

use super::comments::Comments;
use super::format::Format;
use super::model::{DeclarationKind, Grammar, Mark};
use super::names::Names;
use super::print::{self, Page};
use super::sources::{FileId, Note, Place, Sources};
use super::tidy;
use crate::diagnostics::Excerpt;
use crate::failure::{Failure, Outcome};
use crate::text_file::TextFile;
use leftmost_compiler::diagnostic::Diagnostics;
use proc_macro2::TokenStream;
use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

/// A grammar that has been read, and has no marks yet.
pub struct Import {
    grammar: Grammar,
    sources: Sources,
    names: Names,
    comments: Comments,
}

/// An import in leftmost's notation.
pub struct Translation {
    import: Import,
    page: Page,
}

impl Import {
    /// Prints the reader's notes.
    pub fn read(format: Format, path: &Path, file: TextFile, start: Option<&str>) -> Outcome<Self> {
        let mut sources = Sources::new(path, file);
        let read = format.read(&mut sources).and_then(|grammar| {
            let has_rules = grammar.rules().next().is_some();
            let note = || Note::new(FileId::MAIN.at(0..0), "this file has no rules");
            has_rules.then_some(grammar).ok_or_else(note)
        });
        let mut grammar = sources.report(read)?;
        let names = print::names(&grammar);
        if let Some(start) = start {
            let is_meant = |name: &&String| *name == start || names.of(name) == start;
            let rule = grammar
                .rules()
                .map(|rule| &rule.name)
                .find(is_meant)
                .ok_or_else(|| {
                    let file = &sources.file(FileId::MAIN).name;
                    Failure::WrongCall(format!("{file} has no rule `{start}`"))
                })?;
            grammar.starts = vec![rule.clone()];
        } else if grammar.starts.is_empty() {
            grammar.starts = grammar
                .rules()
                .take(1)
                .map(|rule| rule.name.clone())
                .collect();
        }
        tidy::simplify(&mut grammar);
        if grammar.mark.is_some() {
            tidy::allow_unused(&mut grammar);
        }
        Ok(Self {
            comments: Comments::new(&grammar, &sources),
            grammar,
            sources,
            names,
        })
    }

    fn printed(self, mark: Option<Mark>) -> Translation {
        let page = print::print(&self.grammar, mark, &self.names, &self.comments);
        Translation { import: self, page }
    }

    /// For a text that nobody reads. A needless mark changes nothing, so none is searched for.
    pub fn with_mark_on_grammar(self) -> Translation {
        let mark = self.grammar.mark;
        self.printed(mark)
    }

    /// Also gives what the compiler still has to say about the result.
    pub fn with_needed_marks(self) -> Outcome<(Translation, Diagnostics)> {
        let Some(mark) = self.grammar.mark else {
            return Ok((self.printed(None), Diagnostics::default()));
        };
        let marked = self.printed(Some(mark));
        let compilation = leftmost_compiler::compile(marked.tokens()?);
        let needed = compilation
            .parser
            .as_ref()
            .and_then(|parser| parser.predictive.as_ref())
            .map(|_| HashSet::<String>::new());
        let Some(needed) = needed else {
            return Ok((marked, compilation.diagnostics));
        };
        let mut import = marked.import;
        for declaration in &mut import.grammar.declarations {
            if let DeclarationKind::Rule(rule) = &mut declaration.kind
                && needed.contains(import.names.of(&declaration.name))
            {
                rule.mark = Some(mark);
            }
        }
        Ok((import.printed(None), Diagnostics::default()))
    }
}

impl Translation {
    pub fn text(&self) -> &str {
        &self.page.text
    }

    pub fn tokens(&self) -> Outcome<TokenStream> {
        self.text().parse().map_err(|error| {
            Failure::Faulty(format!(
                "the import cannot be read, which is a bug in leftmost: {error}"
            ))
        })
    }

    pub fn main_file(&self) -> &TextFile {
        self.import.sources.file(FileId::MAIN)
    }

    /// The name in the text for one in the source.
    pub fn name_of<'a>(&'a self, written: &'a str) -> &'a str {
        self.import.names.of(written)
    }

    /// The source of these bytes of the text.
    pub fn excerpt(&self, range: Range<usize>) -> Excerpt<'_> {
        let origin = |offset: usize| {
            let mut origins = self.page.origins.iter();
            origins
                .find(|origin| origin.printed.contains(&offset))
                .map(|origin| origin.place)
        };
        let first = origin(range.start).unwrap_or_default();
        let last = origin(range.end.saturating_sub(1)).unwrap_or(first);
        let place = first.to(last);
        let length = self.import.sources.text_at(place).trim_end().len();
        self.import.sources.excerpt(Place {
            end: place.start + length,
            ..place
        })
    }
}
