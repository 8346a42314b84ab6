//! Chooses the rules that get top-down functions, one conflict of the rewriting after another.
//!
//! With `s ::= a "x" | b "y"; a ::= "(" a ")" | "z"; b ::= "(" b ")" | "z"`, the rewriting cannot tell `a` from `b`. The
//! only fork of that conflict is the one in `s`. With a mark `s` goes top-down, and the next round factors `a` and `b`.
//! Without one it goes top-down all the same, but is noted as lacking a mark, so that one build finds all such rules.

use crate::base::limits::{MAX_REWRITE_ROUNDS, MAX_SOUGHT_MARKS, MAX_SPARING_ROUNDS};
use crate::base::util::{BitSet, IndexVec};
use crate::model::copies::Copies;
use crate::model::grammar::{ProductionId, RuleId};
use crate::planning::automaton::{Automaton, Prediction};
use crate::planning::rewrite::{Conflict, Exempt, Failure, Options, rewrite};
use crate::planning::topdown::Functions;

/// What a rule needs to make its choices top-down, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    OneToken,
    /// Scans that are proved short.
    ShortScans,
    /// Scans of any length, which a mark allows.
    MarkedScans,
    /// Scans of any length, and a mark that is not there.
    MissingMark,
}

pub(super) struct Rounds<'a> {
    functions: &'a Functions<'a>,
    scans_anywhere: bool,
    /// Each rule's need, once it has been asked for. The proof of a short scan is too dear to run for all.
    needs: IndexVec<RuleId, Option<Need>>,
    top_down: BitSet<RuleId>,
    /// The top-down rules that lack a mark. The grammar is taken only if there are none.
    pub unmarked: BitSet<RuleId>,
    /// The steps of the rewritings that failed.
    pub work: usize,
    /// The order of the actions stood in the way of one of those.
    pub was_constrained: bool,
}

impl<'a> Rounds<'a> {
    pub fn new(functions: &'a Functions<'a>, scans_anywhere: bool) -> Self {
        Self {
            functions,
            scans_anywhere,
            needs: functions.grammar.rules.map(|_| None),
            top_down: BitSet::default(),
            unmarked: BitSet::default(),
            work: 0,
            was_constrained: false,
        }
    }

    /// Rewrites again until no conflict is left. `first` is the failure with every rule factored.
    pub fn run(
        &mut self,
        copies: &Copies,
        in_order: &BitSet<ProductionId>,
        first: Failure,
    ) -> Automaton {
        let grammar = self.functions.grammar;
        let rules = grammar.rules.ids();
        let marked = rules.filter(|&rule| grammar.rules[rule].mark.is_some());
        let marked: BitSet<RuleId> = marked.collect();
        self.settle(&first);
        for round in 1..=MAX_REWRITE_ROUNDS {
            if self.unmarked.len() > MAX_SOUGHT_MARKS {
                break;
            } else if round == MAX_SPARING_ROUNDS {
                self.make_all_top_down(Need::MarkedScans);
            }
            let options = Options {
                in_order: in_order.clone(),
                exempt: Some(Exempt {
                    functions: self.functions,
                    top_down: &self.top_down,
                    marked: &marked,
                }),
                loops_unread: self.functions.loops_unread,
                ..Options::default()
            };
            let automaton = match rewrite(grammar, copies, &options) {
                Ok(automaton) => automaton,
                Err(failure) => {
                    self.settle(&failure);
                    continue;
                }
            };
            // A factored function takes each token that it can, even one that a top-down caller needs.
            let violations = Prediction::new(&automaton).violations(&automaton);
            // The automaton of `Copies::as_released` does not record what `#[greedy]` has settled.
            if violations.is_empty() || copies.productions.iter().any(|it| it.is_greedy) {
                return automaton;
            }
            for violation in violations {
                let function = automaton.states[violation.state].function;
                self.make_top_down(automaton.functions[function].rule);
            }
        }
        self.make_all_top_down(Need::MissingMark);
        self.functions.automaton()
    }

