//! Spellings from other notations, each with the right one.

use super::cursor::Cursor;
use super::macro_fragments::is_mark;
use super::rust::Visibility;
use crate::base::diagnostic::Diagnostic;
use crate::base::util::CollectVec;
use proc_macro2::{Delimiter, TokenTree};

/// An error for a habit. A grammar that was pasted from elsewhere has the habit in every rule, so it is reported once.
fn habit(cursor: &Cursor, cause: &'static str, message: impl Into<String>) -> Option<Diagnostic> {
    Some(Diagnostic::error(cursor.site(), message).with_cause(cause))
}

/// The error for another notation's sign where `::=` should stand.
pub(super) fn definition(cursor: &Cursor) -> Option<Diagnostic> {
    let found = [":=", "<-", "=>", "->", "=", ":"]
        .into_iter()
        .find(|mark| cursor.is_punct(mark))?;
    let mut message = format!("a rule is defined with `::=`, not `{found}`");
    if found == "->" {
        message += "; `->` only gives it a type, as in `name -> Type ::=`";
    }
    habit(cursor, "::=", message)
}

/// The error for `<name>` where a rule's name or an element should stand.
pub(super) fn angle_brackets(cursor: &Cursor) -> Option<Diagnostic> {
    let name = cursor
        .peek_at(1)
        .filter(|_| cursor.is_punct("<") && cursor.is_name_at(1))?;
    if cursor.is_punct_at(2, ":") {
        let message = format!("a binding needs no angle brackets: write `{name}:element`");
        return habit(cursor, "<:>", message);
    }
    let message = format!("a rule's name needs no angle brackets: write `{name}`");
    habit(cursor, "<>", message)
}

/// The error for single quotes where a literal or a regex should stand.
pub(super) fn single_quotes(cursor: &Cursor) -> Option<Diagnostic> {
    let literal: syn::LitChar = syn::parse2(cursor.peek()?.clone().into()).ok()?;
    if cursor.is_punct_at(1, "..") {
        let message = "a range of characters is a regex: write it like `r\"[a-z]\"`";
        return habit(cursor, "..", message);
    }
    let text = literal.value().to_string();
    let message = format!("a literal has double quotes: write `{text:?}`");
    habit(cursor, "'", message)
}

/// The error for another notation's brackets or operator where an element should stand.
pub(super) fn element(cursor: &Cursor) -> Option<Diagnostic> {
    if let Some(group) = cursor.peek_group(Delimiter::Bracket) {
        let inner = group.stream().to_string();
        if inner.contains('-') && !inner.contains('"') {
            let class = inner.replace(' ', "");
            let message = format!("a class of characters is a regex: write `r\"[{class}]\"`");
            return habit(cursor, "[-]", message);
        }
        let atom = as_atom(&inner);
        let message = format!("an optional part is written with `?`: write `{atom}?`");
        return habit(cursor, "[]", message);
    }
    let message = match cursor.peek()? {
        TokenTree::Punct(mark) => match mark.as_char() {
            '/' => "alternatives are separated by `|`, not `/`, and their order does not matter",
            '~' => "elements simply follow each other: leave out the `~`",
            ',' => "elements simply follow each other: leave out the `,`, or quote it to match one",
            '!' | '&' => "a separator with `&` or `!` needs brackets around it",
            '%' => {
                "there are no `%` directives: write `()` for `%empty`, and `#[left(1)]` and the like for `%prec`"
            }
            '=' => "a binding is written `name:element`, and a rule ends with `;`",
            _ => return angle_brackets(cursor),
        },
        _ => return None,
    };
    habit(cursor, message, message)
}

/// The error for braces that look like an action, but are not last or cannot be Rust.
pub(super) fn braces(cursor: &Cursor, is_last: bool) -> Option<Diagnostic> {
    let inner = cursor.peek_group(Delimiter::Brace)?.stream();
    let trees: Vec<TokenTree> = inner.clone().into_iter().collect_vec();
    let is_string = |tree: &TokenTree| matches!(tree, TokenTree::Literal(text) if text.to_string().starts_with('"'));
    let is_atom = |tree: &TokenTree| match tree {
        TokenTree::Ident(name) => !["as", "return", "break", "match", "if"]
            .iter()
            .any(|keyword| name == keyword),
        TokenTree::Group(group) => group.delimiter() == Delimiter::Parenthesis,
        other => is_string(other),
    };
    let is_grammar =
        !trees.is_empty() && trees.iter().all(|tree| is_atom(tree) || is_mark(tree, '|'));
    let is_no_rust = trees.len() > 1 && trees.iter().any(is_string);
    habit(cursor, "{}", repeat_in_braces(&inner.to_string()))
        .filter(|_| is_grammar && (is_no_rust || !is_last))
}

pub fn repeat_in_braces(inner: &str) -> String {
    let atom = as_atom(inner);
    format!("braces hold an action, and a repeat is written with `*`: write `{atom}*`")
}

fn as_atom(text: &str) -> String {
    if text.contains(' ') {
        format!("({text})")
    } else {
        text.to_owned()
    }
}

/// The error for a Rust item where a declaration should stand. The cursor moves past the item.
pub(super) fn rust_item(cursor: &mut Cursor) -> Option<Diagnostic> {
    const WORDS: &str = "async const enum fn impl let mod static struct trait type unsafe use";
    let mut ahead = cursor.clone();
    Visibility::parse(&mut ahead);
    let site = ahead.site();
    let is_item = if ahead.eat_word("extern") {
        ahead.is_word("crate") && !ahead.is_punct_at(1, "::")
    } else if ahead.eat_word("macro_rules") {
        ahead.is_punct("!")
    } else {
        WORDS.split(' ').any(|word| ahead.eat_word(word))
            && (ahead.is_name_at(0) || ahead.is_punct("<") || ahead.is_punct("::"))
    };
    if !is_item {
        return None;
    }
    while !ahead.is_done() && !ahead.is_punct(";") {
        // It is a rule after all, whose name is one of those words.
        if ahead.is_definition_at(0) {
            return None;
        }
        let is_body = ahead.peek_group(Delimiter::Brace).is_some();
        ahead.bump();
        if is_body {
            break;
        }
    }
    ahead.eat_punct(";");
    *cursor = ahead;
    let message =
        "this is Rust, which goes outside `grammar!`: actions see all that is in scope there";
    Some(Diagnostic::error(site, message).with_cause(message))
}
