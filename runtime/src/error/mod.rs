//! Why a parse failed, and where.

mod expected;
mod report;

pub(crate) use expected::Expectation;
pub use expected::Expected;

use crate::Span;
use crate::lexer::{Lexeme, text_start};
use crate::tables::TokenId;
use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;

/// What `?` in an action converts to.
pub type ActionError = Box<dyn core::error::Error + Send + Sync>;

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No sentence goes on with the token found.
    Syntax,
    /// An action failed. The error's `source()` is the action's.
    Action,
    /// The input is nested past `#![max_depth]`, or past the stack budget behind it.
    TooDeep,
    /// The input has two trees, in a `#![general]` grammar.
    Ambiguous,
    /// The input is past a limit on size, such as the 4 GiB of a tree.
    TooLarge,
}

/// Why a parse failed, and where. It owns its data, and is one pointer wide.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    span: Span,
    line: usize,
    column: usize,
    found: Option<String>,
    expected: Vec<Expected>,
    /// `expected` as the message puts it, with labels.
    words: Vec<&'static str>,
    source: Option<ActionError>,
}

impl Error {
    fn new(kind: ErrorKind, input: &str, span: Span) -> Self {
        let before = &input[..span.start];
        let line_start = before.rfind('\n').map_or(text_start(before), |newline| newline + 1);
        Self(Box::new(Details {
            kind,
            span,
            line: 1 + before.bytes().filter(|&byte| byte == b'\n').count(),
            column: 1 + before[line_start..].chars().count(),
            found: None,
            expected: Vec::new(),
            words: Vec::new(),
            source: None,
        }))
    }

    pub(crate) fn syntax(input: &str, found: Lexeme, expectation: Expectation) -> Self {
        let mut error = Self::new(ErrorKind::Syntax, input, found.span);
        error.0.found = (found.token != TokenId::END).then(|| found.span.text(input).into());
        error.0.words = expectation.words();
        error.0.expected = expectation.into_tokens();
        error
    }

    pub(crate) fn action(input: &str, span: Span, source: ActionError) -> Self {
        let mut error = Self::new(ErrorKind::Action, input, span);
        error.0.source = Some(source);
        error
    }

    pub(crate) fn too_deep(input: &str, at: usize) -> Self {
        Self::new(ErrorKind::TooDeep, input, Span::empty(at))
    }

    pub(crate) fn too_large() -> Self {
        Self::new(ErrorKind::TooLarge, "", Span::empty(0))
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where: the first token that cannot go on, or the alternative whose action failed.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The line where the span starts, from 1. Only `\n` ends a line.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column where the span starts, in characters, from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The text of the token at a syntax error. `None` at the end of the input, and for other kinds.
    pub fn found(&self) -> Option<&str> {
        self.0.found.as_deref()
    }

    /// Exactly the tokens that could stand at a syntax error, whatever the labels.
    pub fn expected(&self) -> &[Expected] {
        &self.0.expected
    }

    /// Displays the message with its line of `source` and a marker. `name` is what to call the input.
    pub fn report<'a>(&'a self, name: &'a str, source: &'a str) -> impl fmt::Display + 'a {
        report::Report { error: self, name, source }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at line {}, column {}", report::Message(self), self.line(), self.column())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Error");
        fields.field("kind", &self.kind()).field("span", &self.span());
        fields.field("message", &format_args!("{self}")).finish_non_exhaustive()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
