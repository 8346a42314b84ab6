//! The tokens of the random grammars, and their lexer.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    A,
    B,
    Angle,
    Name,
    Shift,
    /// The text `a` where that is soft, and so an `A` or a `Name`.
    SoftWord,
    /// The first half of `>>` where that is soft.
    SoftAngle,
    End,
}

impl Token {
    /// Those that a grammar can name.
    pub const WRITTEN: [Self; 5] = [Self::A, Self::B, Self::Angle, Self::Name, Self::Shift];

    /// In a grammar with soft tokens, `a` is also a name, and `>>` also two angles. `b` stays reserved.
    pub fn of(is_soft: bool) -> &'static [Self] {
        &Self::WRITTEN[..if is_soft { 5 } else { 3 }]
    }

    /// Whether a guard that looks for `wanted` finds it in this token.
    pub fn can_be_read_as(self, wanted: Self) -> bool {
        match self {
            Self::SoftWord => matches!(wanted, Self::A | Self::Name),
            Self::SoftAngle => wanted == Self::Angle,
            _ => self == wanted,
        }
    }

    pub fn text(self, below: &mut dyn FnMut(usize) -> usize) -> &'static str {
        match self {
            Self::A | Self::SoftWord => "a",
            Self::B => "b",
            Self::Angle | Self::SoftAngle => ">",
            Self::Name => ["a", "x"][below(2)],
            Self::Shift => ">>",
            Self::End => "",
        }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name => f.write_str("ID"),
            Self::End => f.write_str("end of input"),
            _ => write!(f, "{:?}", self.text(&mut |_| 0)),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tokens(u8);

impl Tokens {
    pub fn of(token: Token) -> Self {
        Self(1 << token as u8)
    }

    pub fn has(self, token: Token) -> bool {
        self.0 >> token as u8 & 1 == 1
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn but(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// The skipped text before a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gap {
    None,
    Blank,
    LineBreak,
}

impl Gap {
    pub const ALL: [Self; 3] = [Self::None, Self::Blank, Self::LineBreak];

    /// The gap at the end of a text.
    pub fn after(text: &str) -> Self {
        let gap = &text[text.trim_end().len()..];
        Self::ALL[usize::from(!gap.is_empty()) + usize::from(gap.contains('\n'))]
    }
}

/// A token with the gap before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Seen {
    pub token: Token,
    pub gap: Gap,
}

/// A character of an input that is no blank.
pub struct Word {
    pub token: Token,
    pub gap: Gap,
    pub letter: char,
    pub start: usize,
}

pub fn lex(input: &str, is_soft: bool) -> Vec<Word> {
    let word = |(start, letter): (usize, char)| {
        let token = match letter {
            'a' if is_soft => Token::SoftWord,
            'a' => Token::A,
            'b' => Token::B,
            '>' if is_soft && input[start..].starts_with(">>") => Token::SoftAngle,
            '>' => Token::Angle,
            _ => Token::Name,
        };
        Word {
            token,
            gap: Gap::after(&input[..start]),
            letter,
            start,
        }
    };
    let letters = input
        .char_indices()
        .filter(|&(_, letter)| !letter.is_whitespace());
    letters.map(word).collect()
}
