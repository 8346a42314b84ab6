//! The predictive table.

use super::texts::Texts;
use crate::base::util::{Id, Map};
use crate::model::analyse::Sets;
use crate::model::grammar::Grammar;
use crate::planning::automaton::{Arm, Automaton, Predictive, State, Take};
use leftmost_tables::{self as stored, ArmId};

pub(super) fn write(
    grammar: &Grammar,
    predictive: Option<&Predictive>,
    texts: &mut Texts,
) -> stored::AutomatonWriter {
    let mut tables = stored::AutomatonWriter::default();
    let Some(predictive) = predictive else {
        return tables;
    };
    let automaton = &predictive.automaton;
    tables.drops_trees = stored::Number(automaton.drops_trees.into());
    if automaton.has_forks() {
        write_scan_states(grammar, predictive, &mut tables);
    }
    let mut rows = Map::default();
    for state in automaton.states.iter() {
        let Row { first_token, cells } = Row::of(state);
        let first_arm = tables.arms.next_index();
        tables.states.push(stored::State {
            row: *rows.get_or(cells, |cells| tables.cells.run(cells.iter().copied())),
            first_token: stored::TokenId(first_token as u32),
            first_arm: ArmId(first_arm),
            default: state.default.map(|arm| ArmId(first_arm + arm as u32)),
        });
        for arm in state.arms.iter().map(|arm| fused(automaton, arm)) {
            let callee = match &arm.take {
                Take::Call(call) => automaton.functions[call.function].entry.0,
                _ => 0,
            };
            let reductions = arm.reductions.iter().map(|reduction| stored::Reduction {
                production: stored::ProductionId(reduction.production.0),
                behind: reduction.behind as u32,
            });
            let is_counted = arm
                .call()
                .is_some_and(|call| call.is_counted && !call.is_tail);
            tables.arms.push(stored::Arm {
                take: take(&arm.take),
                is_counted,
                callee: stored::StateId(callee),
                next: arm.next.map(|next| stored::StateId(next.0)),
                reductions: tables.reductions.run(reductions),
                label: arm
                    .labelled
                    .and_then(|rule| texts.optional(&grammar.rules[rule].label)),
            });
        }
    }
    tables
}

fn write_scan_states(
    grammar: &Grammar,
    predictive: &Predictive,
    tables: &mut stored::AutomatonWriter,
) {
    let Predictive {
        automaton,
        prediction,
    } = predictive;
    let follow = Sets::new(grammar.rules.len(), &grammar.productions).follow_in(grammar);
    let mut sets = Map::default();
    let mut first_arm = 0;
    for (id, state) in automaton.states.entries() {
        let mut viable = prediction.first[id].clone();
        if prediction.nullable.contains(id) {
            viable.add(&follow[automaton.functions[state.function].rule]);
        }
        let viable = *sets.get_or(viable, |viable| {
            let mut words = vec![0_u16; grammar.tokens.len().div_ceil(16)];
            for token in viable.iter() {
                words[token.index() / 16] |= 1 << (token.index() % 16);
            }
            tables.viable.run(words).first
        });
        let arms = stored::Run {
            first: first_arm,
            len: state.arms.len() as u32,
        };
        first_arm += arms.len;
        let fork = state.fork.as_ref().map(|fork| {
            let mut leads = Vec::new();
            for (productions, option) in fork.productions.iter().zip(0..) {
                let lead = |production| stored::Lead { production, option };
                leads.extend(
                    productions
                        .iter()
                        .map(|id| lead(Some(stored::ProductionId(id.0)))),
                );
                leads.extend(productions.is_empty().then(|| lead(None)));
            }
            stored::Fork {
                arms,
                leads: tables.leads.run(leads),
                is_ordered: fork.is_ordered,
                stage: fork.stage,
            }
        });
        tables.scan_states.push(stored::ScanState {
            viable,
            ranking: state.ranking,
            preference: state.preference,
            fork,
            sharing: state.sharing,
        });
    }
    if automaton.states.iter().any(|state| state.sharing.is_some()) {
        let arms = automaton.states.iter().flat_map(|state| &state.arms);
        tables.arm_sharers.run(arms.map(|arm| arm.sharers));
    }
}

/// A state's cells, from the first token that has an arm of its own to the last.
struct Row {
    first_token: usize,
    cells: Vec<u16>,
}

impl Row {
    fn of(state: &State) -> Self {
        let arms = state.arms.iter().enumerate();
        let tested =
            arms.filter(|(index, _)| state.default != Some(*index) && state.fork.is_none());
        let first_tokens = tested.clone().filter_map(|(_, arm)| arm.tokens.first());
        let first_token = first_tokens.min().map_or(0, Id::index);
        let mut cells = Vec::new();
        for (index, arm) in tested {
            for column in arm.tokens.iter().map(|token| token.index() - first_token) {
                cells.resize(cells.len().max(column + 1), 0);
                cells[column] = index as u16 + 1;
            }
        }
        Self { first_token, cells }
    }
}

fn take(take: &Take) -> stored::Take {
    match take {
        Take::Nothing => stored::Take::Nothing,
        Take::Token => stored::Take::Token,
        Take::Call(call) if call.is_tail => stored::Take::TailCall,
        Take::Call(_) => stored::Take::Call,
        Take::Fail => stored::Take::Fail,
    }
}

/// The arm with the reductions that follow it whatever comes next, which saves the engine those steps.
fn fused(automaton: &Automaton, arm: &Arm) -> Arm {
    let mut fused = arm.clone();
    while let Some(then) = fused
        .next
        .and_then(|next| automaton.only_reduces(next))
        .filter(|then| then.labelled.is_none())
    {
        fused.reductions.extend(&then.reductions);
        fused.next = then.next;
    }
    fused
}
