//! Why a parse failed, and where.

#[cfg(feature = "miette")]
mod diagnostic;
mod expected;
mod message;
mod repair;
mod report;
mod text;

pub use expected::Expected;
pub(crate) use expected::{Expectation, WrongGap};
pub(crate) use repair::{Change, Edit};
pub(crate) use text::shortened;

use crate::Span;
use crate::lexer::{Lexeme, LineEvent, Opener, Unfinished, text_start};
use crate::tables::LexerError;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// What `?` in an action converts to.
pub type ActionError = Box<dyn core::error::Error + Send + Sync>;

/// Which run of an action has failed, so that recovery can go on after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ActionRun {
    /// The only run for this production and span.
    Phrase { production: u32, span: Span },
    /// The last of so many runs of the actions that can have one span twice. Only those are counted, which takes time.
    Counted(usize),
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No sentence goes on with the token found. If that is an `extern` lexer's error, `source()` has its message.
    Syntax,
    /// An action failed. The error's `source()` is the action's.
    Action,
    /// The input is nested past `#![max_depth]`, or its value would be too deep to drop.
    TooDeep,
    /// The input has two trees, in a `#![general]` grammar.
    Ambiguous,
    /// The input is past a limit on size, such as the 4 GiB of a tree.
    TooLarge,
    /// A pattern for [`Start::query`](crate::Start::query) cannot be read. The error's place is in the pattern.
    Pattern,
    /// The `start` of a `parse_*_at` lies past the end of the input, or inside a character.
    Offset,
}

/// Why a parse failed, and where. It owns its data, and is one pointer wide.
pub struct Error(Box<Details>);

struct Details {
    cause: Cause,
    place: Location,
    opener: Option<Location>,
    repair: Option<String>,
}

enum Cause {
    Syntax {
        found: Option<String>,
        /// What the token that was found stands for, if layout has made it.
        line_event: Option<LineEvent>,
        wrong_gap: Option<WrongGap>,
        expected: Vec<Expected>,
        /// What the message calls each expected token, where that is not the token itself.
        labels: Vec<Option<&'static str>>,
        /// The text that opens a token or skip that is not closed.
        unclosed: Option<String>,
        is_incomplete: bool,
        lexer_error: Option<LexerError>,
    },
    Action {
        source: ActionError,
        run: ActionRun,
    },
    Ambiguous([String; 2]),
    Other(ErrorKind, String),
}

/// A span, with the line and the column of its start.
#[derive(Clone, Copy)]
struct Location {
    span: Span,
    line: usize,
    column: usize,
}

impl Location {
    fn new(input: &str, span: Span) -> Self {
        let before = &input[..span.start];
        let line_start = before
            .rfind('\n')
            .map_or(text_start(before), |newline| newline + 1);
        // Sums of bytes in short pieces let the compiler count many at once.
        let newlines = |piece: &[u8]| piece.iter().map(|&it| u8::from(it == b'\n')).sum::<u8>();
        let pieces = before.as_bytes().chunks(128).map(newlines);
        let line = 1 + pieces.map(usize::from).sum::<usize>();
        Self {
            span,
            line,
            column: 1 + before[line_start..].chars().count(),
        }
    }
}

impl Error {
    fn new(cause: Cause, input: &str, span: Span) -> Self {
        Self(Box::new(Details {
            cause,
            place: Location::new(input, span),
            opener: None,
            repair: None,
        }))
    }

    /// The error at a token that does not fit. `innermost` is the bracket that is open there.
    pub(crate) fn syntax(
        input: &str,
        lexeme: Lexeme,
        expectation: Expectation,
        innermost: Option<Opener>,
        unfinished: Option<Unfinished>,
        lexer_error: Option<LexerError>,
    ) -> Self {
        // A bracket is only to blame if something ends where its closer could stand.
        let ends_too_soon = lexeme.ends_something(expectation.grammar);
        let bracket =
            innermost.filter(|opener| ends_too_soon && expectation.has_bracket(opener.closer));
        let found: Option<String> =
            (!lexeme.ends_input(expectation.grammar)).then(|| lexeme.span.text(input).into());
        let unclosed = unfinished.and_then(|it| it.opener);
        let cause = Cause::Syntax {
            is_incomplete: found.is_none() || unfinished.is_some_and(|it| it.can_be_finished),
            unclosed: unclosed.map(|opener| opener.text(input).into()),
            lexer_error,
            found,
            line_event: lexeme.line_event(expectation.grammar),
            wrong_gap: expectation.wrong_gap,
            labels: expectation.labels(),
            expected: expectation.into_tokens(),
        };
        let mut error = Self::new(cause, input, lexeme.span);
        if let Some(opener) = unclosed.or(bracket.map(|it| it.span)) {
            error.note_opener(input, opener);
        }
        error
    }

