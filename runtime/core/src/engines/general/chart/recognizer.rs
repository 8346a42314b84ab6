//! The chart over a plain input, one token at a time.
//!
//! A set is only closed once its token is known, so it holds no item that the token would end.

use super::{Chart, ChartNodeId, Content, Input, Item, Position, PredictionId};
use crate::engines::derivation::{Derivation, Event};
use crate::engines::general::bnf::Bnf;
use crate::engines::general::depth::too_deep;
use crate::engines::general::forest::Packed;
use crate::engines::general::levels;
use crate::engines::general::lookahead::Lookahead;
use crate::engines::recognizer::{Built, Recognizer, Refusal, Sentence, Taken};
use crate::limits::{CHART_ENTRIES_PER_TOKEN, MAX_CHART_ENTRIES};
use crate::source::BufferedToken;
use crate::tables::{Goal, Text, TokenId};
use crate::util::{Lease, Pool, mix};
use alloc::{vec, vec::Vec};
use core::mem::take;

/// With more than this many families for each node, it pays to gather a set's.
const SCATTERED_FAMILIES: usize = 16;

/// Earley's parser as a [`Recognizer`].
pub(crate) struct Earley {
    pub goal: Goal,
    chart: Chart,
    prepared: Prepared,
    /// The pool's entry that `prepared` and the chart's grammar go back to, for the next parse.
    home: Option<Lease<Prepared>>,
    /// The cost after a phrase of each prediction, for as many as were asked about.
    prediction_distances: Vec<u32>,
}

/// What Earley's parser needs that depends only on the grammar and its start rule.
#[derive(Default)]
struct Prepared {
    /// The grammar, which the chart holds during a parse.
    bnf: Bnf,
    lookahead: Lookahead,
    /// The cost from each slot to its production's end. Worked out on first use.
    slot_distances: Vec<u32>,
}

static PREPARED: Pool<Prepared> = Pool::new();

impl Prepared {
    fn new(goal: Goal, bnf: Bnf) -> Self {
        Self {
            lookahead: Lookahead::new(&bnf, goal.grammar.rules.tokens.len()),
            bnf,
            slot_distances: Vec::new(),
        }
    }
}

impl Drop for Earley {
    fn drop(&mut self) {
        if let Some(home) = &mut self.home {
            self.prepared.bnf = take(&mut self.chart.bnf);
            **home = take(&mut self.prepared);
        }
    }
}

/// Earley's parser between two tokens.
#[derive(Clone, Copy)]
pub(crate) struct ItemSet {
    position: Position,
    /// The node of the token before the set, or after the end of the input that of the root's phrase.
    last: Option<ChartNodeId>,
    /// Where the items that took the last token start among the scanned ones.
    first_item: u32,
    items: u32,
}

/// The lengths of the chart's lists at some time.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    predictions: usize,
    waiters: usize,
    nodes: usize,
    families: usize,
    scanned: usize,
}

impl Earley {
    /// A parser for another grammar over the goal's tokens.
    pub fn of_bnf(goal: Goal, bnf: Bnf) -> Self {
        Self::of(goal, Prepared::new(goal, bnf), None)
    }

    fn of(goal: Goal, mut prepared: Prepared, home: Option<Lease<Prepared>>) -> Self {
        Self {
            goal,
            chart: Chart::new(take(&mut prepared.bnf)),
            prepared,
            home,
            prediction_distances: vec![0],
        }
    }

    fn items(&self, state: ItemSet) -> &[Item] {
        &self.chart.scanned[state.first_item as usize..][..state.items as usize]
    }

    /// Closes the set for this token, and gives the next set. `mark` is the chart's size before.
    fn step(&mut self, state: ItemSet, token: TokenId, mark: Mark) -> Result<ItemSet, Refusal> {
        let chart = &mut self.chart;
        let position = state.position;
        let input = Input::Next {
            token,
            sets: &self.prepared.lookahead,
            first_open: mark.predictions,
        };
        chart.table.clear();
        match state.last {
            None => chart.predict(input, PredictionId::new(0)),
            Some(last) => {
                for item in state.first_item..state.first_item + state.items {
                    chart.advance(input, chart.scanned[item as usize], last, position);
                }
            }
        }
        let limit = (position as usize)
            .saturating_mul(CHART_ENTRIES_PER_TOKEN)
            .saturating_add(MAX_CHART_ENTRIES);
        // The forest's ids have 32 bits too, and Leo's chains may yet double the nodes.
        chart
            .close(input, limit.min(1 << 30))
            .ok_or(Refusal::TooLarge)?;
        if chart.families.len() - mark.families
            > SCATTERED_FAMILIES * (chart.nodes.len() - mark.nodes)
        {
            chart.gather_families(mark.nodes, mark.families);
        }
        let first_item = mark.scanned as u32;
        let items = (chart.scanned.len() - mark.scanned) as u32;
        let last = match token {
            _ if token.is_end() => chart.roots(mark.nodes).next().ok_or(Refusal::Unexpected)?,
            _ if items == 0 => return Err(Refusal::Unexpected),
            _ => chart.add_node(Content::Token(token, position), position + 1),
        };
        Ok(ItemSet {
            position: position + 1,
            last: Some(last),
            first_item,
            items,
        })
    }

    /// The cost of finishing the input once the item is past its next symbol.
    fn distance_after(&self, item: Item) -> u32 {
        self.prepared.slot_distances[item.slot.next().index()]
            .saturating_add(self.prediction_distances[item.prediction.index()])
    }

    /// The forest of the sentence that ends in the set `end`, without the trees that `#[greedy]` drops.
    pub fn into_forest(mut self, end: ItemSet) -> Packed {
        let forest = self.chart.forest(end.last.as_slice());
        let grammar = self.goal.grammar;
        // The chart can be far larger than its forest.
        drop(self);
        forest.preferring_greedy(grammar)
    }
}

