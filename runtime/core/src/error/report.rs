//! An error with the lines that it points to.

use super::Error;
use super::message::Message;
use super::text::{Printable, width};
use crate::Span;
use crate::lexer::text_start;
use crate::limits::REPORT_CONTEXT_CHARS;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;

/// Displays an error with its line of the input, and markers under that.
pub(super) struct Report<'a> {
    pub error: &'a Error,
    pub name: &'a str,
    pub source: &'a str,
}

/// The part of a line that is shown.
struct ShownLine<'a> {
    source: &'a str,
    shown: Span,
    /// `...` on each side where the line goes on, and else nothing.
    opening: &'static str,
    closing: &'static str,
}

/// The text as a report prints it. A tab becomes spaces, so that the marker stands right whatever the terminal's tab stops
/// are.
fn shown(text: &str) -> String {
    Printable(&text.replace('\t', "    ")).to_string()
}

impl<'a> ShownLine<'a> {
    /// The part of its line around a byte. `None` if `source` is not the text that was parsed.
    fn around(source: &'a str, at: usize) -> Option<Self> {
        let (before, after) = source.split_at_checked(at)?;
        let before = before[text_start(before)..].rsplit('\n').next()?;
        let after = after.lines().next().unwrap_or_default();
        let cut_before = before.char_indices().nth_back(REPORT_CONTEXT_CHARS);
        let cut_before = cut_before.map(|(cut, _)| cut).filter(|&cut| cut > 0);
        let cut_after = (after.char_indices().nth(REPORT_CONTEXT_CHARS)).map(|(cut, _)| cut);
        let [opening, closing] = [cut_before, cut_after].map(|cut| cut.map_or("", |_| "..."));
        let shown = Span {
            start: at - before.len() + cut_before.unwrap_or(0),
            end: at + cut_after.unwrap_or(after.len()),
        };
        Some(Self {
            source,
            shown,
            opening,
            closing,
        })
    }

    /// How many columns the shown text before that byte takes.
    fn column(&self, at: usize) -> usize {
        let before = self.source.get(self.shown.start..at.min(self.shown.end));
        self.opening.len() + width(&shown(before.unwrap_or_default()))
    }

    /// Continues a line of markers with those for `span`.
    fn marked(&self, markers: &str, span: Span, marker: &str) -> String {
        let start = self.column(span.start);
        let len = self.column(span.end).saturating_sub(start).max(1);
        format!("{markers:start$}{}", marker.repeat(len))
    }
}

impl fmt::Display for ShownLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = shown(self.shown.text(self.source));
        write!(f, "{}{text}{}", self.opening, self.closing)
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NOTE: &str = "this is not closed";
        let place = self.error.0.place;
        let line = place.line;
        let margin = place.line.to_string().len();
        writeln!(f, "error: {}", Message(self.error))?;
        let name = Printable(self.name);
        write!(f, "{:margin$}--> {name}:{line}:{}", "", place.column)?;
        let Some(excerpt) = ShownLine::around(self.source, place.span.start) else {
            return Ok(());
        };
        let bar = format!("\n{:margin$} |", "");
        let mut markers = String::new();
        let mut note = String::new();
        f.write_str(&bar)?;
        // An opener in the shown text shares its line of markers. An earlier one gets a line of its own.
        match self.error.0.opener {
            Some(opener) if opener.span.start == place.span.start => {}
            Some(opener) if opener.span.start >= excerpt.shown.start => {
                markers = excerpt.marked("", opener.span, "-");
                note = format!("{bar} {:1$}{NOTE}", "", excerpt.column(opener.span.start));
            }
            Some(opener) => {
                let Some(own) = ShownLine::around(self.source, opener.span.start) else {
                    return Ok(());
                };
                let marks = own.marked("", opener.span, "-");
                write!(f, "\n{:margin$} | {own}{bar} {marks} {NOTE}", opener.line)?;
            }
            None => {}
        }
        let markers = excerpt.marked(&markers, place.span, "^");
        write!(f, "\n{line} | {excerpt}{bar} {markers}{note}")
    }
}
