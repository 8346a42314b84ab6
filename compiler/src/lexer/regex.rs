//! Reads a literal or a regex.

use crate::syntax::Pattern;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// Branches that a regex may be split into because of lazy repeats. Real tokens have a few.
const MAX_BRANCHES: usize = 256;

/// One way to match a pattern.
#[derive(Clone)]
pub(super) struct Branch {
    pub hir: Hir,
    /// It has a lazy repeat, so it ends as soon as it can.
    pub is_lazy: bool,
}

pub(super) fn branches(pattern: &Pattern) -> Result<Vec<Branch>, String> {
    let hir = match pattern {
        Pattern::Literal {
            text,
            ignores_case: false,
        } => Hir::literal(text.as_bytes()),
        Pattern::Literal {
            text,
            ignores_case: true,
        } => Hir::concat(text.chars().map(either_case).collect()),
        Pattern::Regex(regex) => parse(regex)?,
    };
    match hir.properties().minimum_len() {
        Some(0) => Err("matches the empty text: a token needs at least one character, so use `+` for `*`, and make \
                        it optional in the rules"
            .to_owned()),
        _ => split(&hir).ok_or_else(|| "has too many combinations of lazy repeats".to_owned()),
    }
}

pub(super) fn parse(regex: &str) -> Result<Hir, String> {
    let hir = regex_syntax::ParserBuilder::new()
        .nest_limit(100)
        .build()
        .parse(regex)
        .map_err(|error| {
            let (reason, span) = match &error {
                regex_syntax::Error::Parse(error) => (error.kind().to_string(), *error.span()),
                regex_syntax::Error::Translate(error) => (error.kind().to_string(), *error.span()),
                other => return format!("is not a valid regex: {other}"),
            };
            let place = regex
                .get(span.start.offset..)
                .unwrap_or_default()
                .chars()
                .take(12)
                .collect::<String>();
            format!(
                "is not a valid regex: {reason}, at `{}`",
                place.replace(char::is_control, " ")
            )
        })?;
    let anchor = "has an anchor such as `^`, `$` or `\\b`: a token starts where the last one ended, and the longest \
                  match decides where it ends";
    if hir.properties().look_set().is_empty() {
        Ok(hir)
    } else {
        Err(anchor.to_owned())
    }
}

/// An ASCII letter folds only to ASCII, so that `"k"i` does not match the Kelvin sign.
fn either_case(c: char) -> Hir {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    class.case_fold_simple();
    let side = if c.is_ascii() {
        ('\0', '\x7F')
    } else {
        ('\u{80}', char::MAX)
    };
    class.intersect(&ClassUnicode::new([ClassUnicodeRange::new(side.0, side.1)]));
    Hir::class(Class::Unicode(class))
}

fn has_lazy_repeat(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repeat) if !repeat.greedy)
        || hir.kind().subs().iter().any(has_lazy_repeat)
}

/// Multiplies out each `|` that has a lazy repeat on one side, so that it does not cut the other side short.
fn split(hir: &Hir) -> Option<Vec<Branch>> {
    let is_lazy = has_lazy_repeat(hir);
    let mut branches = Vec::new();
    match hir.kind() {
        HirKind::Capture(capture) => return split(&capture.sub),
        HirKind::Repetition(option)
            if is_lazy && option.greedy && (option.min, option.max) == (0, Some(1)) =>
        {
            branches = split(&option.sub)?;
            branches.push(Branch {
                hir: Hir::empty(),
                is_lazy: false,
            });
        }
        HirKind::Alternation(sides) if is_lazy => {
            for side in sides {
                branches.extend(split(side)?);
            }
        }
        HirKind::Concat(parts) if is_lazy => {
            branches.push(Branch {
                hir: Hir::empty(),
                is_lazy: false,
            });
            for part in parts {
                let ends =
                    split(part).filter(|ends| ends.len() * branches.len() <= MAX_BRANCHES)?;
                let join = |start: &Branch, end: &Branch| Branch {
                    hir: Hir::concat(vec![start.hir.clone(), end.hir.clone()]),
                    is_lazy: start.is_lazy || end.is_lazy,
                };
                branches = branches
                    .iter()
                    .flat_map(|start| ends.iter().map(|end| join(start, end)))
                    .collect();
            }
        }
        _ => branches.push(Branch {
            hir: hir.clone(),
            is_lazy,
        }),
    }
    (branches.len() <= MAX_BRANCHES).then_some(branches)
}
