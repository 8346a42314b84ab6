//! Decides how a grammar is parsed: which rules are factored to LL(1), and which scan ahead.
//!
//! The rewriting comes first. For each conflict that it meets, a rule that takes part gets top-down functions, and the
//! rewriting runs again. Only a rule whose forks are all marked, or settled by a few tokens, may get them. Where no
//! such rule takes part, another gets them as though it were marked, so that one build finds every missing mark.

use crate::base::limits::{MAX_REWRITE_ROUNDS, MAX_SOUGHT_MARKS};
use crate::base::util::{BitSet, Id, IndexVec};
use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, ProductionId, RuleId};
use crate::planning::automaton::{Automaton, Prediction, Predictive, Ranking};
use crate::planning::rewrite::{Conflict, Exempt, Failure, Options, rewrite};
use crate::planning::topdown::{Functions, NodeId};

pub struct Plan {
    pub copies: Copies,
    /// `None` where recursion that reads nothing leaves only Earley's parser.
    pub descent: Option<Predictive>,
    /// Some choice with no mark stays open across a scan, and so is not proved to have one parse.
    pub has_unproved_choices: bool,
}

/// Why a grammar has no plan.
pub enum Refusal<'a> {
    Conflicts(Box<Conflicts<'a>>),
    /// The lowering of `#[greedy]` has outgrown its limit.
    TooIntricate,
}

pub struct Conflicts<'a> {
    /// They leave `#[greedy]` aside.
    pub functions: Functions<'a>,
    /// With a mark on each of these, the grammar would be taken.
    pub rules: BitSet<RuleId>,
    /// The steps that the rewritings took.
    pub work: usize,
    /// Releases did not check a grammar that needs Earley's parser, so it must still compile. It does so by this plan.
    pub released: Option<Plan>,
}

/// An attempt that found conflicts.
struct Refused {
    rules: BitSet<RuleId>,
    work: usize,
    /// The order of the actions stood in the way of the rewritings.
    was_constrained: bool,
    needs_earley: bool,
}

/// A plan but for its copies.
struct Taken {
    descent: Option<Predictive>,
    has_unproved_choices: bool,
}

impl Taken {
    fn with(self, copies: Copies) -> Plan {
        Plan {
            copies,
            descent: self.descent,
            has_unproved_choices: self.has_unproved_choices,
        }
    }
}

pub fn plan(grammar: &Grammar) -> Result<Plan, Refusal<'_>> {
    let whole = Copies::new(grammar).ok_or(Refusal::TooIntricate)?;
    let live = whole.without_dead_ends(grammar);
    if live.as_ref().is_some_and(|live| !live.is_needed)
        && let Ok(taken) = attempt_in_order(grammar, &whole, None)
    {
        return Ok(taken.with(whole));
    }
    let live = live.map(|live| live.copies);
    let outcome = attempt_in_order(grammar, &whole, live.as_ref());
    let copies = live.unwrap_or(whole);
    match outcome {
        Ok(taken) => Ok(taken.with(copies)),
        Err(refused) => Err(Refusal::Conflicts(Box::new(Conflicts {
            functions: Functions::without_greedy(grammar),
            rules: refused.rules,
            work: refused.work,
            released: refused.needs_earley.then_some(Plan {
                copies,
                descent: None,
                has_unproved_choices: true,
            }),
        }))),
    }
}

/// The order of the actions, and the copies that keep dead ends out, can stand in the way of factoring although the
/// grammar has no conflict. Any rule may then scan ahead to keep them.
fn attempt_in_order(
    grammar: &Grammar,
    whole: &Copies,
    live: Option<&Copies>,
) -> Result<Taken, Refused> {
    let in_order = with_actions(grammar);
    let copies = live.unwrap_or(whole);
    match attempt(grammar, copies, &in_order, false) {
        Err(refused) if refused.was_constrained || live.is_some() => {
            attempt(grammar, whole, &BitSet::default(), false)?;
            attempt(grammar, copies, &in_order, true)
        }
        outcome => outcome,
    }
}

/// The automaton of a grammar that needs no scan, if it takes at most so many steps to find.
pub fn factored(grammar: &Grammar, max_work: usize) -> Option<Automaton> {
    let whole = Copies::new(grammar)?;
    let live = whole
        .without_dead_ends(grammar)
        .filter(|live| live.is_needed);
    let copies = live.map_or(whole, |live| live.copies);
    let options = Options {
        in_order: with_actions(grammar),
        max_work: Some(max_work),
        stops_early: true,
        ..Options::default()
    };
    let automaton = rewrite(grammar, &copies, &options).ok()?;
    Some(finished(grammar, &copies, automaton).automaton)
}

fn with_actions(grammar: &Grammar) -> BitSet<ProductionId> {
    let productions = grammar.productions.ids();
    productions
        .filter(|&id| grammar.productions[id].has_action)
        .collect()
}

