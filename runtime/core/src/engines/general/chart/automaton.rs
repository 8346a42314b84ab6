//! The chart over a whole automaton of tokens.

use super::{Chart, ChartNodeId, Content, Input, Position, PredictionId};
use crate::engines::general::bnf::{Bnf, SlotId};
use crate::engines::general::forest::Packed;
use crate::engines::general::levels;
use crate::limits::MAX_CHART_ENTRIES;
use crate::tables::{Goal, ProductionId, TokenId};
use crate::util::sorted;
use alloc::{vec, vec::Vec};

/// A move of a [`TokenAutomaton`].
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub token: TokenId,
    pub target: u32,
}

/// A finite automaton over tokens, which starts in its first state. Where two paths spell one sentence, the forest has
/// that sentence's trees twice.
#[derive(Default)]
pub(crate) struct TokenAutomaton {
    /// Each state's edges, in the order of their tokens.
    pub edges: Vec<Vec<Edge>>,
    pub accepts: Vec<bool>,
}

impl TokenAutomaton {
    pub(super) fn targets(&self, from: Position, token: TokenId) -> impl Iterator<Item = Position> {
        let edges = &self.edges[from as usize];
        let first = edges.partition_point(|edge| edge.token < token);
        (edges[first..].iter()).map_while(move |edge| (edge.token == token).then_some(edge.target))
    }
}

/// The whole chart of the grammar over the automaton. `None` if it is too large.
fn fill(bnf: Bnf, automaton: &TokenAutomaton) -> Option<Chart> {
    let mut chart = Chart::new(bnf);
    let input = Input::Automaton(automaton);
    chart.predict(input, PredictionId::new(0));
    chart.close(input, MAX_CHART_ENTRIES).map(|()| chart)
}

/// The forest of all sentences that the automaton accepts. `None` if the chart is too large.
pub(crate) fn intersect(goal: Goal, automaton: &TokenAutomaton) -> Option<Packed> {
    let bnf = levels::expand(goal).with_written_tokens(goal.grammar);
    let mut chart = fill(bnf, automaton)?;
    let mut roots: Vec<ChartNodeId> = chart.roots(0).collect();
    roots.retain(|root| automaton.accepts[chart.nodes[root.index()].end as usize]);
    Some(chart.forest(&roots))
}

/// An item of Earley's parser, as textbooks print it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EarleyItem {
    pub origin: u32,
    pub production: ProductionId,
    pub dot: u32,
}

/// The sets before, between and after the tokens, with no lookahead and none of Leo's jumps.
pub(crate) fn earley_sets(goal: Goal, tokens: &[TokenId]) -> Option<Vec<Vec<EarleyItem>>> {
    let mut line = TokenAutomaton::default();
    for (&token, target) in tokens.iter().zip(1..) {
        line.edges.push(vec![Edge { token, target }]);
    }
    line.edges.push(Vec::new());
    let chart = fill(levels::expand(goal), &line)?;
    let mut sets = vec![Vec::new(); tokens.len() + 1];
    let mut add = |slot: SlotId, origin, at: Position| {
        let slot = chart.bnf.slot(slot);
        let item = EarleyItem {
            origin,
            production: slot.written,
            dot: slot.dot,
        };
        sets[at as usize].extend((slot.owner.index() > 0).then_some(item));
    };
    // The chart stores no items. Those with the dot in front come from the predictions, and the others from the families.
    for prediction in &chart.predictions {
        for &slot in &chart.bnf.nonterminals[prediction.rule.index()].productions {
            add(slot, prediction.position, prediction.position);
        }
    }
    for (index, node) in chart.nodes.iter().enumerate() {
        if let Content::Phrase(prediction, _) | Content::Prefix(prediction) = node.content {
            let origin = chart.predictions[prediction.index()].position;
            let families = chart.families_of(ChartNodeId::new(index));
            for slot in families.filter_map(|family| family.slot) {
                add(slot, origin, node.end);
            }
        }
    }
    for set in &mut sets {
        *set = sorted(set, |&item| item);
        set.dedup();
    }
    Some(sets)
}
