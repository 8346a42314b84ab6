//! Reads the right-hand side of a rule.

use super::ast::{Alternative, Binding, Element, Ending, Term, TermKind};
use super::attributes::{self, Target, Unplaced};
use super::code::{Code, Name};
use super::cursor::{Cursor, Parsed, error_at, is_pattern, too_deep};
use super::patterns::pattern;
use super::rust::{Action, Visibility};
use super::{counts, habits};
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::limits::MAX_NESTING;
use crate::base::site::Site;
use crate::base::util::PushAll;
use proc_macro2::Delimiter;

pub(super) fn alternatives(
    cursor: &mut Cursor,
    is_enabled: bool,
    diagnostics: &mut Diagnostics,
) -> Parsed<Vec<Alternative>> {
    Elements {
        diagnostics,
        depth: 0,
        is_enabled,
        is_in_token: false,
    }
    .alternatives(cursor)
}

/// Reads what a token, skip or fragment is made of.
pub(super) fn token_body(cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Parsed<Term> {
    if cursor.is_done() || cursor.is_punct(";") {
        return cursor.expected("a literal or a regex");
    }
    let start = cursor.site();
    let mut elements = Elements {
        diagnostics,
        depth: 0,
        is_enabled: true,
        is_in_token: true,
    };
    let kind = TermKind::Group(elements.alternatives(cursor)?);
    Ok(term_since(start, cursor, kind))
}

/// The term that began at `start`, and ends with the token that was last read.
fn term_since(start: Site, cursor: &Cursor, kind: TermKind) -> Term {
    let site = start.to(cursor.last_site());
    Term { kind, site }
}

/// Whether a `with` comes, or an unnamed skip after a missing `;`.
fn ends_token(cursor: &Cursor) -> bool {
    cursor.is_word("with") && !cursor.is_at_last()
        || cursor.is_word("skip") && is_pattern(cursor.peek_at(1))
}

/// Whether a declaration starts here, so that the one before it lacks its `;`.
pub(super) fn starts_declaration(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    attributes::read(&mut ahead);
    let is_rule = ahead.is_name_at(0) && (ahead.is_definition_at(1) || ahead.is_punct_at(1, "->"));
    let is_token = (ahead.is_word("token") || ahead.is_word("skip") || ahead.is_word("fragment"))
        && ahead.is_name_at(1)
        && ahead.is_punct_at(2, "=")
        && !ahead.is_punct_at(2, "=>");

    // A rule may be called `pub` too.
    let is_public =
        Visibility::parse(&mut ahead).is_some() && ahead.is_name_at(0) && has_definition(&ahead);
    is_rule || is_token || is_public
}

/// Whether a `::=` comes before the next `;`.
pub(super) fn has_definition(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    ahead.code_until("", |at| at.is_definition_at(0)).is_ok() && ahead.is_definition_at(0)
}

/// Whether `::<` comes `ahead` tokens on. rust-analyzer makes `list::<x>` of a `path` that a `macro_rules!` passes on,
/// with each mark apart.
fn is_turbofish_at(cursor: &Cursor, ahead: usize) -> bool {
    let mut marks = [":", ":", "<"].into_iter().enumerate();
    marks.all(|(offset, mark)| cursor.is_punct_at(ahead + offset, mark))
}

fn variant(cursor: &mut Cursor, is_over: impl Fn(&Cursor) -> bool) -> Parsed<Name> {
    let message =
        "`=>` takes only the name of a variant: write an action in braces, as in `{ a + b }`";
    let error = Diagnostic::error(cursor.site(), message).with_cause("=>");
    let name = cursor.name("").ok().filter(|_| is_over(cursor));
    name.ok_or(error)?.unreserved()
}

struct Elements<'a> {
    diagnostics: &'a mut Diagnostics,
    /// How many groups, guards and argument lists are open.
    depth: usize,
    /// Whether what is being read counts, since no `#[cfg]` has turned it off.
    is_enabled: bool,
    is_in_token: bool,
}

