//! Messages on standard error. They have colour on a terminal, unless `NO_COLOR` is set.

use crate::output::printable;
use crate::text_file::TextFile;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use leftmost_compiler::diagnostic::{Diagnostic, Severity};
use leftmost_compiler::syntax::Site;
use std::io::Write;
use std::ops::Range;

/// With standard error closed, there is nobody left to tell.
pub fn line(text: impl std::fmt::Display) {
    _ = writeln!(anstream::stderr(), "{text}");
}

fn show(group: Group<'_>) {
    line(Renderer::styled().render(&[group]));
}

pub fn plain_error(message: &str) {
    show(Group::with_title(
        Level::ERROR.primary_title(printable(message)),
    ));
}

pub fn error_at(file: &TextFile, place: Range<usize>, message: &str) {
    let snippet = Snippet::source(&file.text)
        .path(&file.name)
        .annotation(AnnotationKind::Primary.span(place));
    show(
        Level::ERROR
            .primary_title(printable(message))
            .element(snippet),
    );
}

pub fn of_grammar(file: &TextFile, diagnostic: &Diagnostic) {
    let range = |site: Site| site.first.byte_range().start..site.last.byte_range().end;
    let level = if diagnostic.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let related = diagnostic.related.iter().map(|each| {
        AnnotationKind::Context
            .span(range(each.site))
            .label(&each.message)
    });
    let marks = [AnnotationKind::Primary.span(range(diagnostic.site))]
        .into_iter()
        .chain(related);
    show(
        level.primary_title(printable(&diagnostic.message)).element(
            Snippet::source(&file.text)
                .path(&file.name)
                .annotations(marks),
        ),
    );
    line("");
}

/// Exactly as a program with the macro's parser would print it.
pub fn of_input(file: &TextFile, error: &leftmost::Error) {
    line(error.report(&file.name, &file.text));
}
