//! One `.g4` file as it is written.

use crate::model::Comment;
use crate::sources::Location;

/// A name, or a literal or set with its delimiters and escapes.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub place: Location,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Lexer,
    Parser,
    Combined,
}

pub struct File {
    pub kind: FileKind,
    pub name: Word,
    pub items: Vec<Item>,
    pub comments: Vec<Comment>,
}

pub enum Item {
    Options(Vec<Setting>),
    Imports(Vec<Word>),
    Tokens(Vec<Word>),
    Channels,
    Code(Location),
    Mode(Word),
    Rule(Rule),
}

/// One `name = value` among options.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: Word,
    pub value: String,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Word,
    pub is_fragment: bool,
    pub options: Vec<Setting>,
    /// Arguments, results, locals, `@init` and handlers.
    pub code: Vec<Location>,
    /// Comments for the translation, on what it lacks.
    pub remarks: Vec<String>,
    pub alternatives: Vec<Alternative>,
    pub place: Location,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub options: Vec<Setting>,
    pub elements: Vec<Element>,
    pub commands: Vec<Command>,
    /// The name in `# Name`.
    pub label: Option<Word>,
    pub place: Location,
}

/// A lexer command, such as `pushMode(Text)`.
#[derive(Clone, Debug)]
pub struct Command {
    pub name: Word,
    pub argument: Option<Word>,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub label: Option<Word>,
    pub atom: Atom,
    pub options: Vec<Setting>,
    pub suffix: Option<Suffix>,
    /// Where the element stands, without its label.
    pub place: Location,
}

#[derive(Clone, Debug)]
pub enum Atom {
    Token(Word),
    Rule {
        name: Word,
        arguments: Option<Location>,
    },
    Literal(Word),
    Range {
        first: Word,
        last: Word,
    },
    Set(Word),
    Any,
    Not(Box<Atom>),
    Block(Vec<Alternative>),
    /// An action in braces, or with the suffix `?` a predicate.
    Code,
    /// A predicate that only looks at what comes next.
    Look(Look),
}

#[derive(Clone, Debug)]
pub enum Look {
    /// Whether the token or character so far ahead, counted from 1, is or is not this one.
    At {
        distance: usize,
        seen: Seen,
        holds_if_present: bool,
    },
    All(Vec<Look>),
    Any(Vec<Look>),
}

#[derive(Clone, Debug)]
pub enum Seen {
    End,
    Char(char),
    Token(String),
    /// A token by its text.
    Text(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Suffix {
    pub count: Count,
    pub is_lazy: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    Optional,
    ZeroOrMore,
    OneOrMore,
}

pub const END_OF_INPUT: &str = "EOF";

impl Rule {
    pub fn is_lexical(&self) -> bool {
        self.name.text.starts_with(char::is_uppercase)
    }

    /// Calls `visit` on each element, at any depth.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        self.alternatives.iter().for_each(|each| each.walk(visit));
    }
}

impl Alternative {
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        for element in &self.elements {
            visit(element);
            if let Atom::Block(inner) = element.atom.without_not() {
                inner.iter().for_each(|each| each.walk(visit));
            }
        }
    }

    pub fn without_code(&self) -> impl DoubleEndedIterator<Item = &Element> {
        self.elements
            .iter()
            .filter(|each| !matches!(each.atom, Atom::Code))
    }

    /// The literals after the element at this position, if there are some, and nothing else follows.
    pub fn closer_after(&self, position: usize) -> Option<&[Element]> {
        let rest = &self.elements[position + 1..];
        let is_literal = |element: &Element| {
            matches!(element.atom, Atom::Literal(_)) && element.suffix.is_none()
        };
        (!rest.is_empty() && rest.iter().all(is_literal)).then_some(rest)
    }

    /// The elements that read something.
    pub fn without_predicates(&self) -> impl DoubleEndedIterator<Item = &Element> {
        self.without_code()
            .filter(|each| !matches!(each.atom, Atom::Look(_)))
    }
}

impl Atom {
    pub fn without_not(&self) -> &Self {
        match self {
            Self::Not(inner) => inner,
            _ => self,
        }
    }
}

pub fn setting<'a>(settings: &'a [Setting], name: &str) -> Option<&'a Setting> {
    settings.iter().rfind(|each| each.name.text == name)
}
