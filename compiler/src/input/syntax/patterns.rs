//! Reads a literal or a regex, and a token that may be written as one.

use super::ast::{Marked, Pattern, WrittenToken};
use super::cursor::{Cursor, Parsed, is_pattern, string_literal};
use super::habits;

pub(super) fn pattern(cursor: &mut Cursor) -> Parsed<Marked<Pattern>> {
    let Some(literal) = string_literal(cursor) else {
        return habits::single_quotes(cursor)
            .map_or_else(|| cursor.expected("a \"literal\" or an r\"regex\""), Err);
    };
    let text = literal.value();
    let is_regex = literal.token().to_string().starts_with('r');
    let value = match (literal.suffix(), is_regex) {
        ("", true) => Pattern::Regex(text),
        ("i", true) => return cursor.error("a regex ignores letter case if it starts with `(?i)`"),
        (suffix @ ("" | "i"), false) => Pattern::Literal {
            ignores_case: suffix == "i" && text.to_lowercase() != text.to_uppercase(),
            text,
        },
        (suffix, _) => {
            return cursor.error(format!(
                "put a space before `{suffix}`: the only suffix is `i`"
            ));
        }
    };
    cursor.bump();
    let site = cursor.last_site();
    Ok(Marked { value, site })
}
/// Reads a token as a rule would name it. `what` is what the error expects.
pub(super) fn token(cursor: &mut Cursor, what: &str) -> Parsed<WrittenToken> {
    match is_pattern(cursor.peek()) {
        true => pattern(cursor).map(WrittenToken::Pattern),
        false => cursor.name(what).map(WrittenToken::Name),
    }
}
