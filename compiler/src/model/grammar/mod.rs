//! The grammar as written, in plain BNF. Each repeat, option and group is a helper rule.
//!
//! A *rule* has *productions*, which are lists of *symbols*. An *alternative* is a production in the author's text.

mod guards;
mod symbols;
mod tokens;

use crate::base::limits::{COUNTED_ITEMS_PER_FUNCTION, NESTED_REPEATS_PER_FUNCTION};
use crate::base::site::Site;
use crate::base::util::{BitSet, CollectVec, IndexVec, PushAll, Set, Sort};
use crate::input::syntax::{Code, DeclarationId, Fixity, Operator};
use crate::model::piece::Definition;
use std::rc::Rc;

pub use crate::input::syntax::Mark;
pub use guards::{Follower, Gaps, Guard, Subject, Variant};
pub use leftmost_tables::{Gap, LayoutRole};
pub use symbols::{
    AfterId, KindId, ModeId, ProductionId, RuleId, ScannerId, Symbol, TokenId, TokenSet,
};
pub use tokens::{Cut, Kind, Lexical, Skip, Softness, Switch, Token, TokenSource};

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub tokens: IndexVec<TokenId, Token>,
    pub skips: Vec<Skip>,
    pub fragments: Vec<Rc<Definition>>,
    /// The fragments, tokens and skips that are pieces of others.
    pub named_pieces: Set<String>,
    pub modes: IndexVec<ModeId, String>,
    pub scanners: IndexVec<ScannerId, Code>,
    /// The tokens that each `#[after(..)]` names.
    pub after_lists: IndexVec<AfterId, TokenSet>,
    pub rules: IndexVec<RuleId, Rule>,
    /// All productions. Those of one written rule follow each other.
    pub productions: IndexVec<ProductionId, Production>,
    pub starts: Vec<RuleId>,
    pub kinds: IndexVec<KindId, Kind>,
    pub soft: Softness,
    /// The variants of all tokens that have any, each token's together.
    pub variants: Vec<Variant>,
    /// Whether it has `#![contextual]`.
    pub is_all_contextual: bool,
    /// Whether the tokens pass the runtime's filter, which can add some and change others, before any parser sees them.
    pub is_filtered: bool,
    pub max_depth: u32,
    /// The grammar's `#![general]` or `#![ordered]`. Each rule has that mark too, unless it has its own.
    pub mark: Option<Mark>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// The name as the notation spells a use of the rule: `expr`, `list<expr>`, or `("," expr)*` for a helper.
    pub name: String,
    /// The rule's own declaration, or for a helper the first one that uses it.
    pub declaration: DeclarationId,
    pub helper: Option<Helper>,
    /// The rule's mark. A helper has that of the rules that it is written in.
    pub mark: Option<Mark>,
    /// The kind of its nodes. A helper or an `#[inline]` rule makes none.
    pub kind: Option<KindId>,
    pub label: Option<String>,
    pub productions: Vec<ProductionId>,
    pub site: Site,
}

