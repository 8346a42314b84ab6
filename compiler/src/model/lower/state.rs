//! What the steps of lowering share.

use crate::base::diagnostic::Diagnostics;
use crate::base::limits::DEFAULT_MAX_DEPTH;
use crate::base::site::Site;
use crate::base::util::{BitSet, CollectVec, IndexVec, Map};
use crate::input::syntax::{
    DeclarationId, Element, Name, Pattern, RuleDeclaration, Source, Term, WrittenToken,
};
use crate::model::grammar::{
    AfterId, Grammar, Helper, KindId, Mark, ModeId, Production, Rule, RuleId, Symbol, TokenId,
};
use crate::model::piece::Definition;
use crate::model::values::{self, Operand, Recipe, TypeId, Values, WrittenId};
use leftmost_tables::NO_DEPTH_LIMIT;
use std::collections::VecDeque;
use std::rc::Rc;

/// What the name of a rule, token or skip stands for.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub meaning: Meaning,
    pub kind: KindId,
    pub site: Site,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Token(TokenId),
    Skip,
    Rule(DeclarationId),
}

/// The declaration of a token, skip or fragment, which a piece can name.
pub(super) struct Nameable<'a> {
    pub name: &'a Name,
    pub body: Option<&'a Term>,
    pub modes: BitSet<ModeId>,
}

/// The token that a literal or a regex is in some modes.
pub(super) struct Spelt {
    pub token: TokenId,
    pub modes: BitSet<ModeId>,
    pub has_after: bool,
}

/// The rule and the alternative that an element is written in.
#[derive(Clone, Copy)]
pub(super) struct Scope<'s> {
    pub rule: RuleId,
    pub declaration: &'s RuleDeclaration,
    pub arguments: &'s [Argument],
    pub is_greedy: bool,
}

impl Scope<'_> {
    /// What a name stands for, if it is a parameter of the rule.
    pub fn argument(&self, name: &Name) -> Option<Argument> {
        let mut parameters = self.declaration.parameters.iter();
        Some(self.arguments[parameters.position(|each| each.text == name.text)?])
    }
}

/// What one use of a rule gives for a parameter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Argument {
    Symbol(Symbol),
    Flag(bool),
}

impl Argument {
    pub fn symbol(self) -> Option<Symbol> {
        match self {
            Self::Symbol(symbol) => Some(symbol),
            Self::Flag(_) => None,
        }
    }
}

/// An element of an alternative, lowered.
pub(super) struct Part<'a> {
    pub element: &'a Element,
    pub symbol: Symbol,
    pub operand: Operand,
}

/// What makes two helpers equal, so that they can be one rule.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub helper: Helper,
    pub bodies: Vec<Body>,
    pub ty: TypeId,
    pub mark: Option<Mark>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Body {
    /// The symbols of the production, where `None` is the helper itself.
    pub symbols: Vec<Option<Symbol>>,
    /// The positions of the symbols with `@`.
    pub spanned: Vec<usize>,
    /// The positions of the symbols with `$`.
    pub texts: Vec<usize>,
    pub is_greedy: bool,
}

/// A declared rule with the arguments of one of its uses.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub declaration: DeclarationId,
    pub arguments: Vec<Argument>,
}

impl Instance {
    /// The arguments that are no flags.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.arguments
            .iter()
            .filter_map(|it| it.symbol())
            .collect_vec()
    }
}

/// The grammar and the values while they are built. The other files of this folder give it their methods.
pub(super) struct Lowering<'a> {
    pub source: &'a Source,
    pub diagnostics: &'a mut Diagnostics,
    pub grammar: Grammar,
    pub values: Values,
    pub names: Map<&'a str, Declared>,
    pub patterns: Map<Pattern, Vec<Spelt>>,
    pub nameables: Map<&'a str, Vec<Nameable<'a>>>,
    /// The piece that each name resolves to, or `None` after an error.
    pub definitions: Map<&'a str, Option<Rc<Definition>>>,
    /// The names whose pieces are being resolved.
    pub open_pieces: Vec<&'a str>,
    pub unentered_modes: Vec<&'a Name>,
    /// What each `#[after(..)]` names. It is resolved once all tokens are declared.
    pub after_lists: IndexVec<AfterId, &'a [WrittenToken]>,
    pub error_tokens: Map<RuleId, TokenId>,
    pub written_types: Map<&'a str, WrittenId>,
    pub instances: Map<Instance, RuleId>,
    /// Instances that have a rule and a type, but no productions yet.
    pub unlowered: VecDeque<Instance>,
    pub helpers: Map<Shape, RuleId>,
    pub facts: IndexVec<RuleId, RuleFacts>,
    /// Whether some argument is `true` or `false`.
    pub has_flags: bool,
    /// The rules in which `#[if]` has turned an alternative off.
    pub cut_by_flags: BitSet<RuleId>,
}

