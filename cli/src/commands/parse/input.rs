//! One input: the text that its author meant, and the verdict on it.

use crate::diagnostics;
use crate::failure::{Failure, Outcome, despite_closed_pipe};
use leftmost::{Error, Start};
use leftmost_compiler::model::grammar::{Grammar, KindId};
use leftmost_import::TextFile;
use std::io;

/// What a view made of an input.
pub(super) struct Shown {
    pub written: Outcome,
    pub errors: Vec<Error>,
}

/// What is left to tell about an input once its view is written.
pub(super) struct Verdict {
    written: Outcome,
    /// Exactly as a program with the macro's parser would print them.
    reports: Vec<String>,
}

impl Shown {
    pub fn of(parsed: Result<io::Result<()>, Error>) -> Self {
        match parsed {
            Ok(written) => Self {
                written: written.map_err(Failure::from),
                errors: Vec::new(),
            },
            Err(error) => Self {
                written: Ok(()),
                errors: vec![error],
            },
        }
    }

    pub fn verdict(self, file: &TextFile) -> Verdict {
        let report = |error: &Error| error.report(&file.name, &file.text).to_string();
        Verdict {
            written: self.written,
            reports: self.errors.iter().map(report).collect(),
        }
    }
}

impl Verdict {
    pub fn tell(self) -> Outcome {
        despite_closed_pipe(self.written)?;
        self.reports.iter().for_each(diagnostics::line);
        if self.reports.is_empty() {
            Ok(())
        } else {
            Err(Failure::Reported)
        }
    }
}

/// Knows which line ends a grammar takes.
pub(super) struct LineEnds {
    start: Start<KindId>,
    spells_newline: bool,
}

impl LineEnds {
    pub fn new(grammar: &Grammar, start: Start<KindId>) -> Self {
        let mut tokens = grammar.tokens.iter();
        let spells_newline = tokens.any(|token| token.spelling.contains("\\n"));
        Self {
            start,
            spells_newline,
        }
    }

    /// The text as its author meant it. CRLF counts as `\n` unless only CRLF fits, and the line break at the end is
    /// dropped if the grammar cannot take it.
    pub fn as_meant(&self, saved: &TextFile) -> TextFile {
        let error_at = |text: &str| {
            self.start
                .complete(text)
                .err()
                .map(|error| error.span().start)
        };
        let mut file = saved.with_unix_lines();
        if file.text.len() != saved.text.len()
            && error_at(&file.text).is_some()
            && error_at(&saved.text).is_none()
        {
            return saved.clone();
        }
        let cannot_lex_newline = || !self.spells_newline && self.start.complete("\n").is_err();
        if file.text.ends_with('\n')
            && error_at(&file.text)
                .is_some_and(|at| at + 1 == file.text.len() || cannot_lex_newline())
        {
            file.text.pop();
        }
        file
    }
}
