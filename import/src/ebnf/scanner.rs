//! Cuts any text into the tokens of EBNF. It never fails, so that the tokens can be weighed before a dialect is chosen.

use super::lengths;
use super::token::{Head, Role, Token};
use super::w3c;
use crate::extended::Count;
use crate::handwritten::weights::{Position, Weights};
use crate::handwritten::{ARROWS, Bracket, INVISIBLE, PRIMES, RARE_ARROWS};
use crate::model::Comment;
use crate::reading::{DASHES, comment, inside};
use crate::sources::{FileId, Location};
use std::collections::HashSet;

#[derive(Default)]
pub struct Scan<'a> {
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Comment>,
    /// Conditions that the prose adds to a rule, as in `[ wfc: .. ]`.
    pub constraints: Vec<Location>,
    pub weights: Vec<Location>,
    /// The sign of the first rule.
    pub sign: Option<&'static str>,
}

struct Scanner<'a, 'p> {
    /// The file, up to the end of what is scanned.
    text: &'a str,
    at: usize,
    scan: Scan<'a>,
    /// The words such as `E'` that start a line. Elsewhere a prime opens a string.
    primed: &'p HashSet<&'a str>,
    /// The indentation of the last rule that started a line.
    indent: usize,
    has_spaced_names: bool,
    weights: Weights,
    /// Whether a comment has been found that is not closed. Each further search would read the whole file again.
    has_open_comment: bool,
}

pub fn scan(text: &str) -> Scan<'_> {
    let primed = text.lines().filter_map(|line| {
        let line = line.trim_start();
        let stem = lengths::name(line, |c| c == '-')?;
        let after = line[stem..].trim_start_matches(PRIMES);
        let name = &line[..line.len() - after.len()];
        (name.len() > stem && sign_at(after.trim_start()).is_some()).then_some(name)
    });
    let primed = primed.collect();
    let scanner = Scanner {
        weights: Weights::of(text),
        ..Scanner::new(text, 0, &primed)
    };
    scanner.run()
}

fn sign_at(text: &str) -> Option<&'static str> {
    let sign = ARROWS
        .into_iter()
        .chain(RARE_ARROWS)
        .chain(["<-", "←"])
        .find(|sign| text.starts_with(sign))?;
    let is_longer = matches!(sign, "=" | ":") && text[1..].starts_with(['=', ':']);
    (!is_longer).then_some(sign)
}

impl<'a, 'p> Scanner<'a, 'p> {
    fn new(text: &'a str, at: usize, primed: &'p HashSet<&'a str>) -> Self {
        Self {
            text,
            at,
            scan: Scan::default(),
            primed,
            indent: 0,
            has_spaced_names: false,
            weights: Weights::default(),
            has_open_comment: false,
        }
    }

