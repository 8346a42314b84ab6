//! Reads the `[2..=5]` of a counted repeat.

use super::ast::Count;
use super::cursor::{Cursor, Parsed, error_at};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::MAX_COUNT;
use proc_macro2::Delimiter;

/// The count that comes next, if the brackets hold a number or a range. Other brackets are some other notation's.
pub(super) fn count(cursor: &mut Cursor) -> Parsed<Option<Count>> {
    let Some(group) = cursor.peek_group(Delimiter::Bracket) else {
        return Ok(None);
    };
    let text = group.stream().to_string().replace([' ', '_'], "");
    let (from, rest) = text
        .split_once("..")
        .map_or((&*text, None), |(from, rest)| (from, Some(rest)));
    let to = rest.map(|rest| rest.strip_prefix('=').unwrap_or(rest));
    let is_number = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    if text.is_empty() || !is_number(from) || !to.is_none_or(is_number) {
        return Ok(None);
    }
    let site = cursor.site();
    cursor.bump();
    let number = |digits: &str| match digits.parse() {
        Ok(number) if number <= MAX_COUNT => Ok(Some(number)),
        _ if digits.is_empty() => Ok(None),
        _ => error_at(
            site,
            format!(
                "a count is at most {MAX_COUNT}, and this is {digits}: write `*` or `+`, and check the length in an action"
            ),
        ),
    };
    let fewest = number(from)?.unwrap_or(0);
    let most = number(to.unwrap_or(from))?;
    let past_the_most = u32::from(rest.is_some() && rest == to);
    match most {
        Some(most) if most < fewest + past_the_most => {
            error_at(site, format!("the range `{text}` is empty"))
        }
        _ => Ok(Some(Count {
            fewest,
            most: most.map(|most| most - past_the_most),
        })),
    }
}

/// The warning for `x{4}`, which is a count in a regex but an action here.
pub(super) fn in_braces(cursor: &Cursor) -> Option<Diagnostic> {
    let text = cursor
        .peek_group(Delimiter::Brace)?
        .stream()
        .to_string()
        .replace(' ', "");
    let (fewest, most) = text.split_once(',').unwrap_or((&text, &text));
    let most = (!most.is_empty()).then(|| most.parse()).transpose().ok()?;
    let count = Count {
        fewest: fewest.parse().ok()?,
        most,
    };
    let message = format!(
        "`{{{text}}}` is an action: for a counted repeat write `x{count}`, and else put a blank before the brace"
    );
    cursor
        .last_site()
        .touches(cursor.site())
        .then(|| Diagnostic::warning(cursor.site(), message))
}
