//! The variables that hold a routine's stack of symbols.

use crate::emit::Emitter;
use crate::emit::names::Names;
use crate::util::Map;
use crate::values::{Type, TypeId};

/// One fact about the symbol in one slot of the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Variable {
    pub slot: usize,
    pub fact: Fact,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Fact {
    Value(TypeId),
    /// The user's own token, before its action has run.
    Token,
    /// Where its first token starts.
    Start,
    End,
    /// Where the token before it ends.
    Before,
    /// Where its entries start in the tree.
    Mark,
}

impl Fact {
    pub const PLACES: [Self; 4] = [Self::Start, Self::End, Self::Before, Self::Mark];

    pub fn of(self, slot: usize) -> Variable {
        Variable { slot, fact: self }
    }

    fn is_place(self) -> bool {
        Self::PLACES.contains(&self)
    }
}

/// A set, sorted. Only a few variables are live at once.
#[derive(Clone, Default)]
pub(super) struct Variables(Vec<Variable>);

impl Variables {
    pub fn add(&mut self, variables: &[Variable]) {
        for variable in variables {
            if let Err(position) = self.0.binary_search(variable) {
                self.0.insert(position, *variable);
            }
        }
    }

    /// Whether it was there.
    pub fn remove(&mut self, variable: Variable) -> bool {
        self.0
            .binary_search(&variable)
            .map(|position| self.0.remove(position))
            .is_ok()
    }
}

impl std::ops::Deref for Variables {
    type Target = [Variable];

    fn deref(&self) -> &[Variable] {
        &self.0
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    /// rustc sees that each variable is set before it is read.
    Plain,
    /// Values lie in `Option`s, for a function in which rustc cannot see that.
    Optional,
}

/// A value is called after the first rule with its type.
pub(super) struct VariableNames(Map<TypeId, String>);

impl VariableNames {
    pub fn new(emitter: &Emitter<'_>) -> Self {
        let mut taken = Names::without(&[
            "token", "start", "end", "before", "mark", "param", "entry", "handed", "text",
        ]);
        let mut names: Map<TypeId, String> =
            [(TypeId::TEXT, "text".to_owned())].into_iter().collect();
        let (helpers, declared): (Vec<_>, Vec<_>) = emitter
            .grammar
            .rules
            .entries()
            .partition(|(_, rule)| rule.helper.is_some());
        for (id, rule) in declared.into_iter().chain(helpers) {
            let ty = emitter.values.rules[id];
            let wanted = match (&emitter.values.types[ty], rule.helper) {
                (_, None) => &emitter.source.rules[rule.declaration]
                    .name
                    .text
                    .to_ascii_lowercase(),
                (Type::Vec(_), _) => "list",
                (Type::Option(_), _) => "option",
                _ => "group",
            };
            names.get_or(ty, |_| taken.fresh(wanted));
        }
        Self(names)
    }

    pub fn name(&self, Variable { slot, fact }: Variable) -> String {
        let stem = match fact {
            Fact::Value(ty) => &self.0[&ty],
            Fact::Token => "token",
            Fact::Start => "start",
            Fact::End => "end",
            Fact::Before => "before",
            Fact::Mark => "mark",
        };
        format!("{stem}_{slot}")
    }

    /// Moves the variable's content out.
    pub fn read(&self, variable: Variable, storage: Storage) -> String {
        let is_optional = storage == Storage::Optional && !variable.fact.is_place();
        self.name(variable) + if is_optional { ".take()?" } else { "" }
    }

    pub fn borrow(&self, variable: Variable, storage: Storage) -> String {
        let name = self.name(variable);
        if storage == Storage::Optional {
            format!("{name}.as_mut()?")
        } else {
            format!("&mut {name}")
        }
    }

    /// What goes into the variable for `value`.
    pub fn stored(variable: Variable, value: &str, storage: Storage) -> String {
        if storage == Storage::Optional && !variable.fact.is_place() {
            format!("__rt::Some({value})")
        } else {
            value.to_owned()
        }
    }

    pub fn write(&self, variable: Variable, value: &str, storage: Storage) -> String {
        format!(
            "{} = {};",
            self.name(variable),
            Self::stored(variable, value, storage)
        )
    }

    pub fn declare(&self, variable: Variable, storage: Storage) -> String {
        let value = match storage {
            Storage::Plain => "",
            Storage::Optional if variable.fact.is_place() => " = 0",
            Storage::Optional => " = __rt::None",
        };
        format!("let mut {}{value};", self.name(variable))
    }
}
