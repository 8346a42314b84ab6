//! Finds the grammars in a file, compiles one, and loads it into the runtime's engines.

use crate::arguments::Choice;
use crate::diagnostics::{self, Excerpt, Related};
use crate::failure::{Failure, Outcome};
use crate::import::{Format, Import, Translation};
use crate::text_file::TextFile;
use leftmost::{__private as runtime, Start};
use leftmost_compiler::diagnostic::{Diagnostic, Diagnostics, Severity};
use leftmost_compiler::grammar::{Grammar, KindId, RuleId};
use leftmost_compiler::{Compilation, compile_with_start, syntax};
use proc_macro2::{TokenStream, TokenTree};
use std::ops::Range;

/// A text in leftmost's notation, and the way back to what its author wrote.
pub enum GrammarText {
    Own(TextFile),
    Imported(Translation),
}

pub struct GrammarFile {
    pub text: GrammarText,
    /// The rule that `--rule` chose, by its name in leftmost's notation.
    pub rule: Option<String>,
    pub grammars: Vec<TokenStream>,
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

    /// Where the author wrote these bytes of the grammar.
    pub fn excerpt(&self, range: Range<usize>) -> Excerpt<'_> {
        match self {
            Self::Own(file) => Excerpt { file, range },
            Self::Imported(translation) => translation.excerpt(range),
        }
    }

    fn at(&self, site: syntax::Site) -> Excerpt<'_> {
        self.excerpt(site.first.byte_range().start..site.last.byte_range().end)
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        let related = diagnostic.related.as_ref().map(|related| Related {
            excerpt: self.at(related.site),
            label: &related.message,
        });
        let excerpt = self.at(diagnostic.site);
        diagnostics::at(diagnostic.severity, excerpt, &diagnostic.message, related);
        diagnostics::line("");
    }
}

impl GrammarFile {
    /// Takes leftmost's notation, Rust, or any format that can be imported.
    pub fn read(choice: &Choice) -> Outcome<Self> {
        let saved = TextFile::read(&choice.file)?;
        let is_rust = choice
            .file
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("rs"));
        if is_rust && choice.from.is_none() {
            return Self::own(choice, saved.with_unix_lines(), true);
        }
        let file = saved.with_any_lines();
        let Some(format) = choice.from.or_else(|| Format::of(&choice.file, &file.text)) else {
            return Self::own(choice, file, false);
        };
        let import = Import::read(format, &choice.file, file, choice.rule.as_deref())?;
        let translation = import.with_mark_on_grammar();
        Ok(Self {
            grammars: vec![translation.tokens()?],
            rule: choice
                .rule
                .as_ref()
                .map(|rule| translation.name_of(rule).to_owned()),
            text: GrammarText::Imported(translation),
        })
    }

    /// With `--rule`, only the grammars that declare that rule, and of those any that declare it `pub`.
    fn own(choice: &Choice, file: TextFile, is_rust: bool) -> Outcome<Self> {
        let tokens = file.text.parse().map_err(|error: proc_macro2::LexError| {
            unreadable(&file, error.span().byte_range().start)
        })?;
        let mut grammars = if is_rust {
            invocations(tokens)
        } else {
            vec![tokens]
        };
        if grammars.is_empty() {
            return Err(Failure::Faulty(format!(
                "{} has no `grammar!` in it, outside of other macros' definitions",
                file.name
            )));
        }
        if let Some(name) = &choice.rule {
            let is_public = |tokens: &TokenStream| {
                let source = syntax::parse(tokens.clone(), &mut Diagnostics::default());
                source
                    .rules
                    .iter()
                    .find(|rule| rule.name.text == *name)
                    .map(|rule| rule.visibility.is_some())
            };
            let best = grammars.iter().map(is_public).max().flatten();
            grammars.retain(|tokens| is_public(tokens) == best);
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
    const TYPOGRAPHIC: [char; 8] = ['“', '”', '„', '‘', '’', '‚', '«', '»'];
    let rest = file.text.get(at..).unwrap_or_default();
    // A literal that opens with a plain quote and closes with a curly one runs on to the next plain quote.
    let line_start = file.text[..file.text.len() - rest.len()]
        .rfind('\n')
        .map_or(0, |newline| newline + 1);
    let curly = file.text[line_start..]
        .lines()
        .next()
        .and_then(|line| line.find(TYPOGRAPHIC));
    let at = curly.map_or(at, |offset| line_start + offset);
    let found = file
        .text
        .get(at..)
        .and_then(|rest| rest.chars().next())
        .unwrap_or(' ');
    let message = match found {
        _ if curly.is_some() => format!("`{found}` is a typographic quote, perhaps pasted from a document: write `\"`"),
        '\'' => "a literal has double quotes, not single ones".to_owned(),
        '"' | 'r' => {
            "this literal never closes, or has a `\\` that only a regex takes: a regex is written r\"...\"".to_owned()
        }
        '(' | '[' | '{' => format!("this `{found}` is never closed"),
        ')' | ']' | '}' => format!("this `{found}` closes nothing"),
        '→' | '≔' => format!("a rule is defined with `::=`, not `{found}`"),
        _ => format!("`{}` (U+{:04X}) can only stand inside a literal", found.escape_debug(), u32::from(found)),
    };
    let range = at..(at + found.len_utf8()).min(file.text.len());
    diagnostics::error_at(Excerpt { file, range }, &message);
    Failure::Reported
}

impl Compiled {
    pub fn read(choice: &Choice) -> Outcome<Self> {
        let GrammarFile {
            text,
            rule,
            mut grammars,
        } = GrammarFile::read(choice)?;
        if grammars.len() > 1 {
            let sources = grammars
                .iter()
                .map(|tokens| syntax::parse(tokens.clone(), &mut Diagnostics::default()));
            let starts = sources
                .flat_map(|source| source.rules)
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
        let compilation = compile_with_start(grammars.remove(0), rule.as_deref());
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

    /// Reads a grammar that must have no error.
    pub fn sound(choice: &Choice) -> Outcome<Self> {
        let compiled = Self::read(choice)?;
        compiled.report_errors().map(|()| compiled)
    }

    pub fn report_errors(&self) -> Outcome {
        let errors = self
            .compilation
            .diagnostics
            .iter()
            .filter(|each| each.severity == Severity::Error);
        errors.for_each(|error| self.text.report(error));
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

    /// Each `with` function is taken to refuse everything.
    pub fn load(&self) -> Outcome<Start<KindId>> {
        let parser = self.compilation.parser.as_ref().ok_or(Failure::Reported)?;
        let scanners =
            vec![(|_, _| None) as runtime::Scanner; self.grammar().scanners.len()].leak();
        let tables = runtime::Grammar::new(
            parser.tables.bytes.clone().leak(),
            parser.tables.text.clone().leak(),
            scanners,
            None,
        );
        Ok(runtime::loaded_start(
            Box::leak(Box::new(tables)),
            self.start as u32,
            Vec::from_iter(self.grammar().kinds.ids()).leak(),
        ))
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
        diagnostics::error_at(self.text.at(code.site), &message);
        Err(Failure::Reported)
    }
}
