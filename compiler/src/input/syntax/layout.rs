//! Reads the declaration `layout`.

use super::ast::{Attributes, BracketPair, LayoutDeclaration, Source};
use super::cursor::{Cursor, Parsed, error_at, is_pattern};
use super::patterns::token;

/// Reads what follows the word `layout`.
pub(super) fn declaration(
    cursor: &mut Cursor,
    attributes: Attributes,
    source: &mut Source,
) -> Parsed<()> {
    let site = cursor.last_site();
    if source.layout.is_some() {
        return error_at(site, "a grammar has one `layout`");
    }
    // The declaration is kept even after an error, so that the uses of its names are not reported as unknown.
    let layout = source.layout.insert(LayoutDeclaration {
        attributes,
        names: Vec::new(),
        pairs: Vec::new(),
        site,
    });
    while layout.names.is_empty() || cursor.eat_punct(",") {
        (layout.names).push(cursor.new_name("a name for a token of `layout`")?);
    }
    if cursor.eat_word("except") {
        while layout.pairs.is_empty() || cursor.eat_punct(",") {
            layout.pairs.push(BracketPair {
                opener: token(cursor, "an opening bracket, as in `except \"(\" \")\"`")?,
                closer: token(cursor, "the closing bracket, as in `except \"(\" \")\"`")?,
            });
        }
    }
    // A name that ends the declaration or goes on with a list is no start of another declaration.
    let ends_with_name = cursor.is_punct_at(1, ";") || cursor.is_punct_at(1, ",");
    if is_pattern(cursor.peek()) || cursor.is_name_at(0) && ends_with_name {
        return cursor.expected(match layout.pairs.is_empty() {
            true => "`,`, `except` or `;`",
            false => "`,` between two pairs",
        });
    }
    if !matches!(layout.names.len(), 1 | 3) {
        let message = "`layout` declares one token or three: write `layout NEWLINE;` or \
                       `layout NEWLINE, INDENT, DEDENT;`";
        return error_at(site, message);
    }
    Ok(())
}
