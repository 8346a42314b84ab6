//! What the parts of the search share: the stacks, the functions so far, and the budget.

use super::draft::{DraftFunction, Goal};
use super::levelled::Levelled;
use super::lr::{ConfigurationSet, ItemSetId, StackId, Stacks};
use super::order::Order;
use crate::base::util::{BitSet, CollectVec, IndexVec, Interner, Map};
use crate::model::grammar::{Grammar, RuleId, TokenSet};
use crate::planning::automaton::FunctionId;
use crate::planning::topdown::Functions;
use std::rc::Rc;

/// The rules that the rewriting need not settle, since they can have top-down functions.
#[derive(Clone, Copy)]
pub struct Exempt<'a> {
    pub functions: &'a Functions<'a>,
    /// Those that do. They are called, or opened in place where that settles them.
    pub top_down: &'a BitSet<RuleId>,
    /// Those that are worth only a short try.
    pub marked: &'a BitSet<RuleId>,
}

pub(super) struct Search<'a> {
    pub stacks: Stacks<'a>,
    pub goals: Interner<FunctionId, Goal>,
    pub functions: IndexVec<FunctionId, DraftFunction>,
    /// For each item set, the rules that might be called there.
    pub candidates: Map<ItemSetId, Rc<[RuleId]>>,
    pub order: Order,
    /// The work at which the search gives up.
    pub budget: usize,
    pub exempt: Option<Exempt<'a>>,
    /// The first conflict ends the search.
    pub stops_early: bool,
    labelled: Vec<RuleId>,
}

impl<'a> Search<'a> {
    pub fn new(grammar: &Grammar, levelled: &'a Levelled, order: Order, budget: usize) -> Self {
        let has_label = |rule: &RuleId| {
            let copy = &levelled.rules[*rule];
            grammar.rules[copy.written].label.is_some() && !copy.is_remainder()
        };
        Self {
            stacks: Stacks::new(levelled),
            goals: Interner::default(),
            functions: IndexVec::default(),
            candidates: Map::default(),
            order,
            budget,
            exempt: None,
            stops_early: false,
            labelled: levelled.rules.ids().filter(has_label).collect_vec(),
        }
    }

    /// The goal that reads `rule` from its start.
    pub fn whole(&mut self, rule: RuleId) -> Goal {
        Goal {
            rule,
            entry: ConfigurationSet::certain(self.stacks.start(rule)),
            first: None,
        }
    }

    /// Whether the rule that this is a copy of has top-down functions.
    pub fn is_top_down(&self, rule: RuleId) -> bool {
        let written = self.stacks.grammar.rules[rule].written;
        self.exempt
            .is_some_and(|exempt| exempt.top_down.contains(written))
    }

    /// The goal's function. A new one is not explored yet.
    pub fn function(&mut self, goal: Goal) -> FunctionId {
        let function = self.goals.intern(goal);
        if function == self.functions.next_id() {
            self.functions.push(DraftFunction::default());
        }
        function
    }

    /// The outermost labelled rule that starts on the stack with each of the tokens.
    pub fn label(&self, stack: StackId, tokens: &TokenSet) -> Option<RuleId> {
        if tokens.is_empty() {
            return None;
        }
        let grammar = self.stacks.grammar;
        let closure = &self.stacks.top(stack).closure;
        self.labelled
            .iter()
            .filter(|&&rule| closure.contains(rule) && tokens.is_subset(&grammar.sets.first[rule]))
            .max_by_key(|&&rule| grammar.left_corners[rule].len())
            .map(|&rule| grammar.rules[rule].written)
    }
}
