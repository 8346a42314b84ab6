//! An error with the lines that it points to.

use super::message::Message;
use super::text::{Printable, width};
use super::{Error, Location};
use crate::lexer::text_start;
use crate::limits::REPORT_CONTEXT_CHARS;
use alloc::string::{String, ToString};
use core::fmt;

pub(super) struct Report<'a> {
    pub error: &'a Error,
    pub name: &'a str,
    pub source: &'a str,
}

/// A tab is shown as spaces, so that the marker stands right whatever the terminal's tab stops are.
fn shown(text: &str) -> String {
    Printable(&text.replace('\t', "    ")).to_string()
}

impl Report<'_> {
    /// Writes nothing if `source` is not the text that was parsed.
    fn snippet(
        &self,
        f: &mut fmt::Formatter<'_>,
        place: Location,
        margin: usize,
        marker: &str,
        note: &str,
    ) -> fmt::Result {
        let Some((before, after)) = self.source.split_at_checked(place.span.start) else { return Ok(()) };
        let before = before[text_start(before)..].rsplit('\n').next().unwrap_or_default();
        let after = after.lines().next().unwrap_or_default();
        let cut_before =
            before.char_indices().nth_back(REPORT_CONTEXT_CHARS).map(|(cut, _)| cut).filter(|&cut| cut > 0);
        let cut_after = after.char_indices().nth(REPORT_CONTEXT_CHARS).map(|(cut, _)| cut);
        let [opening, closing] = [cut_before, cut_after].map(|cut| cut.map_or("", |_| "..."));
        let (before, after) = (shown(&before[cut_before.unwrap_or(0)..]), &after[..cut_after.unwrap_or(after.len())]);
        let marked = after.get(..place.span.end - place.span.start).unwrap_or(after);
        let (indent, markers) = (opening.len() + width(&before), marker.repeat(width(&shown(marked)).max(1)));
        write!(f, "\n{:margin$} | {opening}{before}{}{closing}", place.line, shown(after))?;
        write!(f, "\n{:margin$} | {:indent$}{markers}{note}", "", "")
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.error.0.place;
        let margin = place.line.to_string().len();
        writeln!(f, "error: {}", Message(self.error))?;
        write!(f, "{:margin$}--> {}:{}:{}\n{:margin$} |", "", Printable(self.name), place.line, place.column, "")?;
        if let Some(opener) = self.error.0.opener {
            self.snippet(f, opener, margin, "-", " this is not closed")?;
        }
        self.snippet(f, place, margin, "^", "")
    }
}
