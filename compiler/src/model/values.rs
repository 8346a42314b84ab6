//! What a grammar computes: the type of each symbol, and how each production makes its value.

use crate::base::util::{CollectVec, IndexVec, Interner, ids};
use crate::input::syntax::{self, Action, Binding, Code, DeclarationId, Name, Site};
use crate::model::grammar::{ProductionId, RuleId, Symbol, TokenId};

ids! {
    TypeId;
    /// A type in the author's own words.
    WrittenId;
    /// An `enum` or `struct` that the macro declares.
    DerivedId;
}

impl TypeId {
    pub const UNIT: Self = Self(0);
    pub const TEXT: Self = Self(1);
    /// The type of something that was reported as a mistake. It causes no further error.
    pub const UNKNOWN: Self = Self(2);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Tuple(Vec<TypeId>),
    Text,
    Unknown,
    Written {
        written: WrittenId,
        arguments: Vec<Argument>,
    },
    Derived(DerivedId),
    Option(TypeId),
    Vec(TypeId),
    Spanned(TypeId),
    /// `leftmost::Child`, in a field of a derived type.
    Child(TypeId),
}

impl Type {
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Tuple(parts) => parts.clone(),
            Self::Written { arguments, .. } => {
                arguments.iter().map(|argument| argument.ty).collect_vec()
            }
            Self::Option(part) | Self::Vec(part) | Self::Spanned(part) | Self::Child(part) => {
                vec![*part]
            }
            Self::Text | Self::Unknown | Self::Derived(_) => Vec::new(),
        }
    }
}

/// What a rule's parameter stands for in its type and its actions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    pub name: String,
    pub ty: TypeId,
}

#[derive(Debug, Default)]
pub struct Values {
    /// Whether the grammar has no type and no action. Every symbol then has the type `()`.
    pub builds_tree: bool,
    pub types: Interner<TypeId, Type>,
    pub written: IndexVec<WrittenId, syntax::Type>,
    pub derived: IndexVec<DerivedId, Derived>,
    pub tokens: IndexVec<TokenId, TypeId>,
    pub rules: IndexVec<RuleId, TypeId>,
    pub recipes: IndexVec<ProductionId, Recipe>,
}

/// A symbol of a production, as an input of its value.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub position: usize,
    pub is_spanned: bool,
    /// Whether the symbol's source text stands in for its value.
    pub is_text: bool,
    /// The operand's type, with any `Spanned` around it.
    pub ty: TypeId,
    pub site: Site,
}

impl Operand {
    /// The operand that is the value of the symbol at `position`.
    pub fn plain(position: usize, ty: TypeId, site: Site) -> Self {
        Self {
            position,
            is_spanned: false,
            is_text: false,
            ty,
            site,
        }
    }
    /// Whether the operand is the symbol's own value.
    pub fn is_plain(&self) -> bool {
        !self.is_spanned && !self.is_text
    }
}

/// An operand that the author gave a name.
#[derive(Clone, Debug)]
pub struct Bound {
    pub binding: Binding,
    pub operand: Operand,
}

/// How a production makes its value from those of its symbols.
#[derive(Clone, Debug)]
pub enum Recipe {
    /// Drops the symbols.
    Unit,
    Pass(Operand),
    Tuple(Vec<Operand>),
    Some(Operand),
    None,
    EmptyList,
    /// The text of all its symbols.
    Text,
    /// Adds `item` to `list`, or starts one.
    Push {
        list: Option<Operand>,
        item: Operand,
    },
    /// Puts `item` before the items of `list`.
    Prepend {
        item: Operand,
        list: Operand,
    },
    Action {
        action: Action,
        bound: Vec<Bound>,
        arguments: Vec<Argument>,
    },
    Construct {
        derived: DerivedId,
        variant: usize,
        fields: Vec<Operand>,
    },
}

impl Recipe {
    pub fn operands(&self) -> Vec<Operand> {
        match self {
            Self::Unit | Self::None | Self::EmptyList | Self::Text => Vec::new(),
            Self::Pass(operand) | Self::Some(operand) => vec![*operand],
            Self::Tuple(fields) | Self::Construct { fields, .. } => fields.clone(),
            Self::Push { list, item } => list.iter().chain([item]).copied().collect_vec(),
            Self::Prepend { item, list } => vec![*item, *list],
            Self::Action { bound, .. } => bound.iter().map(|bound| bound.operand).collect_vec(),
        }
    }

    pub fn operands_mut(&mut self) -> Vec<&mut Operand> {
        match self {
            Self::Unit | Self::None | Self::EmptyList | Self::Text => Vec::new(),
            Self::Pass(operand) | Self::Some(operand) => vec![operand],
            Self::Tuple(fields) | Self::Construct { fields, .. } => fields.iter_mut().collect_vec(),
            Self::Push { list, item } => list.iter_mut().chain([item]).collect_vec(),
            Self::Prepend { item, list } => vec![item, list],
            Self::Action { bound, .. } => bound.iter_mut().map(|it| &mut it.operand).collect_vec(),
        }
    }
}

#[derive(Debug)]
pub struct Derived {
    pub name: Name,
    pub is_enum: bool,
    /// The rules that declare the type. Their attributes and doc comments go to it.
    pub declarations: Vec<DeclarationId>,
    /// The variants, of which a struct has one.
    pub variants: Vec<Variant>,
    pub lifetimes: Vec<String>,
    /// Whether the type holds a `Child` or is held by one, and so needs an impl of `Unlink`.
    pub unlinks: bool,
}

impl Derived {
    /// The fields of all variants.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }
}

#[derive(Debug)]
pub struct Variant {
    pub name: Name,
    pub attributes: Vec<Code>,
    pub fields: Vec<Field>,
}

#[derive(Debug)]
pub struct Field {
    pub name: Name,
    pub ty: TypeId,
    /// Whether the field has a `Vec` that leads back to its own type, so that dropping it recurses.
    pub nests: bool,
}

impl Values {
    pub fn type_of(&self, symbol: Symbol) -> TypeId {
        match symbol {
            Symbol::Token(token) => self.tokens[token],
            Symbol::Rule(rule) => self.rules[rule],
        }
    }

    /// The positions of the symbols that go into fields which [nest](Field::nests).
    pub fn nesting_symbols(&self, production: ProductionId) -> Vec<usize> {
        let Recipe::Construct {
            derived,
            variant,
            fields,
        } = &self.recipes[production]
        else {
            return Vec::new();
        };
        let declared = &self.derived[*derived].variants[*variant].fields;
        let nesting = declared.iter().zip(fields).filter(|(field, _)| field.nests);
        nesting.map(|(_, operand)| operand.position).collect_vec()
    }

    /// Whether `test` holds for the type or any type inside it. It does not look into derived types.
    pub fn any_part(&self, ty: TypeId, test: &mut dyn FnMut(&Type) -> bool) -> bool {
        let ty = &self.types[ty];
        test(ty) || ty.parts().into_iter().any(|part| self.any_part(part, test))
    }

    /// Whether the type is a derived one, or has one inside it.
    pub fn holds_derived(&self, ty: TypeId) -> bool {
        self.any_part(ty, &mut |part| matches!(part, Type::Derived(_)))
    }

    pub fn is_unknown(&self, ty: TypeId) -> bool {
        self.any_part(ty, &mut |part| *part == Type::Unknown)
    }
}