    fn need(&mut self, rule: RuleId) -> Need {
        let functions = self.functions;
        *self.needs[rule].get_or_insert_with(|| {
            let mut need = Need::OneToken;
            for (node, choice) in functions.forks_of(rule) {
                if choice.mark.is_some() || self.scans_anywhere {
                    need = Need::MarkedScans;
                } else if functions.lookahead(node).is_some() {
                    need = need.max(Need::ShortScans);
                } else {
                    return Need::MissingMark;
                }
            }
            need
        })
    }

    fn make_top_down(&mut self, rule: RuleId) {
        if self.top_down.insert(rule) && self.need(rule) == Need::MissingMark {
            self.unmarked.insert(rule);
        }
    }

    /// Makes each rule top-down that has a fork and needs no more than `most`.
    fn make_all_top_down(&mut self, most: Need) {
        for rule in self.functions.grammar.rules.ids() {
            if (Need::ShortScans..=most).contains(&self.need(rule)) {
                self.make_top_down(rule);
            }
        }
    }

    /// Makes rules top-down for the conflicts of one rewriting.
    fn settle(&mut self, failure: &Failure) {
        self.work += failure.work;
        self.was_constrained |= failure.was_constrained;
        let owner = |conflict: &Conflict| failure.grammar.rules[conflict.rule].written;
        let mut rules = BitSet::default();
        for conflict in &failure.conflicts {
            rules.add(&self.that_may_scan(owner(conflict), conflict));
        }
        // A conflict may be the echo of one that a scan settles, so no rule is blamed while a scan is left to try.
        if rules.is_empty() {
            let owners: BitSet<RuleId> = failure.conflicts.iter().map(owner).collect();
            for conflict in &failure.conflicts {
                rules.add(&self.that_lack_a_mark(owner(conflict), conflict, &owners));
            }
        }
        for rule in rules.iter() {
            self.make_top_down(rule);
        }
    }

    /// The rules of the conflict that are still factored and have just this need.
    fn factored_with(&mut self, conflict: &Conflict, need: Need) -> BitSet<RuleId> {
        let factored = conflict.involved.without(&self.top_down);
        factored
            .iter()
            .filter(|&it| self.need(it) == need)
            .collect()
    }

    /// The rules that may scan for a conflict in the function of `owner`. Those with a mark come first, since their
    /// author expects them to scan.
    fn that_may_scan(&mut self, owner: RuleId, conflict: &Conflict) -> BitSet<RuleId> {
        if self.need(owner) == Need::MarkedScans {
            return BitSet::single(owner);
        }
        for need in [Need::MarkedScans, Need::ShortScans] {
            let rules = self.factored_with(conflict, need);
            if !rules.is_empty() {
                return rules;
            }
        }
        // The owner has opened a top-down rule in place. If the readings part inside that rule, its mark covers the owner
        // too. The owner's own choices then stay unproved, and the plan searches them.
        let inside = conflict.inside.filter(|&rule| self.top_down.contains(rule));
        if inside.is_some_and(|rule| self.need(rule) == Need::MarkedScans)
            && self.need(owner) == Need::MissingMark
        {
            self.needs[owner] = Some(Need::MarkedScans);
        }
        // A top-down owner calls that rule instead of opening it.
        if conflict.involved.intersects(&self.top_down) && self.need(owner) != Need::MissingMark {
            return BitSet::single(owner);
        }
        BitSet::default()
    }

    /// The rules that most likely lack a mark, for a conflict in the function of `owner`. An inner rule is surer than its
    /// caller if the readings part inside it, or if it is among the `owners` of conflicts itself.
    fn that_lack_a_mark(
        &mut self,
        owner: RuleId,
        conflict: &Conflict,
        owners: &BitSet<RuleId>,
    ) -> BitSet<RuleId> {
        let mut inner = self.factored_with(conflict, Need::MissingMark);
        inner.remove(owner);
        if let Some(inside) = conflict.inside.filter(|&rule| inner.contains(rule)) {
            BitSet::single(inside)
        } else if inner.intersects(owners) {
            inner.intersection(owners)
        } else if inner.is_empty() || self.need(owner) == Need::MissingMark {
            BitSet::single(owner)
        } else {
            inner
        }
    }
}
