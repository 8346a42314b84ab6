//! Finds the grammars in a file, compiles one, and loads it into the runtime's engines.

use crate::arguments::Choice;
use crate::diagnostics::{self, Related};
use crate::failure::{Failure, Outcome};
use crate::output::printable;
use leftmost::Start;
use leftmost_compiler::base::diagnostic::{Diagnostic, Diagnostics, Severity};
use leftmost_compiler::input::syntax::{
    self, Alternative, CfgOption, LexicalFault, Mark, Origin, Site, Source, Surroundings, Term,
    TermKind,
};
use leftmost_compiler::model::grammar::{Grammar, KindId, RuleId};
use leftmost_compiler::{Compilation, compile_source};
use leftmost_import::{Excerpt, Format, Import, TextFile, Translation, needs};
use proc_macro2::{TokenStream, TokenTree};
use std::ops::Range;
use std::path::Path;

/// A text in leftmost's notation, and the way back to what its author wrote.
pub enum GrammarText {
    Own(TextFile),
    Imported(Box<Translation>),
}

pub struct GrammarFile {
    pub text: GrammarText,
    /// The rule that `--rule` chose, by its name in leftmost's notation.
    pub rule: Option<String>,
    pub grammars: Vec<Written>,
}

/// A grammar that may still have errors.
pub struct Compiled {
    pub text: GrammarText,
    pub compilation: Compilation,
    /// The position of the chosen rule among the start rules.
    start: usize,
}

impl GrammarText {
    pub fn name(&self) -> &str {
        match self {
            Self::Own(file) => &file.name,
            Self::Imported(translation) => &translation.main_file().name,
        }
    }

    fn for_study(&self) -> Option<&Translation> {
        match self {
            Self::Imported(translation) if translation.is_for_study() => Some(translation),
            _ => None,
        }
    }

    /// Where the author wrote these bytes of the grammar.
    pub fn excerpt(&self, range: Range<usize>) -> Excerpt<'_> {
        match self {
            Self::Own(file) => Excerpt { file, range },
            Self::Imported(translation) => translation.excerpt(range),
        }
    }

    /// Shows a diagnostic about the grammar `source`, at the place where its author wrote it.
    pub fn report(&self, source: &Source, diagnostic: &Diagnostic) {
        let included = source.files.map(|file| TextFile {
            name: file.name.clone(),
            text: file.text.to_string(),
        });
        let at = |site: Site| match site.included {
            Some(place) => Excerpt {
                file: &included[place.file],
                range: place.bytes(),
            },
            None => self.excerpt(site.first.byte_range().start..site.last.byte_range().end),
        };
        let related = diagnostic.related.as_ref().map(|related| Related {
            excerpt: at(related.site),
            label: &related.message,
        });
        diagnostics::at(
            diagnostic.severity,
            at(diagnostic.site),
            &diagnostic.message,
            related,
        );
        diagnostics::line("");
    }
}

/// One grammar of a file, with what it includes.
pub struct Written {
    source: Source,
    diagnostics: Diagnostics,
}

impl Written {
    fn new(tokens: TokenStream, surroundings: &Surroundings) -> Self {
        let mut diagnostics = Diagnostics::default();
        let source = syntax::parse_in(surroundings, tokens, &mut diagnostics);
        Self {
            source,
            diagnostics,
        }
    }

    pub fn compile(self, extra_start: Option<&str>) -> Compilation {
        compile_source(self.source, self.diagnostics, extra_start)
    }
}

/// Where the grammar's includes start, and which options are set. As for the macro, the paths in a Rust file start at
/// the root of its crate.
fn surroundings(choice: &Choice, is_rust: bool) -> Surroundings {
    let origin = if is_rust {
        let file = choice.file.canonicalize().unwrap_or_default();
        let mut folders = file.ancestors().skip(1);
        let root = folders.find(|folder| folder.join("Cargo.toml").is_file());
        Origin::Crate(root.unwrap_or(Path::new("")).to_owned())
    } else {
        Origin::File(choice.file.clone())
    };
    let option = |written: &String| {
        let mut parts = written
            .splitn(2, '=')
            .map(|part| part.trim().trim_matches('"').to_owned());
        CfgOption {
            name: parts.next().unwrap_or_default(),
            value: parts.next(),
        }
    };
    Surroundings {
        origin,
        configuration: choice.cfg.iter().map(|each| (option(each), true)).collect(),
    }
}