    fn run(mut self) -> Scan<'a> {
        loop {
            let rest = self.text[self.at..]
                .trim_start_matches(|c: char| c.is_whitespace() || INVISIBLE.contains(&c));
            self.at = self.text.len() - rest.len();
            if rest.is_empty() {
                return self.scan;
            } else if let Some(length) = self.comment(rest) {
                let place = self.take(length);
                self.scan.comments.push(comment(&rest[..length], place));
            } else if let Some(length) = w3c::constraint_length(rest) {
                let place = self.take(length);
                self.scan.comments.push(comment(&rest[..length], place));
                self.scan.constraints.push(place);
            } else if let Some(length) = self.weight(rest) {
                let place = self.take(length);
                self.scan.weights.push(place);
            } else {
                let (role, length) = self.token(rest);
                if let Role::Head(head) = &role {
                    self.scan.sign.get_or_insert(head.sign);
                    self.has_spaced_names |= head.name.contains(' ');
                    self.indent = self.indentation().unwrap_or(self.indent);
                }
                let place = self.take(length);
                let text = &rest[..length];
                self.scan.tokens.push(Token { role, text, place });
            }
        }
    }

    fn take(&mut self, length: usize) -> Location {
        self.at += length;
        FileId::MAIN.at(self.at - length..self.at)
    }

    /// The blanks before this place, if it starts a line.
    fn indentation(&self) -> Option<usize> {
        let before =
            self.text[..self.at].trim_end_matches(|c: char| c.is_whitespace() && c != '\n');
        (before.is_empty() || before.ends_with('\n')).then_some(self.at - before.len())
    }

    fn follows_item(&self) -> bool {
        self.scan.tokens.last().is_some_and(Token::ends_item)
    }

    fn follows_blank(&self) -> bool {
        self.text[..self.at].ends_with(char::is_whitespace)
    }

    fn weight(&self, rest: &str) -> Option<usize> {
        let position = match self.scan.tokens.last()?.role {
            Role::Head(_) | Role::Bar => Position::First,
            _ if self.follows_item() && self.follows_blank() => Position::AfterItem,
            _ => return None,
        };
        self.weights.length(rest, position)
    }

    fn comment(&mut self, rest: &str) -> Option<usize> {
        let is_line = match rest.as_bytes() {
            [b'(' | b'/', b'*', ..] if !self.has_open_comment => {
                let length = lengths::block_comment(rest);
                self.has_open_comment = length.is_none();
                return length;
            }
            // A ruler between sections.
            [a, b, c, d, ..] if b"_=*~".contains(a) && [b, c, d] == [a; 3] => {
                self.indentation().is_some()
            }
            [b'/', b'/', ..] | [b'-', b'-', b' ' | b'-', ..] => true,
            [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() => false,
            [b'#', ..] => lengths::regex(rest).is_none(),
            // At the start of a line, it ends a rule only if it stands alone.
            [b';', ..] => {
                let after = lengths::line(&rest[1..]).trim();
                let follows_rule = self
                    .scan
                    .tokens
                    .last()
                    .is_none_or(|last| matches!(last.role, Role::Stop));
                follows_rule && after.starts_with(char::is_alphabetic)
                    || self.indentation().is_some() && !after.is_empty()
            }
            _ => false,
        };
        is_line.then(|| rest.find('\n').unwrap_or(rest.len()))
    }

    fn token(&self, rest: &'a str) -> (Role<'a>, usize) {
        let continues = |sign: &&str| self.scan.sign == Some(*sign) && self.indentation().is_some();
        if let Some(head) = self.head(rest) {
            head
        } else if let Some(sign) = sign_at(rest).filter(continues) {
            (Role::Bar, sign.len())
        } else if let Some(length) = w3c::heading_length(rest) {
            (Role::Heading, length)
        } else if let Some((length, body)) =
            lengths::regex(rest).filter(|_| self.follows_blank() || !self.follows_item())
        {
            (Role::Regex(body), length)
        } else if let Some(length) = self.name(rest, false) {
            (Role::Name, length)
        } else if let Some(length) = lengths::string(rest) {
            (Role::Text, length)
        } else if let Some(count) = Count::braces_at(rest).filter(|_| self.follows_item()) {
            (Role::Count, count.len())
        } else if rest.starts_with('[') {
            self.square_bracket(rest)
        } else if let Some(length) = self.prose(rest).or_else(|| lengths::angled_prose(rest)) {
            (Role::Prose, length)
        } else {
            sign(rest)
        }
    }

    fn name(&self, rest: &str, may_have_blanks: bool) -> Option<usize> {
        // In Wirth's dialect, a dot ends the rule.
        let may_have_dots = self.scan.sign.is_none_or(|sign| sign == "::=");
        let joins = |c: char| {
            c == '-' || may_have_dots && c == '.' || may_have_blanks && matches!(c, ' ' | '\u{A0}')
        };
        let stem = lengths::name(rest, joins)?;
        let primed = rest.len() - rest[stem..].trim_start_matches(PRIMES).len();
        Some(if self.primed.contains(&rest[..primed]) {
            primed
        } else {
            stem
        })
    }

    /// A rule is known by its sign, since many a file does not end the one before it.
    fn head(&self, rest: &'a str) -> Option<(Role<'a>, usize)> {
        let indentation = self.indentation();
        let last = self.scan.tokens.last();
        let follows_rule = last.is_none_or(|last| matches!(last.role, Role::Stop | Role::Heading));
        let stands_free = follows_rule || indentation.is_some();
        let is_outdented = follows_rule || indentation.is_some_and(|indent| indent <= self.indent);

        let named = &rest[lengths::rule_number(rest, indentation.is_some()).unwrap_or(0)..];
        let (name, after) = named.split_at(self.name(named, stands_free)?);
        let signed = after.trim_start();
        let sign = sign_at(signed)?;
        let is_usual = self.scan.sign.is_none_or(|first| first == sign);
        let is_spaced = !name.starts_with(['<', '⟨']) && name.contains([' ', '\u{A0}']);
        let is_head = match sign {
            "::=" => !is_spaced || follows_rule || self.has_spaced_names,
            _ if after[..after.len() - signed.len()].contains('\n') && !is_outdented => false,
            ":" => {
                !is_spaced
                    && if is_usual {
                        stands_free
                    } else {
                        indentation == Some(0)
                    }
            }
            _ => is_usual || is_outdented,
        };
        let head = || Head {
            name: Vec::from_iter(name.split_whitespace()).join(" "),
            sign,
            stands_free,
        };
        is_head.then(|| (Role::Head(head()), rest.len() - signed.len() + sign.len()))
    }

    /// After an item, a question mark is a suffix unless a blank stands before it in a dialect that has prose.
    fn prose(&self, rest: &str) -> Option<usize> {
        let length = lengths::line(rest)
            .strip_prefix('?')?
            .find('?')
            .filter(|&length| length > 0)?;
        let is_prose = !self.follows_item() || self.follows_blank() && self.scan.sign == Some("=");
        is_prose.then_some(length + 2)
    }

    /// Tells a class from an option as far as the spelling does.
    fn square_bracket(&self, rest: &'a str) -> (Role<'a>, usize) {
        let option = (Role::Open(Bracket::Square), 1);
        let Some(length) = lengths::class(rest).filter(|&length| length > 2) else {
            return option;
        };
        let class = (Role::Class, length);
        let members = inside(&rest[..length]);
        if let Some(length) = w3c::link_length(rest) {
            return (Role::Link, length);
        } else if members.starts_with('^') || members.contains("#x") || members.contains("\\[") {
            return class;
        } else if let Some(quote) = lengths::open_quote(members) {
            // In `["]"]` the string closes at once, and in `["] [^"]*` it would take in the next class.
            let string = lengths::line(&rest[length..])
                .split_once(quote)
                .map(|(string, _)| string);
            let is_closed =
                string.is_some_and(|string| string.len() < 3 && !string.contains([' ', '[']));
            return if is_closed || self.primed.iter().any(|name| members.contains(name)) {
                option
            } else {
                class
            };
        } else if members.contains('[') {
            let has_items = members.contains(|c: char| c.is_alphabetic() || "\"'".contains(c));
            return if has_items { option } else { class };
        }
        let mut inner = Scanner::new(&self.text[..self.at + length - 1], self.at + 1, self.primed);
        inner.scan.sign = self.scan.sign;
        let Scan {
            tokens, comments, ..
        } = inner.run();
        let is_foreign =
            |token: &Token<'_>| matches!(token.role, Role::Stray | Role::Stop | Role::Head(_));
        let is_sound =
            !tokens.iter().any(is_foreign) && tokens.first().is_some_and(Token::starts_item);
        let has_text = tokens.iter().any(|token| matches!(token.role, Role::Text));
        let is_spaced = tokens.windows(2).any(|pair| !pair[0].touches(&pair[1]));
        if has_text && (is_sound || is_spaced) || is_sound && is_spaced && !comments.is_empty() {
            option
        } else if is_sound || members.contains(' ') && tokens.iter().any(Token::is_word) {
            (Role::ClassOrOption(tokens), length)
        } else {
            class
        }
    }
}

