//! Lets an operand skip the rules that only wrap it.
//!
//! A manual has a rule for each level of operators, which first calls the next. That is a *tower*, and most operands
//! meet no operator in it. So each level calls the tower's base itself, and then tests for all operators at once:
//!
//! ```text
//! or ::= and ("||" and)*;     or ::= unary (() | product_rest? sum_rest? and_rest? or_rest?);
//! ```
//!
//! A level's own loop becomes a function, which is handed the phrase so far.

use super::states::{
    Arm, Automaton, Call, Function, FunctionId, Preference, Reduction, State, StateId, Take,
};
use crate::base::util::{CollectVec, IndexVec};
use crate::model::grammar::{Grammar, Symbol, TokenSet};

/// The fewest levels that make a tower. A lower one gains nothing over its calls, which are inlined.
const MIN_HEIGHT: usize = 3;

/// The most levels in one tower. A higher one is cut, since the code grows with the square of the height.
const MAX_HEIGHT: usize = 16;

/// One level of a tower: a function that first calls another, and may then end.
struct Level {
    /// The function's first arm, which makes that call.
    first: Arm,
    below: FunctionId,
    /// The tokens on which the function goes on after the call.
    operators: TokenSet,
    /// The reductions that are all that the function does on any other token.
    reductions: Vec<Reduction>,
}

impl Automaton {
    /// Makes each level of a tower call the tower's base. This changes how many calls are open, so it is only for a
    /// grammar that sets no limit on them.
    pub fn skip_towers(&mut self, grammar: &Grammar) {
        let mut levels = self.functions.map(|function| self.level(function, grammar));
        // A right recursion stays a loop in one function.
        for arm in self.calls().iter().filter(|arm| arm.call.is_tail) {
            levels[arm.caller] = None;
        }
        let tower = |top: FunctionId| -> Vec<FunctionId> {
            let downwards =
                std::iter::successors(Some(top), |&id| Some(levels[id].as_ref()?.below));
            downwards
                .take_while(|&id| levels[id].is_some())
                .take(MAX_HEIGHT)
                .collect_vec()
        };
        let mut towers = self.functions.ids().map(tower).collect_vec();
        towers.retain(|tower| tower.len() >= MIN_HEIGHT);
        let mut rests: IndexVec<FunctionId, Option<FunctionId>> = self.functions.map(|_| None);
        for &id in towers.iter().flatten() {
            if let (None, Some(level)) = (rests[id], &levels[id]) {
                rests[id] = Some(self.add_rest(id, level));
            }
        }
        // All of a level's states but its entry move to its rest. The states that were just added belong to rests
        // already.
        for state in self.states.ids() {
            let function = self.states[state].function;
            if let Some(&Some(rest)) = rests.get(function.0 as usize)
                && state != self.functions[function].entry
            {
                self.states[state].function = rest;
            }
        }
        for top in rests.ids().filter(|&id| rests[id].is_some()) {
            let with_rest = |id: FunctionId| levels[id].as_ref().zip(rests[id]);
            let floors = tower(top).into_iter().map_while(with_rest).collect_vec();
            self.enter_at_base(top, &floors);
        }
    }

    /// The function as a level of a tower, if it has that shape.
    fn level(&self, function: &Function, grammar: &Grammar) -> Option<Level> {
        let is_plain = |state: &State| {
            state.fork.is_none() && state.sharing.is_none() && state.preference == Preference::None
        };
        let entry = &self.states[function.entry];
        let [first @ Arm { labelled: None, .. }] = &entry.arms[..] else {
            return None;
        };
        let call = first.call()?;
        let after = &self.states[first.next?];
        let stop = &after.arms[after.default?];
        let others = after.arms.iter().filter(|&arm| !std::ptr::eq(arm, stop));
        let fits = is_plain(entry)
            && is_plain(after)
            && !call.may_be_empty
            && after.arms.iter().all(|arm| arm.take != Take::Fail)
            && stop.take == Take::Nothing
            && stop.next.is_none()
            && grammar.levels(function.rule).is_empty();
        fits.then(|| Level {
            first: first.clone(),
            below: call.function,
            operators: TokenSet::union_of(others.map(|arm| &arm.tokens)),
            reductions: [&first.reductions[..], &stop.reductions].concat(),
        })
    }

    /// Adds the function for what a level does after its first call.
    fn add_rest(&mut self, id: FunctionId, level: &Level) -> FunctionId {
        let rest = self.functions.next_id();
        let mut state = State::new(rest);
        state.default = Some(0);
        state.arms.push(Arm {
            ends: true,
            reductions: level.first.reductions.clone(),
            ..Arm::new(level.operators.clone(), Take::Nothing, level.first.next)
        });
        self.functions.push(Function {
            handed: vec![Symbol::Rule(self.functions[level.below].rule)],
            entry: self.states.push(state),
            ..self.functions[id]
        })
    }

    /// Makes `top` call the base, and then climb. `floors` has each level from `top` down, with its rest.
    fn enter_at_base(&mut self, top: FunctionId, floors: &[(&Level, FunctionId)]) {
        // The states are made last to first, so the top level's comes first here and runs last.
        let mut next = None;
        let mut operators = TokenSet::default();
        for &(level, rest) in floors {
            let call = Take::Call(Call::new(rest, true));
            let on_operator = Arm::new(level.operators.clone(), call, next);
            let later = operators.without(&level.operators);
            let wrap = Arm::new(later, Take::Nothing, next);
            next = Some(self.add_choice(top, on_operator, wrap, level.reductions.clone()));
            operators.add(&level.operators);
        }
        // One test for all operators comes in front. With none, the operand gets all its wrappers in one go.
        let upwards = floors.iter().rev().flat_map(|(level, _)| &level.reductions);
        let on_operator = Arm::new(operators, Take::Nothing, next);
        let wrap = Arm::new(TokenSet::default(), Take::Nothing, None);
        if floors.len() > 1 {
            next = Some(self.add_choice(top, on_operator, wrap, upwards.copied().collect_vec()));
        }
        if let Some((lowest, _)) = floors.last() {
            self.states[self.functions[top].entry].arms = vec![Arm {
                reductions: Vec::new(),
                next,
                ..lowest.first.clone()
            }];
        }
    }

    fn add_choice(
        &mut self,
        function: FunctionId,
        on_operator: Arm,
        otherwise: Arm,
        reductions: Vec<Reduction>,
    ) -> StateId {
        let otherwise = Arm {
            ends: true,
            reductions,
            ..otherwise
        };
        self.states.push(State {
            arms: vec![on_operator, otherwise],
            default: Some(1),
            ..State::new(function)
        })
    }
}
