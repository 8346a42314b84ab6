//! Reads a regex, and splits one with lazy repeats into branches.

use crate::base::util::PushAll;
use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::{Hir, HirKind};

/// Branches that a regex may be split into because of lazy repeats. Real tokens have a few.
const MAX_BRANCHES: usize = 256;

/// Parses a regex. The error is the rest of a sentence that starts with the name of the regex's declaration.
pub(super) fn parse(regex: &str) -> Result<Hir, String> {
    // The later passes recurse on a regex, on rustc's stack.
    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(100).build();
    parser.parse(regex).map_err(|error| match &error {
        regex_syntax::Error::Parse(error) if *error.kind() == ErrorKind::UnsupportedLookAround => {
            invalid(regex, error.kind(), error.span())
                + "\nhelp: write a lookahead beside the regex, as in `r\"[0-9]+\" !\".\"`, and for what \
                   comes before use `\\b`, `^` or `#[after]`"
        }
        regex_syntax::Error::Parse(error) => invalid(regex, error.kind(), error.span()),
        regex_syntax::Error::Translate(error) => invalid(regex, error.kind(), error.span()),
        other => format!("is not a valid regex: {other}"),
    })
}

fn invalid(regex: &str, reason: &dyn std::fmt::Display, span: &regex_syntax::ast::Span) -> String {
    let rest = regex.get(span.start.offset..).unwrap_or_default();
    let place: String = rest.chars().take(12).collect();
    let place = place.replace(char::is_control, " ");
    format!("is not a valid regex: {reason}, at `{place}`")
}

pub(super) fn has_lazy_repeat(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repeat) if !repeat.greedy)
        || hir.kind().subs().iter().any(has_lazy_repeat)
}

/// Multiplies out each `|` that has a lazy repeat on one side, so that it does not cut the other
/// side short.
pub(super) fn split(hir: &Hir) -> Option<Vec<Hir>> {
    let mut branches = Vec::new();
    match hir.kind() {
        _ if !has_lazy_repeat(hir) => branches.push(hir.clone()),
        HirKind::Capture(capture) => return split(&capture.sub),
        // `x?` is `x|`, and so is split as well.
        HirKind::Repetition(option)
            if option.greedy && option.min == 0 && option.max == Some(1) =>
        {
            branches = split(&option.sub)?;
            branches.push(Hir::empty());
        }
        HirKind::Alternation(sides) => {
            for side in sides {
                branches.extend(split(side)?);
            }
        }
        HirKind::Concat(parts) => {
            branches.push(Hir::empty());
            for part in parts {
                let ends = split(part)?;
                if ends.len() * branches.len() > MAX_BRANCHES {
                    return None;
                }
                for start in std::mem::take(&mut branches) {
                    let joined = |end: &Hir| Hir::concat(vec![start.clone(), end.clone()]);
                    branches.push_all(ends.iter().map(joined));
                }
            }
        }
        _ => branches.push(hir.clone()),
    }
    (branches.len() <= MAX_BRANCHES).then_some(branches)
}
