//! Decides how a grammar is parsed, and whether it is taken at all.
//!
//! Every rule is factored to LL(1) unless it takes part in a conflict. A rule *may scan* if each of its forks has a mark or
//! is settled by a few tokens. At a conflict, the rules in it that may scan get top-down functions, and the others are
//! factored again. A conflict in which no rule may scan refuses the grammar. A choice with no mark that then stays open
//! across a scan is not proved by the factoring, and is searched for two trees of one text. Under a mark at the top of the
//! grammar all rules scan, unless all can be factored.
//!
//! | file | job |
//! | --- | --- |
//! | `scanning` | Which rules get top-down functions, and which lack a mark. |
//! | `attempt` | The functions for one set of copies. |
//! | `ambiguity` | The search for two trees. |

mod ambiguity;
mod attempt;
mod scanning;

pub use attempt::factored;

use crate::base::util::BitSet;
use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, RuleId};
use crate::planning::automaton::Predictive;
use crate::planning::topdown::Functions;
use attempt::{Attempt, Found, Unmarked};

pub struct Plan {
    pub copies: Copies,
    /// `None` where recursion that reads nothing leaves only Earley's parser.
    pub descent: Option<Predictive>,
}

impl Plan {
    /// Puts the written productions back in the place of those that gave operators their plain shape.
    pub fn reduce_as_written(&mut self, plain: &Grammar) {
        if let Some(predictive) = &mut self.descent {
            predictive.automaton.reduce_as_written(plain);
        }
    }
}

pub enum Outcome<'a> {
    Taken(Plan),
    /// The grammar has conflicts of a kind that releases did not see, so it must still compile.
    Tolerated(Plan, Box<Conflicts<'a>>),
    Refused(Box<Conflicts<'a>>),
    /// The lowering of `#[greedy]` has outgrown its limit.
    TooIntricate,
}

pub struct Conflicts<'a> {
    /// The network on which examples of the conflicts can be found.
    pub functions: Functions<'a>,
    /// With a mark on each of these, the grammar would be taken.
    pub rules: BitSet<RuleId>,
    /// The steps that the rewritings took.
    pub work: usize,
}

pub fn plan(grammar: &Grammar) -> Outcome<'_> {
    let Some(whole) = Copies::new(grammar) else {
        return Outcome::TooIntricate;
    };
    let live = whole.without_dead_ends(grammar);
    // Fewer copies factor better, so dead ends stay where they move no error.
    if live.as_ref().is_some_and(|live| !live.is_needed)
        && let Ok(found) = attempt_in_order(grammar, &whole, None)
    {
        return checked(grammar, found, whole, live.map(|live| live.copies));
    }
    let live = live.map(|live| live.copies);
    let unmarked = match attempt_in_order(grammar, &whole, live.as_ref()) {
        Ok(found) => return checked(grammar, found, live.unwrap_or(whole), None),
        Err(unmarked) => unmarked,
    };
    let conflicts = |copies| {
        Box::new(Conflicts {
            functions: Functions::new(grammar, copies),
            rules: unmarked.rules,
            work: unmarked.work,
        })
    };
    // With no `#[greedy]` that commits, a release's attempt was the one that has just failed.
    let has_commits = grammar.productions.ids().any(|id| grammar.commits(id));
    if !(unmarked.needs_earley || has_commits && was_released(grammar)) {
        return Outcome::Refused(conflicts(&whole));
    }
    let conflicts = conflicts(live.as_ref().unwrap_or(&whole));
    let copies = live.unwrap_or(whole);
    let found = Attempt::new(grammar, &copies).with_scans_anywhere().run();
    let descent = found.ok().and_then(|found| found.descent);
    Outcome::Tolerated(Plan { copies, descent }, conflicts)
}

/// The order of the actions, and the copies that keep dead ends out, can stand in the way of factoring although the
/// grammar has no conflict. Any rule may then scan ahead to keep them.
fn attempt_in_order(
    grammar: &Grammar,
    whole: &Copies,
    live: Option<&Copies>,
) -> Result<Found, Unmarked> {
    let wanted = || Attempt::new(grammar, live.unwrap_or(whole));
    match wanted().run() {
        Err(unmarked) if unmarked.was_constrained || live.is_some() => {
            Attempt::new(grammar, whole).for_conflicts_only().run()?;
            wanted().with_scans_anywhere().run()
        }
        outcome => outcome,
    }
}

/// Whether releases took the grammar, although it has a conflict. They checked nothing in a grammar for Earley's parser,
/// let `#[greedy]` rule out more than it does, and overlooked each ambiguous sentence that has a `#[greedy]` in it.
fn was_released(grammar: &Grammar) -> bool {
    if grammar.has_guards() {
        return false;
    }
    let copies = Copies::as_released(grammar);
    match Attempt::new(grammar, &copies).for_conflicts_only().run() {
        Ok(found) => {
            found.needs_earley
                || !found.has_open_choices
                || !ambiguity::is_plainly_ambiguous(grammar)
        }
        Err(unmarked) => unmarked.needs_earley,
    }
}

/// Searches the choices that the attempt has not proved. A dead end is no ambiguity, so the search prefers `live` copies.
fn checked(grammar: &Grammar, found: Found, copies: Copies, live: Option<Copies>) -> Outcome<'_> {
    let plan = Plan {
        copies,
        descent: found.descent,
    };
    if !found.has_open_choices {
        return Outcome::Taken(plan);
    }
    let functions = Functions::new(grammar, live.as_ref().unwrap_or(&plan.copies));
    let conflicts = Box::new(Conflicts {
        rules: ambiguity::ambiguous_rules(&functions),
        work: plan.descent.as_ref().map_or(0, |it| it.automaton.work),
        functions,
    });
    if conflicts.rules.is_empty() {
        Outcome::Taken(plan)
    } else if was_released(grammar) {
        Outcome::Tolerated(plan, conflicts)
    } else {
        Outcome::Refused(conflicts)
    }
}
