//! Guards and conditions, as `docs/meaning.md` gives them.

use super::tokens::{Gap, Seen, Token};
use std::fmt;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Guard {
    Token(Token),
    End,
    Gap,
    LineBreak,
    Either(Box<[Guard; 2]>),
    /// A token, and then what must follow it.
    Then(Token, Box<Guard>),
    Not(Box<Guard>),
}

/// A guard has asked for a token that is yet to come.
pub struct Unseen;

impl Guard {
    /// Its sequences have `room` tokens at most.
    pub fn draw(is_soft: bool, room: usize, below: &mut dyn FnMut(usize) -> usize) -> Self {
        // `>>` is two tokens where it is soft, and would leave no room for another.
        let tokens = &Token::of(is_soft)[..if is_soft { 4 } else { 3 }];
        let token = tokens[below(tokens.len())];
        match below(12) {
            0 => Self::End,
            1 | 2 => Self::Gap,
            3 => Self::LineBreak,
            4 => Self::Either(Box::new([(); 2].map(|()| Self::draw(is_soft, room, below)))),
            5 | 6 if room > 1 => Self::Then(token, Box::new(Self::draw(is_soft, 1, below))),
            7 => Self::Not(Box::new(Self::draw(is_soft, room, below))),
            _ => Self::Token(token),
        }
    }

    /// Whether it can ask about a second token.
    pub fn looks_on(&self) -> bool {
        match self {
            Self::Then(..) => true,
            Self::Either(sides) => sides.iter().any(Self::looks_on),
            Self::Not(inner) => inner.looks_on(),
            _ => false,
        }
    }

    pub fn holds(&self, seen: &[Seen]) -> Result<bool, Unseen> {
        let first = *seen.first().ok_or(Unseen)?;
        Ok(match self {
            Self::Token(token) => first.token.can_be_read_as(*token),
            Self::End => first.token == Token::End,
            Self::Gap => first.gap != Gap::None,
            Self::LineBreak => first.gap == Gap::LineBreak,
            Self::Either(sides) => sides[0].holds(seen)? || sides[1].holds(seen)?,
            Self::Then(token, rest) => {
                first.token.can_be_read_as(*token) && rest.holds(&seen[1..])?
            }
            Self::Not(inner) => !inner.holds(seen)?,
        })
    }
}

impl fmt::Display for Guard {
    /// Writes what the guard looks for, without its `&`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Token(token) => write!(f, "{token}"),
            Self::End => f.write_str("EOF"),
            Self::Gap => f.write_str("GAP"),
            Self::LineBreak => f.write_str("LINE_BREAK"),
            Self::Either(sides) => write!(f, "({} | {})", sides[0], sides[1]),
            Self::Then(token, rest) => write!(f, "({token} {rest})"),
            Self::Not(inner) => write!(f, "!{inner}"),
        }
    }
}
