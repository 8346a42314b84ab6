//! A `*` or `+` that stands as in `T * F`. It can be a repeat, or a token that lacks its quotes.

use super::token::{Role, Token};
use crate::handwritten::Bracket;
use crate::sources::Sources;

/// Whether the token is such a sign: after a name and before an item, with a blank on each side.
pub fn is_infix(tokens: &[Token<'_>], position: usize) -> bool {
    let Some([before, sign, after]) = tokens.get(position.wrapping_sub(1)..position + 2) else {
        return false;
    };
    matches!(sign.text, "*" | "+")
        && matches!(before.role, Role::Name)
        && after.starts_item()
        && !before.touches(sign)
        && !sign.touches(after)
}

/// Makes tokens of those signs that the file never quotes, if it writes its repeats in another way.
pub fn settle(tokens: &mut [Token<'_>], sources: &mut Sources) {
    let (infixes, others): (Vec<usize>, Vec<usize>) =
        (1..tokens.len()).partition(|&at| is_infix(tokens, at));
    let suffixes = || {
        others
            .iter()
            .filter(|&&at| matches!(tokens[at].role, Role::Suffix(_)))
    };
    let has_braces = tokens
        .iter()
        .any(|token| matches!(token.role, Role::Open(Bracket::Curly)));
    let detaches_suffixes = suffixes().any(|&at| !tokens[at - 1].touches(&tokens[at]));
    let writes_otherwise = !detaches_suffixes && (has_braces || suffixes().next().is_some());
    let is_quoted = |sign: &&str| {
        tokens
            .iter()
            .any(|token| matches!(token.role, Role::Text) && token.inside() == *sign)
    };
    let quoted = Vec::from_iter(["*", "+"].into_iter().filter(is_quoted));
    for position in infixes {
        let sign = &mut tokens[position];
        if quoted.contains(&sign.text) {
            continue;
        }
        let mut reading = "a repeat: quote it if it is a token";
        if writes_otherwise {
            sign.role = Role::Bare;
            reading =
                "a token: quote it if that is meant, or drop the blank before it for a repeat";
        }
        sources.warn_once(
            sign.place,
            format!("this `{}` is read as {reading}", sign.text),
        );
    }
}
