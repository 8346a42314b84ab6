//! Finds the productions among a file's lines. Nothing ends one, so its arrow and the layout must do.

use crate::handwritten::{
    ARROWS, INVISIBLE, MAX_NAME, PRIMES, RARE_ARROWS, is_in_word, slash_comment_length,
};
use crate::model::Comment;
use crate::reading::comment;
use crate::sources::{FileId, Location, Note};
use std::collections::HashSet;

pub const BARS: [char; 4] = ['|', '∣', '│', '｜'];
pub const OPENING_ANGLES: [char; 5] = ['<', '⟨', '\u{2329}', '\u{3008}', '‹'];
const CLOSING_ANGLES: [char; 5] = ['>', '⟩', '\u{232A}', '\u{3009}', '›'];

pub struct File {
    /// The source, with blanks for its comments, and a bar for each arrow that adds an alternative.
    pub text: String,
    pub productions: Vec<Production>,
    pub comments: Vec<Comment>,
}

#[derive(Clone, Copy)]
pub struct Production {
    pub name: Location,
    /// Where all its alternatives stand.
    pub body: Location,
}

/// The name that the text starts with, if it is one like `<adding operator>`.
pub fn bracketed_name(text: &str) -> Option<&str> {
    let inside = text.strip_prefix(OPENING_ANGLES)?;
    let ends = |&(_, c): &(usize, char)| {
        OPENING_ANGLES.contains(&c) || CLOSING_ANGLES.contains(&c) || BARS.contains(&c)
    };
    let (length, last) = inside.char_indices().take(MAX_NAME).find(ends)?;
    let is_name =
        CLOSING_ANGLES.contains(&last) && inside.trim_start().starts_with(char::is_alphanumeric);
    is_name.then(|| &text[..text.len() - inside.len() + length + last.len_utf8()])
}

/// The name that the text starts with, if it is one like `E'` or `expr-list`.
fn plain_name(text: &str) -> Option<&str> {
    let goes_on = |&(at, c): &(usize, char)| {
        is_in_word(c) || PRIMES.contains(&c) || c == '-' && text[at + 1..].starts_with(is_in_word)
    };
    let (at, last) = text
        .char_indices()
        .take(MAX_NAME)
        .take_while(goes_on)
        .last()?;
    let is_name = text.starts_with(char::is_alphabetic)
        || text
            .strip_prefix('_')
            .is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
    is_name.then(|| &text[..at + last.len_utf8()])
}

/// The line without its indentation, and without a number such as `1.`, `(2)` or `3`.
fn without_number(line: &str) -> &str {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || INVISIBLE.contains(&c));
    let digits = line.trim_start_matches(['(', '[']);
    match digits.starts_with(|c: char| c.is_ascii_digit()) {
        true => digits
            .trim_start_matches(|c: char| c.is_ascii_digit() || ".:)]".contains(c))
            .trim_start(),
        false => line.trim_start_matches(['•', '◦']).trim_start(),
    }
}

/// The start of a production.
struct Head<'a> {
    name: &'a str,
    arrow: &'static str,
    /// What follows the arrow.
    rest: &'a str,
}

impl<'a> Head<'a> {
    fn of(text: &'a str, arrows: &[&'static str]) -> Option<Self> {
        let name = bracketed_name(text).or_else(|| plain_name(text))?;
        let after = text[name.len()..].trim_start();
        let arrow = arrows.iter().find(|arrow| after.starts_with(**arrow))?;
        Some(Self {
            name,
            arrow,
            rest: &after[arrow.len()..],
        })
    }
}

pub fn has_productions(text: &str) -> bool {
    heads(text, &ARROWS).next().is_some()
}

fn heads<'a>(text: &'a str, arrows: &'a [&'static str]) -> impl Iterator<Item = Head<'a>> {
    text.lines()
        .filter_map(|line| Head::of(without_number(line), arrows))
}

pub fn parse(source: &str) -> Result<File, Note> {
    let blank = |text: String, c: char| text.replace(c, &" ".repeat(c.len_utf8()));
    let source = &INVISIBLE.into_iter().fold(source.to_owned(), blank);
    let arrows: &[&str] = if has_productions(source) {
        &ARROWS
    } else {
        &RARE_ARROWS
    };
    let mut file = File {
        text: source.to_owned(),
        productions: Vec::new(),
        comments: Vec::new(),
    };
    let names = heads(source, arrows).map(|head| head.name).collect();
    for place in comments(source, &names) {
        let written = &source[place.start..place.end];
        let blanks: String = written
            .bytes()
            .map(|byte| if byte == b'\n' { '\n' } else { ' ' })
            .collect();
        file.text.replace_range(place.start..place.end, &blanks);
        file.comments.push(comment(written, place));
    }
    let text = file.text.clone();
    let mut reader = Reader {
        file,
        arrows,
        names,
        indent: 0,
        is_bnf: false,
        is_after_gap: true,
    };
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let trimmed = line.trim_end();
        if !trimmed.is_empty() {
            reader.line(trimmed, start + trimmed.len())?;
        }
        reader.is_after_gap = trimmed.is_empty();
        start += line.len();
    }
    Ok(reader.file)
}

