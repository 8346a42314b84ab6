//! Where a name, a string, a comment or a regex ends. Each function takes the text from its start on.

use crate::handwritten::{MAX_NAME, is_in_word, slash_comment_length};

/// The bytes of a line that are searched for the end of a token. The longest classes of W3C's have about 300.
const MAX_TOKEN: usize = 2000;

/// The rest of the line, as far as a token can reach.
pub fn line(text: &str) -> &str {
    let end = (0..=MAX_TOKEN.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    let near = &text[..end.unwrap_or(0)];
    near.split_once('\n').map_or(near, |(line, _)| line)
}

/// A name in angle brackets, or words that `joins` holds together.
pub fn name(text: &str, joins: impl Fn(char) -> bool) -> Option<usize> {
    if let Some(inside) = text.strip_prefix(['<', '⟨']) {
        let is_inside = |c: char| is_in_word(c) || " -'".contains(c);
        let (length, last) = inside
            .char_indices()
            .take(MAX_NAME)
            .find(|&(_, c)| !is_inside(c))?;
        let is_name = ">⟩".contains(last) && inside.starts_with(is_in_word);
        return is_name.then_some(text.len() - inside.len() + length + last.len_utf8());
    } else if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return None;
    }
    // Marks such as accents go on with a word too.
    let goes_on = |c: char| is_in_word(c) || unicode_ident::is_xid_continue(c);
    let mut rest = text.trim_start_matches(goes_on);
    while let Some(joint) = rest.chars().next().filter(|&c| joins(c)) {
        let next = match joint.is_whitespace() {
            true => rest.trim_start_matches(joint),
            false => &rest[joint.len_utf8()..],
        };
        if !next.starts_with(is_in_word) {
            break;
        }
        rest = next.trim_start_matches(goes_on);
    }
    Some(text.len() - rest.len())
}

/// The number of a rule with the blanks after it, such as `[12a]`, or at the start of a line `12.` or `(12)`.
pub fn rule_number(text: &str, starts_line: bool) -> Option<usize> {
    let digits = text.strip_prefix(['[', '(']).unwrap_or(text);
    let after = digits.strip_prefix(|c: char| c.is_ascii_digit())?;
    let after = after.trim_start_matches(|c: char| c.is_ascii_digit());
    let after = match text.starts_with('[') {
        true => after
            .strip_prefix(char::is_alphabetic)
            .unwrap_or(after)
            .strip_prefix(']')?,
        false => after.strip_prefix(['.', ')']).filter(|_| starts_line)?,
    };
    Some(
        text.len()
            - after
                .trim_start_matches(|c: char| c.is_whitespace() && c != '\n')
                .len(),
    )
}

pub fn string(text: &str) -> Option<usize> {
    let line = line(text);
    let quote = line.chars().next()?;
    let closers = match quote {
        '"' => "\"",
        '\'' => "'",
        '`' => "`'",
        '“' | '”' => "”“",
        '‘' | '’' => "’‘",
        _ => return None,
    };
    // Wirth writes a quote twice, and others put it between two of its kind.
    let quotes = ["\"\"\"\"", "\"\"\"", "'''"];
    if let Some(quotes) = quotes.into_iter().find(|quotes| line.starts_with(quotes)) {
        return Some(quotes.len());
    }
    let closes = |&(_, c): &(usize, char)| closers.contains(c);
    let end = |(at, closer): (usize, char)| at + closer.len_utf8();
    let plain = line.char_indices().skip(1).find(closes).map(end)?;
    let after = &line[plain..];
    // In `'\' 'n'` the backslash is the text, and in `'\''` it escapes a quote.
    let is_ended = after
        .chars()
        .next()
        .is_none_or(|c| c.is_whitespace() || "|,;.)]}*+?".contains(c) && has_paired_quotes(after));
    let escaped = unescaped(line).skip(1).find(closes).map(end);
    Some(escaped.filter(|_| !is_ended).unwrap_or(plain))
}

/// The characters that no backslash escapes, with their offsets.
fn unescaped(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_escaped = false;
    text.char_indices().filter(move |&(_, c)| {
        let was_escaped = is_escaped;
        is_escaped = c == '\\' && !was_escaped;
        !was_escaped
    })
}

/// The quote that is still open at the end of the text.
pub fn open_quote(text: &str) -> Option<char> {
    text.chars().fold(None, |open, c| match open {
        None => "\"'".contains(c).then_some(c),
        Some(quote) => (c != quote).then_some(quote),
    })
}

fn has_paired_quotes(text: &str) -> bool {
    open_quote(text).is_none()
}

/// Square brackets, if they are a class. That ends on its line.
pub fn class(text: &str) -> Option<usize> {
    let line = line(text);
    let plain = line.find(']')?;
    // W3C has no escapes, so in `[^"\] | x` the class ends after its backslash.
    let escaped = unescaped(line).find(|&(_, c)| c == ']').map(|(at, _)| at);
    let is_one = |&end: &usize| !line[plain..end].replace("\\[", "").contains([' ', '[']);
    Some(escaped.filter(is_one).unwrap_or(plain) + 1)
}

/// Prose in angle brackets, as in `<any character except '"'>`.
pub fn angled_prose(text: &str) -> Option<usize> {
    let line = line(text);
    let inside = line
        .strip_prefix('<')
        .filter(|inside| inside.starts_with(char::is_alphabetic))?;
    let end = inside
        .find(['>', '|', '<'])
        .filter(|&end| inside[end..].starts_with('>'))?;
    (!inside[..end].ends_with([' ', '-', '='])).then_some(end + 2)
}

/// A regex in slashes, or in quotes after `r` or `#`, and the text between its delimiters.
pub fn regex(text: &str) -> Option<(usize, &str)> {
    let line = line(text);
    let opened = line
        .strip_prefix(['r', '#'])
        .filter(|rest| rest.starts_with(['"', '\'']));
    let opened = opened.or(line.starts_with('/').then_some(line))?;
    let delimiter = opened.chars().next()?;
    let mut is_in_class = false;
    let (end, _) = unescaped(opened).skip(1).find(|&(_, c)| {
        is_in_class = c == '[' || is_in_class && c != ']';
        c == delimiter && !is_in_class
    })?;
    let body = &opened[1..end];
    // A slash can also part alternatives.
    let is_regex =
        body.contains(['[', '\\', '*', '+']) && !body.starts_with(' ') && !body.ends_with(' ');
    is_regex.then_some((line.len() - opened.len() + end + 1, body))
}

/// A comment in `(* *)`, which nest, or in `/* */`.
pub fn block_comment(text: &str) -> Option<usize> {
    if text.starts_with("/*") {
        return slash_comment_length(text);
    }
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        let step = match text.as_bytes().get(at..at + 2)? {
            b"(*" => 1,
            b"*)" => -1,
            _ => 0,
        };
        depth += step;
        at += if step == 0 { 1 } else { 2 };
    }
    Some(at)
}