impl Rule {
    /// A rule with no productions yet, which makes no node and has no attribute.
    pub fn new(
        name: String,
        declaration: DeclarationId,
        helper: Option<Helper>,
        site: Site,
    ) -> Self {
        Self {
            name,
            declaration,
            helper,
            mark: None,
            kind: None,
            label: None,
            productions: Vec::new(),
            site,
        }
    }
    /// The token that it stands for, if it is a [`Helper::Soft`].
    pub fn token(&self) -> Option<TokenId> {
        match self.helper {
            Some(Helper::Soft(token)) => Some(token),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Helper {
    Group,
    /// The helper `() | item`.
    Optional,
    /// The helper `() | items`, over a [`Helper::OneOrMore`], so that no reduction has to come before the first item.
    ZeroOrMore,
    /// The helper `item | items separator item`.
    OneOrMore,
    /// The helper that reads this soft token, or hidden ones that can be read as it. Its phrase is one leaf.
    Soft(TokenId),
    /// The helper `item rest`, or also `()`, for a counted repeat. It has so many helpers of that repeat below it.
    Counted(u32),
    /// The helper `()`, which may not end before the tokens on which the guard fails.
    Guard(Guard),
}

#[derive(Clone, Debug)]
pub struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    pub operator: Option<Operator>,
    /// Whether it is `#[greedy]`. A helper's productions are, if the alternative around them is.
    pub is_greedy: bool,
    /// Tokens that may not come next where it ends. `copies` lowers `#[greedy]` to these.
    pub not_before: TokenSet,
    /// Whether it is a guard's, so that its restriction already holds for FIRST and FOLLOW.
    pub is_guard: bool,
    /// Whether it runs the author's code, so that its place in the order of reductions can be seen.
    pub has_action: bool,
    /// The written productions that it reduces, in order, if it was made to give an operator its plain shape.
    pub stands_for: Vec<ProductionId>,
    pub site: Site,
}

impl Production {
    /// The rules among its symbols.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.symbols.iter().filter_map(|symbol| symbol.rule())
    }

    /// Whether it is an operator that ends with an operand.
    pub fn has_right_operand(&self) -> bool {
        self.operand_level().is_some()
    }
    /// The level of an operator that follows an operand.
    pub fn loop_level(&self) -> Option<u32> {
        let operator = self.operator?;
        operator.fixity.has_left_operand().then_some(operator.level)
    }

    /// The lowest level of the operators that an operator's right operand takes.
    pub fn operand_level(&self) -> Option<u64> {
        let Operator { fixity, level } = self.operator?;
        let is_above = matches!(fixity, Fixity::Left | Fixity::Nonassoc);
        fixity
            .has_right_operand()
            .then_some(u64::from(level) + u64::from(is_above))
    }

    /// Whether an operator may not follow a phrase of this production: since its right operand would have taken it, or
    /// since the two do not associate.
    pub fn bars(&self, next: Operator) -> bool {
        let is_alike = |own: Operator| own.fixity.is_nonassoc() && own.level == next.level;
        self.operand_level()
            .is_some_and(|lowest| u64::from(next.level) >= lowest)
            || next.fixity.is_nonassoc() && self.operator.is_some_and(is_alike)
    }

    /// A production with no attribute and no action.
    pub fn plain(rule: RuleId, symbols: Vec<Symbol>, site: Site) -> Self {
        Self {
            rule,
            symbols,
            operator: None,
            is_greedy: false,
            not_before: TokenSet::default(),
            is_guard: false,
            has_action: false,
            stands_for: Vec::new(),
            site,
        }
    }
}

impl Grammar {
    /// Whether the token has `#[soft]`, or is a literal under `#![soft]`.
    pub fn is_soft(&self, token: TokenId) -> bool {
        self.soft.site_of(token).is_some()
            || self.soft.every_word && self.tokens[token].literal.is_some()
    }

    pub fn productions_of(&self, rule: RuleId) -> impl Iterator<Item = &Production> {
        let ids = self.rules[rule].productions.iter();
        ids.map(|&id| &self.productions[id])
    }

    /// Adds a production at the end of its rule's list.
    pub fn add_production(&mut self, production: Production) {
        self.rules[production.rule]
            .productions
            .push(self.productions.next_id());
        self.productions.push(production);
    }
    /// The distinct levels of the operators that follow an operand, lowest first.
    pub fn levels(&self, rule: RuleId) -> Vec<u32> {
        let levels = self.productions_of(rule).filter_map(Production::loop_level);
        let mut levels = levels.collect_vec();
        levels.order();
        levels.dedup();
        levels
    }

    /// Makes the rule of that name a start rule, if it is none yet and makes a node.
    pub fn add_start(&mut self, name: Option<&str>) {
        let is_named =
            |&id: &RuleId| self.rules[id].kind.is_some() && Some(&*self.rules[id].name) == name;
        let rule = self.rules.ids().find(is_named);
        self.starts
            .push_all(rule.filter(|id| !self.starts.contains(id)));
    }

    /// Whether the production is greedy in a rule with no mark, where that rules trees out.
    pub fn commits(&self, production: ProductionId) -> bool {
        let production = &self.productions[production];
        production.is_greedy && self.rules[production.rule].mark.is_none()
    }

    /// The rules that may have a function. Most helpers are always read in place.
    pub fn callable_rules(&self) -> BitSet<RuleId> {
        let uses = self.uses();
        let mut callable = BitSet::default();
        let mut repeats = self.rules.map(|_| 0);
        // A helper comes after the helpers inside it.
        for (id, rule) in self.rules.entries() {
            let inside = uses[id].iter().map(|&inner| repeats[inner]).max();
            let nested = inside.unwrap_or(0) + usize::from(rule.helper == Some(Helper::OneOrMore));
            let is_long_count = matches!(rule.helper, Some(Helper::Counted(below)) if (below + 1).is_multiple_of(COUNTED_ITEMS_PER_FUNCTION));
            if rule.helper.is_some()
                && rule.token().is_none()
                && !is_long_count
                && nested < NESTED_REPEATS_PER_FUNCTION
            {
                repeats[id] = nested;
            } else {
                callable.insert(id);
            }
        }
        callable
    }

