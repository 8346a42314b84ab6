//! Decides how a grammar is parsed: which rules are factored to LL(1), and which scan ahead.
//!
//! The rewriting comes first. For each conflict that it meets, a rule that takes part gets top-down functions, and the
//! rewriting runs again. Only a rule whose forks are all marked, or settled by a few tokens, may get them. Where no
//! such rule takes part, another gets them as though it were marked, so that one build finds every missing mark.

use crate::automaton::{Automaton, Prediction, Predictive};
use crate::grammar::{Grammar, ProductionId, RuleId};
use crate::limits::{MAX_REWRITE_ROUNDS, MAX_SOUGHT_MARKS};
use crate::rewrite::{Conflict, Exempt, Failure, Options, rewrite};
use crate::topdown::Functions;
use crate::util::{BitSet, IndexVec};

pub enum Plan {
    Descent(Box<Predictive>),
    /// Hidden left recursion or a cycle leaves only Earley's parser.
    Earley,
}

/// Why a grammar is not taken.
pub struct Refusal<'a> {
    pub functions: Functions<'a>,
    /// With a mark on each of these, it would be.
    pub rules: BitSet<RuleId>,
    /// The steps that the rewritings took.
    pub work: usize,
    /// The order of the actions stood in their way.
    pub was_constrained: bool,
}

pub fn plan(grammar: &Grammar) -> Result<Plan, Box<Refusal<'_>>> {
    match attempt(grammar, with_actions(grammar), false) {
        // If only the order of the actions stands in the way, any rule may scan ahead to keep it.
        Err(refusal) if refusal.was_constrained => {
            attempt(grammar, BitSet::default(), false)?;
            attempt(grammar, with_actions(grammar), true)
        }
        outcome => outcome,
    }
}

/// The automaton of a grammar that needs no scan, if it takes at most so many steps to find.
pub fn factored(grammar: &Grammar, max_work: usize) -> Option<Automaton> {
    let options = Options {
        in_order: with_actions(grammar),
        max_work: Some(max_work),
        stops_early: true,
        exempt: None,
    };
    rewrite(grammar, &options).ok()
}

fn with_actions(grammar: &Grammar) -> BitSet<ProductionId> {
    let productions = grammar.productions.ids();
    productions
        .filter(|&id| grammar.productions[id].has_action)
        .collect()
}

fn predictive(automaton: Automaton) -> Predictive {
    Predictive {
        prediction: Prediction::new(&automaton),
        automaton,
    }
}

/// Only a marked rule may have a cycle or hidden left recursion.
fn attempt(
    grammar: &Grammar,
    in_order: BitSet<ProductionId>,
    is_proved: bool,
) -> Result<Plan, Box<Refusal<'_>>> {
    let mut functions = None;
    if grammar.has_marks() {
        functions = Functions::new(grammar);
        if functions.is_none() {
            return Ok(Plan::Earley);
        }
    }
    let options = Options {
        in_order,
        stops_early: grammar.has_marks(),
        ..Options::default()
    };
    let mut failure = match rewrite(grammar, &options) {
        Ok(automaton) => return Ok(Plan::Descent(predictive(automaton).into())),
        Err(failure) => failure,
    };
    let Some(functions) = functions.or_else(|| Functions::new(grammar)) else {
        return Ok(Plan::Earley);
    };
    // Where every rule may scan, the scans reach over most of what factoring could save, and it is slow to try.
    if grammar.mark.is_some() {
        return Ok(Plan::Descent(predictive(functions.automaton()).into()));
    }
    let mut rounds = Rounds {
        functions: &functions,
        is_proved,
        needs: grammar.rules.map(|_| None),
        top_down: BitSet::default(),
        unmarked: BitSet::default(),
    };
    let predictive = rounds.run(&mut failure, options.in_order);
    let rules = rounds.unmarked;
    if rules.is_empty() {
        Ok(Plan::Descent(predictive.into()))
    } else {
        Err(Box::new(Refusal {
            functions,
            rules,
            work: failure.work,
            was_constrained: failure.was_constrained,
        }))
    }
}

/// What a rule's top-down functions need.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    OneToken,
    /// Scans that are proved short.
    ShortScans,
    /// Scans that a mark allows.
    Scans,
    /// A mark that is not there.
    Mark,
}

struct Rounds<'a> {
    functions: &'a Functions<'a>,
    /// The grammar is known to have no conflict.
    is_proved: bool,
    needs: IndexVec<RuleId, Option<Need>>,
    top_down: BitSet<RuleId>,
    /// The top-down rules that lack a mark.
    unmarked: BitSet<RuleId>,
}

