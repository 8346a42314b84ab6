//! Messages on standard error. They have colour on a terminal, unless `NO_COLOR` is set.

use crate::failure::Failure;
use crate::output::printable;
use crate::text_file::TextFile;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use leftmost_compiler::base::diagnostic::Severity;
use std::io::Write;
use std::ops::Range;

/// Some bytes of a file.
pub struct Excerpt<'a> {
    pub file: &'a TextFile,
    pub range: Range<usize>,
}

/// A second place that takes part in a message.
pub struct Related<'a> {
    pub excerpt: Excerpt<'a>,
    pub label: &'a str,
}

/// With standard error closed, there is nobody left to tell.
pub fn line(text: impl std::fmt::Display) {
    _ = writeln!(anstream::stderr(), "{text}");
}

fn show(group: Group<'_>) {
    line(Renderer::styled().render(&[group]));
}

pub fn of_failure(failure: &Failure) {
    if let Some(message) = failure.message() {
        let title = Level::ERROR.primary_title(printable(&message));
        show(Group::with_title(title));
    }
}

pub fn error_at(excerpt: Excerpt<'_>, message: &str) {
    at(Severity::Error, excerpt, message, None);
}

pub fn at(severity: Severity, excerpt: Excerpt<'_>, message: &str, related: Option<Related<'_>>) {
    let level = match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let primary = AnnotationKind::Primary.span(excerpt.shown_range());
    let mut snippets = vec![excerpt.snippet().annotation(primary)];
    if let Some(related) = related {
        let context = AnnotationKind::Context
            .span(related.excerpt.shown_range())
            .label(printable(related.label));
        let snippet = if related.excerpt.file.name == excerpt.file.name {
            snippets.remove(0)
        } else {
            related.excerpt.snippet()
        };
        snippets.push(snippet.annotation(context));
    }
    show(level.primary_title(printable(message)).elements(snippets));
}

impl<'a> Excerpt<'a> {
    fn snippet<T: Clone>(&self) -> Snippet<'a, T> {
        Snippet::source(without_c1(&self.file.text)).path(&self.file.name)
    }

    fn shown_range(&self) -> Range<usize> {
        let text = &self.file.text;
        let shown = |offset| without_c1(text.get(..offset).unwrap_or(text)).len();
        shown(self.range.start)..shown(self.range.end)
    }
}

/// The renderer has a picture for each control character of ASCII, but passes the others on.
fn without_c1(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() && !c.is_ascii() {
            shown.extend(c.escape_unicode());
        } else {
            shown.push(c);
        }
    }
    shown
}
