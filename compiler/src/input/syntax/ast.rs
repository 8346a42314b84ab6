//! A grammar as its author wrote it.

use super::code::{Code, Name};
use super::configuration::Unsettled;
use super::rust::{Action, Type, Visibility};
use crate::base::site::{FileId, Site};
use crate::base::util::{IndexVec, ids};
use std::path::PathBuf;
use std::rc::Rc;

ids! {
    /// A rule as it was declared. One with parameters gives a rule for each use.
    DeclarationId;
}

/// All declarations of a grammar and of the files that it includes.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// The first token, for mistakes that have no place of their own.
    pub start: Site,
    /// Whether some declaration could not be read, so that what seems to be missing may only be unread.
    pub is_broken: bool,
    pub max_depth: Option<u32>,
    /// Where `#![soft]` stands.
    pub soft: Option<Site>,
    /// Where `#![contextual]` stands.
    pub contextual: Option<Site>,
    /// The mark of every rule that has none of its own.
    pub mark: Option<Mark>,
    /// Where `#![views]` stands.
    pub views: Option<Site>,
    pub tokens: Vec<TokenDeclaration>,
    pub skips: Vec<SkipDeclaration>,
    pub fragments: Vec<FragmentDeclaration>,
    pub rules: IndexVec<DeclarationId, RuleDeclaration>,
    pub params: Vec<Param>,
    pub layout: Option<LayoutDeclaration>,
    pub extern_lexer: Option<ExternLexer>,
    /// Whether there is an `extern` lexer. This is known before its declaration has been read.
    pub(super) has_extern_tokens: bool,
    pub files: IndexVec<FileId, IncludedFile>,
    /// The first option of a `#[cfg(..)]` that was only assumed to be unset.
    pub unsettled: Option<Unsettled>,
}

#[derive(Clone, Debug)]
pub struct IncludedFile {
    /// What messages call the file.
    pub name: String,
    pub path: PathBuf,
    pub text: Rc<str>,
}

#[derive(Clone, Debug, Default)]
pub struct Attributes {
    pub docs: Vec<Doc>,
    /// Attributes that are not ours, for a derived type or variant.
    pub passed: Vec<Code>,
    pub allow_unused: bool,
    pub greedy: Option<Site>,
    pub inline: Option<Site>,
    pub partial: Option<Site>,
    pub tight: Option<Site>,
    /// Each `#[if(..)]`.
    pub conditions: Vec<Condition>,
    pub mark: Option<Mark>,
    pub contextual: Option<Site>,
    /// The tokens in `#[after(..)]`.
    pub after: Vec<WrittenToken>,
    pub soft: Option<Site>,
    pub label: Option<String>,
    pub priority: Option<i32>,
    /// The lexer's modes in which a token or skip competes. An empty list means `main`.
    pub modes: Vec<Name>,
    pub push: Option<Name>,
    /// How often `#[pop]` is written.
    pub pops: u8,
    pub more: Option<Site>,
    pub joins_lines: Option<Site>,
    pub operator: Option<Marked<Operator>>,
}

impl Attributes {
    /// The doc comments and foreign attributes, which go on the derived type or variant.
    pub fn for_rustc(&self) -> impl Iterator<Item = &Code> {
        let docs = self.docs.iter().map(|doc| &doc.attribute);
        docs.chain(&self.passed)
    }
}

/// `#[if(Flag)]` or `#[if(!Flag)]`.
#[derive(Clone, Debug)]
pub struct Condition {
    pub flag: Name,
    pub wanted: bool,
}

/// How often a counted repeat has its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub fewest: u32,
    pub most: Option<u32>,
}

impl std::fmt::Display for Count {
    /// Writes the count as the notation spells it, with its brackets.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.most {
            Some(most) if most == self.fewest => write!(f, "[{most}]"),
            Some(most) => write!(f, "[{}..={most}]", self.fewest),
            None => write!(f, "[{}..]", self.fewest),
        }
    }
}

