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

/// The rules that the search need not factor, because they can have top-down functions that scan ahead.
#[derive(Clone, Copy)]
pub struct Exempt<'a> {
    /// The source of those top-down functions.
    pub functions: &'a Functions<'a>,
    /// The rules that have been given top-down functions. The search calls such a rule for a whole phrase, or opens it
    /// in place where that settles its caller's choice.
    pub top_down: &'a BitSet<RuleId>,
    /// The rules whose factoring gets only a small budget, since they may scan ahead if it fails.
    pub marked: &'a BitSet<RuleId>,
}

/// The state of one run of the search. The other files of this folder give it their methods.
pub(super) struct Search<'a> {
    pub stacks: Stacks<'a>,
    /// What each function reads. Equal goals share a function.
    pub goals: Interner<FunctionId, Goal>,
    pub functions: IndexVec<FunctionId, DraftFunction>,
    /// For each item set, the rules that might be called there.
    pub candidates: Map<ItemSetId, Rc<[RuleId]>>,
    pub order: Order,
    /// The number of steps at which the search gives up.
    pub budget: usize,
    pub exempt: Option<Exempt<'a>>,
    /// Whether the first conflict ends the search.
    pub stops_early: bool,
    /// The rules that have a `#[label]`.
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

    /// Whether `rule` is a copy of a written rule that has top-down functions.
    pub fn is_top_down(&self, rule: RuleId) -> bool {
        let written = self.stacks.grammar.rules[rule].written;
        self.exempt
            .is_some_and(|exempt| exempt.top_down.contains(written))
    }

    /// The function for a goal. A new one has no states until it is explored.
    pub fn function(&mut self, goal: Goal) -> FunctionId {
        let function = self.goals.intern(goal);
        if function == self.functions.next_id() {
            self.functions.push(DraftFunction::default());
        }
        function
    }

    /// The outermost rule with a `#[label]` that can start on `stack` with every one of `tokens`. An error names it in
    /// the place of those tokens.
    pub fn label(&self, stack: StackId, tokens: &TokenSet) -> Option<RuleId> {
        if tokens.is_empty() {
            return None;
        }
        let grammar = self.stacks.grammar;
        let closure = &self.stacks.top(stack).closure;
        // An outer rule has the inner ones among its left corners, so the most corners mark the outermost.
        self.labelled
            .iter()
            .filter(|&&rule| closure.contains(rule) && tokens.is_subset(&grammar.sets.first[rule]))
            .max_by_key(|&&rule| grammar.left_corners[rule].len())
            .map(|&rule| grammar.rules[rule].written)
    }
}
