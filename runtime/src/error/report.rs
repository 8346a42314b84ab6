//! Errors in words.

use super::{Error, ErrorKind};
use crate::limits::{MAX_QUOTED_CHARS, REPORT_CONTEXT_CHARS};
use alloc::string::{String, ToString};
use core::fmt;

/// The error without its place.
pub(super) struct Message<'a>(pub &'a Error);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.0.0;
        match details.kind {
            ErrorKind::Syntax => {
                for (position, word) in details.words.iter().enumerate() {
                    let last = position + 1 == details.words.len();
                    write!(
                        f,
                        "{}{word}",
                        if position == 0 {
                            "expected "
                        } else if last {
                            " or "
                        } else {
                            ", "
                        }
                    )?;
                }
                let Some(found) = &details.found else { return f.write_str(", found end of input") };
                let quoted: String = found.chars().take(MAX_QUOTED_CHARS).collect();
                write!(f, ", found {quoted:?}{}", if quoted.len() < found.len() { "..." } else { "" })
            }
            ErrorKind::Action => details.source.iter().try_for_each(|e| f.write_str(&printable(e.to_string().chars()))),
            ErrorKind::TooDeep => f.write_str("the input is nested too deeply"),
            ErrorKind::Ambiguous => f.write_str("the input is ambiguous"),
            ErrorKind::TooLarge => f.write_str("the input is too large for a tree"),
        }
    }
}

pub(super) struct Report<'a> {
    pub error: &'a Error,
    pub name: &'a str,
    pub source: &'a str,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (span, line) = (self.error.span(), self.error.line().to_string());
        let margin = " ".repeat(line.len());
        writeln!(f, "error: {}", Message(self.error))?;
        write!(f, "{margin}--> {}:{line}:{}", printable(self.name.chars()), self.error.column())?;
        let Some((before, after)) = self.source.split_at_checked(span.start) else { return Ok(()) };
        let before = before.rsplit('\n').next().unwrap_or_default();
        let before = printable(before.chars().skip(before.chars().count().saturating_sub(REPORT_CONTEXT_CHARS)));
        let after = || after.lines().next().unwrap_or_default().char_indices().take(REPORT_CONTEXT_CHARS);
        let marked = printable(after().take_while(|&(at, _)| span.start + at < span.end).map(|(_, c)| c));
        writeln!(f, "\n{margin} |\n{line} | {before}{}", printable(after().map(|(_, c)| c)))?;
        write!(f, "{margin} | {}{}", " ".repeat(before.chars().count()), "^".repeat(marked.chars().count().max(1)))
    }
}

/// The text with control characters escaped, so that it cannot steer a terminal.
fn printable(text: impl Iterator<Item = char>) -> String {
    text.fold(String::new(), |mut shown, c| {
        if c.is_control() {
            shown.extend(c.escape_debug())
        } else {
            shown.push(c)
        }
        shown
    })
}
