//! Makes the functions for one set of copies: factored if it can, and else with scans where they are allowed.

use super::ambiguity::has_open_choices;
use super::scanning::Rounds;
use crate::base::util::BitSet;
use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, ProductionId, RuleId};
use crate::planning::automaton::{Automaton, Prediction, Predictive};
use crate::planning::rewrite::{Options, rewrite};
use crate::planning::topdown::Functions;

pub(super) struct Attempt<'a> {
    grammar: &'a Grammar,
    copies: &'a Copies,
    /// The productions whose reductions must keep their order, since their actions could see it.
    in_order: BitSet<ProductionId>,
    /// Every rule may scan as though it had a mark, so the attempt cannot fail.
    scans_anywhere: bool,
    /// Only the conflicts are wanted, and no parser.
    is_trial: bool,
}

pub(super) struct Found {
    /// `None` in a trial, and where only Earley's parser can read the grammar.
    pub descent: Option<Predictive>,
    /// A marked rule recurses without reading anything.
    pub needs_earley: bool,
    /// Some choice with no mark is not proved to have one parse.
    pub has_open_choices: bool,
}

/// Why an attempt has failed.
pub(super) struct Unmarked {
    /// The rules that would have to scan, but lack a mark.
    pub rules: BitSet<RuleId>,
    /// The steps that the rewritings took.
    pub work: usize,
    /// The order of the actions stood in the way of a rewriting.
    pub was_constrained: bool,
    /// A marked rule recurses without reading anything, so that not even marks would give descent.
    pub needs_earley: bool,
}

impl<'a> Attempt<'a> {
    pub fn new(grammar: &'a Grammar, copies: &'a Copies) -> Self {
        let productions = grammar.productions.ids();
        let with_actions = productions.filter(|&id| grammar.productions[id].has_action);
        Self {
            grammar,
            copies,
            in_order: with_actions.collect(),
            scans_anywhere: false,
            is_trial: false,
        }
    }

    /// Leaves the actions aside and makes no parser, to learn whether the rules themselves have a conflict.
    pub fn for_conflicts_only(mut self) -> Self {
        self.is_trial = true;
        self.in_order = BitSet::default();
        self
    }

    pub fn with_scans_anywhere(mut self) -> Self {
        self.scans_anywhere = true;
        self
    }

    pub fn run(&self) -> Result<Found, Unmarked> {
        let (grammar, copies) = (self.grammar, self.copies);
        // Only a marked rule may recurse without reading anything, so other grammars need no network yet.
        let with_marks = grammar.has_marks().then(|| Functions::new(grammar, copies));
        let loops_unread = with_marks.as_ref().is_some_and(|it| it.loops_unread);
        let has_descent = !loops_unread && !self.is_trial;
        let proved = |descent| Found {
            descent,
            needs_earley: loops_unread,
            has_open_choices: false,
        };
        if loops_unread && (grammar.mark.is_some() || self.scans_anywhere) {
            return Ok(proved(None));
        }
        // For Earley's parser the rewriting gives nothing that can run, but still shows the unmarked rules' conflicts.
        let options = Options {
            in_order: self.in_order.clone(),
            stops_early: grammar.has_marks(),
            loops_unread,
            ..Options::default()
        };
        let failure = match rewrite(grammar, copies, &options) {
            Ok(automaton) => return Ok(proved(has_descent.then(|| self.finished(automaton)))),
            Err(failure) => failure,
        };
        let mut functions = with_marks.unwrap_or_else(|| Functions::new(grammar, copies));
        functions.reduce_forks();
        let descent = |automaton: Automaton| {
            let is_out_of_order = automaton.has_forks() && functions.network.repeats_an_option();
            (has_descent && !is_out_of_order).then(|| self.finished(automaton))
        };
        // Where every rule may scan, the scans reach over most of what factoring could save, and it is slow to try.
        if grammar.mark.is_some() {
            return Ok(proved(descent(functions.automaton())));
        }
        let mut rounds = Rounds::new(&functions, self.scans_anywhere);
        let automaton = rounds.run(copies, &self.in_order, failure);
        if !rounds.unmarked.is_empty() {
            return Err(Unmarked {
                rules: rounds.unmarked,
                work: rounds.work,
                was_constrained: rounds.was_constrained,
                needs_earley: loops_unread,
            });
        }
        Ok(Found {
            has_open_choices: grammar.has_marks()
                && (loops_unread || has_open_choices(&automaton, &functions)),
            descent: descent(automaton),
            needs_earley: loops_unread,
        })
    }

    /// Runs the passes that need all functions.
    fn finished(&self, mut automaton: Automaton) -> Predictive {
        let grammar = self.grammar;
        if self.copies.has_restrictions() || automaton.drops_trees {
            automaton.drop_needless_refusals(grammar);
        }
        automaton.mark_tail_calls(grammar);
        let is_top_down = automaton.functions.iter().all(|it| !it.is_factored);
        // A call that is skipped would not count towards `max_depth`.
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
}

/// The automaton of a grammar that needs no scan, if it takes at most `max_work` steps to find.
pub fn factored(grammar: &Grammar, max_work: usize) -> Option<Automaton> {
    let whole = Copies::new(grammar)?;
    let live = whole.without_dead_ends(grammar);
    let copies = live.filter(|it| it.is_needed).map_or(whole, |it| it.copies);
    let attempt = Attempt::new(grammar, &copies);
    let options = Options {
        in_order: attempt.in_order.clone(),
        max_work: Some(max_work),
        stops_early: true,
        ..Options::default()
    };
    let automaton = rewrite(grammar, &copies, &options).ok()?;
    Some(attempt.finished(automaton).automaton)
}
