//! The numbers by which the parts of a grammar name each other.

use crate::base::util::{BitSet, ids};

ids! {
    TokenId;
    RuleId;
    ProductionId;
    /// A variant of `SyntaxKind`.
    KindId;
    /// The function of a `with`.
    ScannerId;
    /// A mode of the lexer.
    ModeId;
    /// The list of an `#[after(..)]`.
    AfterId;
}

pub type TokenSet = BitSet<TokenId>;

impl TokenId {
    pub const END: Self = Self(0);
    /// The end and its variants. The others are only yielded where a guard asks about the gap before the end.
    pub const ENDS: [Self; 3] = [Self::END, Self(1), Self(2)];
    /// Text that no token matches. It also stands in for a name that is not declared.
    pub const INVALID: Self = Self(3);

    pub fn is_end(self) -> bool {
        self < Self::INVALID
    }
}

impl ModeId {
    pub const MAIN: Self = Self(0);
}

impl KindId {
    pub const TOKEN: Self = Self(0);
    pub const SKIP: Self = Self(1);
    pub const ERROR: Self = Self(2);
    /// The kinds that every grammar has, which come first.
    pub const BUILT_IN: [&str; 3] = ["_Token", "_Skip", "_Error"];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

impl Symbol {
    pub fn token(self) -> Option<TokenId> {
        match self {
            Self::Token(token) => Some(token),
            Self::Rule(_) => None,
        }
    }

    pub fn rule(self) -> Option<RuleId> {
        match self {
            Self::Rule(rule) => Some(rule),
            Self::Token(_) => None,
        }
    }
}
