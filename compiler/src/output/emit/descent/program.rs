//! What is known of all routines before any is written: their names, and how to call them.

use super::fold::{Callee, FoldedId, Member, Routine, RoutineId, Routines};
use super::operation::{Callers, Context, Run};
use super::variables::{Fact, Variable};
use crate::base::limits::MAX_DESCENT_DEPTH;
use crate::base::util::{BitSet, IndexVec, Map, PushAll};
use crate::model::grammar::Symbol;
use crate::model::lexer::Lexer;
use crate::model::values::TypeId;
use crate::output::emit::control::BlockId;
use crate::output::emit::emitter::Emitter;
use crate::output::emit::lexing::Lexing;
use crate::output::emit::names::Names;
use crate::planning::automaton::Predictive;

/// The blocks of each routine that start with a run.
pub(super) type Runs = Map<RoutineId, Vec<(BlockId, Run)>>;

pub(super) struct Program<'a> {
    pub emitter: &'a Emitter<'a>,
    pub predictive: &'a Predictive,
    pub lexing: Lexing<'a>,
    pub routines: Routines,
    pub names: IndexVec<RoutineId, String>,
    /// What each routine needs of the symbols that it is handed.
    pub inputs: IndexVec<RoutineId, Vec<Variable>>,
    /// The routines that cannot go on on the heap, since they get too little of what they are handed.
    pub unguardable: BitSet<RoutineId>,
    pub runs: Runs,
    /// The part of `max_depth` that is left to the heap.
    pub reserve: u32,
}

impl<'a> Program<'a> {
    /// Folds and names the routines. None of them has inputs yet.
    pub fn new(emitter: &'a Emitter<'a>, lexer: &'a Lexer, predictive: &'a Predictive) -> Self {
        let routines = Routines::new(emitter.grammar, &predictive.automaton);
        let calls = predictive.automaton.most_calls_per_phrase(emitter.grammar);
        Self {
            emitter,
            predictive,
            lexing: Lexing::new(emitter, lexer, predictive.automaton.has_forks()),
            names: routine_names(emitter, &routines.all),
            inputs: routines.all.map(|_| Vec::new()),
            unguardable: BitSet::default(),
            runs: Runs::default(),
            // One counted call can stand for several real ones, so descent gets fewer levels than it may open calls.
            reserve: (emitter.grammar.max_depth).saturating_sub(MAX_DESCENT_DEPTH / calls),
            routines,
        }
    }

    /// The variable with the symbol's value, if it has one.
    pub fn value(&self, symbol: Symbol, slot: usize) -> Option<Variable> {
        match self.emitter.values.type_of(symbol) {
            _ if self.emitter.is_extern_value(symbol) => Some(Fact::Token.of(slot)),
            TypeId::UNIT => None,
            ty => Some(Fact::Value(ty).of(slot)),
        }
    }

    /// The call of a routine, without the type that it is a function of. `room` is an expression for how many more
    /// calls may be opened.
    pub fn call(
        &self,
        callee: Callee,
        room: &str,
        follow: Option<&Context>,
        callers: &Callers,
        handed: Vec<String>,
    ) -> String {
        let mut arguments = vec!["p".to_owned(), room.to_owned()];
        if self.routines.all[callee.routine].has_levels() {
            arguments.push(callee.level.to_string());
        }
        arguments.push_all(follow.map(|context| context.0.clone()));
        if self.routines.all[callee.routine].scans {
            arguments.push(callers.0.clone());
        }
        arguments.extend(handed);
        arguments.push_all(self.emitter.param_arguments());
        format!("{}({})", self.names[callee.routine], arguments.join(", "))
    }
}

fn routine_names(
    emitter: &Emitter<'_>,
    routines: &IndexVec<RoutineId, Routine>,
) -> IndexVec<RoutineId, String> {
    let mut names = Names::without(&[]);
    routines.map(|routine| {
        let mut name = emitter.declared_name(routine.rule).to_owned();
        if emitter.grammar.rules[routine.rule].helper.is_some() {
            name += "_repeat";
        }
        if let [
            Member {
                level: level @ 1.., ..
            },
        ] = routine.states[FoldedId(0)].members[..]
        {
            name += &format!("_level_{level}");
        }
        if !routine.handed.is_empty() {
            name += "_rest";
        }
        names.fresh(&name)
    })
}