    /// The text that opens a token or skip that is not closed, if that is the mistake.
    pub(crate) fn unclosed(&self) -> Option<&str> {
        match &self.0.cause {
            Cause::Syntax { unclosed, .. } => unclosed.as_deref(),
            _ => None,
        }
    }

    /// Points the error at an opener. A bracket that recovery made up has no place to show.
    fn note_opener(&mut self, input: &str, span: Span) {
        self.0.opener = (span.start < span.end).then(|| Location::new(input, span));
    }

    /// Moves the error up to the byte at which the parse began. An empty phrase at the very start has no token to lie
    /// after.
    pub(crate) fn not_before(mut self, input: &str, start: usize) -> Self {
        if self.span().start < start {
            self.0.place = Location::new(input, Span::empty(start));
        }
        self
    }

    pub(crate) fn action(input: &str, span: Span, source: ActionError, run: ActionRun) -> Self {
        Self::new(Cause::Action { source, run }, input, span)
    }

    pub(crate) fn action_run(&self) -> Option<ActionRun> {
        match self.0.cause {
            Cause::Action { run, .. } => Some(run),
            _ => None,
        }
    }

    pub(crate) fn ambiguous(input: &str, span: Span, readings: [String; 2]) -> Self {
        Self::new(Cause::Ambiguous(readings), input, span)
    }

    pub(crate) fn other(kind: ErrorKind, message: &str, input: &str, span: Span) -> Self {
        Self::new(Cause::Other(kind, message.into()), input, span)
    }

    pub(crate) fn too_deep(input: &str, at: usize) -> Self {
        let message = "the input is nested too deeply";
        Self::other(ErrorKind::TooDeep, message, input, Span::empty(at))
    }

    pub(crate) fn too_large(message: &str, input: &str, at: usize) -> Self {
        Self::other(ErrorKind::TooLarge, message, input, Span::empty(at))
    }

    pub(crate) fn tree_too_large() -> Self {
        let message = "the input is too large for a tree, which holds 4 GiB";
        Self::too_large(message, "", 0)
    }

    pub(crate) fn chart_too_large(input: &str, at: usize) -> Self {
        Self::too_large("there are too many readings to keep track of", input, at)
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::Syntax { .. } => ErrorKind::Syntax,
            Cause::Action { .. } => ErrorKind::Action,
            Cause::Ambiguous(_) => ErrorKind::Ambiguous,
            Cause::Other(kind, _) => kind,
        }
    }

    /// Where: the first token that cannot go on, the alternative whose action failed, or the smallest phrase with two
    /// readings.
    pub fn span(&self) -> Span {
        self.0.place.span
    }

    /// The line where the span starts, from 1. Only `\n` ends a line.
    pub fn line(&self) -> usize {
        self.0.place.line
    }

    /// The column where the span starts, in characters, from 1.
    pub fn column(&self) -> usize {
        self.0.place.column
    }

    /// The text of the token at a syntax error. `None` at the end of the input, and for other kinds. The tokens of
    /// `layout` have an empty text.
    pub fn found(&self) -> Option<&str> {
        match &self.0.cause {
            Cause::Syntax { found, .. } => found.as_deref(),
            _ => None,
        }
    }

    /// Exactly the tokens that could stand at a syntax error, whatever the labels.
    pub fn expected(&self) -> &[Expected] {
        match &self.0.cause {
            Cause::Syntax { expected, .. } => expected,
            _ => &[],
        }
    }

    /// Whether more input could mend it: it stands at the end, or in a token or skip that the end cuts short.
    ///
    /// A prompt reads another line then. It is false for a whole token that does not fit, and for an error of an
    /// `extern` lexer.
    pub fn is_incomplete(&self) -> bool {
        matches!(self.0.cause, Cause::Syntax { is_incomplete, .. } if is_incomplete)
    }

    /// What is not closed, if that is the mistake: a `(`, `[` or `{`, or the start of a string or a comment.
    pub fn opener(&self) -> Option<Span> {
        self.0.opener.map(|opener| opener.span)
    }

    /// Displays the message without its place, for an editor that marks the span.
    pub fn message(&self) -> impl fmt::Display + '_ {
        message::Message(self)
    }

    /// Displays the message with its line of `source` and a marker. `name` is what to call the input.
    pub fn report<'a>(&'a self, name: &'a str, source: &'a str) -> impl fmt::Display + 'a {
        report::Report {
            error: self,
            name,
            source,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", message::Message(self))?;
        let mut place = self.0.place;
        if let Some(opener) = self.0.opener.filter(|_| self.unclosed().is_some()) {
            f.write_str(": it opens")?;
            place = opener;
        }
        write!(f, " at line {}, column {}", place.line, place.column)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("span", &self.span())
            .field("message", &format_args!("{self}"))
            .finish_non_exhaustive()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match &self.0.cause {
            Cause::Action { source, .. } => Some(&**source),
            Cause::Syntax { lexer_error, .. } => lexer_error.as_ref().map(|error| error as _),
            _ => None,
        }
    }
}
