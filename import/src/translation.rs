//! From a file to a text that the compiler takes, with marks where it needs them.

use super::comments::Comments;
use super::format::Format;
use super::model::{Declaration, DeclarationKind, Grammar, Mark, TermKind};
use super::names::Names;
use super::print::{self, Page};
use super::priorities::priorities_by_order;
use super::sources::{FileId, Location, Note, Reporter, Sources};
use super::{tidy, trial};
use crate::error::Error;
use crate::needs;
use crate::text_file::{Excerpt, TextFile};
use leftmost_compiler::Compilation;
use leftmost_compiler::base::diagnostic::{Diagnostics, Severity};
use leftmost_compiler::base::site::Site;
use proc_macro2::TokenStream;
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

/// With more rules than this to mark, one mark on the grammar reads better.
const MAX_MARKED_RULES: usize = 16;

/// Tokens times alternatives, for the samples that a command other than `import` tries. That takes a fraction of a
/// second, and covers all samples of a grammar with 20 alternatives.
const MAX_RUNNING_TRIAL_WORK: usize = 400_000;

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
    /// Reads `file` and the files that it names. `start` is the start rule, if the user chose one.
    pub fn read(
        format: Format,
        path: &Path,
        file: TextFile,
        start: Option<&str>,
        reporter: Reporter,
    ) -> Result<Self, Error> {
        let mut sources = Sources::new(path, file, reporter);
        let read = format.read(&mut sources, start).and_then(|grammar| {
            let has_rules = grammar.rules().next().is_some();
            let note = || Note::new(FileId::MAIN.at(0..0), "this file has no rules");
            has_rules.then_some(grammar).ok_or_else(note)
        });
        let mut grammar = sources.report(read)?;
        let names = print::names(&grammar);
        if let Some(start) = start {
            let is_meant = |name: &&String| names.is_called(name, start);
            let rule = grammar
                .rules()
                .map(|rule| &rule.name)
                .find(is_meant)
                .ok_or_else(|| {
                    let file = &sources.file(FileId::MAIN).name;
                    Error::Unavailable(format!("{file} has no rule `{start}`"))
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
        let mut import = Self {
            comments: Comments::new(&grammar, &sources),
            grammar,
            sources,
            names,
        };
        if import.grammar.first_token_wins {
            import.add_priorities()?;
        }
        Ok(import)
    }

    fn page(&self, mark: Option<Mark>) -> Page {
        print::print(&self.grammar, mark, &self.names, &self.comments)
    }

    fn add_priorities(&mut self) -> Result<(), Error> {
        let page = self.page(None);
        let Some((_, grammar)) = needs::lowered(tokens(&page)?) else {
            return Ok(());
        };
        for priority in priorities_by_order(&grammar) {
            if let Some(Declaration {
                kind: DeclarationKind::Token(lexing) | DeclarationKind::Skip(lexing),
                ..
            }) = self.declaration_at(&page, priority.site)
                && lexing.priority == 0
            {
                lexing.priority = priority.value;
            }
        }
        Ok(())
    }

    fn declaration_at(&mut self, page: &Page, site: Site) -> Option<&mut Declaration> {
        let offset = site.first.byte_range().start;
        let begun = page
            .declaration_starts
            .partition_point(|&start| start <= offset);
        self.grammar.declarations[..begun].last_mut()
    }

    /// Translates for a command that runs the result, and does not print it. That has to be quick.
    ///
    /// A needless mark changes nothing, so none is searched for, unless there is a `#[greedy]`: that commits in a rule
    /// with no mark, and only prefers in one with.
    pub fn for_running(mut self) -> Result<Translation, Error> {
        if self.grammar.is_known_to_differ {
            return Ok(self.with_mark_on_grammar());
        }
        let alternatives: usize = self
            .grammar
            .rules()
            .map(|rule| rule.alternatives.len())
            .sum();
        let mut work = 0;
        self.grammar.samples.retain(|sample| {
            work += alternatives * sample.text.split_whitespace().count();
            work <= MAX_RUNNING_TRIAL_WORK
        });
        let is_greedy = |rule: &Declaration| rule.alternatives.iter().any(|each| each.is_greedy);
        if self.grammar.rules().any(is_greedy) {
            return Ok(self.with_needed_marks()?.0);
        } else if !self.grammar.samples.is_empty() {
            let compiled = self.compile(self.grammar.mark)?;
            self.try_samples(&compiled)?;
        }
        Ok(self.with_mark_on_grammar())
    }

    /// Warns where the compiled translation differs from the source's own tool.
    fn try_samples(&mut self, compiled: &Compilation) -> Result<(), Error> {
        let grammar = &compiled.grammar;
        let name = self.names.of(&self.grammar.starts[0]);
        let position = grammar
            .starts
            .iter()
            .position(|&rule| grammar.rules[rule].name == name);
        let position = position.filter(|_| !self.grammar.samples.is_empty());
        let Some(start) = position.and_then(|position| needs::loaded(compiled, position)) else {
            return Ok(());
        };
        for note in trial::differences(&start, &self.grammar.samples, &self.names) {
            self.sources.warn(note.place, note.message);
        }
        self.sources.report(Ok(()))
    }

    /// Translates with any mark on the whole grammar, and compiles nothing.
    pub fn with_mark_on_grammar(self) -> Translation {
        Translation {
            page: self.page(self.grammar.mark),
            import: self,
        }
    }

    /// Translates with marks on just the rules that need them, where those are few. Also gives the errors that the
    /// compiler still finds in the result.
    pub fn with_needed_marks(mut self) -> Result<(Translation, Diagnostics), Error> {
        let Some(mark) = self.grammar.mark else {
            return Ok((self.with_mark_on_grammar(), Diagnostics::default()));
        };
        let needed = needs::marks(tokens(&self.page(None))?, MAX_MARKED_RULES);
        if needed.as_ref().is_none_or(|rules| !rules.is_empty()) {
            for note in &self.grammar.notes_on_mark {
                self.sources.warn(note.place, &note.message);
            }
            self.sources.report(Ok(()))?;
        }
        if let Some(needed) = needed {
            self.mark_rules(&needed, Some(mark));
            let compiled = self.compile(None)?;
            let lacks_order = mark == Mark::Ordered && needs::has_open_choices(&compiled);
            if compiled.diagnostics.errors() == 0 && !lacks_order {
                self.try_samples(&compiled)?;
                return Ok((
                    Translation {
                        page: self.page(None),
                        import: self,
                    },
                    Diagnostics::default(),
                ));
            }
            self.mark_rules(&needed, None);
        }
        let page = self.page(Some(mark));
        let compiled = self.compile(Some(mark))?;
        self.try_samples(&compiled)?;
        let found = compiled.diagnostics;
        // The errors' places are those of the text that was compiled.
        let page = if found.errors() == 0 {
            self.page(Some(mark))
        } else {
            page
        };
        Ok((Translation { import: self, page }, found))
    }

    fn mark_rules(&mut self, names: &[String], mark: Option<Mark>) {
        for declaration in &mut self.grammar.declarations {
            if let DeclarationKind::Rule(rule) = &mut declaration.kind
                && names
                    .iter()
                    .any(|name| name == self.names.of(&declaration.name))
            {
                rule.mark = mark;
            }
        }
    }

    /// Compiles the translation, and allows the tokens that never match, the modes that are never entered and the
    /// guards that never hold, since the source has them just so.
    fn compile(&mut self, mark: Option<Mark>) -> Result<Compilation, Error> {
        let page = self.page(mark);
        let compiled = leftmost_compiler::compile(tokens(&page)?);
        for warning in compiled
            .diagnostics
            .iter()
            .filter(|each| each.severity == Severity::Warning)
        {
            if let Some(declaration) = self
                .declaration_at(&page, warning.site)
                .filter(|it| !it.is_rule() || has_guard(it))
            {
                declaration.allows_unused = true;
            }
        }
        Ok(compiled)
    }
}

fn has_guard(rule: &Declaration) -> bool {
    let mut has_guard = false;
    rule.walk(&mut |term| has_guard |= matches!(term.kind, TermKind::End | TermKind::Guard { .. }));
    has_guard
}

fn tokens(page: &Page) -> Result<TokenStream, Error> {
    page.text.parse().map_err(|error| {
        Error::Faulty(format!(
            "the import cannot be read, which is a bug in leftmost: {error}"
        ))
    })
}

impl Translation {
    pub fn text(&self) -> &str {
        &self.page.text
    }

    pub fn tokens(&self) -> Result<TokenStream, Error> {
        tokens(&self.page)
    }

    pub fn main_file(&self) -> &TextFile {
        self.import.sources.file(FileId::MAIN)
    }

    /// The name in the text of the first start rule.
    pub fn start(&self) -> &str {
        self.import.names.of(&self.import.grammar.starts[0])
    }

    pub fn is_for_study(&self) -> bool {
        self.import.grammar.is_for_study
    }

    /// The name in the source for each in the text.
    pub fn written_names(&self) -> HashMap<&str, &str> {
        let written = self
            .import
            .grammar
            .declarations
            .iter()
            .map(|each| &*each.name);
        written
            .map(|name| (self.import.names.of(name), name))
            .collect()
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
        self.import.sources.excerpt(Location {
            end: place.start + length,
            ..place
        })
    }
}