/// The token that does not depend on what stands before it.
fn sign(rest: &str) -> (Role<'static>, usize) {
    let run = |from: usize, test: fn(char) -> bool| {
        rest.len() - rest[from..].trim_start_matches(test).len()
    };
    let first = rest.chars().next().unwrap_or_default();
    let text = &rest[..first.len_utf8()];
    let role = match rest.as_bytes() {
        [b'#', b'x', ..] => return (Role::Code, run(2, |c| c.is_ascii_hexdigit())),
        [b'0'..=b'9', b'-', b'0'..=b'9', ..] => return (Role::Number, 3),
        [b'0', b'x', ..] => return (Role::Code, run(2, |c| c.is_ascii_hexdigit())),
        [b'0'..=b'9', ..] => return (Role::Number, run(0, |c| c.is_ascii_digit())),
        [b';', b';', ..] => return (Role::Stop, 2),
        [b'.', b'.', ..] => return (Role::Dots, run(0, |c| c == '.')),
        [b'(', b'/', ..] => return (Role::Open(Bracket::Square), 2),
        [b'/', b')', ..] => return (Role::Close(Bracket::Square), 2),
        [b'(', b':', ..] => return (Role::Open(Bracket::Curly), 2),
        [b':', b')', ..] => return (Role::Close(Bracket::Curly), 2),
        [b'-', b'>', ..] | [b'|', b'|', ..] | [b'(' | b'/', b'*', ..] => return (Role::Stray, 2),
        [b'!', next, ..] if !next.is_ascii_whitespace() => Role::Stray,
        [b'|' | b'/' | b'!', ..] => Role::Bar,
        [b',', ..] => Role::Comma,
        [b';' | b'.', ..] => Role::Stop,
        _ if first == '…' => Role::Dots,
        _ if DASHES.contains(&first) => Role::Minus,
        _ => Count::of_suffix(text)
            .map(Role::Suffix)
            .or(Bracket::opened_by(text).map(Role::Open))
            .or(Bracket::closed_by(text).map(Role::Close))
            .unwrap_or(Role::Stray),
    };
    (role, text.len())
}