/// Lets a rule's choices lie any distance ahead, and says what happens if two of them lead to a full parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// An input with two parses is an error.
    General,
    /// Of two parses, the one with the earlier alternative wins.
    Ordered,
}

impl Mark {
    pub fn name(self) -> &'static str {
        match self {
            Self::General => "general",
            Self::Ordered => "ordered",
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        [Self::General, Self::Ordered]
            .into_iter()
            .find(|mark| mark.name() == name)
    }
}

#[derive(Clone, Debug)]
pub struct Doc {
    pub attribute: Code,
    pub text: String,
}

#[derive(Clone, Copy, Debug)]
pub struct Marked<T> {
    pub value: T,
    pub site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
    /// A `#[nonassoc]` operator whose optional last operand is left out.
    NonassocPostfix,
}

impl Fixity {
    /// The fixity whose attribute has this name.
    pub(super) fn named(name: &str) -> Option<Self> {
        use Fixity::*;
        let all = [Left, Right, Nonassoc, Prefix, Postfix];
        all.into_iter().find(|fixity| fixity.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["left", "right", "nonassoc", "prefix", "postfix", "nonassoc"][self as usize]
    }

    pub fn has_left_operand(self) -> bool {
        self != Self::Prefix
    }

    pub fn has_right_operand(self) -> bool {
        !matches!(self, Self::Postfix | Self::NonassocPostfix)
    }

    pub fn is_nonassoc(self) -> bool {
        matches!(self, Self::Nonassoc | Self::NonassocPostfix)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Literal { text: String, ignores_case: bool },
    Regex(String),
}

impl std::fmt::Display for Pattern {
    /// Writes the pattern as the notation spells it.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Literal { text, ignores_case } => {
                write!(f, "{text:?}{}", if *ignores_case { "i" } else { "" })
            }
            Self::Regex(regex) => {
                let mut hashes = String::new();
                while regex.contains(&format!("\"{hashes}")) {
                    hashes.push('#');
                }
                write!(f, "r{hashes}\"{regex}\"{hashes}")
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct TokenDeclaration {
    pub attributes: Attributes,
    pub name: Option<Name>,
    /// The literal or regex that an `extern` token may have in the place of a name.
    pub pattern: Option<Marked<Pattern>>,
    /// What the token is made of. It is `None` for an `extern` token, and if it could not be read.
    pub body: Option<Term>,
    pub scanner: Option<Code>,
    pub external: Option<ExternToken>,
    pub site: Site,
}

/// What follows the name in `token NUM -> i64 = Token::Num(n) { n };`.
#[derive(Clone, Debug)]
pub struct ExternToken {
    pub pattern: Code,
    pub value: Option<ExternValue>,
}

#[derive(Clone, Debug)]
pub struct ExternValue {
    pub ty: Type,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub struct SkipDeclaration {
    pub attributes: Attributes,
    pub name: Option<Name>,
    /// What the skip is made of, or `None` if that could not be read.
    pub body: Option<Term>,
    pub scanner: Option<Code>,
}

#[derive(Clone, Debug)]
pub struct FragmentDeclaration {
    pub attributes: Attributes,
    pub name: Name,
    /// What the fragment is made of, or `None` if that could not be read.
    pub body: Option<Term>,
}

/// `layout NEWLINE, INDENT, DEDENT except "(" ")";`
#[derive(Clone, Debug)]
pub struct LayoutDeclaration {
    pub attributes: Attributes,
    /// The token that ends a line, and then perhaps those that begin and end a block.
    pub names: Vec<Name>,
    pub pairs: Vec<BracketPair>,
    pub site: Site,
}

/// Two tokens between which line breaks do not count.
#[derive(Clone, Debug)]
pub struct BracketPair {
    pub opener: WrittenToken,
    pub closer: WrittenToken,
}

/// A token as a rule would name it.
#[derive(Clone, Debug)]
pub enum WrittenToken {
    Pattern(Marked<Pattern>),
    Name(Name),
}

impl std::fmt::Display for WrittenToken {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Pattern(pattern) => write!(f, "{}", pattern.value),
            Self::Name(name) => write!(f, "{name}"),
        }
    }
}

impl std::fmt::Display for LayoutDeclaration {
    /// Writes the declaration as the notation spells it, without its `;`.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (position, name) in self.names.iter().enumerate() {
            write!(f, "{} {name}", if position == 0 { "layout" } else { "," })?;
        }
        for (position, pair) in self.pairs.iter().enumerate() {
            f.write_str(if position == 0 { " except" } else { "," })?;
            write!(f, " {} {}", pair.opener, pair.closer)?;
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct ExternLexer {
    pub ty: Type,
    pub function: Code,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct RuleDeclaration {
    pub attributes: Attributes,
    /// The `pub` that makes it a start rule.
    pub visibility: Option<Visibility>,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub result: Option<RuleResult>,
    /// The alternatives, of which there are none if the body could not be read.
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub enum RuleResult {
    Written(Type),
    Enum(Name),
    Struct(Name),
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub attributes: Attributes,
    pub elements: Vec<Element>,
    pub ending: Option<Ending>,
    /// Where the elements stand, without the attributes and the ending.
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum Ending {
    Action(Action),
    /// The variant that the alternative builds, as in `=> Add`.
    Variant(Name),
}

#[derive(Clone, Debug)]
pub struct Element {
    pub binding: Option<Binding>,
    /// Whether it is written `@element`, so that its value comes with its span.
    pub is_spanned: bool,
    /// Whether it is written `$element`, so that its value is its source text.
    pub is_text: bool,
    pub term: Term,
}

impl Element {
    /// Whether it is a bare `()`, which gives its production no symbol.
    pub fn is_nothing(&self) -> bool {
        let is_empty =
            matches!(&self.term.kind, TermKind::Group(alternatives) if alternatives.is_empty());
        is_empty && self.binding.is_none() && !self.is_spanned && !self.is_text
    }
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Name,
    /// The keyword `mut`.
    pub mutability: Option<Code>,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Pattern(Pattern),
    Name {
        name: Name,
        arguments: Vec<Term>,
    },
    Error,
    Group(Vec<Alternative>),
    Optional(Box<Term>),
    Counted {
        item: Box<Term>,
        count: Count,
    },
    Repeat {
        item: Box<Term>,
        separator: Option<Box<Term>>,
        may_be_empty: bool,
    },
    /// `&item` or `!item`, which looks at what comes next and reads nothing.
    Guard {
        holds_if_present: bool,
        item: Box<Term>,
    },
}

impl Term {
    /// Whether one of `names` stands in the term.
    pub fn mentions(&self, names: &[Name]) -> bool {
        let mut found = false;
        self.walk(&mut |term| {
        found |= matches!(&term.kind, TermKind::Name { name, .. } if names.iter().any(|each| each.text == name.text));
    });
        found
    }

    /// Calls `visit` on this term and every term inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
        match &self.kind {
            TermKind::Pattern(_) | TermKind::Error => {}
            TermKind::Name { arguments, .. } => arguments.iter().for_each(|term| term.walk(visit)),
            TermKind::Group(sides) => sides.iter().for_each(|side| side.walk(visit)),
            TermKind::Optional(item)
            | TermKind::Counted { item, .. }
            | TermKind::Guard { item, .. } => item.walk(visit),
            TermKind::Repeat {
                item, separator, ..
            } => {
                for term in [item].into_iter().chain(separator) {
                    term.walk(visit);
                }
            }
        }
    }
}

impl Alternative {
    /// The elements that give its production a symbol, which are all but a bare `()`.
    pub fn solid_elements(&self) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(|it| !it.is_nothing())
    }
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        for element in self.elements.iter() {
            element.term.walk(visit);
        }
    }
}
