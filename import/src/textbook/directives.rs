//! The lines such as `%start S`, which look like comments but are not.

use super::symbols::{Defined, key};
use crate::model::Comment;
use crate::sources::{Note, Sources};

/// The rule that `%start` names, as NLTK and yacc have it. A precedence gets a warning.
pub fn start(
    comments: &[Comment],
    defined: &Defined<'_>,
    sources: &mut Sources,
) -> Result<Option<String>, Note> {
    let mut start = None;
    for comment in comments {
        let Some(line) = sources.text_at(comment.place).strip_prefix('%') else {
            continue;
        };
        let rule = |name: &str| {
            defined
                .get(name)
                .or_else(|| defined.in_other_spelling(name))
                .map(key)
        };
        let (word, rest) = line
            .trim()
            .split_once(char::is_whitespace)
            .unwrap_or_default();
        let is_spaced = line.starts_with(' ');
        match (word, rule(rest.trim())) {
            ("start", Some(rule)) => start = Some(rule),
            ("start", None) if !is_spaced => {
                return Err(Note::new(comment.place, "this names no rule: put `//` before a comment"));
            }
            ("left" | "right" | "nonassoc" | "precedence", _) if !is_spaced => sources.warn_once(
                comment.place,
                "this is read as a comment, since a precedence does not carry over: give the alternatives levels in the result",
            ),
            _ => {}
        }
    }
    Ok(start)
}
