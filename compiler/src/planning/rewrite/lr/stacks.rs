//! The stacks of an LR parser: one item set for each symbol that is not yet reduced. Equal stacks have one id.

use super::items::{ItemSet, ItemSetId, ItemSets, StackSymbol};
use crate::base::util::{CollectVec, Interner, ids};
use crate::model::grammar::{ProductionId, RuleId, Symbol};
use crate::planning::rewrite::levelled::Levelled;
use std::ops::Index;
use std::rc::Rc;

ids! {
    StackId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stack {
    pub top: ItemSetId,
    /// The rest of the stack, and what was pushed on it. The bottom has neither.
    pub below: Option<(StackId, StackSymbol)>,
    /// The number of symbols.
    pub height: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Move {
    /// Reads a token, or by a call a whole phrase.
    Shift(StackSymbol),
    Reduce(Reduce),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reduce {
    pub production: ProductionId,
    /// Whether the result is a [`StackSymbol::NoOperand`].
    pub is_no_operand: bool,
}

impl Move {
    pub fn is_shift(self) -> bool {
        matches!(self, Self::Shift(_))
    }
}

/// All stacks of one search. They share their lower parts, as the nodes of a tree do.
pub struct Stacks<'a> {
    pub grammar: &'a Levelled,
    /// Whether some rule recurses without reading, so that a series of reductions has to be cut short.
    pub loops_unread: bool,
    item_sets: ItemSets<'a>,
    stacks: Interner<StackId, Stack>,
    steps: usize,
}

impl<'a> Stacks<'a> {
    pub fn new(grammar: &'a Levelled) -> Self {
        Self {
            grammar,
            loops_unread: false,
            item_sets: ItemSets::new(grammar),
            stacks: Interner::default(),
            steps: 0,
        }
    }

    /// The steps taken so far, which the limits count.
    pub fn work(&self) -> usize {
        self.steps + self.item_sets.work
    }

    /// Counts steps that were taken elsewhere.
    pub fn add_work(&mut self, steps: usize) {
        self.steps += steps;
    }

    pub fn top(&self, stack: StackId) -> &Rc<ItemSet> {
        &self.item_sets[self.stacks[stack].top]
    }

    /// The stack and all below it, from the top down.
    pub fn downwards(&self, stack: StackId) -> impl Iterator<Item = StackId> {
        std::iter::successors(Some(stack), |&stack| Some(self.stacks[stack].below?.0))
    }

    /// The stack and those below it that have the same item set on top, from the top down.
    pub fn repeats(&self, stack: StackId) -> impl Iterator<Item = StackId> {
        let top = self.stacks[stack].top;
        self.downwards(stack)
            .filter(move |&below| self.stacks[below].top == top)
    }

    /// What the stack holds, from the bottom up.
    pub fn symbols(&self, stack: StackId) -> Vec<StackSymbol> {
        let pushed = |each: StackId| Some(self.stacks[each].below?.1);
        let mut symbols = self.downwards(stack).filter_map(pushed).collect_vec();
        symbols.reverse();
        symbols
    }

    /// The stack with which a function for `rule` starts.
    pub fn start(&mut self, rule: RuleId) -> StackId {
        self.stacks.intern(Stack {
            top: self.item_sets.start(rule),
            below: None,
            height: 0,
        })
    }

    /// A stack like `stack`, with `rule` taken as a token in its top item set.
    pub fn with_opaque(&mut self, stack: StackId, rule: RuleId) -> StackId {
        let stack = self.stacks[stack];
        let top = self.item_sets.with_opaque(stack.top, rule);
        self.stacks.intern(Stack { top, ..stack })
    }

    /// The symbol that a call of `rule` pushes.
    pub fn called(&self, rule: RuleId) -> StackSymbol {
        if self.grammar.left_cycles.on_cycle(rule) {
            StackSymbol::Called(rule)
        } else {
            StackSymbol::Plain(Symbol::Rule(rule))
        }
    }

    /// Pushes a symbol. If no item takes it, the new top is the empty item set.
    pub fn push(&mut self, stack: StackId, pushed: StackSymbol) -> StackId {
        self.steps += 1;
        let Stack { top, height, .. } = self.stacks[stack];
        self.stacks.intern(Stack {
            top: self.item_sets.goto(top, pushed),
            below: Some((stack, pushed)),
            height: height + 1,
        })
    }

    pub fn push_all(&mut self, stack: StackId, symbols: &[StackSymbol]) -> StackId {
        symbols
            .iter()
            .fold(stack, |stack, &pushed| self.push(stack, pushed))
    }

    /// Replaces a production's symbols by its rule. `None` if the stack is too low for the production.
    pub fn reduce(&mut self, stack: StackId, reduce: Reduce) -> Option<StackId> {
        let production = &self.grammar.productions[reduce.production];
        let origin = self.downwards(stack).nth(production.symbols.len())?;
        // The symbol carries what `goto` must know of the phrase, so that the stack alone decides what can follow.
        let result = match production.operator {
            _ if reduce.is_no_operand => StackSymbol::NoOperand(production.rule),
            Some(operator) if operator.fixity.is_nonassoc() => {
                StackSymbol::Nonassoc(production.rule, operator.level)
            }
            _ => StackSymbol::Plain(Symbol::Rule(production.rule)),
        };
        Some(self.push(origin, result))
    }

    pub fn apply(&mut self, stack: StackId, step: Move) -> Option<StackId> {
        match step {
            Move::Shift(symbol) => Some(self.push(stack, symbol)),
            Move::Reduce(reduce) => self.reduce(stack, reduce),
        }
    }

    pub fn apply_all(&mut self, stack: StackId, moves: &[Move]) -> Option<StackId> {
        moves
            .iter()
            .try_fold(stack, |stack, &step| self.apply(stack, step))
    }
}

impl Index<StackId> for Stacks<'_> {
    type Output = Stack;

    #[inline(always)]
    fn index(&self, id: StackId) -> &Stack {
        &self.stacks[id]
    }
}
