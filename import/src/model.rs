//! An imported grammar, whatever its format. It has the shape of leftmost's notation.
//!
//! Names and texts are any strings, as the source has them: the printer makes them valid and harmless.

use super::sources::{Location, Note};
pub use leftmost_compiler::input::syntax::{Count, Operator, Pattern};

/// The mode in which lexing starts.
pub const MAIN_MODE: &str = "main";

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The notation that the source was read as. The first comment names it.
    pub dialect: String,
    /// The declarations, in the order in which they are printed.
    pub declarations: Vec<Declaration>,
    /// The comments, in any order. Each is printed by the declaration or alternative that it stood by.
    pub comments: Vec<Comment>,
    /// The start rules. `--rule` replaces them, and with none it is the first rule.
    pub starts: Vec<String>,
    /// What a rule gets if it has a conflict. With `None`, conflicts and unused rules are reported as they are.
    pub mark: Option<Mark>,
    /// Whether the earlier wins, of two tokens or skips that match one text. They get priorities where that takes one.
    pub first_token_wins: bool,
    /// Warnings that hold only if a rule gets the mark.
    pub notes_on_mark: Vec<Note>,
    /// Inputs on which the source's own tool is known, to hold the result against.
    pub samples: Vec<Sample>,
    /// Whether the reader has already warned that the result differs from what that tool does.
    pub is_known_to_differ: bool,
    /// Whether no word is reserved, as with `#![soft]`.
    pub is_soft: bool,
    /// Whether it is a student's grammar. The command shows its names as they are written, and runs it in spite of
    /// conflicts.
    pub is_for_study: bool,
}

/// A text, and what the source's own tool makes of it.
#[derive(Clone, Debug)]
pub struct Sample {
    pub text: String,
    /// `None` if the tool refuses the text.
    pub tree: Option<Vec<TreePart>>,
    /// The alternative that is to blame if the import differs.
    pub place: Location,
}

/// A tree is a list of these, in the order of its S-expression.
#[derive(Clone, Debug)]
pub enum TreePart {
    Open { rule: String },
    Leaf { text: String },
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Ordered,
    General,
}

#[derive(Clone, Debug)]
pub struct Comment {
    /// The text without its delimiters. It may have several lines.
    pub text: String,
    /// Where the comment stands, with its delimiters.
    pub place: Location,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    /// The name, which only a skip may leave empty.
    pub name: String,
    pub kind: DeclarationKind,
    pub alternatives: Vec<Alternative>,
    /// The importer's own comments, printed above it.
    pub remarks: Vec<String>,
    pub allows_unused: bool,
    /// Where the whole declaration stands, from its name on.
    pub place: Location,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    Rule(Rule),
    Token(Lexing),
    Skip(Lexing),
    Fragment,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub is_inline: bool,
    pub mark: Option<Mark>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lexing {
    pub priority: i32,
    pub is_soft: bool,
    /// The modes in which it competes. An empty list means [`MAIN_MODE`].
    pub modes: Vec<String>,
    /// How many modes it leaves, before it enters one.
    pub pops: usize,
    pub push: Option<String>,
    /// A skip whose text is the start of the next token.
    pub is_more: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    /// The terms. An alternative with none is printed as `()`.
    pub terms: Vec<Term>,
    pub operator: Option<Operator>,
    pub is_greedy: bool,
    /// The importer's own comment, printed after an alternative of a declaration.
    pub remark: Option<String>,
    pub bindings: Vec<Binding>,
    pub place: Location,
}

/// A name for the term of an alternative that starts at this place.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: String,
    pub place: Location,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub place: Location,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TermKind {
    Pattern(Pattern),
    Name(String),
    /// The keyword `error`.
    Error,
    /// The condition `EOF`.
    End,
    Group(Vec<Alternative>),
    Optional(Box<Term>),
    Counted {
        item: Box<Term>,
        count: Count,
    },
    /// `&item` or `!item`.
    Guard {
        holds_if_present: bool,
        item: Box<Term>,
    },
    /// A repeat. A reader need not find the separator of `x ("," x)*`, since `tidy` does.
    Repeat {
        item: Box<Term>,
        separator: Option<Box<Term>>,
        may_be_empty: bool,
    },
}

impl Grammar {
    pub fn rules(&self) -> impl Iterator<Item = &Declaration> {
        self.declarations.iter().filter(|each| each.is_rule())
    }
}

impl Declaration {
    pub fn new(
        kind: DeclarationKind,
        name: impl Into<String>,
        alternatives: Vec<Alternative>,
        place: Location,
    ) -> Self {
        Self {
            name: name.into(),
            kind,
            alternatives,
            remarks: Vec::new(),
            allows_unused: false,
            place,
        }
    }

    pub fn rule(name: impl Into<String>, alternatives: Vec<Alternative>, place: Location) -> Self {
        Self::new(
            DeclarationKind::Rule(Rule::default()),
            name,
            alternatives,
            place,
        )
    }

