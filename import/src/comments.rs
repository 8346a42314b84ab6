//! Finds the declaration or alternative that each comment stood by.

use super::model::{Alternative, Comment, Declaration, Grammar, TermKind};
use super::sources::{FileId, Location, Sources};
use std::collections::HashMap;

/// What a comment can be printed by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// The top of the output.
    Head,
    Before {
        declaration: usize,
    },
    /// The line above an alternative.
    Above {
        declaration: usize,
        alternative: usize,
    },
    /// The end of an alternative's last line.
    After {
        declaration: usize,
        alternative: usize,
    },
    /// The line above the alternative of a group that has this location.
    AboveInner(Location),
    AfterInner(Location),
    Foot,
}

/// The lines of the comments at each anchor. A `None` stands where the source has a blank line.
#[derive(Default)]
pub struct Comments(HashMap<Anchor, Vec<Option<String>>>);

impl Comments {
    pub fn new(grammar: &Grammar, sources: &Sources) -> Self {
        let numbered = grammar.declarations.iter().map(|each| each.place).zip(0..);
        let mut places: Vec<(Location, usize)> =
            numbered.filter(|(place, _)| !place.is_made_up()).collect();
        places.sort_unstable();
        places.dedup_by_key(|(place, _)| *place);
        let mut sorted: Vec<&Comment> = grammar.comments.iter().collect();
        sorted.sort_by_key(|comment| comment.place);

        let mut comments = Self::default();
        for comment in sorted {
            let text = &sources.file(comment.place.file).text;
            let anchor = anchor(grammar, &places, comment.place, text);
            let lines = comments.0.entry(anchor).or_default();
            lines.extend(lines_of(&comment.text).map(Some));
            let is_between_declarations = matches!(anchor, Anchor::Head | Anchor::Before { .. });
            if is_between_declarations && is_before_blank_line(&text[comment.place.end..]) {
                lines.push(None);
            }
        }
        comments
    }

    pub fn at(&self, anchor: Anchor) -> &[Option<String>] {
        self.0.get(&anchor).map_or(&[], Vec::as_slice)
    }
}

fn is_before_blank_line(rest: &str) -> bool {
    let gap = &rest[..rest.len() - rest.trim_start().len()];
    gap.matches('\n').count() > 1
}

fn anchor(
    grammar: &Grammar,
    places: &[(Location, usize)],
    comment: Location,
    text: &str,
) -> Anchor {
    let (earlier, later) = places.split_at(places.partition_point(|(place, _)| *place < comment));
    let in_file = |(place, _): &&(Location, usize)| place.file == comment.file;
    let line_start = text[..comment.start]
        .rfind('\n')
        .map_or(0, |newline| newline + 1);
    let previous = earlier.last().filter(in_file);
    if let Some(&(_, declaration)) = previous.filter(|(place, _)| place.end > line_start) {
        let own = &grammar.declarations[declaration];
        if let Some(inner) = in_group(own, comment, line_start) {
            return inner;
        }
        return match side(&own.alternatives, comment, line_start) {
            Side::Above(0) => Anchor::Before { declaration },
            Side::Above(alternative) => Anchor::Above {
                declaration,
                alternative,
            },
            Side::After(alternative) => Anchor::After {
                declaration,
                alternative,
            },
        };
    }
    match later.first().filter(in_file) {
        Some(&(first, _))
            if previous.is_none()
                && comment.file == FileId::MAIN
                && is_apart(text, comment, first) =>
        {
            Anchor::Head
        }
        Some(&(_, declaration)) => Anchor::Before { declaration },
        None if previous.is_none() => Anchor::Head,
        None => Anchor::Foot,
    }
}

/// The alternative that a comment belongs to.
enum Side {
    Above(usize),
    After(usize),
}

fn side(alternatives: &[Alternative], comment: Location, line_start: usize) -> Side {
    let places = alternatives.iter().map(|each| each.place).zip(0..);
    let places = places.filter(|(place, _)| !place.is_made_up());
    let begun = places.clone().filter(|(place, _)| *place < comment).max();
    let next = places.filter(|(place, _)| *place >= comment).min();
    match (begun, next) {
        (Some((begun, position)), _) if begun.end >= line_start => Side::After(position),
        (_, Some((_, position))) => Side::Above(position),
        _ => Side::After(alternatives.len().saturating_sub(1)),
    }
}

/// The anchor in the innermost choice around a comment.
fn in_group(declaration: &Declaration, comment: Location, line_start: usize) -> Option<Anchor> {
    let mut found = None;
    declaration.walk(&mut |term| {
        if let TermKind::Group(alternatives) = &term.kind
            && let [first, .., last] = &alternatives[..]
            && first.place < last.place
            && (term.place.start..term.place.end).contains(&comment.start)
        {
            found = Some(match side(alternatives, comment, line_start) {
                Side::Above(position) => Anchor::AboveInner(alternatives[position].place),
                Side::After(position) => Anchor::AfterInner(alternatives[position].place),
            });
        }
    });
    found
}

fn is_apart(text: &str, comment: Location, declaration: Location) -> bool {
    text.get(comment.end..declaration.start)
        .is_some_and(|between| between.contains("\n\n"))
}

/// The lines of a comment, without the frame of stars and the indentation that one of several lines has.
fn lines_of(text: &str) -> impl Iterator<Item = String> {
    let mut lines: Vec<&str> = text.split('\n').map(str::trim_end).collect();
    if let [first, rest @ ..] = &mut lines[..] {
        if rest.is_empty() {
            *first = first.strip_prefix(' ').unwrap_or(first);
        } else {
            *first = first.trim_start_matches('*').trim_start();
        }
        let is_framed = rest
            .iter()
            .all(|line| line.is_empty() || line.trim_start().starts_with('*'));
        if is_framed {
            rest.iter_mut()
                .for_each(|line| *line = line.trim_start().trim_start_matches('*'));
        }
        let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let common = rest
            .iter()
            .filter(|line| !line.is_empty())
            .map(indent)
            .min()
            .unwrap_or(0);
        rest.iter_mut()
            .for_each(|line| *line = line.get(common..).unwrap_or_default());
    }
    let first = lines.iter().position(|line| !line.is_empty()).unwrap_or(0);
    let last = lines.iter().rposition(|line| !line.is_empty()).unwrap_or(0);
    lines
        .into_iter()
        .take(last + 1)
        .skip(first)
        .map(str::to_owned)
}
