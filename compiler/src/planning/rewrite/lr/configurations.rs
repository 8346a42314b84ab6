//! A configuration is the parser's side of a reading: its stack. A state of the search is a set of them.

use super::items::StackSymbol;
use super::stacks::{Move, StackId, Stacks};

/// One reading of the input so far, as an LR parser holds it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Configuration {
    /// The moves since this reading parted from the others. The reductions among them wait until the others are gone.
    pub delayed: Vec<Move>,
    /// The stack after the delayed moves.
    pub stack: StackId,
}

impl Configuration {
    pub fn at(stack: StackId) -> Self {
        Self {
            delayed: Vec::new(),
            stack,
        }
    }

    pub fn shift(&mut self, stacks: &mut Stacks<'_>, symbol: StackSymbol) {
        self.delayed.push(Move::Shift(symbol));
        self.stack = stacks.push(self.stack, symbol);
    }

    /// The symbols that it has read since it parted from the others.
    pub fn shifted(&self) -> impl Iterator<Item = StackSymbol> {
        self.delayed.iter().filter_map(|step| match *step {
            Move::Shift(symbol) => Some(symbol),
            Move::Reduce(_) => None,
        })
    }
}

/// The configurations that are still possible.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ConfigurationSet {
    /// The stack on which the configurations parted.
    pub base: StackId,
    pub members: Vec<Configuration>,
}

impl ConfigurationSet {
    pub fn certain(stack: StackId) -> Self {
        Self {
            base: stack,
            members: vec![Configuration::at(stack)],
        }
    }

    /// Whether one reading is left, and none of its moves is delayed.
    pub fn is_certain(&self) -> bool {
        matches!(&self.members[..], [only] if only.delayed.is_empty())
    }
}

/// How many delayed moves all the configurations start with.
pub fn agreed(configurations: &[Configuration]) -> usize {
    let first = &configurations[0].delayed;
    let shared = |other: &Configuration| {
        let pairs = first.iter().zip(&other.delayed);
        pairs.take_while(|(a, b)| a == b).count()
    };
    configurations.iter().map(shared).min().unwrap_or(0)
}
