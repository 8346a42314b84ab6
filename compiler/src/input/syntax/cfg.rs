//! Evaluates the condition of a `#[cfg(..)]`.

use super::configuration::CfgOption;
use super::cursor::{Cursor, Parsed, error_at, string_literal};
use proc_macro2::Delimiter;

/// Whether the predicate in the brackets after `cfg` holds.
pub(super) fn holds(cursor: &mut Cursor) -> Parsed<bool> {
    let site = cursor.last_site();
    match arguments(cursor)?[..] {
        [only] => Ok(only),
        _ => error_at(
            site,
            "this takes one condition: join several with `all(..)` or `any(..)`",
        ),
    }
}

fn arguments(cursor: &mut Cursor) -> Parsed<Vec<bool>> {
    let Some(inner) = cursor.enter(Delimiter::Parenthesis) else {
        return cursor.expected("a condition in brackets, as in `#[cfg(feature = \"x\")]`,");
    };
    inner.list(predicate)
}

fn predicate(cursor: &mut Cursor) -> Parsed<bool> {
    if let Some(mut fragment) = cursor.enter(Delimiter::None) {
        return predicate(&mut fragment);
    }
    for constant in [true, false] {
        if cursor.eat_word(&constant.to_string()) {
            return Ok(constant);
        }
    }
    let mut start = cursor.clone();
    let name = cursor.name("a condition such as `feature = \"x\"`")?.text;
    if cursor.peek_group(Delimiter::Parenthesis).is_some() {
        return match &*name {
            "all" => Ok(!arguments(cursor)?.contains(&false)),
            "any" => Ok(arguments(cursor)?.contains(&true)),
            "not" => Ok(!holds(cursor)?),
            _ => start.expected("`all`, `any` or `not`"),
        };
    }
    let mut value = None;
    if cursor.eat_punct("=") {
        let Some(literal) = string_literal(cursor) else {
            return cursor.expected("a string");
        };
        value = Some(literal.value());
        cursor.bump();
    }
    let length = if value.is_some() { 3 } else { 1 };
    let tokens = (0..length).filter_map(|_| start.bump()).collect();
    Ok(cursor.lookup.is_set(CfgOption { name, value }, tokens))
}
