//! Compiles changed copies of a grammar, to learn what an attribute does.

use super::conflicts::{self, Conflict};
use crate::base::diagnostic::Diagnostics;
use crate::base::limits::{MAX_TRIAL_WORK, MAX_TRIALS};
use crate::input::syntax::Source;
use crate::model::grammar::{Grammar, Symbol};
use crate::planning::automaton::Automaton;
use crate::planning::pairs::Routes;
use crate::planning::plan::{self, Plan};
use crate::{model::guards, model::lexer, model::lower, report::check};

/// The grammar as it is parsed, unless it has a mistake that is no conflict.
pub(super) fn lowered(source: &Source) -> Option<Grammar> {
    let mut diagnostics = Diagnostics::default();
    let lower::Lowered {
        mut grammar,
        mut values,
    } = lower::lower(source, &mut diagnostics);
    guards::place(source, &mut grammar, &mut values, &mut diagnostics);
    // The lexer takes long to build, and matters to the rules only where it yields hidden tokens.
    let has_guards = grammar
        .rules
        .ids()
        .any(|it| grammar.is_guard(Symbol::Rule(it)));
    if has_guards || grammar.soft.every_word || !grammar.soft.marked.is_empty() {
        let mut lexer = lexer::build(&grammar, &mut diagnostics)?;
        guards::hide_tokens(
            source,
            &mut grammar,
            &mut values,
            Some(&mut lexer),
            &mut diagnostics,
        );
    }
    (diagnostics.errors() == 0).then(|| lower::with_plain_operators(&grammar).into_owned())
}

/// A grammar that compiles to recursive descent.
pub(super) struct Taken {
    pub grammar: Grammar,
    pub automaton: Automaton,
}

pub(super) enum Outcome {
    Taken(Box<Taken>),
    Refused(Vec<Conflict>),
    /// The grammar has some other fault, or the work is used up.
    Unknown,
}

pub(super) struct Trials {
    /// With more rules than this to mark, the grammar gets the mark.
    pub most_rules: usize,
    count: usize,
    work: usize,
}

impl Trials {
    pub fn new(most_rules: usize) -> Self {
        Self {
            most_rules,
            count: 0,
            work: 0,
        }
    }

    pub fn run(&mut self, source: &Source) -> Outcome {
        if self.count == MAX_TRIALS || self.work > MAX_TRIAL_WORK {
            return Outcome::Unknown;
        }
        self.count += 1;
        let Some(grammar) = lowered(source).filter(|grammar| check::obstacles(grammar).is_empty())
        else {
            return Outcome::Unknown;
        };
        let automaton = match plan::plan(&grammar) {
            plan::Outcome::Taken(Plan {
                descent: Some(predictive),
                ..
            }) => predictive.automaton,
            // Advice must leave no warning either.
            plan::Outcome::Refused(refusal)
            | plan::Outcome::Tolerated(
                Plan {
                    descent: Some(_), ..
                },
                refusal,
            ) => {
                self.work += refusal.work;
                let routes = Routes::new(&refusal.functions);
                return Outcome::Refused(conflicts::find(&routes, &refusal, self.most_rules));
            }
            _ => return Outcome::Unknown,
        };
        self.work += automaton.work;
        Outcome::Taken(Box::new(Taken { grammar, automaton }))
    }
}
