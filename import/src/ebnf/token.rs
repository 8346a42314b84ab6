//! The tokens of all dialects of EBNF.

use crate::extended::Count;
use crate::handwritten::Bracket;
use crate::sources::Location;

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub role: Role<'a>,
    pub text: &'a str,
    pub place: Location,
}

#[derive(Clone, Debug)]
pub enum Role<'a> {
    Head(Head),
    /// The rules after it are terminals.
    Heading,
    Name,
    Number,
    /// A string, with its quotes.
    Text,
    /// A sign that is a token though it has no quotes.
    Bare,
    /// A character by its number, as in `#x20`.
    Code,
    Class,
    /// Square brackets that can be a class, or an option of these tokens.
    ClassOrOption(Vec<Token<'a>>),
    /// A link to a rule of another recommendation.
    Link,
    /// A description, such as ISO's `? any letter ?`.
    Prose,
    /// A regex, which has this text between its delimiters.
    Regex(&'a str),
    Open(Bracket),
    Close(Bracket),
    Suffix(Count),
    /// A count in braces.
    Count,
    Bar,
    Comma,
    Minus,
    Dots,
    /// A `;` or a `.`.
    Stop,
    /// What no dialect has.
    Stray,
}

/// The start of a rule, up to and with its sign.
#[derive(Clone, Debug)]
pub struct Head {
    pub name: String,
    pub sign: &'static str,
    /// Whether it starts a line, or the rule before it has been ended.
    pub stands_free: bool,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        matches!(self.role, Role::Name | Role::Number)
    }

    fn is_item(&self) -> bool {
        use Role::{Bare, Class, ClassOrOption, Code, Link, Prose, Regex, Text};
        self.is_word()
            || matches!(
                self.role,
                Text | Bare | Code | Class | ClassOrOption(_) | Link | Prose | Regex(_)
            )
    }

    pub fn starts_item(&self) -> bool {
        self.is_item() || matches!(self.role, Role::Open(_))
    }

    pub fn ends_item(&self) -> bool {
        self.is_item() || matches!(self.role, Role::Close(_) | Role::Suffix(_) | Role::Count)
    }

    pub fn touches(&self, next: &Self) -> bool {
        self.place.end == next.place.start
    }

    /// The text without its first and its last character.
    pub fn inside(&self) -> &str {
        crate::reading::inside(self.text)
    }
}
