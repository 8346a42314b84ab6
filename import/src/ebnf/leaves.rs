//! The expressions of single tokens: strings, classes and regexes.

use super::habits::{Backslash, Habits, has_blank_escape};
use super::token::Token;
use crate::extended::spelling::{self, Escapes};
use crate::extended::{Expression, Kind};
use crate::handwritten::has_range;
use crate::sources::{Note, Sources};

const READ_AS_ESCAPE: &str =
    "this backslash is read as an escape: write `\\\\` for a backslash that stands for itself";
const READ_AS_ITSELF: &str = "this backslash is read as itself, and not as an escape\n\
                              for a line break, a return or a tab, write #xA, #xD or #x9 without quotes";

/// A string. `lists_escapes` says that its rule spells the escapes of the grammar's own language.
pub fn string(
    token: &Token<'_>,
    habits: &Habits<'_>,
    lists_escapes: bool,
    sources: &mut Sources,
) -> Expression {
    // Wirth writes a quote twice.
    let written = if token.text == "\"\"\"\"" {
        "\""
    } else {
        token.inside()
    };
    let text = match habits.backslash {
        _ if lists_escapes => written.to_owned(),
        Backslash::Itself => written.to_owned(),
        Backslash::Escapes | Backslash::LikelyEscapes => spelling::unescaped(written),
    };
    if text != written && habits.backslash == Backslash::LikelyEscapes {
        sources.warn_once(token.place, READ_AS_ESCAPE);
    } else if text == written && has_blank_escape(written) {
        sources.warn_once(token.place, READ_AS_ITSELF);
    }
    if looks_like_range(&text) {
        sources.warn_once(
            token.place,
            "this is read as plain text: write `'a'..'z'` if it is a range",
        );
    } else if looks_like_regex(&text) {
        sources.warn_once(
            token.place,
            "this is read as plain text: put it between slashes if it is a regex",
        );
    }
    Kind::text(text).at(token.place)
}

/// Whether a string is as `a..z`.
fn looks_like_range(text: &str) -> bool {
    text.contains("..") && has_range(&text.replace("...", "-").replace("..", "-"))
}

/// Whether a string has ranges as `[a-z]+` and `a-z|A-Z` have, or a class such as `\d`.
fn looks_like_regex(text: &str) -> bool {
    let is_between_ranges =
        |part: &str| part.chars().filter(char::is_ascii_alphanumeric).count() <= 2;
    has_range(text) && (text.contains('[') || text.split('-').all(is_between_ranges))
        || ["\\d", "\\w", "\\s"]
            .iter()
            .any(|class| text.contains(class))
}

pub fn class(
    token: &Token<'_>,
    habits: &Habits<'_>,
    sources: &mut Sources,
) -> Result<Expression, Note> {
    let members = token.inside();
    let read = |has_backslashes| {
        let escapes = Escapes {
            has_backslashes,
            has_codes: true,
        };
        spelling::class(members, escapes, token.place)
    };
    let is_plainly_escaped = has_blank_escape(members) || members.contains(']');
    let has_backslashes = habits.backslash != Backslash::Itself || is_plainly_escaped;
    let set = read(has_backslashes)?;
    let is_guess = has_backslashes && habits.backslash != Backslash::Escapes;
    if is_guess && read(false).is_ok_and(|plain| plain != set) {
        sources.warn_once(token.place, READ_AS_ESCAPE);
    }
    Ok(Kind::Class(set).at(token.place))
}

/// A character by its number, as in `#x20` or `0x20`.
pub fn code(token: &Token<'_>) -> Result<Expression, Note> {
    let number = u32::from_str_radix(&token.text[2..], 16).ok();
    let c = number.and_then(char::from_u32);
    let c = c.ok_or_else(|| Note::new(token.place, "Unicode has no such character"))?;
    spelling::between(c, c, token.place)
}

pub fn regex(token: &Token<'_>, body: &str) -> Expression {
    let placeholder = || Kind::Placeholder(token.text.to_owned()).at(token.place);
    spelling::regex(&body.replace("\\/", "/"), token.place).unwrap_or_else(placeholder)
}