/// Runs the passes that need all functions.
fn finished(grammar: &Grammar, copies: &Copies, mut automaton: Automaton) -> Predictive {
    if copies.has_restrictions() || automaton.drops_trees {
        automaton.drop_needless_refusals(grammar);
    }
    automaton.mark_tail_calls(grammar);
    let is_top_down = automaton
        .functions
        .iter()
        .all(|function| !function.is_factored);
    if is_top_down && !grammar.limits_depth() {
        automaton.skip_towers(grammar);
    }
    let prediction = Prediction::new(&automaton);
    if automaton.has_forks() {
        automaton.mark_preferences(grammar, &prediction);
    }
    Predictive {
        automaton,
        prediction,
    }
}

/// With `is_proved`, the grammar is known to have no conflict. Only a marked rule may recurse without reading anything.
fn attempt(
    grammar: &Grammar,
    copies: &Copies,
    in_order: &BitSet<ProductionId>,
    is_proved: bool,
) -> Result<Taken, Refused> {
    let with_marks = grammar.has_marks().then(|| Functions::new(grammar, copies));
    let loops_unread = with_marks.as_ref().is_some_and(|it| it.loops_unread);
    let proved = |descent| Taken {
        descent,
        has_unproved_choices: false,
    };
    if loops_unread && grammar.mark.is_some() {
        return Ok(proved(None));
    }
    let options = Options {
        in_order: in_order.clone(),
        stops_early: grammar.has_marks(),
        loops_unread,
        ..Options::default()
    };
    let mut failure = match rewrite(grammar, copies, &options) {
        Ok(_) if loops_unread => return Ok(proved(None)),
        Ok(automaton) => return Ok(proved(Some(finished(grammar, copies, automaton)))),
        Err(failure) => failure,
    };
    let mut functions = with_marks.unwrap_or_else(|| Functions::new(grammar, copies));
    functions.settle_for_the_innermost();
    let descent = |automaton: Automaton| {
        let is_out_of_order = automaton.has_forks() && functions.network.repeats_an_option();
        (!loops_unread && !is_out_of_order).then(|| finished(grammar, copies, automaton))
    };
    // Where every rule may scan, the scans reach over most of what factoring could save, and it is slow to try.
    if grammar.mark.is_some() {
        return Ok(proved(descent(functions.automaton())));
    }
    let mut rounds = Rounds {
        functions: &functions,
        copies,
        is_proved,
        needs: grammar.rules.map(|_| None),
        top_down: BitSet::default(),
        unmarked: BitSet::default(),
    };
    let automaton = rounds.run(&mut failure, &options.in_order);
    if !rounds.unmarked.is_empty() {
        return Err(Refused {
            rules: rounds.unmarked,
            work: failure.work,
            was_constrained: failure.was_constrained,
            needs_earley: loops_unread,
        });
    }
    Ok(Taken {
        has_unproved_choices: grammar.has_marks()
            && (loops_unread || has_unproved_choices(&automaton, &functions)),
        descent: descent(automaton),
    })
}

fn has_unproved_choices(automaton: &Automaton, functions: &Functions<'_>) -> bool {
    let is_unproved = |node: NodeId| {
        let choice = functions.network.choice(node);
        choice.is_some_and(|choice| choice.mark.is_none()) && functions.lookahead(node).is_none()
    };
    let mut states = automaton.states.iter();
    let mut forks = states.clone().filter_map(|state| state.fork.as_ref());
    states.any(|state| state.ranking == Ranking::Unordered)
        || forks.any(|fork| is_unproved(NodeId::new(fork.choice)))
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
    copies: &'a Copies,
    /// The grammar is known to have no conflict.
    is_proved: bool,
    needs: IndexVec<RuleId, Option<Need>>,
    top_down: BitSet<RuleId>,
    /// The top-down rules that lack a mark.
    unmarked: BitSet<RuleId>,
}

impl Rounds<'_> {
    /// Each round adds a top-down rule, so they end.
    fn run(&mut self, first: &mut Failure, in_order: &BitSet<ProductionId>) -> Automaton {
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
                loops_unread: self.functions.loops_unread,
                ..Options::default()
            };
            match rewrite(grammar, self.copies, &options) {
                Ok(automaton) if self.give_up_on_open_ends(&automaton) => {}
                Ok(automaton) => return automaton,
                Err(failure) => {
                    first.was_constrained |= failure.was_constrained;
                    first.work += failure.work;
                    self.give_up_on_conflicts(&failure);
                }
            }
        }
        self.give_up_on_all(Need::Mark);
        self.functions.automaton()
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
    fn give_up_on_open_ends(&mut self, automaton: &Automaton) -> bool {
        let violations = Prediction::new(automaton).violations(automaton);
        for violation in &violations {
            self.give_up_on(automaton.functions[automaton.states[violation.state].function].rule);
        }
        !violations.is_empty()
    }
}