    /// A rule that makes no node.
    pub fn inline_rule(
        name: impl Into<String>,
        alternatives: Vec<Alternative>,
        place: Location,
    ) -> Self {
        let rule = Rule {
            is_inline: true,
            mark: None,
        };
        Self::new(DeclarationKind::Rule(rule), name, alternatives, place)
    }

    pub fn is_rule(&self) -> bool {
        matches!(self.kind, DeclarationKind::Rule(_))
    }

    /// The literal or regex that is all of it.
    pub fn only_pattern(&self) -> Option<&Pattern> {
        let [only] = &self.alternatives[..] else {
            return None;
        };
        match &only.terms[..] {
            [
                Term {
                    kind: TermKind::Pattern(pattern),
                    ..
                },
            ] => Some(pattern),
            _ => None,
        }
    }

    pub fn lexing(&self) -> Option<&Lexing> {
        match &self.kind {
            DeclarationKind::Token(lexing) | DeclarationKind::Skip(lexing) => Some(lexing),
            DeclarationKind::Rule(_) | DeclarationKind::Fragment => None,
        }
    }

    /// Calls `visit` on each of its terms, at any depth.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.alternatives.iter().for_each(|each| each.walk(visit));
    }
}

impl Alternative {
    /// An alternative that stands where its terms do.
    pub fn new(terms: Vec<Term>) -> Self {
        let places = terms.iter().map(|term| term.place);
        let place = places.reduce(Location::to).unwrap_or_default();
        Self {
            terms,
            place,
            ..Self::default()
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.terms.iter().for_each(|term| term.walk(visit));
    }
}

impl From<Term> for Alternative {
    fn from(term: Term) -> Self {
        Self::new(vec![term])
    }
}

impl Term {
    pub fn name(name: impl Into<String>, place: Location) -> Self {
        Self {
            kind: TermKind::Name(name.into()),
            place,
        }
    }

    pub fn literal(text: impl Into<String>, ignores_case: bool, place: Location) -> Self {
        let text = text.into();
        Self {
            kind: TermKind::Pattern(Pattern::Literal { text, ignores_case }),
            place,
        }
    }

    pub fn regex(regex: impl Into<String>, place: Location) -> Self {
        Self {
            kind: TermKind::Pattern(Pattern::Regex(regex.into())),
            place,
        }
    }

    /// A group. Needless brackets are dropped later.
    pub fn group(alternatives: Vec<Alternative>, place: Location) -> Self {
        Self {
            kind: TermKind::Group(alternatives),
            place,
        }
    }

    pub fn optional(self) -> Self {
        Self {
            place: self.place,
            kind: TermKind::Optional(Box::new(self)),
        }
    }

    pub fn repeated(self, may_be_empty: bool) -> Self {
        Self {
            place: self.place,
            kind: TermKind::Repeat {
                item: Box::new(self),
                separator: None,
                may_be_empty,
            },
        }
    }

    pub fn end(place: Location) -> Self {
        Self {
            kind: TermKind::End,
            place,
        }
    }

    /// The term with a count, which is spelt as a suffix if there is one for it.
    pub fn counted(self, fewest: u32, most: Option<u32>) -> Self {
        match (fewest, most) {
            (_, Some(0)) => Self::group(vec![Alternative::default()], self.place),
            (0, Some(1)) => self.optional(),
            (1, Some(1)) => self,
            (0 | 1, None) => self.repeated(fewest == 0),
            _ => Self {
                place: self.place,
                kind: TermKind::Counted {
                    item: Box::new(self),
                    count: Count { fewest, most },
                },
            },
        }
    }

    pub fn guard(self, holds_if_present: bool) -> Self {
        Self {
            place: self.place,
            kind: TermKind::Guard {
                holds_if_present,
                item: Box::new(self),
            },
        }
    }

    /// Whether it has a suffix or a guard's sign, and so needs brackets to get another.
    pub fn has_sign(&self) -> bool {
        use TermKind::{Counted, Guard, Optional, Repeat};
        matches!(
            self.kind,
            Optional(_) | Repeat { .. } | Counted { .. } | Guard { .. }
        )
    }

    pub fn is_name(&self, wanted: &str) -> bool {
        matches!(&self.kind, TermKind::Name(name) if name == wanted)
    }

    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
        match &self.kind {
            TermKind::Pattern(_) | TermKind::Name(_) | TermKind::Error | TermKind::End => {}
            TermKind::Group(alternatives) => alternatives.iter().for_each(|each| each.walk(visit)),
            TermKind::Optional(item)
            | TermKind::Counted { item, .. }
            | TermKind::Guard { item, .. } => item.walk(visit),
            TermKind::Repeat {
                item, separator, ..
            } => {
                item.walk(visit);
                separator.iter().for_each(|separator| separator.walk(visit));
            }
        }
    }
}

/// Two terms are equal if they are written alike, wherever they stand.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

/// Two alternatives are equal if their terms are.
impl PartialEq for Alternative {
    fn eq(&self, other: &Self) -> bool {
        self.terms == other.terms
    }
}