#[derive(Clone, Copy)]
pub(super) struct RuleFacts {
    /// Whether the rule is a helper made of literals alone. Such an element is not the default value of its
    /// alternative.
    pub is_literal: bool,
    /// How deep helpers and arguments are nested in the rule's name.
    pub depth: usize,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        source: &'a Source,
        builds_tree: bool,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let max_depth = source.max_depth.unwrap_or(match source.mark {
            Some(_) => NO_DEPTH_LIMIT,
            None => DEFAULT_MAX_DEPTH,
        });
        Self {
            source,
            diagnostics,
            grammar: Grammar {
                max_depth,
                mark: source.mark,
                is_all_contextual: source.contextual.is_some(),
                ..Grammar::default()
            },
            values: Values {
                builds_tree,
                ..Values::default()
            },
            names: Map::default(),
            patterns: Map::default(),
            nameables: Map::default(),
            definitions: Map::default(),
            open_pieces: Vec::new(),
            unentered_modes: Vec::new(),
            after_lists: IndexVec::default(),
            error_tokens: Map::default(),
            written_types: Map::default(),
            instances: Map::default(),
            unlowered: VecDeque::new(),
            helpers: Map::default(),
            facts: IndexVec::default(),
            has_flags: false,
            cut_by_flags: BitSet::default(),
        }
    }

    pub(super) fn add_rule(&mut self, rule: Rule, ty: TypeId, facts: RuleFacts) -> RuleId {
        self.values.rules.push(ty);
        self.facts.push(facts);
        self.grammar.rules.push(rule)
    }

    pub(super) fn add_production(&mut self, production: Production, recipe: Recipe) {
        self.grammar.add_production(production);
        self.values.recipes.push(recipe);
    }

    /// Reports a mistake, unless a declaration that could not be read may be its cause.
    pub(super) fn error_unless_broken(&mut self, site: Site, message: impl Into<String>) {
        if !self.source.is_broken {
            self.diagnostics.error(site, message);
        }
    }

    pub(super) fn facts_of(&self, symbol: Symbol) -> RuleFacts {
        match symbol {
            Symbol::Token(token) => RuleFacts {
                is_literal: self.grammar.tokens[token].has_fixed_text(),
                depth: 0,
            },
            Symbol::Rule(rule) => self.facts[rule],
        }
    }

    pub(super) fn depth_over(&self, symbols: &[Symbol]) -> usize {
        let depths = symbols.iter().map(|&each| self.facts_of(each).depth + 1);
        depths.max().unwrap_or(0)
    }

    pub(super) fn type_arguments(
        &self,
        declaration: &RuleDeclaration,
        arguments: &[Argument],
    ) -> Vec<values::Argument> {
        let pairs = declaration.parameters.iter().zip(arguments);
        pairs
            .filter_map(|(name, argument)| {
                Some(values::Argument {
                    name: name.text.clone(),
                    ty: self.values.type_of(argument.symbol()?),
                })
            })
            .collect_vec()
    }

    pub(super) fn operand(&self, symbol: Symbol, position: usize, site: Site) -> Operand {
        Operand::plain(position, self.values.type_of(symbol), site)
    }
}

/// Cuts a long name short. Names repeat their arguments, so without a bound they could double in length with each
/// expansion.
pub(super) fn shortened(name: String) -> String {
    const LONGEST: usize = 200;
    if name.len() <= LONGEST {
        name
    } else {
        name.chars().take(LONGEST / 2).chain("..".chars()).collect()
    }
}
