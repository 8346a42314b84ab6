//! Guards, and the variants of tokens that they tell apart.

use super::symbols::{Symbol, TokenId, TokenSet};
use crate::base::util::{BitSet, Id};
use leftmost_tables::Gap;

/// `&x`, `!x`, or a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub subject: Subject,
    /// Whether the guard holds where its subject comes next, or where that does not.
    pub is_wanted: bool,
}

/// What a guard looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Phrase(Symbol),
    End,
    Gap,
    LineBreak,
}

impl Id for Gap {
    fn new(index: usize) -> Self {
        Self::ALL[index]
    }

    fn index(self) -> usize {
        self as usize
    }
}

pub type Gaps = BitSet<Gap>;

/// What the lexer yields for the token `base` in some surroundings. One of a token's variants is the token itself.
#[derive(Clone, Debug)]
pub struct Variant {
    pub token: TokenId,
    pub base: TokenId,
    /// The gaps that can stand before it.
    pub gaps: Gaps,
    /// Under `#![contextual]`, the tokens that a guard makes compete, one of which matches better at its place.
    pub rivals: Vec<TokenId>,
    /// What comes after it. With none, that is whatever no other variant for these gaps has.
    pub followers: Vec<Follower>,
    /// The tokens and variants that therefore never come after it.
    pub not_before: TokenSet,
}

/// A token that comes second, after one of these gaps.
#[derive(Clone, Debug)]
pub struct Follower {
    pub token: TokenId,
    pub gaps: Gaps,
    /// Whether it is a contextual token that competes where the guard looks.
    pub competes: bool,
}
