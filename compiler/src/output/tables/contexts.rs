//! The contextual tokens that compete in each state of the automaton.

use crate::base::util::Map;
use crate::model::grammar::TokenSet;
use crate::model::lexer::Lexer;
use crate::planning::automaton::Prediction;
use leftmost_tables::{AutomatonWriter, Context};

pub(super) fn write(lexer: &Lexer, prediction: &Prediction, tables: &mut AutomatonWriter) {
    if lexer.contextual.is_empty() {
        return;
    }
    let bits = |tokens: &TokenSet| -> u128 {
        let contextual = lexer.contextual.iter().enumerate();
        let among = contextual.filter(|(_, each)| tokens.contains(each.token));
        among.map(|(position, _)| 1 << position).sum()
    };
    let mut known = Map::default();
    for (state, first) in prediction.first.entries() {
        let own = bits(first);
        let passed = match prediction.nullable.contains(state) {
            true => !bits(&prediction.refused[state]),
            false => 0,
        };
        let position = known.get_or([own, passed], |_| {
            tables.contexts.run([Context { own, passed }]).first
        });
        tables.state_contexts.push(*position);
    }
}