impl GrammarFile {
    /// Reads leftmost's notation, Rust, or any format that can be imported. A textbook's rules keep their own names,
    /// such as `E'`.
    pub fn read(choice: &Choice) -> Outcome<Self> {
        let mut file = Self::with_valid_names(choice)?;
        if let Some(translation) = file.text.for_study() {
            let written = translation.written_names();
            let restore = |name: &mut String| {
                *name = written
                    .get(&**name)
                    .map_or(name.clone(), |&it| printable(it))
            };
            file.rule.iter_mut().for_each(restore);
            for grammar in &mut file.grammars {
                rename(&mut grammar.source, restore);
            }
        }
        Ok(file)
    }

    /// Reads a file as [`Self::read`] does, but with names that are valid in the notation and in Rust.
    pub fn with_valid_names(choice: &Choice) -> Outcome<Self> {
        let saved = TextFile::read(&choice.file)?;
        let is_rust = choice
            .file
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("rs"));
        if is_rust && choice.from.is_none() {
            return Self::own(choice, saved.with_unix_lines(), true);
        }
        let file = saved.with_any_lines();
        let Some(format) = format_of(choice, &file)? else {
            return Self::own(choice, file, false);
        };
        let import = read_import(choice, format, file)?;
        let translation = import.for_running()?;
        Ok(Self {
            grammars: vec![Written::new(
                translation.tokens()?,
                &Surroundings::default(),
            )],
            rule: choice.rule.as_ref().map(|_| translation.start().to_owned()),
            text: GrammarText::Imported(Box::new(translation)),
        })
    }

    /// Reads a file in leftmost's notation or in Rust. With `--rule`, only the grammars that declare that rule are
    /// kept, and of those any that declare it `pub`.
    fn own(choice: &Choice, file: TextFile, is_rust: bool) -> Outcome<Self> {
        let tokens = file.text.parse().map_err(|error: proc_macro2::LexError| {
            unreadable(&file, error.span().byte_range().start)
        })?;
        let bodies = if is_rust {
            invocations(tokens)
        } else {
            vec![tokens]
        };
        let surroundings = surroundings(choice, is_rust);
        let mut grammars: Vec<_> = bodies
            .into_iter()
            .map(|body| Written::new(body, &surroundings))
            .collect();
        if grammars.is_empty() {
            return Err(Failure::Faulty(format!(
                "{} has no `grammar!` in it, outside of other macros' definitions",
                file.name
            )));
        }
        if let Some(name) = &choice.rule {
            let is_public = |grammar: &Written| {
                grammar
                    .source
                    .rules
                    .iter()
                    .find(|rule| rule.name.text == *name)
                    .map(|rule| rule.visibility.is_some())
            };
            let best = grammars.iter().map(is_public).max().flatten();
            grammars.retain(|grammar| is_public(grammar) == best);
            if best.is_none() && grammars.len() > 1 {
                return Err(Failure::WrongCall(format!(
                    "no grammar in {} has a rule `{name}`",
                    file.name
                )));
            }
        }
        Ok(Self {
            text: GrammarText::Own(file),
            rule: choice.rule.clone(),
            grammars,
        })
    }
}

/// Changes every name of a rule or token.
fn rename(source: &mut Source, change: impl Fn(&mut String)) {
    let tokens = source
        .tokens
        .iter_mut()
        .filter_map(|token| token.name.as_mut());
    tokens.for_each(|name| change(&mut name.text));
    for rule in source.rules.iter_mut() {
        change(&mut rule.name.text);
        rename_in(&mut rule.alternatives, &change);
    }
}

fn rename_in(alternatives: &mut [Alternative], change: &dyn Fn(&mut String)) {
    for element in alternatives.iter_mut().flat_map(|each| &mut each.elements) {
        rename_term(&mut element.term, change);
    }
}

fn rename_term(term: &mut Term, change: &dyn Fn(&mut String)) {
    match &mut term.kind {
        TermKind::Pattern(_) | TermKind::Error => {}
        TermKind::Name { name, .. } => change(&mut name.text),
        TermKind::Group(alternatives) => rename_in(alternatives, change),
        TermKind::Optional(item)
        | TermKind::Counted { item, .. }
        | TermKind::Guard { item, .. } => rename_term(item, change),
        TermKind::Repeat {
            item, separator, ..
        } => {
            rename_term(item, change);
            separator
                .iter_mut()
                .for_each(|separator| rename_term(separator, change));
        }
    }
}

/// The bodies of `grammar!`, in order. One with a `$` in it belongs to another macro.
fn invocations(tokens: TokenStream) -> Vec<TokenStream> {
    let is_mark =
        |tree: &TokenTree, mark| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == mark);
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let mut found = Vec::new();
    for (index, tree) in trees.iter().enumerate() {
        match (&trees[..index], tree) {
            ([.., TokenTree::Ident(name), bang], TokenTree::Group(body))
                if name == "grammar" && is_mark(bang, '!') =>
            {
                found.extend(
                    Some(body.stream())
                        .filter(|body| !body.clone().into_iter().any(|tree| is_mark(&tree, '$'))),
                );
            }
            (_, TokenTree::Group(group)) => found.extend(invocations(group.stream())),
            _ => {}
        }
    }
    found
}

