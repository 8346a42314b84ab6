//! An error in one line, without its place.

use super::expected::words;
use super::text::{Excerpt, Printable, shortened};
use super::{Cause, Error};
use crate::lexer::LineEvent;
use alloc::string::ToString;
use core::fmt;

/// Displays an error's message.
pub(super) struct Message<'a>(pub &'a Error);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(opener) = self.0.unclosed() {
            return write!(f, "`{}` is not closed", Excerpt(opener));
        }
        // No token could stand at such a line, so there is nothing to list, and a repair would add nothing.
        if let Cause::Syntax {
            line_event: Some(event @ (LineEvent::BetweenLevels | LineEvent::UnclearTabs)),
            ..
        } = self.0.0.cause
        {
            return f.write_str(event.words());
        }
        if let Some(repair) = &self.0.0.repair {
            write!(f, "{repair}: ")?;
        }
        match &self.0.0.cause {
            Cause::Syntax {
                found,
                line_event,
                expected,
                labels,
                lexer_error,
                wrong_gap,
                ..
            } => {
                if let Some(error) = lexer_error {
                    write!(f, "{}: ", Printable(&error.message))?;
                }
                let words = words(expected, labels);
                for (position, word) in words.iter().enumerate() {
                    let joint = match position {
                        0 => "expected ",
                        _ if position + 1 == words.len() => " or ",
                        _ => ", ",
                    };
                    write!(f, "{joint}{}", Printable(word))?;
                }
                f.write_str(if words.is_empty() {
                    "unexpected "
                } else {
                    ", found "
                })?;
                match (line_event, found.as_deref().map(shortened)) {
                    (Some(event), _) => f.write_str(event.words()),
                    (None, Some((start, more))) => write!(f, "{start:?}{more}"),
                    (None, None) => f.write_str("end of input"),
                }?;
                wrong_gap.map_or(Ok(()), |gap| write!(f, ", {}", gap.words()))
            }
            Cause::Action { source, .. } => write!(f, "{}", Printable(&source.to_string())),
            Cause::Ambiguous([one, other]) => {
                write!(f, "ambiguous input: both {one} and {other} fit")
            }
            Cause::Other(_, message) => write!(f, "{}", Printable(message)),
        }
    }
}

impl LineEvent {
    /// What a message calls the event.
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::LineEnds => "end of line",
            Self::BlockBegins => "indentation",
            Self::BlockEnds => "end of block",
            Self::InputEnds => "end of input",
            Self::BetweenLevels => "the indentation of the line matches no open block",
            Self::UnclearTabs => "the indentation of the line depends on the width of a tab",
        }
    }
}