    /// The kind that users see. Views give each unnamed token a kind of its own, after all others, which users see as
    /// `_Token`.
    pub fn public_kind(&self, kind: KindId) -> KindId {
        let is_built_in = (kind.0 as usize) < KindId::BUILT_IN.len();
        if is_built_in || self.kinds[kind].name.is_some() {
            kind
        } else {
            KindId::TOKEN
        }
    }

    /// The symbol as the author wrote it, before a helper took the place of a token.
    pub fn written(&self, symbol: Symbol) -> Symbol {
        let token = symbol.rule().and_then(|rule| self.rules[rule].token());
        token.map_or(symbol, Symbol::Token)
    }

    /// Whether the symbol is a helper for `?`, `*` or `+`, or stands for a soft token.
    pub fn is_wrapper(&self, symbol: Symbol) -> bool {
        let helper = symbol.rule().and_then(|rule| self.rules[rule].helper);
        helper.is_some_and(|helper| !matches!(helper, Helper::Group | Helper::Guard(_)))
    }

    pub fn is_guard(&self, symbol: Symbol) -> bool {
        let helper = symbol.rule().and_then(|rule| self.rules[rule].helper);
        matches!(helper, Some(Helper::Guard(_)))
    }

    /// How many guards stand at the start of the production.
    pub fn leading_guards(&self, production: ProductionId) -> usize {
        let symbols = self.productions[production].symbols.iter();
        symbols.take_while(|&&it| self.is_guard(it)).count()
    }

    /// Whether some sentence passes a guard.
    pub fn has_guards(&self) -> bool {
        self.productions
            .iter()
            .any(|production| production.is_guard)
    }

    /// What a guard's helper looks for, if that is a token or a rule.
    pub fn subject_of(&self, rule: RuleId) -> Option<Symbol> {
        match self.rules[rule].helper? {
            Helper::Guard(Guard {
                subject: Subject::Phrase(symbol),
                ..
            }) => Some(symbol),
            _ => None,
        }
    }

    /// For each rule, the rules that its productions or its guard name.
    pub fn mentions(&self) -> IndexVec<RuleId, Vec<RuleId>> {
        let mut uses = self.uses();
        for rule in self.rules.ids() {
            uses[rule].push_all(self.subject_of(rule).and_then(Symbol::rule));
        }
        uses
    }

    pub fn variants_of(&self, base: TokenId) -> impl Iterator<Item = &Variant> {
        self.variants.iter().filter(move |it| it.base == base)
    }

    /// The variant that the lexer yields as this token, if guards ask about its surroundings.
    pub fn variant(&self, token: TokenId) -> Option<&Variant> {
        self.variants.iter().find(|it| it.token == token)
    }

    /// The token that this is a variant of, or itself.
    pub fn base_of(&self, token: TokenId) -> TokenId {
        self.variant(token).map_or(token, |it| it.base)
    }

    /// What the lexer yields at the end of the input.
    pub fn ends(&self) -> TokenSet {
        let variants = self.variants_of(TokenId::END).map(|it| it.token);
        variants.chain([TokenId::END]).collect()
    }

    pub fn limits_depth(&self) -> bool {
        self.max_depth != u32::MAX
    }

    pub fn has_marks(&self) -> bool {
        self.rules.iter().any(|rule| rule.mark.is_some())
    }

    pub fn spell(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].spelling,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    /// The symbols as the notation spells them.
    pub fn spell_all(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            return "()".to_owned();
        }
        symbols.iter().map(|&each| self.spell(each)).joined(" ")
    }

    /// The productions that the start rules lead to.
    pub fn reachable_productions(&self) -> Vec<ProductionId> {
        let mut found = Vec::new();
        let mut seen = BitSet::default();
        let mut pending = self.starts.clone();
        while let Some(rule) = pending.pop() {
            if seen.insert(rule) {
                for &id in &self.rules[rule].productions {
                    found.push(id);
                    pending.push_all(self.productions[id].rules());
                }
            }
        }
        found
    }

    /// For each rule, the rules that its productions name.
    pub fn uses(&self) -> IndexVec<RuleId, Vec<RuleId>> {
        let used_by = |rule| self.productions_of(rule).flat_map(Production::rules);
        let rules = self.rules.ids();
        rules.map(|rule| used_by(rule).collect_vec()).collect()
    }
}