/// Says why the text is not made of Rust's tokens.
fn unreadable(file: &TextFile, at: usize) -> Failure {
    let LexicalFault { at, message } = LexicalFault::near(&file.text, at);
    let range = at..at + file.text[at..].chars().next().map_or(0, char::len_utf8);
    diagnostics::error_at(Excerpt { file, range }, &message);
    Failure::Reported
}

impl Compiled {
    pub fn new(file: GrammarFile) -> Outcome<Self> {
        let GrammarFile {
            text,
            rule,
            mut grammars,
        } = file;
        if grammars.len() > 1 {
            let starts = grammars
                .into_iter()
                .flat_map(|grammar| grammar.source.rules)
                .filter(|rule| rule.visibility.is_some());
            let names = starts
                .map(|rule| rule.name.text)
                .collect::<Vec<_>>()
                .join(", ");
            return Err(Failure::WrongCall(format!(
                "{} has several grammars: choose one with --rule, from {names}",
                text.name()
            )));
        }
        let compilation = grammars.remove(0).compile(rule.as_deref());
        let grammar = &compilation.grammar;
        let is_sound = compilation.diagnostics.errors() == 0;
        let start = match &rule {
            Some(name) if is_sound => grammar
                .starts
                .iter()
                .position(|&rule| grammar.rules[rule].name == *name)
                .ok_or_else(|| {
                    Failure::WrongCall(format!(
                        "{} has no rule `{name}` without parameters and without `#[inline]`",
                        text.name()
                    ))
                })?,
            _ => 0,
        };
        Ok(Self {
            text,
            compilation,
            start,
        })
    }

    /// Reads a grammar that must have no error. A textbook's runs in spite of its conflicts.
    pub fn sound(choice: &Choice) -> Outcome<Self> {
        let mut file = GrammarFile::read(choice)?;
        if let Some(translation) = file.text.for_study()
            && needs::marks(translation.tokens()?, 0).is_none()
        {
            file.grammars[0].source.mark = Some(Mark::General);
        }
        let compiled = Self::new(file)?;
        compiled.report_errors().map(|()| compiled)
    }

    pub fn report_errors(&self) -> Outcome {
        let errors = self
            .compilation
            .diagnostics
            .iter()
            .filter(|each| each.severity == Severity::Error);
        errors.for_each(|error| self.text.report(&self.compilation.source, error));
        if self.compilation.parser.is_some() {
            Ok(())
        } else {
            Err(Failure::Reported)
        }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.compilation.grammar
    }

    pub fn start_rule(&self) -> RuleId {
        self.grammar().starts[self.start]
    }

    /// Loads the grammar's tables into the runtime.
    pub fn load(&self) -> Outcome<Start<KindId>> {
        needs::loaded(&self.compilation, self.start).ok_or(Failure::Reported)
    }

    /// Refuses a grammar whose lexer is the author's Rust. `with` functions only count if `needs_scanners` is on.
    pub fn require_own_lexer(&self, needs_scanners: bool) -> Outcome {
        let external = self
            .compilation
            .source
            .extern_lexer
            .as_ref()
            .map(|lexer| (&lexer.function, "an `extern` lexer"));
        let scanner = self
            .grammar()
            .scanners
            .first()
            .filter(|_| needs_scanners)
            .map(|code| (code, "a `with` function"));
        let Some((code, what)) = external.or(scanner) else {
            return Ok(());
        };
        let message = format!(
            "cannot run `{}`: {what} is Rust code, and this command compiles none. `check`, `explain`, `query`, `doc` and `expand` still work",
            code.tokens
        );
        self.text.report(
            &self.compilation.source,
            &Diagnostic::error(code.site, message),
        );
        Err(Failure::Reported)
    }
}

/// The format that `--from` names, or else the one that the file shows.
pub fn format_of(choice: &Choice, file: &TextFile) -> Outcome<Option<Format>> {
    match choice.from {
        Some(format) => Ok(Some(format)),
        None => Ok(Format::of(&choice.file, file)?),
    }
}

/// Reads the chosen file as another tool's grammar.
pub fn read_import(choice: &Choice, format: Format, file: TextFile) -> Result<Import, Failure> {
    let start = choice.rule.as_deref();
    Ok(Import::read(
        format,
        &choice.file,
        file,
        start,
        diagnostics::of_import,
    )?)
}