impl Rounds<'_> {
    /// Each round adds a top-down rule, so they end.
    fn run(&mut self, first: &mut Failure, in_order: BitSet<ProductionId>) -> Predictive {
        let grammar = self.functions.grammar;
        let marked = grammar
            .rules
            .ids()
            .filter(|&rule| grammar.rules[rule].mark.is_some());
        let marked: BitSet<RuleId> = marked.collect();
        self.give_up_on_conflicts(first);
        for round in 1..=3 * MAX_REWRITE_ROUNDS {
            if self.unmarked.len() > MAX_SOUGHT_MARKS {
                break;
            } else if round == MAX_REWRITE_ROUNDS {
                self.give_up_on_all(Need::Scans);
            }
            let exempt = Exempt {
                functions: self.functions,
                top_down: &self.top_down,
                marked: &marked,
            };
            let options = Options {
                in_order: in_order.clone(),
                exempt: Some(exempt),
                ..Options::default()
            };
            match rewrite(grammar, &options).map(predictive) {
                Ok(predictive) if self.give_up_on_open_ends(&predictive) => {}
                Ok(predictive) => return predictive,
                Err(failure) => {
                    first.was_constrained |= failure.was_constrained;
                    first.work += failure.work;
                    self.give_up_on_conflicts(&failure);
                }
            }
        }
        self.give_up_on_all(Need::Mark);
        predictive(self.functions.automaton())
    }

    fn need(&mut self, rule: RuleId) -> Need {
        let functions = self.functions;
        *self.needs[rule].get_or_insert_with(|| {
            let mut need = Need::OneToken;
            for (node, choice) in functions.forks_of(rule) {
                if choice.mark.is_some() || self.is_proved {
                    need = Need::Scans;
                } else if functions.lookahead(node).is_some() {
                    need = need.max(Need::ShortScans);
                } else {
                    return Need::Mark;
                }
            }
            need
        })
    }

    fn give_up_on(&mut self, rule: RuleId) {
        if self.top_down.insert(rule) && self.need(rule) == Need::Mark {
            self.unmarked.insert(rule);
        }
    }

    /// Every rule that has a fork, and needs no more than `most`.
    fn give_up_on_all(&mut self, most: Need) {
        for rule in self.functions.grammar.rules.ids() {
            if (Need::ShortScans..=most).contains(&self.need(rule)) {
                self.give_up_on(rule);
            }
        }
    }

    fn give_up_on_conflicts(&mut self, failure: &Failure) {
        let own = |conflict: &Conflict| failure.grammar.rules[conflict.rule].written;
        let failed: BitSet<RuleId> = failure.conflicts.iter().map(own).collect();
        let mut culprits = BitSet::default();

        for conflict in &failure.conflicts {
            culprits.add(&self.culprits(own(conflict), conflict));
        }
        // Until no scan is left to try, a conflict may be the echo of one that a scan settles.
        if culprits.is_empty() {
            for conflict in &failure.conflicts {
                culprits.add(&self.suspects(own(conflict), conflict, &failed));
            }
        }
        for rule in culprits.iter() {
            self.give_up_on(rule);
        }
    }

    fn factored_with(&mut self, conflict: &Conflict, need: Need) -> BitSet<RuleId> {
        let factored = conflict.involved.without(&self.top_down);
        factored
            .iter()
            .filter(|&rule| self.need(rule) == need)
            .collect()
    }

    /// The fewest rules that may scan and are likely to settle a conflict in a function for `own`.
    fn culprits(&mut self, own: RuleId, conflict: &Conflict) -> BitSet<RuleId> {
        if self.need(own) == Need::Scans {
            return BitSet::single(own);
        }
        for need in [Need::Scans, Need::ShortScans] {
            let rules = self.factored_with(conflict, need);
            if !rules.is_empty() {
                return rules;
            }
        }
        // A marked rule was opened in place. If the conflict is that rule's, it is no fault of this one. Short scans
        // excuse nothing: they would let an ambiguous grammar through with no mark at all.
        let inside = conflict.inside.filter(|&rule| self.top_down.contains(rule));
        if inside.is_some_and(|rule| self.need(rule) == Need::Scans) && self.need(own) == Need::Mark
        {
            self.needs[own] = Some(Need::Scans);
        }
        if conflict.involved.intersects(&self.top_down) && self.need(own) != Need::Mark {
            return BitSet::single(own);
        }
        BitSet::default()
    }

    /// The rules that most likely lack a mark. An inner one that fails alone is surer than its caller.
    fn suspects(
        &mut self,
        own: RuleId,
        conflict: &Conflict,
        failed: &BitSet<RuleId>,
    ) -> BitSet<RuleId> {
        let mut inner = self.factored_with(conflict, Need::Mark);
        inner.remove(own);
        if conflict.inside.is_some_and(|rule| inner.contains(rule)) {
            conflict.inside.into_iter().collect()
        } else if inner.intersects(failed) {
            inner.intersection(failed)
        } else if inner.is_empty() || self.need(own) == Need::Mark {
            BitSet::single(own)
        } else {
            inner
        }
    }

    /// Finds factored rules that take a token which a top-down caller may need. Says whether there were any.
    fn give_up_on_open_ends(&mut self, predictive: &Predictive) -> bool {
        let automaton = &predictive.automaton;
        let violations = predictive.prediction.violations(automaton);
        for violation in &violations {
            self.give_up_on(automaton.functions[automaton.states[violation.state].function].rule);
        }
        !violations.is_empty()
    }
}