/// Finds the comments. `#` and `//` can be tokens too, so after a symbol they start a comment only if they stand apart
/// or prose follows.
fn comments(text: &str, names: &HashSet<&str>) -> Vec<Location> {
    let mut places = Vec::<Location>::new();
    let last_close = text.rfind("*/");
    for (at, _) in text.match_indices(['#', '/', '%', '-', '(']) {
        if places.last().is_some_and(|last| at < last.end) {
            continue;
        }
        let (before, rest) = text.split_at(at);
        let gap = &before[before.trim_end_matches([' ', '\t']).len()..];
        let is_first = before.len() == gap.len() || before[..at - gap.len()].ends_with('\n');
        let is_apart = gap.len() > 1 || gap == "\t";
        if !is_first && gap.is_empty() {
            continue;
        }
        let next = rest.trim_start_matches(['#', '/', '%']);
        let is_prose = plain_name(next.trim_start_matches(' '))
            .is_some_and(|word| word.len() > 1 && word != "id" && !names.contains(word));
        let is_line = match rest.as_bytes() {
            [b'/', b'/', ..] => is_first || is_prose,
            [b'#', ..] => {
                is_first && (gap.is_empty() || next.starts_with(' ')) || is_apart && is_prose
            }
            [b'%', ..] => is_first && gap.is_empty(),
            [b'-', b'-', b' ' | b'-', ..] => {
                is_first && gap.is_empty() && !rest.trim_start_matches('-').starts_with('>')
            }
            _ => false,
        };
        let length = if rest.starts_with("/*") && last_close > Some(at + 1) {
            slash_comment_length(rest)
        } else if rest.starts_with("(* ") {
            round_comment_length(rest)
        } else {
            is_line.then(|| rest.find('\n').unwrap_or(rest.len()))
        };
        places.extend(length.map(|length| FileId::MAIN.at(at..at + length)));
    }
    places
}

/// The length of a comment such as `(* a list *)`. Since `(* | /)` is a group, it ends on its line and before any bar.
fn round_comment_length(text: &str) -> Option<usize> {
    let inside = &text[2..];
    let end = inside.find(['\n', '|', '(', ')'])?;
    (inside[..end].ends_with(" *") && inside[end..].starts_with(')')).then_some(end + 3)
}

struct Reader<'a> {
    file: File,
    arrows: &'a [&'static str],
    /// The names that start a line.
    names: HashSet<&'a str>,
    /// The indentation of the line on which the last production began.
    indent: usize,
    /// Whether the last production has `::=`. In it, an arrow is a token.
    is_bnf: bool,
    is_after_gap: bool,
}

impl Reader<'_> {
    /// Reads one line, which ends at the offset `end` of the file.
    fn line(&mut self, line: &str, end: usize) -> Result<(), Note> {
        let content = line.trim_start();
        let indent = line.len() - content.len();
        let mut rest = without_number(line);
        if let Some(head) = Head::of(rest, self.arrows) {
            self.indent = indent;
            rest = self.begin(&head, end - rest.len(), end);
        } else {
            let start = end - content.len();
            if !self.goes_on(content, indent) {
                let message = format!(
                    "this line is no production: expected a name and `{}`\nindent a line that goes on from the last, and put `//` before a comment",
                    if self.file.text.contains("::=") {
                        "::="
                    } else {
                        "->"
                    }
                );
                return Err(Note::new(FileId::MAIN.at(start..end), message));
            }
            rest = content;
            if let Some(arrow) = self
                .arrows
                .iter()
                .find(|arrow| content.starts_with(**arrow))
            {
                self.file.text.replace_range(
                    start..start + arrow.len(),
                    &format!("{:1$}", "|", arrow.len()),
                );
                rest = &content[arrow.len()..];
            }
        }
        while let Some((before, head)) = self.further_head(rest) {
            let start = end - rest.len();
            let body = before.trim_end();
            self.extend(start + body.strip_suffix([',', ';']).unwrap_or(body).len());
            rest = self.begin(&head, start + before.len(), end);
        }
        self.extend(end);
        Ok(())
    }

    fn begin<'a>(&mut self, head: &Head<'a>, start: usize, line_end: usize) -> &'a str {
        let body = line_end - head.rest.len();
        self.is_bnf = head.arrow == "::=";
        self.file.productions.push(Production {
            name: FileId::MAIN.at(start..start + head.name.len()),
            body: FileId::MAIN.at(body..body),
        });
        head.rest
    }

    fn extend(&mut self, end: usize) {
        if let Some(last) = self.file.productions.last_mut() {
            last.body.end = end;
        }
    }

    /// Whether a line with no head is part of the last production.
    fn goes_on(&self, content: &str, indent: usize) -> bool {
        let Some(last) = self.file.productions.last() else {
            return false;
        };
        let body = &self.file.text[last.body.start..last.body.end];
        let is_open = body.is_empty() || body.ends_with(BARS) || bracketed_name(content).is_some();
        content.starts_with(BARS)
            || self.arrows.iter().any(|arrow| content.starts_with(arrow))
            || !self.is_after_gap
                && (indent > self.indent
                    || is_open
                        && Head::of(content, &RARE_ARROWS).is_none()
                        && !content.contains("::="))
    }

    /// Another production on the same line, and the text before it. In `T -> int | T -> T`, the arrow is a token.
    fn further_head<'a>(&self, text: &'a str) -> Option<(&'a str, Head<'a>)> {
        let mut starts = text
            .char_indices()
            .filter(|&(_, c)| c.is_whitespace() || c == ',' || c == ';');
        starts.find_map(|(at, c)| {
            let (before, after) = text.split_at(at + c.len_utf8());
            let head = Head::of(after, &ARROWS)?;
            let symbols = before.trim_end();
            let is_apart =
                symbols.ends_with([',', ';']) || before.len() > symbols.len() + 1 || c == '\t';
            let is_new =
                !self.names.contains(head.name) && !head.name.starts_with(char::is_lowercase);
            let is_first = symbols.is_empty() || symbols.ends_with(BARS);
            (head.arrow == "::=" || !self.is_bnf && !is_first && (is_apart || is_new))
                .then_some((before, head))
        })
    }
}
