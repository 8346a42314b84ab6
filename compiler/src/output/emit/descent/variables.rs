//! The variables that hold a routine's stack of symbols.

use crate::model::values::TypeId;

/// One fact about the symbol in one slot of the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Variable {
    pub slot: usize,
    pub fact: Fact,
}

/// What a variable says about a symbol on the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Fact {
    Value(TypeId),
    /// The user's own token, before its action has run.
    Token,
    /// The offset at which the symbol's first token starts.
    Start,
    End,
    /// The offset at which the token before the symbol ends.
    Before,
    /// The position in the tree at which the symbol's entries start.
    Mark,
    /// How many entries the symbol's node added in front of later symbols.
    Growth,
}

impl Fact {
    pub fn of(self, slot: usize) -> Variable {
        Variable { slot, fact: self }
    }

    /// Whether the fact is a number, and not a value of the author's.
    pub fn is_place(self) -> bool {
        !matches!(self, Self::Value(_) | Self::Token)
    }
}

/// A set of variables as a sorted list, since only a few are live at once.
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

    /// Removes a variable, and says whether it was there.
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
