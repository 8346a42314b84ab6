//! A yacc grammar with its names resolved.

use crate::sources::Location;
use leftmost_compiler::base::util::{IndexVec, ids};

ids! {
    SymbolId;
    ProductionId;
}

impl SymbolId {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
}

#[derive(Default)]
pub struct Grammar {
    pub symbols: IndexVec<SymbolId, Symbol>,
    /// The productions in the order of the file, which settles a conflict between two reductions.
    pub productions: IndexVec<ProductionId, Production>,
    pub starts: Vec<SymbolId>,
    pub is_glr: bool,
    /// The `%define lr.type` that asks for more than LALR(1).
    pub full_lr: Option<Location>,
}

#[derive(Default)]
pub struct Symbol {
    pub name: Option<String>,
    /// The token's character or its alias.
    pub text: Option<String>,
    pub is_token: bool,
    pub precedence: Option<Precedence>,
    /// Whether `%token` declares it, so that it is more than the name of a level.
    pub is_declared: bool,
    /// An empty rule that stands for an action in the middle of a production.
    pub is_action: bool,
    pub productions: Vec<ProductionId>,
    /// Where it is declared, or else first used.
    pub place: Location,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precedence {
    /// The level, counted from 1. A higher one binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
    /// The level of a `%precedence`, which does not associate either way and leaves a tie as a conflict.
    Unstated,
}

pub struct Production {
    pub rule: SymbolId,
    pub uses: Vec<Use>,
    pub precedence: Option<Precedence>,
    pub place: Location,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub symbol: SymbolId,
    pub is_quoted: bool,
    pub place: Location,
}

impl Grammar {
    /// A production's symbols, without its actions.
    pub fn written(&self, id: ProductionId) -> impl DoubleEndedIterator<Item = &Use> {
        let uses = self.productions[id].uses.iter();
        uses.filter(|each| !self.symbols[each.symbol].is_action)
    }

    pub fn spell(&self, id: SymbolId) -> String {
        match &self.symbols[id] {
            _ if id == SymbolId::END => "the end".to_owned(),
            Symbol {
                name: Some(name), ..
            } => name.clone(),
            Symbol { text, .. } => format!("{:?}", text.as_deref().unwrap_or_default()),
        }
    }

    pub fn spell_production(&self, id: ProductionId) -> String {
        let symbols = self
            .written(id)
            .map(|each| format!(" {}", self.spell(each.symbol)));
        let rule = self.spell(self.productions[id].rule);
        format!("{rule}:{}", symbols.collect::<String>())
    }
}
