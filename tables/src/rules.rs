//! The grammar as written, in plain BNF: each repeat, option and group is a helper rule.

use crate::record::{Record, Run, Text, choices, ids, records};
use crate::section::{Table, sections};
use alloc::vec::Vec;

ids! {
    TokenId(u32);
    RuleId(u32);
    ProductionId(u32);
    /// A variant of the user's `SyntaxKind`.
    Kind(u16);
}

impl Kind {
    pub const TOKEN: Self = Self(0);
    pub const SKIP: Self = Self(1);
    pub const ERROR: Self = Self(2);
}

impl TokenId {
    /// The end of the input.
    pub const END: Self = Self(0);
    /// The end and its variants. The others are only yielded where a guard asks about the gap before the end.
    pub const ENDS: [Self; 3] = [Self::END, Self(1), Self(2)];
    /// Text that no token matches. No rule takes it.
    pub const INVALID: Self = Self(3);

    #[inline(always)]
    pub fn is_end(self) -> bool {
        self.0 < Self::INVALID.0
    }
}

choices! {
    /// What part a token plays.
    enum Role {
        End,
        Invalid,
        /// The lexer yields the token, and its value is its text.
        Text,
        /// An `extern` token with a value of its own, which recovery cannot make up.
        Value,
        /// The element `error`. Each rule that uses it has a token of its own, which no lexer yields.
        Error,
        /// The lexer yields the token for a text that can be read as several others. Only their helpers take it.
        Hidden,
    }

    /// What a literal such as `(`, `${` or `]]` opens or closes.
    enum Bracket {
        None,
        OpenRound,
        OpenSquare,
        OpenCurly,
        CloseRound,
        CloseSquare,
        CloseCurly,
    }

    /// What a token is to `layout`.
    enum LayoutRole {
        None,
        /// Line breaks do not count from this token up to one that closes.
        Opens,
        Closes,
        Newline,
        Indent,
        Dedent,
    }

    /// The skipped text before a token, as far as guards tell it apart.
    enum Gap {
        None,
        Blank,
        LineBreak,
    }

    /// Where an operator stands among its operands, and how it groups.
    enum Fixity {
        Left,
        Right,
        Nonassoc,
        Prefix,
        Postfix,
        NonassocPostfix,
    }
}

impl LayoutRole {
    /// Whether the token is one that `layout` declares, which has no text.
    #[inline]
    pub fn is_empty_token(self) -> bool {
        self >= Self::Newline
    }
}

impl Fixity {
    #[inline]
    pub fn has_right_operand(self) -> bool {
        !matches!(self, Self::Postfix | Self::NonassocPostfix)
    }

    #[inline]
    pub fn is_nonassoc(self) -> bool {
        matches!(self, Self::Nonassoc | Self::NonassocPostfix)
    }
}

impl Bracket {
    /// For an opener, what closes it.
    #[inline]
    pub fn closer(self) -> Option<Self> {
        match self {
            Self::OpenRound => Some(Self::CloseRound),
            Self::OpenSquare => Some(Self::CloseSquare),
            Self::OpenCurly => Some(Self::CloseCurly),
            _ => None,
        }
    }

    #[inline]
    pub fn closes(self) -> bool {
        self != Self::None && self.closer().is_none()
    }
}

records! {
    struct Token {
        role: Role,
        bracket: Bracket,
        layout: LayoutRole,
        kind: Kind,
        name: Option<Text>,
        literal: Option<Text>,
        /// The quoted literal, the name or the regex.
        display: Text,
        label: Option<Text>,
        /// The helper that stands for the token in the rules, if hidden tokens can be read as it.
        soft: Option<RuleId>,
        /// What the stream yields for it, if guards ask about its surroundings.
        variants: Run,
        /// The token that it is a variant of, or itself.
        base: TokenId,
        /// The shortest text that lexes as this token.
        sample: Text,
    }

    struct Rule {
        /// The kind of the rule's nodes. A helper or an `#[inline]` rule makes none.
        kind: Option<Kind>,
        name: Text,
        label: Option<Text>,
        productions: Run,
        /// The soft token that this helper stands for, which is its first production. The others spell that with hidden
        /// tokens.
        token: Option<TokenId>,
        /// Whether the earlier of two choices wins. Under left recursion, that goes for the whole cycle.
        ordered: bool,
        /// Whether the rule is an option or a repeat that may be empty, whose empty production ranks last although it
        /// stands first.
        optional: bool,
        /// A number that is shared by the rules that can be each other's first symbol.
        left_cycle: Option<u32>,
        /// A number that is shared by the rules that derive each other without reading anything.
        empty_loop: Option<u32>,
    }

    /// A set of gaps.
    struct Gaps {
        bits: u16,
    }

    /// What the stream yields for a token in some surroundings.
    struct Variant {
        token: TokenId,
        gaps: Gaps,
        /// The contextual tokens, one of which matches better at its place.
        rivals: Run,
        /// What comes after it. With none, that is whatever no later variant has.
        followers: Run,
    }

    struct Follower {
        token: TokenId,
        gaps: Gaps,
        /// Whether it is a contextual token that competes where a guard looks at it.
        competes: bool,
    }

    struct Operator {
        fixity: Fixity,
        level: u32,
    }

    struct Production {
        rule: RuleId,
        symbols: Run,
        operator: Option<Operator>,
        /// Whether the production is greedy in a marked rule, and so chooses among an input's trees.
        is_preferred: bool,
        /// The written productions that this one reduces, in order, if it was made to give an operator its plain shape.
        stands_for: Run,
    }
}

