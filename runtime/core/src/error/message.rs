//! An error in one line, without its place.

use super::expected::words;
use super::text::{Excerpt, Printable, shortened};
use super::{Cause, Error};
use alloc::string::ToString;
use core::fmt;

/// Displays an error's message.
pub(super) struct Message<'a>(pub &'a Error);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(opener) = self.0.unclosed() {
            return write!(f, "`{}` is not closed", Excerpt(opener));
        }
        if let Some(repair) = &self.0.0.repair {
            write!(f, "{repair}: ")?;
        }
        match &self.0.0.cause {
            Cause::Syntax {
                found,
                expected,
                labels,
                lexer_error,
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
                match found.as_deref().map(shortened) {
                    Some((start, more)) => write!(f, "{start:?}{more}"),
                    None => f.write_str("end of input"),
                }
            }
            Cause::Action { source, .. } => write!(f, "{}", Printable(&source.to_string())),
            Cause::Ambiguous([one, other]) => {
                write!(f, "ambiguous input: both {one} and {other} fit")
            }
            Cause::Other(_, message) => write!(f, "{}", Printable(message)),
        }
    }
}