impl Recognizer for Earley {
    type State = ItemSet;
    type Mark = Mark;

    fn new(goal: Goal) -> Self {
        let prepare = || Prepared::new(goal, levels::expand(goal));
        let mut home = PREPARED.lease(goal.grammar, goal.id.0, prepare);
        Self::of(goal, take(&mut *home), Some(home))
    }

    fn start(&mut self) -> ItemSet {
        ItemSet {
            position: 0,
            last: None,
            first_item: 0,
            items: 0,
        }
    }

    fn take(&mut self, state: ItemSet, token: TokenId) -> Result<ItemSet, Refusal> {
        let mark = self.mark();
        self.step(state, token, mark)
            .inspect_err(|_| self.release(mark))
    }

    fn probe(&mut self, state: ItemSet, token: TokenId) -> Option<Option<Text>> {
        let mark = self.mark();
        let after = self.take(state, token).ok()?;
        let chart = &self.chart;
        let rules = &self.goal.grammar.rules;
        // From an item that takes the token, outwards through the rules that start with it.
        let around = |inner: &PredictionId| chart.waiters_of(*inner).map(|it| it.prediction).min();
        let innermost = self.items(after).first().map(|item| item.prediction);
        let starting = core::iter::successors(innermost, around);
        // A prediction from before this set has begun with an earlier token.
        let starting = starting.take_while(|prediction| prediction.index() >= mark.predictions);
        let rule_of = |id: PredictionId| {
            chart.bnf.nonterminals[chart.predictions[id.index()].rule.index()].written
        };
        let label = starting
            .filter_map(|prediction| rules.rule(rule_of(prediction)).label)
            .last();
        self.release(mark);
        Some(label)
    }

    fn may_be_ambiguous(&self) -> bool {
        true
    }

    fn mark(&self) -> Mark {
        Mark {
            predictions: self.chart.predictions.len(),
            waiters: self.chart.waiters.len(),
            nodes: self.chart.nodes.len(),
            families: self.chart.families.len(),
            scanned: self.chart.scanned.len(),
        }
    }

    fn release(&mut self, mark: Mark) {
        self.chart.predictions.truncate(mark.predictions);
        self.chart.waiters.truncate(mark.waiters);
        self.chart.nodes.truncate(mark.nodes);
        self.chart.families.truncate(mark.families);
        self.chart.scanned.truncate(mark.scanned);
        self.prediction_distances.truncate(mark.predictions);
    }

    fn fingerprint(&self, state: ItemSet) -> u64 {
        let of_item = |it: &Item| mix(mix(0, it.slot.index() as u64), it.prediction.index() as u64);
        // A sum does not depend on the order of the items.
        (self.items(state).iter().map(of_item)).fold(0, u64::wrapping_add)
    }

    fn distance(&mut self, state: ItemSet) -> u32 {
        if self.prepared.slot_distances.is_empty() {
            self.prepared.slot_distances = self.chart.bnf.costs(self.goal.grammar).rest;
        }
        let unknown = self.prediction_distances.len()..self.chart.predictions.len();
        self.prediction_distances.resize(unknown.end, u32::MAX);
        // Predictions of one set can wait for each other in a circle, so one pass is not enough.
        let mut shrank = true;
        while take(&mut shrank) {
            for index in unknown.clone() {
                let waiters = self.chart.waiters_of(PredictionId::new(index));
                let best = waiters.fold(u32::MAX, |best, it| best.min(self.distance_after(it)));
                shrank |= best < core::mem::replace(&mut self.prediction_distances[index], best);
            }
        }
        let of_items = self.items(state).iter().map(|&it| self.distance_after(it));
        // Before the first token there are no items yet.
        let roots = self.chart.bnf.nonterminals[0].productions.iter();
        let at_start = roots.map(|slot| self.prepared.slot_distances[slot.index()]);
        (of_items.min().or_else(|| at_start.min())).unwrap_or(u32::MAX)
    }

    fn open_phrases(&mut self, tokens: Vec<BufferedToken>, state: ItemSet) -> Vec<usize> {
        let mut pending: Vec<_> = self.items(state).iter().map(|it| it.prediction).collect();
        let mut is_open = vec![false; self.chart.predictions.len()];
        let mut starts_one = vec![false; tokens.len() + 1];
        while let Some(prediction) = pending.pop() {
            if !core::mem::replace(&mut is_open[prediction.index()], true) {
                starts_one[self.chart.predictions[prediction.index()].position as usize] = true;
                pending.extend(self.chart.waiters_of(prediction).map(|it| it.prediction));
            }
        }
        (0..tokens.len())
            .filter(|&token| starts_one[token])
            .collect()
    }

    fn derivation(self, sentence: Sentence<'_, Self>) -> Built<Derivation> {
        let grammar = self.goal.grammar;
        let (events, ambiguity) = self.first_events(&sentence);
        let derivation = Derivation::new(grammar, sentence.tokens.leaves, events);
        let fault = too_deep(&derivation, sentence.tokens.input).or(ambiguity);
        (derivation, fault)
    }
}

impl Earley {
    /// The first tree, in the grammar as it is parsed, and the error if the order does not choose it.
    pub(crate) fn first_events(self, sentence: &Sentence<'_, Self>) -> Built<Vec<Event>> {
        let grammar = self.goal.grammar;
        let Sentence {
            end,
            tokens: Taken { leaves, input, .. },
        } = sentence;
        let chosen = self.into_forest(*end).first_tree(grammar);
        let ambiguity = chosen.ambiguity.map(|it| it.error(grammar, leaves, input));
        (chosen.events, ambiguity)
    }
}