impl Elements<'_> {
    fn alternatives(&mut self, cursor: &mut Cursor) -> Parsed<Vec<Alternative>> {
        cursor.eat_punct("|");
        let start = cursor.site();
        let mut alternatives = Vec::new();
        loop {
            let mut unplaced = attributes::read(cursor);
            let is_enabled = attributes::is_enabled(&mut unplaced, self.diagnostics);
            let outer = self.is_enabled;
            self.is_enabled &= is_enabled;
            let alternative = self.alternative(cursor, unplaced)?;
            self.is_enabled = outer;
            alternatives.push_all(is_enabled.then_some(alternative));
            if !cursor.eat_punct("|") {
                break;
            }
        }
        if alternatives.is_empty() && self.is_enabled {
            let message = "`#[cfg]` leaves no alternative here: put the condition on the whole \
                           rule, and on the alternatives that use it";
            return error_at(start.to(cursor.last_site()), message);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self, cursor: &mut Cursor, unplaced: Vec<Unplaced>) -> Parsed<Alternative> {
        let in_group = self.depth > 0;
        let may_end_token = self.is_in_token && !in_group;
        let is_over = |cursor: &Cursor| {
            cursor.is_done()
                || may_end_token && ends_token(cursor)
                || cursor.is_punct("|")
                || !in_group && (cursor.is_punct(";") || starts_declaration(cursor))
        };
        let start = cursor.site();
        let mut elements = Vec::new();
        while !is_over(cursor)
            && !cursor.is_punct("=>")
            && cursor.peek_group(Delimiter::Brace).is_none()
        {
            elements.push(self.element(cursor)?);
        }
        // Braces with more elements after them are no action, but the repeat of EBNF.
        let mut after_action = cursor.clone();
        after_action.bump();
        if let Some(habit) = habits::braces(cursor, !in_group && is_over(&after_action)) {
            return Err(habit);
        }
        if elements.is_empty() {
            return cursor.error("an alternative needs an element: write `()` for the empty one");
        }
        if let Some(warning) = counts::in_braces(cursor) {
            self.diagnostics.push(warning);
        }
        let site = start.to(cursor.last_site());
        if in_group && !is_over(cursor) {
            return cursor.error("a group has no action of its own: move it into a rule");
        }
        let ending = match cursor.eat_punct("=>") {
            true => Some(Ending::Variant(variant(cursor, is_over)?)),
            false => Action::parse(cursor).map(Ending::Action),
        };
        if !is_over(cursor) {
            return cursor.expected("`|` or `;` after the end of an alternative");
        }
        let target = match ending {
            _ if self.is_in_token => Target::Other,
            _ if in_group => Target::GroupAlternative,
            Some(Ending::Variant(_)) => Target::Variant,
            _ => Target::Alternative,
        };
        Ok(Alternative {
            attributes: attributes::place(unplaced, target, self.diagnostics),
            elements,
            ending,
            site,
        })
    }

    fn element(&mut self, cursor: &mut Cursor) -> Parsed<Element> {
        let mutability =
            match cursor.is_word("mut") && cursor.is_name_at(1) && cursor.is_punct_at(2, ":") {
                true => Some(Code {
                    site: cursor.site(),
                    tokens: cursor.bump().into_iter().collect(),
                }),
                false => None,
            };
        let mut binding = None;
        if cursor.is_name_at(0) && cursor.is_punct_at(1, ":") && !is_turbofish_at(cursor, 1) {
            if self.depth > 0 {
                return cursor.error(
                    "a group has no bindings: bind the whole group, or move it into a rule",
                );
            }
            let name = cursor.name("a name")?;
            cursor.bump();
            // `error` is reserved as the name of a rule, but is a fine name for a variable.
            binding = match &*name.text {
                "_" => None,
                "error" => Some(name),
                _ => Some(name.unreserved()?),
            }
            .map(|name| Binding { name, mutability });
        }
        Ok(Element {
            binding,
            is_spanned: cursor.eat_punct("@"),
            is_text: cursor.eat_punct("$"),
            term: self.term(cursor)?,
        })
    }

    fn term(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        if cursor.is_punct("&") || cursor.is_punct("!") {
            return self.guard(cursor);
        }
        let item = self.atom(cursor)?;
        let start = item.site;
        let may_be_empty = cursor.is_punct("*");
        let is_separated = cursor.eat_doubled("*") || cursor.eat_doubled("+");
        let kind = if is_separated || cursor.eat_punct("*") || cursor.eat_punct("+") {
            let separator = is_separated.then(|| self.atom(cursor)).transpose()?;
            TermKind::Repeat {
                item: Box::new(item),
                separator: separator.map(Box::new),
                may_be_empty,
            }
        } else if cursor.eat_punct("?") {
            TermKind::Optional(Box::new(item))
        } else if let Some(count) = counts::count(cursor)? {
            let item = Box::new(item);
            TermKind::Counted { item, count }
        } else {
            return Ok(item);
        };
        if ["?", "*", "+"].iter().any(|suffix| cursor.is_punct(suffix))
            || counts::count(&mut cursor.clone())?.is_some()
        {
            return cursor.error(
                "an element takes one suffix: put brackets around what this one applies to",
            );
        }
        Ok(term_since(start, cursor, kind))
    }

    /// Reads `&x` or `!x`. The sign covers the item with its suffix.
    fn guard(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let start = cursor.site();
        if self.depth == MAX_NESTING {
            return cursor.error(too_deep());
        }
        let holds_if_present = cursor.is_punct("&");
        cursor.bump();
        self.depth += 1;
        let item = Box::new(self.term(cursor)?);
        self.depth -= 1;
        let kind = TermKind::Guard {
            holds_if_present,
            item,
        };
        Ok(term_since(start, cursor, kind))
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let start = cursor.site();
        if self.depth == MAX_NESTING {
            return cursor.error(too_deep());
        }
        self.depth += 1;
        let kind = if is_pattern(cursor.peek()) {
            TermKind::Pattern(pattern(cursor)?.value)
        } else if let Some(mut inner) = cursor.enter(Delimiter::Parenthesis) {
            match inner.is_done() {
                true => TermKind::Group(Vec::new()),
                false => TermKind::Group(self.alternatives(&mut inner)?),
            }
        } else if let Some(mut fragment) = cursor.enter(Delimiter::None) {
            TermKind::Group(self.alternatives(&mut fragment)?)
        } else if cursor.eat_word("error") {
            TermKind::Error
        } else if let Some(habit) = habits::element(cursor) {
            return Err(habit);
        } else {
            TermKind::Name {
                name: cursor.name("a rule, a token or a group")?,
                arguments: self.arguments(cursor)?,
            }
        };
        self.depth -= 1;
        Ok(term_since(start, cursor, kind))
    }

    fn arguments(&mut self, cursor: &mut Cursor) -> Parsed<Vec<Term>> {
        let mut arguments = Vec::new();
        if is_turbofish_at(cursor, 0) {
            cursor.bump();
            cursor.bump();
        }
        cursor.angled_list(|cursor| self.term(cursor), &mut arguments)?;
        Ok(arguments)
    }
}
