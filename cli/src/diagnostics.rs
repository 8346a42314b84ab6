//! Messages on standard error. They have colour on a terminal, unless `NO_COLOR` is set.

use crate::failure::Failure;
use crate::output::printable;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use leftmost_compiler::base::diagnostic::Severity;
use leftmost_import::{Excerpt, Remark};
use std::io::Write;
use std::ops::Range;

/// How many warnings of an import are shown. A grammar that is full of code would bury the first ones.
const MAX_SHOWN_WARNINGS: usize = 100;

/// A second place that takes part in a message.
pub struct Related<'a> {
    pub excerpt: Excerpt<'a>,
    pub label: &'a str,
}

/// Prints a line. If standard error is closed, there is nobody left to tell.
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

/// Shows what an import has to say. This is the command's [`leftmost_import::Reporter`].
pub fn of_import(warnings: &[Remark<'_>], error: Option<Remark<'_>>) {
    let show = |severity, remark: &Remark<'_>| {
        at(severity, remark.excerpt.clone(), remark.message, None);
        line("");
    };
    for warning in warnings.iter().take(MAX_SHOWN_WARNINGS) {
        show(Severity::Warning, warning);
    }
    if warnings.len() > MAX_SHOWN_WARNINGS {
        let more = warnings.len() - MAX_SHOWN_WARNINGS;
        line(format!("and {more} more warnings\n"));
    }
    if let Some(error) = &error {
        show(Severity::Error, error);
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
    let primary = AnnotationKind::Primary.span(shown_range(&excerpt));
    let mut snippets = vec![snippet_of(&excerpt).annotation(primary)];
    if let Some(related) = related {
        let context = AnnotationKind::Context
            .span(shown_range(&related.excerpt))
            .label(printable(related.label));
        let snippet = if related.excerpt.file.name == excerpt.file.name {
            snippets.remove(0)
        } else {
            snippet_of(&related.excerpt)
        };
        snippets.push(snippet.annotation(context));
    }
    show(level.primary_title(printable(message)).elements(snippets));
}

fn snippet_of<'a, T: Clone>(excerpt: &Excerpt<'a>) -> Snippet<'a, T> {
    Snippet::source(without_c1(&excerpt.file.text)).path(&excerpt.file.name)
}

/// The excerpt's range in the text of [`snippet_of`], where escapes have moved it.
fn shown_range(excerpt: &Excerpt<'_>) -> Range<usize> {
    let text = &excerpt.file.text;
    let shown = |offset| without_c1(text.get(..offset).unwrap_or(text)).len();
    shown(excerpt.range.start)..shown(excerpt.range.end)
}

/// The text with the control characters beyond ASCII as escapes. The renderer has a picture for those of ASCII, but
/// passes the others on.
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
