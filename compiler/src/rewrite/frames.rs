//! Frames and stacks: what a bottom-up parser would know after some symbols.
//!
//! A frame is the set of productions that may be under way. A stack has one frame for each symbol not yet reduced.

use super::levels::{Levelled, is_loop_operator};
use crate::grammar::{ProductionId, RuleId, Symbol, TokenSet};
use crate::syntax::Fixity;
use crate::util::{BitSet, IndexVec, Interner, Map, Sort, ids};
use std::rc::Rc;

ids! {
    FrameId;
    StackId;
}

/// A production, of which `dot` symbols have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Item {
    pub production: ProductionId,
    pub dot: u32,
}

/// How a symbol got onto the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Entry {
    Plain(Symbol),
    /// A left-recursive rule that a call has read. The callee has grown it as far as it goes.
    Called(RuleId),
    /// The result of a non-associative operator of this level.
    Nonassoc(RuleId, u32),
    /// The result of an operator, before a token that its right operand has declined as an operator. So the token
    /// is no operator here either, but continues something else.
    Spent(RuleId),
}

impl Entry {
    pub fn symbol(self) -> Symbol {
        match self {
            Self::Plain(symbol) => symbol,
            Self::Called(rule) | Self::Nonassoc(rule, _) | Self::Spent(rule) => Symbol::Rule(rule),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct FrameKey {
    kernel: Vec<Item>,
    /// A rule whose productions are left out, as if it were a token.
    stop: Option<RuleId>,
    barred: TokenSet,
}

#[derive(Default)]
pub(super) struct Frame {
    /// The items that are past their start, or the goal.
    pub kernel: Vec<Item>,
    /// The rules that may start here.
    pub closure: BitSet<RuleId>,
    /// The tokens that can be taken with no reduction first.
    pub shifts: TokenSet,
    pub reductions: Vec<ProductionId>,
    /// The function can end here.
    pub accepts: bool,
    /// Operators that must not follow, since they do not associate.
    pub barred: TokenSet,
    /// Tokens that go on with a greedy item of the kernel.
    pub greedy: TokenSet,
    /// Tokens that go on with the kernel only as an operator after an operand, or that are barred.
    pub operators: TokenSet,
    /// Tokens that go on with the kernel both as such an operator and otherwise.
    pub contested: TokenSet,
    /// Those `operators` that no copy of the rule at a lower level could read differently.
    pub owned: TokenSet,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Stack {
    pub frame: FrameId,
    /// The rest of the stack, and what was pushed on it. The bottom frame has neither.
    pub below: Option<(StackId, Entry)>,
    /// The number of symbols.
    pub height: usize,
}

pub(super) struct Frames<'a> {
    pub grammar: &'a Levelled,
    keys: Interner<FrameId, FrameKey>,
    frames: IndexVec<FrameId, Rc<Frame>>,
    gotos: Map<(FrameId, Entry), FrameId>,
    stacks: Interner<StackId, Stack>,
    /// Counts the search's steps.
    pub work: usize,
}

impl<'a> Frames<'a> {
    pub fn new(grammar: &'a Levelled) -> Self {
        let (keys, frames, gotos, stacks) = Default::default();
        Self {
            grammar,
            keys,
            frames,
            gotos,
            stacks,
            work: 0,
        }
    }

    pub fn stack(&self, stack: StackId) -> Stack {
        self.stacks[stack]
    }

    pub fn frame(&self, frame: FrameId) -> &Rc<Frame> {
        &self.frames[frame]
    }

    pub fn top(&self, stack: StackId) -> &Rc<Frame> {
        &self.frames[self.stacks[stack].frame]
    }

    /// The symbols of an item that are still to come.
    pub fn rest(&self, item: Item) -> &'a [Symbol] {
        &self.grammar.productions[item.production].symbols[item.dot as usize..]
    }

    /// The stack and all below it, from the top down.
    pub fn downwards(&self, stack: StackId) -> impl Iterator<Item = StackId> {
        std::iter::successors(Some(stack), |&stack| Some(self.stacks[stack].below?.0))
    }

    /// The stack and those below it that have the same top frame, from the top down.
    pub fn repeats(&self, stack: StackId) -> impl Iterator<Item = StackId> {
        self.downwards(stack)
            .filter(move |&below| self.stacks[below].frame == self.stacks[stack].frame)
    }

    /// What the stack holds, from the bottom up.
    pub fn entries(&self, stack: StackId) -> Vec<Entry> {
        let mut entries: Vec<_> = self
            .downwards(stack)
            .filter_map(|each| Some(self.stacks[each].below?.1))
            .collect();
        entries.reverse();
        entries
    }

    /// The stack with which a function for `rule` starts.
    pub fn start(&mut self, rule: RuleId) -> StackId {
        let kernel = vec![Item {
            production: self.grammar.goal(rule),
            dot: 0,
        }];
        let frame = self.intern(FrameKey {
            kernel,
            stop: None,
            barred: TokenSet::default(),
        });
        self.stacks.intern(Stack {
            frame,
            below: None,
            height: 0,
        })
    }

    /// The same stack, with `rule` not opened in its top frame.
    pub fn stopped(&mut self, stack: StackId, rule: RuleId) -> StackId {
        let stack = self.stacks[stack];
        let frame = self.stopped_frame(stack.frame, rule);
        self.stacks.intern(Stack { frame, ..stack })
    }

    fn stopped_frame(&mut self, frame: FrameId, rule: RuleId) -> FrameId {
        self.intern(FrameKey {
            stop: Some(rule),
            ..self.keys[frame].clone()
        })
    }

    pub fn called(&self, rule: RuleId) -> Entry {
        if self.grammar.left_cycles.on_cycle(rule) {
            Entry::Called(rule)
        } else {
            Entry::Plain(Symbol::Rule(rule))
        }
    }

    /// If nothing in the top frame takes the symbol, the new frame is empty.
    pub fn push(&mut self, stack: StackId, entry: Entry) -> StackId {
        self.work += 1;
        let Stack { frame, height, .. } = self.stacks[stack];
        let frame = self
            .gotos
            .get(&(frame, entry))
            .copied()
            .unwrap_or_else(|| self.goto(frame, entry));
        self.stacks.intern(Stack {
            frame,
            below: Some((stack, entry)),
            height: height + 1,
        })
    }

    /// The stack without the production's symbols, if it is that high.
    pub fn origin(&self, stack: StackId, production: ProductionId) -> Option<StackId> {
        self.downwards(stack)
            .nth(self.grammar.productions[production].symbols.len())
    }

    pub fn reduce(&mut self, stack: StackId, production: ProductionId) -> Option<StackId> {
        let is_twin = self.grammar.twins.contains(production);
        let (origin, production) = (
            self.origin(stack, production)?,
            &self.grammar.productions[production],
        );
        let entry = match production.operator {
            _ if is_twin => Entry::Spent(production.rule),
            Some(operator) if operator.fixity == Fixity::Nonassoc => {
                Entry::Nonassoc(production.rule, operator.level)
            }
            _ => Entry::Plain(Symbol::Rule(production.rule)),
        };
        Some(self.push(origin, entry))
    }

    fn goto(&mut self, from: FrameId, entry: Entry) -> FrameId {
        let grammar = self.grammar;
        let source = if let Entry::Called(rule) = entry {
            self.stopped_frame(from, rule)
        } else {
            from
        };
        let (source, symbol) = (&self.frames[source], entry.symbol());
        let mut kernel: Vec<Item> = source
            .kernel
            .iter()
            .copied()
            .filter(|&item| self.rest(item).first() == Some(&symbol))
            .collect();
        kernel.iter_mut().for_each(|item| item.dot += 1);
        let mut barred = TokenSet::default();
        for &id in grammar.starting_with(symbol) {
            let production = &grammar.productions[id];
            let level = production
                .operator
                .filter(|each| each.fixity == Fixity::Nonassoc)
                .map(|each| each.level);
            if !source.closure.contains(production.rule) {
                continue;
            } else if level.is_some_and(|level| entry == Entry::Nonassoc(production.rule, level)) {
                barred.add(&grammar.sets.first_of(&production.symbols[1..]));
            } else {
                kernel.push(Item {
                    production: id,
                    dot: 1,
                });
            }
        }
        if matches!(entry, Entry::Spent(_)) {
            kernel.retain(|&item| !self.is_at_operator(item) && !self.rest(item).is_empty());
        }
        kernel.order();
        let frame = self.intern(FrameKey {
            kernel,
            stop: None,
            barred,
        });
        self.gotos.insert((from, entry), frame);
        frame
    }

    fn intern(&mut self, key: FrameKey) -> FrameId {
        let id = self.keys.intern(key);
        if id == self.frames.next_id() {
            let frame = self.describe(&self.keys[id]);
            self.work += 1 + frame.kernel.len() / 4;
            self.frames.push(Rc::new(frame));
        }
        id
    }

    fn describe(&self, key: &FrameKey) -> Frame {
        let grammar = self.grammar;
        let mut frame = Frame {
            kernel: key.kernel.clone(),
            barred: key.barred.clone(),
            ..Frame::default()
        };
        let (mut pending, mut plain) = (Vec::new(), TokenSet::default());
        let has_operators =
            !key.barred.is_empty() || key.kernel.iter().any(|&item| self.is_at_operator(item));
        for &item in &key.kernel {
            let (production, rest) = (&grammar.productions[item.production], self.rest(item));
            match rest.first() {
                Some(&Symbol::Token(token)) => _ = frame.shifts.insert(token),
                Some(&Symbol::Rule(rule)) => pending.push(rule),
                None if grammar.is_goal(item.production) => frame.accepts = true,
                None => frame.reductions.push(item.production),
            }
            if production.is_greedy {
                frame.greedy.add(&grammar.sets.first_of(rest));
            }
            if has_operators {
                if self.is_at_operator(item) {
                    &mut frame.operators
                } else {
                    &mut plain
                }
                .add(&grammar.sets.first_of(rest));
            }
        }
        if has_operators {
            frame.contested = frame.operators.intersection(&plain);
            frame.operators = frame.operators.union(&key.barred).without(&plain);
            let operand = key
                .kernel
                .first()
                .map(|item| grammar.productions[item.production].symbols[item.dot as usize - 1]);
            if let Some(Symbol::Rule(operand)) = operand {
                frame.owned = frame.operators.intersection(&grammar.rules[operand].owned);
            }
        }
        while let Some(rule) = pending.pop() {
            if key
                .stop
                .is_none_or(|stop| !grammar.opens[rule].contains(stop))
            {
                frame.closure.add(&grammar.opens[rule]);
                frame.shifts.add(&grammar.shifts[rule]);
            } else if key.stop != Some(rule) && frame.closure.insert(rule) {
                frame.shifts.add(&grammar.own_shifts[rule]);
                pending.extend(&grammar.heads[rule]);
            }
        }
        if !frame.closure.is_empty() {
            frame.reductions.extend(
                grammar
                    .empty
                    .iter()
                    .filter(|&&id| frame.closure.contains(grammar.productions[id].rule)),
            );
        }
        frame
    }

    fn is_at_operator(&self, item: Item) -> bool {
        item.dot == 1 && is_loop_operator(&self.grammar.productions[item.production])
    }
}
