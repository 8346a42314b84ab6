//! The escapes in the literals of C.

use crate::reading::Word;
use crate::sources::Note;

/// The text of a literal of C.
pub fn unescaped(word: Word<'_>) -> Result<String, Note> {
    let mut text = String::new();
    let mut rest = word.inside();
    while let Some((before, escape)) = rest.split_once('\\') {
        let (c, after) =
            escaped(escape).ok_or_else(|| Note::new(word.place, "C has no such escape"))?;
        text += before;
        text.push(c);
        rest = after;
    }
    Ok(text + rest)
}

/// The character that `text` starts to spell after a backslash, and what is left.
fn escaped(text: &str) -> Option<(char, &str)> {
    let number = |digits: usize, radix: u32, most: usize| {
        let text = &text[digits..];
        let length = text
            .chars()
            .take(most)
            .take_while(|c| c.is_digit(radix))
            .count();
        let code = u32::from_str_radix(&text[..length], radix).ok()?;
        Some((char::from_u32(code)?, &text[length..]))
    };
    let plain = match text.chars().next()? {
        '0'..='7' => return number(0, 8, 3),
        'x' | 'U' => return number(1, 16, 8),
        'u' => return number(1, 16, 4),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0B',
        c @ ('\\' | '\'' | '"' | '?') => c,
        _ => return None,
    };
    Some((plain, &text[1..]))
}
