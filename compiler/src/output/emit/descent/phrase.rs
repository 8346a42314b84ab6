//! The expression for a production's value, over the variables that hold its symbols.

use super::program::Program;
use super::variables::{Fact, Variable};
use crate::model::grammar::{ProductionId, Symbol};
use crate::model::values::Recipe;
use crate::output::emit::recipes::Symbols;

impl Program<'_> {
    /// An expression for the value of the production whose symbols start at the slot `first`. For one that adds to a
    /// list, it is the new item. `read` gives the code that reads a variable.
    pub fn phrase_value(
        &self,
        production: ProductionId,
        first: usize,
        read: &mut dyn FnMut(Variable) -> String,
    ) -> String {
        let emitter = self.emitter;
        let mut slots = Slots {
            program: self,
            symbols: &emitter.grammar.productions[production].symbols,
            first,
            read,
        };
        match &emitter.values.recipes[production] {
            Recipe::Push { list, item } if list.is_some() => {
                emitter.operand(production, item, &mut slots)
            }
            _ => emitter.production_value(production, &mut slots),
        }
    }
}

/// The slots of a production's symbols.
struct Slots<'a> {
    program: &'a Program<'a>,
    symbols: &'a [Symbol],
    first: usize,
    read: &'a mut dyn FnMut(Variable) -> String,
}

impl Slots<'_> {
    fn span(&mut self, first: usize, last: usize) -> String {
        let start = (self.read)(Fact::Start.of(self.first + first));
        let end = (self.read)(Fact::End.of(self.first + last));
        format!("__rt::span({start}, {end})")
    }
}

impl Symbols for Slots<'_> {
    fn value(&mut self, position: usize) -> String {
        let symbol = self.symbols[position];
        let variable = self.program.value(symbol, self.first + position);
        variable.map_or("()".to_owned(), &mut self.read)
    }

    fn span_of(&mut self, position: usize) -> String {
        self.span(position, position)
    }

    fn whole_span(&mut self) -> String {
        self.span(0, self.symbols.len().saturating_sub(1))
    }
}