impl Gap {
    pub const ALL: [Self; 3] = [Self::None, Self::Blank, Self::LineBreak];
}

impl Gaps {
    #[inline]
    pub fn has(self, gap: Gap) -> bool {
        self.bits >> gap as u16 & 1 == 1
    }
}

impl Rule {
    pub fn production_ids(self) -> impl DoubleEndedIterator<Item = ProductionId> {
        (self.productions.indices()).map(|index| ProductionId(index as u32))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

impl Record for Symbol {
    const SIZE: usize = bool::SIZE + u32::SIZE;

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        let index = u32::read(&bytes[bool::SIZE..]);
        if bool::read(bytes) {
            Self::Rule(RuleId(index))
        } else {
            Self::Token(TokenId(index))
        }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        matches!(self, Self::Rule(_)).write(bytes);
        let (Self::Token(TokenId(index)) | Self::Rule(RuleId(index))) = self;
        index.write(bytes);
    }
}

sections! {
    struct Rules, written by RulesWriter {
        tokens: Table<Token>,
        rules: Table<Rule>,
        productions: Table<Production>,
        symbols: Table<Symbol>,
        stood_for: Table<ProductionId>,
        variants: Table<Variant>,
        rivals: Table<TokenId>,
        followers: Table<Follower>,
    }
}

impl Rules {
    #[inline]
    pub fn token(&self, token: TokenId) -> Token {
        self.tokens.get(token.index())
    }

    /// The token's variants, of which it is the first. A token that no guard asks about has none.
    #[inline]
    pub fn variants_of(&self, token: TokenId) -> Table<Variant> {
        self.variants.slice(self.token(token).variants)
    }

    /// The token that this is a variant of, or itself.
    #[inline]
    pub fn base_of(&self, token: TokenId) -> TokenId {
        self.token(token).base
    }

    /// The token, and then its other variants.
    pub fn with_variants(&self, token: TokenId) -> impl Iterator<Item = TokenId> + use<> {
        let others = self.variants_of(token).iter().skip(1);
        [token]
            .into_iter()
            .chain(others.map(|variant| variant.token))
    }

    #[inline]
    pub fn rule(&self, rule: RuleId) -> Rule {
        self.rules.get(rule.index())
    }

    #[inline]
    pub fn production(&self, production: ProductionId) -> Production {
        self.productions.get(production.index())
    }

    #[inline]
    pub fn body(&self, production: ProductionId) -> Table<Symbol> {
        self.symbols.slice(self.production(production).symbols)
    }

    /// The production's first symbol, if that is a rule which can start with the production's own.
    pub fn left_recursion(&self, production: ProductionId) -> Option<RuleId> {
        let cycle = self.rule(self.production(production).rule).left_cycle?;
        match self.body(production).iter().next()? {
            Symbol::Rule(first) if self.rule(first).left_cycle == Some(cycle) => Some(first),
            _ => None,
        }
    }

    /// The tokens that have one of the roles.
    #[inline]
    pub fn tokens_with(&self, roles: &'static [Role]) -> impl Iterator<Item = TokenId> + use<> {
        let tokens = self.tokens;
        let ids = (0..tokens.len() as u32).map(TokenId);
        ids.filter(move |id| roles.contains(&tokens.first_field(id.index())))
    }

    /// The tokens that input can hold, and its end.
    #[inline]
    pub fn input_tokens(&self) -> impl Iterator<Item = TokenId> + use<> {
        self.tokens_with(&[Role::End, Role::Text, Role::Value])
    }

    /// The tokens that input can hold.
    #[inline]
    pub fn real_tokens(&self) -> impl Iterator<Item = TokenId> + use<> {
        self.tokens_with(&[Role::Text, Role::Value])
    }
}
