//! From tokens to definitions. It takes what any dialect has, and tells where it has to guess.

mod bracketed;

use super::habits::{Habits, has_blank_escape};
use super::token::{Role, Token};
use super::{leaves, w3c};
use crate::extended::spelling::{any_char, between};
use crate::extended::{Count, Definition, Expression, Kind};
use crate::handwritten::Bracket;
use crate::sources::{Location, Note, Sources};
use std::collections::HashMap;

type Read = Result<Expression, Note>;

/// Reads the body of a rule that another recommendation has.
pub type LinkReader = fn(&str, &mut Sources) -> Option<Expression>;

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    next: usize,
    habits: &'a Habits<'a>,
    sources: &'a mut Sources,
    read_link: LinkReader,
    /// The position among the tokens of each rule's first head.
    heads: HashMap<&'a str, usize>,
    depth: usize,
    /// Whether the rule that is being read spells escapes, as `escape = "\n" | "\t"` does.
    lists_escapes: bool,
}

pub fn definitions(
    tokens: &[Token<'_>],
    habits: &Habits<'_>,
    read_link: LinkReader,
    sources: &mut Sources,
) -> Result<Vec<Definition>, Note> {
    let heads = tokens
        .iter()
        .enumerate()
        .rev()
        .filter_map(|(position, token)| match &token.role {
            Role::Head(head) => Some((&*head.name, position)),
            _ => None,
        });
    let mut parser = Parser {
        tokens,
        next: 0,
        habits,
        sources,
        read_link,
        heads: heads.collect(),
        depth: 0,
        lists_escapes: false,
    };
    let mut definitions = Vec::new();
    let mut is_terminal = false;
    while let Some(token) = parser.take(|_| true) {
        match &token.role {
            Role::Heading => is_terminal = true,
            Role::Head(head) => {
                if !head.stands_free && head.sign != "::=" {
                    let message =
                        "this is read as the start of a rule: quote its sign if that is a token";
                    parser.sources.warn_once(token.place, message);
                }
                let body = parser.body(&head.name)?;
                definitions.push(Definition {
                    is_terminal,
                    ..Definition::new(&head.name, body, parser.since(token.place))
                });
            }
            _ => {
                return Err(Note::new(
                    token.place,
                    "this stands outside of any rule: put `//` before a comment",
                ));
            }
        }
    }
    Ok(definitions)
}

fn starts_rule(token: &Token<'_>) -> bool {
    matches!(token.role, Role::Head(_) | Role::Heading)
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a Token<'a>> {
        self.tokens.get(self.next + ahead)
    }

    fn take(&mut self, test: fn(&Role<'_>) -> bool) -> Option<&'a Token<'a>> {
        let token = self.peek(0).filter(|token| test(&token.role))?;
        self.next += 1;
        Some(token)
    }

    fn last(&self) -> &'a Token<'a> {
        &self.tokens[self.next - 1]
    }

    fn since(&self, first: Location) -> Location {
        first.to(self.last().place)
    }

    /// The place of the next token, or an empty one if no item starts there.
    fn here(&self) -> Location {
        let Location { file, end, .. } = self.last().place;
        match self.peek(0) {
            Some(next) if self.is_at_item() || matches!(next.role, Role::Dots) => next.place,
            _ => file.at(end..end),
        }
    }

    fn is_at_item(&self) -> bool {
        self.peek(0)
            .is_some_and(|next| next.starts_item() || next.text == "." && self.is_any_char())
    }

    /// Whether the dot that comes next stands for any character, and does not end the rule.
    fn is_any_char(&self) -> bool {
        let is_last = self.peek(1).is_none_or(starts_rule);
        let is_alone = matches!(self.last().role, Role::Head(_) | Role::Bar);
        !self.habits.ends_with_dots && (!is_last || is_alone)
    }

    /// The error for the next token, which has no place where it stands.
    fn unexpected(&self, wanted: &str) -> Note {
        let Some(token) = self.peek(0).filter(|token| !starts_rule(token)) else {
            return Note::new(self.last().place, format!("expected {wanted} after this"));
        };
        let text = token.text;
        let message = match token.role {
            Role::Stray if text.starts_with(['"', '\'', '“', '‘', '`']) => {
                "this string is not closed on its line".to_owned()
            }
            Role::Stray if text.len() == 2 && text.ends_with('*') => {
                "this comment is not closed".to_owned()
            }
            Role::Stray if matches!(text, "!" | "&" | "~") => format!(
                "`{text}` has no meaning here: quote it if it is a token, or write an exception as `a - b`"
            ),
            Role::Stray if text == "->" && self.habits.sign == ":" => {
                "`->` has no meaning here: quote it if it is a token, or delete it with its name if it is an alias of Lark's".to_owned()
            }
            Role::Stray => format!("`{text}` has no meaning here: quote it if it is a token"),
            _ => format!("expected {wanted}, found `{text}`: quote it if it is a token"),
        };
        Note::new(token.place, message)
    }

    fn body(&mut self, name: &str) -> Read {
        let mut own = self.tokens[self.next..]
            .iter()
            .take_while(|token| !starts_rule(token));
        let spells_escape =
            |token: &Token<'_>| matches!(token.role, Role::Text) && has_blank_escape(token.text);
        let mut words = name.split(|c: char| !c.is_alphabetic());
        let is_about_escapes =
            name.contains("Esc") || words.any(|word| word.to_lowercase().starts_with("esc"));
        self.lists_escapes = is_about_escapes && own.any(spells_escape);
        self.leading_bar();
        let body = self.choice()?;
        match self.take(|role| matches!(role, Role::Stop)) {
            Some(stop) if !self.peek(0).is_none_or(starts_rule) => {
                let message = format!(
                    "this `{}` ends the rule, but no rule follows: quote it if it is a token",
                    stop.text
                );
                return Err(Note::new(stop.place, message));
            }
            Some(stop) if stop.text == "." && !self.habits.ends_with_dots => {
                let message = "this dot is read as the end of its rule: write `(.)` if it stands for any character";
                self.sources.warn_once(stop.place, message);
            }
            None if !self.peek(0).is_none_or(starts_rule) => {
                return Err(self.unexpected("an item, `|` or the next rule"));
            }
            _ => {}
        }
        Ok(body)
    }

    /// Passes over a bar that only opens a list of alternatives, each on its line.
    fn leading_bar(&mut self) {
        let Some(bar) = self.peek(0).filter(|token| matches!(token.role, Role::Bar)) else {
            return;
        };
        let head = self.last();
        let gap = self.sources.text_at(Location {
            start: head.place.end,
            end: bar.place.start,
            ..bar.place
        });
        if !gap.trim().is_empty() {
            // A comment such as `/* empty */` stands for the alternative.
            return;
        }
        let rest = self.tokens[self.next + 1..]
            .iter()
            .take_while(|token| !starts_rule(token));
        let rest = Vec::from_iter(rest);
        let is_own =
            |token: &&Token<'_>| matches!(&head.role, Role::Head(head) if head.name == token.text);
        let mut sides = rest.split(|token| matches!(token.role, Role::Bar));
        let needs_empty = sides.clone().all(|side| side.iter().any(is_own));
        let is_list = sides.nth(1).is_some() || self.habits.opens_with_bars;
        if gap.contains('\n') && is_list && !needs_empty {
            self.sources.warn_once(
                bar.place,
                "this bar is read as opening a list: put `\"\"` before it if the rule can be empty",
            );
            self.next += 1;
        } else if !needs_empty {
            let message = "an empty alternative is read before this bar: delete the bar if the rule cannot be empty";
            self.sources.warn_once(bar.place, message);
        }
    }

    fn choice(&mut self) -> Read {
        let first = self.here();
        let mut sides = vec![self.alternative()?];
        while let Some(bar) = self.take(|role| matches!(role, Role::Bar)) {
            if matches!(bar.text, "/" | "!") && self.habits.has_bars {
                self.sources.warn_once(
                    bar.place,
                    format!(
                        "this `{}` is read as a `|`: quote it if it is a token",
                        bar.text
                    ),
                );
            }
            // The dots of `"a" | "b" | … | "z"`.
            if let Some(dots) = self.take(|role| matches!(role, Role::Dots)) {
                self.take(|role| matches!(role, Role::Bar));
                let (Some(before), true) = (sides.pop(), self.is_at_item()) else {
                    return Err(Note::new(
                        dots.place,
                        "dots need an alternative on either side",
                    ));
                };
                let after = self.alternative()?;
                sides.push(self.range(&before, &after)?);
            } else {
                sides.push(self.alternative()?);
            }
        }
        for three in sides.windows(3) {
            let is_dots = matches!(&three[1].kind, Kind::Text { text, .. } if matches!(&**text, ".." | "..." | "…"));
            if is_dots && three[0].only_char().is_some_and(char::is_alphanumeric) {
                self.sources.warn_once(
                    three[1].place,
                    "these dots are read as a token: drop their quotes for a range",
                );
            }
        }
        Ok(Expression::choice(sides, self.since(first)))
    }

    fn range(&self, first: &Expression, last: &Expression) -> Read {
        let character = |end: &Expression| {
            let c = match &end.kind {
                Kind::Name(name) if !self.heads.contains_key(&**name) => name.parse().ok(),
                _ => end.only_char(),
            };
            c.ok_or_else(|| Note::new(end.place, "each end of a range is one character"))
        };
        between(
            character(first)?,
            character(last)?,
            first.place.to(last.place),
        )
    }

    fn alternative(&mut self) -> Read {
        let first = self.here();
        if !self.is_at_item() {
            return Ok(Kind::Sequence(Vec::new()).at(first));
        }
        let mut parts = vec![self.words()?];
        while let Some(comma) = self.take(|role| matches!(role, Role::Comma)) {
            if self.habits.seldom_has_commas && !self.habits.quoted.contains(",") {
                self.sources.warn_once(
                    comma.place,
                    "this comma is read as joining two items: quote it if it is a token",
                );
            }
            parts.push(self.words()?);
        }
        Ok(Expression::sequence(parts, self.since(first)))
    }

    /// Items with no comma between them. In ISO's dialect, several words can be one name.
    fn words(&mut self) -> Read {
        let (first, start) = (self.here(), self.next);
        let mut parts = vec![self.term()?];
        while self.is_at_item() {
            parts.push(self.term()?);
        }
        let place = self.since(first);
        let tokens = &self.tokens[start..self.next];
        if tokens.len() > 1 && tokens.iter().all(Token::is_word) {
            let name = Vec::from_iter(tokens.iter().map(|token| token.text)).join(" ");
            let are_rules = tokens
                .iter()
                .all(|token| self.heads.contains_key(token.text) || token.text.starts_with('<'));
            if self.heads.contains_key(&*name)
                || self.habits.has_commas && !self.habits.seldom_has_commas && !are_rules
            {
                return Ok(Kind::Name(name).at(place));
            }
        }
        Ok(Expression::sequence(parts, place))
    }

    /// An item with its exceptions. A chain of them excludes each.
    fn term(&mut self) -> Read {
        let first = self.here();
        let mut item = self.factor()?;
        let mut excluded = Vec::new();
        while let Some(minus) = self.take(|role| matches!(role, Role::Minus)) {
            match &mut item.kind {
                _ if self.is_at_item() => excluded.push(self.factor()?),
                // `{x}-` excludes the empty text.
                Kind::Repeat(_, count @ Count::ANY) => *count = Count::SOME,
                _ => excluded.push(Kind::text("").at(minus.place)),
            }
        }
        let is_range = |last: &Expression| {
            item.only_char()
                .zip(last.only_char())
                .is_some_and(|(first, last)| first < last)
        };
        match &excluded[..] {
            [] => Ok(item),
            [last] if is_range(last) => self.range(&item, last),
            [earliest, ..] => {
                let place = self.since(earliest.place);
                Ok(item.except(Expression::choice(excluded, place), self.since(first)))
            }
        }
    }

    fn factor(&mut self) -> Read {
        let first = self.here();
        if let Some([number, star, item]) = self.tokens.get(self.next..self.next + 3)
            && matches!(number.role, Role::Number)
            && star.text == "*"
            && item.starts_item()
        {
            let count = Count::written(number.text, number.text, number.place)?;
            self.next += 2;
            return Ok(self.primary()?.repeated(count, self.since(first)));
        }
        let mut item = self.primary()?;
        let is_before_item = self.peek(1).is_some_and(Token::starts_item);
        if is_before_item && self.take(|role| matches!(role, Role::Dots)).is_some() {
            let last = self.primary()?;
            item = self.range(&item, &last)?;
        }
        let closer = self.last();
        if let Some([brace, number]) = self.tokens.get(self.next..self.next + 2)
            && closer.touches(brace)
            && matches!(
                (&brace.role, &number.role),
                (Role::Open(Bracket::Curly), Role::Number)
            )
        {
            let message = "these braces are read as a repeat of digits: write a count as `{1,3}`, or put a blank before them";
            self.sources.warn_once(brace.place, message);
        }
        let count = match self.take(|role| matches!(role, Role::Suffix(_) | Role::Count)) {
            Some(Token {
                role: Role::Suffix(count),
                ..
            }) => *count,
            Some(braces) => Count::in_braces(braces.text, braces.place)?,
            None => return Ok(item),
        };
        // In `{x}+` and `[x]+`, a second repeat would say nothing.
        if let (Role::Close(Bracket::Square | Bracket::Curly), Kind::Repeat(inner, own)) =
            (&closer.role, &item.kind)
        {
            if count != *own && count != Count::ANY {
                let message = "these brackets are read as a plain group, since a suffix follows: drop one of the two if that is not meant";
                self.sources.warn_once(item.place, message);
            }
            item = Expression::clone(inner);
        }
        Ok(item.repeated(count, self.since(first)))
    }

    fn primary(&mut self) -> Read {
        let Some(token) = self.peek(0).filter(|_| self.is_at_item()) else {
            return Err(self.unexpected("an item"));
        };
        self.next += 1;
        let place = token.place;
        let placeholder = || Kind::Placeholder(token.text.to_owned()).at(place);
        match token.role {
            Role::Text => Ok(leaves::string(
                token,
                self.habits,
                self.lists_escapes,
                self.sources,
            )),
            Role::Bare => Ok(Kind::text(token.text).at(place)),
            Role::Class => leaves::class(token, self.habits, self.sources),
            Role::Code => leaves::code(token),
            Role::Regex(body) => Ok(leaves::regex(token, body)),
            Role::Prose => Ok(placeholder()),
            Role::Link => {
                let known =
                    w3c::linked(token.text).and_then(|body| (self.read_link)(&body, self.sources));
                let mut body = known.unwrap_or_else(placeholder);
                body.change(&mut |part| part.place = place);
                Ok(body)
            }
            Role::Stop => Ok(any_char(place)),
            Role::Open(bracket) => self.bracketed(bracket),
            _ => Ok(Kind::Name(token.text.to_owned()).at(place)),
        }
    }
}
