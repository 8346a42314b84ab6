//! Weighs whether a text is EBNF, which quotes its signs, or BNF, in which they stand bare.

use super::operators::is_infix;
use super::scanner::scan;
use super::token::{Role, Token};
use crate::handwritten::{Bracket, has_range, is_notation};

/// With so many strings for each bare sign, the signs are faults even if the strings are only brackets and operators.
const STRINGS_PER_FAULT: usize = 3;

#[derive(Default)]
pub struct Evidence {
    /// The sign of the first rule.
    pub sign: Option<&'static str>,
    pub starts_with_rule: bool,
    /// Whether it has a string, or a class that could be nothing else.
    has_quotes: bool,
    strings: usize,
    /// Strings that BNF would not have to quote.
    quoted: usize,
    /// Signs that EBNF has no use for, or that stand as an operator of the language would.
    bare: usize,
    /// Whether it has a repeat, an option, a class or a choice in brackets.
    has_notation: bool,
}

impl Evidence {
    pub fn of(text: &str) -> Self {
        let scan = scan(text);
        let tokens = &scan.tokens;
        let mut evidence = Self {
            sign: scan.sign,
            starts_with_rule: tokens
                .first()
                .is_some_and(|first| matches!(first.role, Role::Head(_))),
            ..Self::default()
        };
        let mut depth = 0_usize;
        for (position, token) in tokens.iter().enumerate() {
            match &token.role {
                _ if is_bare(tokens, position) => evidence.bare += 1,
                Role::Head(_) => depth = 0,
                Role::Text => {
                    evidence.has_quotes = true;
                    evidence.strings += 1;
                    evidence.quoted += usize::from(!is_notation(token.inside()));
                }
                Role::Open(Bracket::Round) => depth += 1,
                Role::Close(Bracket::Round) => depth = depth.saturating_sub(1),
                Role::Bar => evidence.has_notation |= depth > 0,
                Role::Class | Role::ClassOrOption(_) | Role::Regex(_) | Role::Code => {
                    let is_spelt =
                        !token.text.starts_with('[') || token.text.contains(['^', '\\', '#']);
                    evidence.has_quotes |= is_spelt || has_range(token.text);
                    evidence.has_notation = true;
                }
                Role::Open(_)
                | Role::Suffix(_)
                | Role::Count
                | Role::Dots
                | Role::Prose
                | Role::Link => evidence.has_notation = true,
                _ => {}
            }
        }
        evidence
    }

    /// Whether bare signs are the file's habit, and not its faults.
    pub fn is_for_bare_tokens(&self) -> bool {
        self.bare > self.quoted && self.bare * STRINGS_PER_FAULT > self.strings
    }

    pub fn is_for_more_than_bnf(&self) -> bool {
        self.sign.is_some() && self.has_quotes && self.has_notation && !self.is_for_bare_tokens()
    }
}

/// Whether the token has no place in EBNF where it stands.
fn is_bare(tokens: &[Token<'_>], position: usize) -> bool {
    let token = &tokens[position];
    let follows_item = tokens[..position].last().is_some_and(Token::ends_item);
    let next = tokens.get(position + 1);
    match &token.role {
        Role::Stray => true,
        Role::Head(head) => !head.stands_free && head.sign != "::=",
        Role::Suffix(_) => !follows_item || is_infix(tokens, position),
        Role::Minus => !follows_item,
        Role::Comma => !follows_item || !next.is_some_and(Token::starts_item),
        Role::Stop => {
            token.text == ";"
                && next.is_some_and(|next| !matches!(next.role, Role::Head(_) | Role::Heading))
        }
        _ => false,
    }
}
