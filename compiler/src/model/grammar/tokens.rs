//! Tokens and skips, and what the lexer is told about them.

use super::symbols::{AfterId, KindId, ModeId, ScannerId, TokenId};
use crate::base::site::Site;
use crate::base::util::BitSet;
use crate::input::syntax::{ExternToken, Marked, Name};
use crate::model::piece::Piece;
use leftmost_tables::LayoutRole;

/// The literals that hide no other token. `soft` lowers them away.
#[derive(Clone, Debug, Default)]
pub struct Softness {
    pub marked: Vec<Marked<TokenId>>,
    /// Whether the grammar has `#![soft]`.
    pub every_word: bool,
    pub cuts: Vec<Cut>,
}

impl Softness {
    /// The place of the token's `#[soft]`.
    pub fn site_of(&self, token: TokenId) -> Option<Site> {
        let mark = self.marked.iter().find(|mark| mark.value == token);
        mark.map(|mark| mark.site)
    }
}

/// A soft literal that several tokens spell, of which the lexer yields only the first part: `len` bytes, as the token
/// `hidden`.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub token: TokenId,
    pub len: usize,
    pub hidden: TokenId,
    /// The first part's own token, for where the last part is only the start of a word.
    pub in_word: Option<TokenId>,
}

#[derive(Clone, Debug)]
pub struct Kind {
    pub text: String,
    /// Where the author declared it, unless it is built in.
    pub name: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub source: TokenSource,
    pub name: Option<String>,
    pub literal: Option<String>,
    /// How the notation spells it: the literal, else the name, else the regex.
    pub spelling: String,
    pub kind: KindId,
    pub label: Option<String>,
    pub layout: LayoutRole,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum TokenSource {
    End,
    Invalid,
    /// The element `error`. Each rule has a token of its own for it, so that those of two rules never conflict.
    Error,
    /// A token of leftmost's lexer, with its declarations, which are for different modes.
    Lexer(Vec<Lexical>),
    Extern(Box<ExternToken>),
    /// A token with no text, which `layout` declares.
    Layout,
    /// What the lexer yields for a text that can be read as several tokens.
    Hidden,
}

impl Token {
    pub fn is_error(&self) -> bool {
        matches!(self.source, TokenSource::Error)
    }

    /// Whether the token always has the same text, and so says nothing as a value.
    pub fn has_fixed_text(&self) -> bool {
        self.literal.is_some() || self.layout.is_empty_token()
    }

    /// What a message about its declaration calls it: its name, or else its spelling.
    pub fn title(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.spelling)
    }

    pub fn lexicals(&self) -> &[Lexical] {
        match &self.source {
            TokenSource::Lexer(lexicals) => lexicals,
            _ => &[],
        }
    }

    /// The token's first declaration, if leftmost's lexer reads it.
    pub fn lexical(&self) -> Option<&Lexical> {
        self.lexicals().first()
    }
}

#[derive(Clone, Debug)]
pub struct Skip {
    pub lexical: Lexical,
    /// The kind of its leaves, which is [`KindId::SKIP`] unless it has a name.
    pub kind: KindId,
}

/// A token or a skip as the lexer sees it.
#[derive(Clone, Debug)]
pub struct Lexical {
    pub pattern: Piece,
    pub priority: i32,
    pub is_contextual: bool,
    pub after: Option<AfterId>,
    pub scanner: Option<ScannerId>,
    pub modes: BitSet<ModeId>,
    pub switch: Switch,
    /// Whether it is a skip with `#[more]`, whose text is the start of the next match.
    pub is_more: bool,
    /// Whether it is a skip with `#[joins_lines]`, whose line breaks do not count.
    pub joins_lines: bool,
    pub allow_unused: bool,
    pub site: Site,
}

/// What a match does to the stack of modes. It pops before it pushes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Switch {
    pub pops: u8,
    pub pushes: Option<ModeId>,
}

impl Lexical {
    /// Whether a match does nothing more: it calls no `with` function, and changes no mode.
    pub fn is_plain(&self) -> bool {
        self.scanner.is_none() && self.switch.stays()
    }
}

impl Switch {
    pub fn stays(self) -> bool {
        self == Self::default()
    }
}
