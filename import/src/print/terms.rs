//! Alternatives and terms, on one line where they fit.

use super::page::{INDENT, MAX_COLUMNS, Page, fits_from};
use crate::comments::{Anchor, Comments};
use crate::model::{Alternative, Pattern, Term, TermKind};
use crate::names::Names;

/// More alternatives than this, of one word each, share their lines.
const MAX_LISTED_WORDS: usize = 12;

/// The notation's word for the end of the input. A rule or token of that name would hide it.
pub const END: &str = "EOF";

pub struct Writer<'a> {
    pub page: &'a mut Page,
    pub names: &'a Names,
    pub comments: &'a Comments,
    /// The column at which a further line starts. With `None`, everything stays on one line.
    pub indent: Option<usize>,
}

pub fn are_many_words(alternatives: &[Alternative]) -> bool {
    let is_word = |each: &Alternative| {
        matches!(
            &each.terms[..],
            [Term {
                kind: TermKind::Name(_) | TermKind::Pattern(_),
                ..
            }]
        )
    };
    alternatives.len() > MAX_LISTED_WORDS && alternatives.iter().all(is_word)
}

impl Writer<'_> {
    /// The columns that it takes on one line. With a comment inside, it fits none.
    pub fn width(&self, write: impl FnOnce(&mut Writer<'_>)) -> usize {
        let mut page = Page::default();
        write(&mut Writer {
            page: &mut page,
            names: self.names,
            comments: self.comments,
            indent: None,
        });
        if page.needs_lines {
            MAX_COLUMNS
        } else {
            page.text.chars().count()
        }
    }

    pub fn indented(&mut self, indent: usize) -> Writer<'_> {
        Writer {
            page: self.page,
            names: self.names,
            comments: self.comments,
            indent: Some(indent),
        }
    }

    pub fn alternatives_in_line(&mut self, alternatives: &[Alternative]) {
        for (position, alternative) in alternatives.iter().enumerate() {
            if position > 0 {
                self.page.put(" | ");
            }
            self.alternative(alternative);
        }
    }

    /// Starts an alternative of a list with its bar, on a new line unless it may share one and fits.
    pub fn listed(&mut self, alternative: &Alternative, indent: usize, may_share: bool) {
        if may_share
            && self
                .page
                .fits(3 + self.width(|line| line.alternative(alternative)))
        {
            self.page.put(" ");
        } else {
            self.page.new_line(indent);
        }
        self.page.put("| ");
        self.indented(indent + 2).alternative(alternative);
    }

    pub fn alternative(&mut self, alternative: &Alternative) {
        let start = self.page.text.len();
        if alternative.is_greedy {
            self.page.put("#[greedy] ");
        }
        if let Some(operator) = alternative.operator {
            self.page.put(&format!(
                "#[{}({})] ",
                operator.fixity.name(),
                operator.level
            ));
        }
        if alternative.terms.is_empty() {
            self.page.put("()");
        }
        for (position, term) in alternative.terms.iter().enumerate() {
            let mut bindings = alternative.bindings.iter();
            let binding = bindings
                .find(|each| (each.place.start..each.place.end).contains(&term.place.start))
                .map_or(String::new(), |each| binding_name(&each.name) + ":");
            if position > 0 {
                self.gap_before(&binding, term);
            }
            self.page.put(&binding);
            self.term(term);
        }
        self.page.came_from(start, alternative.place);
    }

    fn gap_before(&mut self, binding: &str, term: &Term) {
        if let Some(indent) = self.indent {
            let width = binding.len() + self.width(|line| line.term(term));
            let opens_here = !fits_from(indent, width)
                && self.page.fits(2 + binding.len())
                && has_brackets(term);
            if !self.page.fits(1 + width) && !opens_here {
                return self.page.new_line(indent);
            }
        }
        self.page.put(" ");
    }

    fn term(&mut self, term: &Term) {
        let start = self.page.text.len();
        match &term.kind {
            TermKind::Pattern(Pattern::Regex(regex)) => {
                self.page.put(&Pattern::Regex(visible(regex)).to_string())
            }
            TermKind::Pattern(literal) => self.page.put(&literal.to_string()),
            TermKind::Name(name) => self.page.put(self.names.of(name)),
            TermKind::Error => self.page.put("error"),
            TermKind::End => self.page.put(END),
            TermKind::Counted { item, count } => {
                self.operand(item);
                self.page.put(&count.to_string());
            }
            TermKind::Guard {
                holds_if_present,
                item,
            } => {
                self.page.put(if *holds_if_present { "&" } else { "!" });
                self.operand(item);
            }
            TermKind::Group(alternatives) => self.group(alternatives),
            TermKind::Optional(item) => {
                self.operand(item);
                self.page.put("?");
            }
            TermKind::Repeat {
                item,
                separator,
                may_be_empty,
            } => {
                self.operand(item);
                let sign = if *may_be_empty { "*" } else { "+" };
                match separator {
                    Some(separator) => {
                        self.page.put(&format!(" {sign}{sign} "));
                        self.operand(separator);
                    }
                    None => self.page.put(sign),
                }
            }
        }
        self.page.came_from(start, term.place);
    }

    /// Prints the operand of a suffix or a guard. An element takes one sign, so one that has its own gets brackets.
    fn operand(&mut self, term: &Term) {
        self.page.put(if term.has_sign() { "(" } else { "" });
        self.term(term);
        self.page.put(if term.has_sign() { ")" } else { "" });
    }

    fn group(&mut self, alternatives: &[Alternative]) {
        if matches!(alternatives, [only] if only.terms.is_empty()) {
            return self.page.put("()");
        }
        self.page.put("(");
        let comments = self.comments;
        let has_comment = |each: &Alternative| {
            [
                Anchor::AboveInner(each.place),
                Anchor::AfterInner(each.place),
            ]
            .into_iter()
            .any(|anchor| !comments.at(anchor).is_empty())
        };
        let has_comments = alternatives.iter().any(has_comment);
        self.page.needs_lines |= has_comments;
        let is_too_wide = |_: &usize| {
            has_comments
                || !self
                    .page
                    .fits(2 + self.width(|line| line.alternatives_in_line(alternatives)))
        };
        match self.indent.filter(is_too_wide) {
            None => Writer {
                page: self.page,
                names: self.names,
                comments,
                indent: None,
            }
            .alternatives_in_line(alternatives),
            Some(indent) => {
                self.lines(
                    alternatives,
                    indent + INDENT,
                    are_many_words(alternatives) && !has_comments,
                );
                self.page.new_line(indent);
            }
        }
        self.page.put(")");
    }

    fn lines(&mut self, alternatives: &[Alternative], indent: usize, shares_lines: bool) {
        if let [only] = alternatives {
            self.page.new_line(indent);
            return self.indented(indent).alternative(only);
        }
        for (position, alternative) in alternatives.iter().enumerate() {
            self.page.comments_below(
                self.comments
                    .at(Anchor::AboveInner(alternative.place))
                    .iter()
                    .flatten(),
                indent,
            );
            self.listed(alternative, indent, shares_lines && position > 0);
            self.page.comments_beside(
                self.comments
                    .at(Anchor::AfterInner(alternative.place))
                    .iter()
                    .flatten(),
                indent,
            );
        }
    }
}

/// A valid name for a binding. An action has a `span` of its own.
fn binding_name(written: &str) -> String {
    Names::new(["span", "mut"]).fresh(written)
}

fn has_brackets(term: &Term) -> bool {
    match &term.kind {
        TermKind::Group(_) => true,
        TermKind::Optional(item)
        | TermKind::Repeat { item, .. }
        | TermKind::Counted { item, .. }
        | TermKind::Guard { item, .. } => has_brackets(item),
        TermKind::Pattern(_) | TermKind::Name(_) | TermKind::Error | TermKind::End => false,
    }
}

/// The regex with escapes for what cannot be seen. A raw string has none, so they are the regex's own.
fn visible(regex: &str) -> String {
    let mut text = String::new();
    for c in regex.chars() {
        if c.is_control() || !c.is_ascii() && c.escape_debug().len() > 1 {
            text += &format!("\\x{{{:X}}}", u32::from(c));
        } else {
            text.push(c);
        }
    }
    text
}
