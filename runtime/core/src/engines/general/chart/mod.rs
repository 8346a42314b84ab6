//! Earley's algorithm, which builds the shared, packed forest as it goes.
//!
//! A *position* is a state of an automaton of tokens. A plain input is the simplest automaton, and is read one token at a
//! time. A *prediction* is a rule that is looked for at a position, and lists the items that wait for it. An item meets
//! each phrase of that prediction once, whichever comes first, so empty rules and cycles need no special case.

mod automaton;
mod leo;
mod recognizer;

pub use automaton::EarleyItem;
pub(crate) use automaton::{Edge, TokenAutomaton, earley_sets, intersect};
pub(crate) use recognizer::Earley;

use super::bnf::{Bnf, Nonterminal, Part, SlotId};
use super::indices::indices;
use super::lookahead::Lookahead;
use crate::tables::TokenId;
use crate::util::KeyMap;
use alloc::{vec, vec::Vec};

indices! {
    PredictionId;
    WaiterId;
    ChartNodeId;
    ChartFamilyId;
}

/// A state of the automaton of tokens. In a plain input, it counts the tokens so far.
type Position = u32;

/// A production that is under way.
#[derive(Clone, Copy)]
struct Item {
    slot: SlotId,
    prediction: PredictionId,
    /// The node for the symbols that the item has read.
    left: Option<ChartNodeId>,
}

/// A rule that is looked for at a position, with the starts of its lists of waiting items and found phrases.
#[derive(Clone, Copy)]
struct Prediction {
    rule: Nonterminal,
    position: Position,
    waiters: Option<WaiterId>,
    phrases: Option<ChartNodeId>,
    /// The top of the prediction's chain of Leo's, once that is worked out.
    top: Option<PredictionId>,
}

impl Prediction {
    fn new(rule: Nonterminal, position: Position) -> Self {
        Self {
            rule,
            position,
            waiters: None,
            phrases: None,
            top: None,
        }
    }
}

/// An item in the list of those that wait for one prediction.
#[derive(Clone, Copy)]
struct Waiter {
    item: Item,
    next: Option<WaiterId>,
}

/// What a node of the chart stands for.
#[derive(Clone, Copy)]
enum Content {
    /// A token, and the position before it.
    Token(TokenId, Position),
    /// A phrase of the prediction, and the next one in the prediction's list.
    Phrase(PredictionId, Option<ChartNodeId>),
    /// The first symbols of one of the prediction's productions.
    Prefix(PredictionId),
}

/// A node of the forest that the chart builds, with the start of its list of families.
#[derive(Clone, Copy)]
struct ChartNode {
    content: Content,
    end: Position,
    families: Option<ChartFamilyId>,
}

/// One way to read a node: a shorter prefix, and the symbol after it.
#[derive(Clone, Copy)]
struct ChartFamily {
    /// The slot after `right`. `None` stands for a chain of Leo's that starts with the phrase `right`.
    slot: Option<SlotId>,
    left: Option<ChartNodeId>,
    right: Option<ChartNodeId>,
    next: Option<ChartFamilyId>,
}

impl ChartFamily {
    #[inline(always)]
    fn new(slot: Option<SlotId>, left: Option<ChartNodeId>, right: Option<ChartNodeId>) -> Self {
        Self {
            slot,
            left,
            right,
            next: None,
        }
    }
}

/// Something new in the chart whose consequences are still to be drawn.
#[derive(Clone, Copy)]
enum Work {
    Item(Item, Position),
    Phrase(ChartNodeId),
}

/// What the parser runs over.
#[derive(Clone, Copy)]
enum Input<'a> {
    /// One position of a plain input, and its token. All predictions before `first_open` have all their waiters.
    Next {
        token: TokenId,
        sets: &'a Lookahead,
        first_open: usize,
    },
    Automaton(&'a TokenAutomaton),
}

/// The first parts of those keys in the chart's table that do not start with a slot. Tokens count down from the last.
const PHRASE: u32 = u32::MAX;
const PREDICTION: u32 = u32::MAX - 1;
const TOKEN: u32 = u32::MAX - 2;

/// All that Earley's parser has found. Its lists only grow, so cutting them back restores an earlier state.
#[derive(Default)]
struct Chart {
    bnf: Bnf,
    /// The predictions, of which the root's is the first.
    predictions: Vec<Prediction>,
    waiters: Vec<Waiter>,
    nodes: Vec<ChartNode>,
    families: Vec<ChartFamily>,
    /// The items that took each token of a plain input.
    scanned: Vec<Item>,
    /// Finds the prediction or node that exists already. For a plain input it holds only the current set.
    table: KeyMap,
    pending: Vec<Work>,
}

impl Chart {
    fn new(bnf: Bnf) -> Self {
        Self {
            bnf,
            predictions: vec![Prediction::new(Nonterminal::new(0), 0)],
            ..Self::default()
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_node(&mut self, content: Content, end: Position) -> ChartNodeId {
        self.nodes.push(ChartNode {
            content,
            end,
            families: None,
        });
        ChartNodeId::new(self.nodes.len() - 1)
    }

    /// Does all the work that is due. `None` if the chart would get more than `limit` entries.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, input: Input<'_>, limit: usize) -> Option<()> {
        while let Some(work) = self.pending.pop() {
            match work {
                Work::Item(item, at) => match self.bnf.slot(item.slot).next {
                    Some(Part::Token(token)) => self.scan(input, item, token, at),
                    Some(Part::Rule(rule)) => self.wait(input, item, rule, at),
                    None => {
                        let empty = ChartFamily::new(Some(item.slot), None, None);
                        self.add_family(item.prediction, None, at, empty);
                    }
                },
                Work::Phrase(phrase) => self.complete(input, phrase),
            }
            if self.nodes.len() + self.families.len() + self.waiters.len() > limit {
                self.pending.clear();
                return None;
            }
        }
        Some(())
    }

    /// Starts each production of the prediction's rule that the next token allows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn predict(&mut self, input: Input<'_>, prediction: PredictionId) {
        let Prediction { rule, position, .. } = self.predictions[prediction.index()];
        for &slot in self.bnf.nonterminals[rule.index()].productions.iter().rev() {
            let item = Item {
                slot,
                prediction,
                left: None,
            };
            match input {
                _ if !input.allows(slot) => {}
                // The lookahead has shown that the token is the right one, so the item skips the queue.
                Input::Next { .. } if matches!(self.bnf.slot(slot).next, Some(Part::Token(_))) => {
                    self.scanned.push(item)
                }
                _ => self.pending.push(Work::Item(item, position)),
            }
        }
    }

    /// Lets the item wait for the rule at that position, and moves it past the phrases that are known already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wait(&mut self, input: Input<'_>, item: Item, rule: Nonterminal, position: Position) {
        let key = [PREDICTION, rule.index() as u32, position];
        let index = self.table.get_or_insert(key, self.predictions.len());
        if index == self.predictions.len() {
            self.predictions.push(Prediction::new(rule, position));
            self.predict(input, PredictionId::new(index));
        }
        let waiter = WaiterId::new(self.waiters.len());
        let next = self.predictions[index].waiters.replace(waiter);
        self.waiters.push(Waiter { item, next });
        // Only an empty phrase, or one over an automaton, can be found before all of its waiters.
        let mut phrases = self.predictions[index].phrases;
        while let Some(phrase) = phrases
            && let node = self.nodes[phrase.index()]
            && let Content::Phrase(_, next) = node.content
        {
            self.advance(input, item, phrase, node.end);
            phrases = next;
        }
    }

    /// Moves the item past its token. In a plain input that waits until the next set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self, input: Input<'_>, item: Item, token: TokenId, position: Position) {
        let Input::Automaton(automaton) = input else {
            return self.scanned.push(item);
        };
        for end in automaton.targets(position, token) {
            let key = [TOKEN - token.0, position, end];
            let index = self.table.get_or_insert(key, self.nodes.len());
            if index == self.nodes.len() {
                self.add_node(Content::Token(token, position), end);
            }
            self.advance(input, item, ChartNodeId::new(index), end);
        }
    }

    /// Moves the items that wait for a new phrase past it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn complete(&mut self, input: Input<'_>, phrase: ChartNodeId) {
        let ChartNode { content, end, .. } = self.nodes[phrase.index()];
        let Content::Phrase(prediction, _) = content else {
            return;
        };
        match input {
            // No more items will come to wait for an earlier set's prediction, so its phrase needs no list, and its chain
            // is final.
            Input::Next { first_open, .. } if prediction.index() < first_open => {
                if let Some(top) = self.far_top(prediction) {
                    return self.add_family(
                        top,
                        None,
                        end,
                        ChartFamily::new(None, None, Some(phrase)),
                    );
                }
            }
            _ => {
                let next = self.predictions[prediction.index()].phrases.replace(phrase);
                self.nodes[phrase.index()].content = Content::Phrase(prediction, next);
            }
        }
        let mut waiters = self.predictions[prediction.index()].waiters;
        while let Some(waiter) = waiters {
            let Waiter { item, next } = self.waiters[waiter.index()];
            self.advance(input, item, phrase, end);
            waiters = next;
        }
    }

    /// Moves the item past `child`, which ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, input: Input<'_>, item: Item, child: ChartNodeId, end: Position) {
        let slot = item.slot.next();
        if input.allows(slot) {
            let unfinished = self.bnf.slot(slot).next.map(|_| slot);
            let family = ChartFamily::new(Some(slot), item.left, Some(child));
            self.add_family(item.prediction, unfinished, end, family);
        }
    }

    /// Adds a family to the prediction's phrase, or to its prefix up to the slot `unfinished`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_family(
        &mut self,
        prediction: PredictionId,
        unfinished: Option<SlotId>,
        end: Position,
        family: ChartFamily,
    ) {
        let what = unfinished.map_or(PHRASE, |slot| slot.index() as u32);
        let key = [what, prediction.index() as u32, end];
        let node = ChartNodeId::new(self.table.get_or_insert(key, self.nodes.len()));
        // Only a node's first family makes work. The others share what comes of it.
        if node.index() == self.nodes.len() {
            if let Some(slot) = unfinished {
                let left = Some(self.add_node(Content::Prefix(prediction), end));
                self.pending.push(Work::Item(
                    Item {
                        slot,
                        prediction,
                        left,
                    },
                    end,
                ));
            } else {
                self.add_node(Content::Phrase(prediction, None), end);
                self.pending.push(Work::Phrase(node));
            }
        }
        self.link(node, family);
    }

    /// Puts a family at the front of the node's list.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn link(&mut self, node: ChartNodeId, family: ChartFamily) {
        let id = ChartFamilyId::new(self.families.len());
        let next = self.nodes[node.index()].families.replace(id);
        self.families.push(ChartFamily { next, ..family });
    }

    /// Puts each node's families side by side. The nodes and families from these two on must belong together.
    ///
    /// In a very ambiguous set, each link would otherwise miss the cache when the forest is made.
    fn gather_families(&mut self, first_node: usize, first_family: usize) {
        let mut gathered = Vec::with_capacity(self.families.len() - first_family);
        for node in first_node..self.nodes.len() {
            let first = ChartFamilyId::new(first_family + gathered.len());
            for family in self.families_of(ChartNodeId::new(node)) {
                let after = ChartFamilyId::new(first_family + gathered.len() + 1);
                let next = family.next.and(Some(after));
                gathered.push(ChartFamily { next, ..family });
            }
            self.nodes[node].families = self.nodes[node].families.and(Some(first));
        }
        self.families[first_family..].copy_from_slice(&gathered);
    }

    fn families_of(&self, node: ChartNodeId) -> impl Iterator<Item = ChartFamily> {
        let family = |id: Option<ChartFamilyId>| id.map(|id| self.families[id.index()]);
        let first = family(self.nodes[node.index()].families);
        core::iter::successors(first, move |each| family(each.next))
    }

    fn waiters_of(&self, prediction: PredictionId) -> impl Iterator<Item = Item> {
        let waiter = |id: Option<WaiterId>| id.map(|id| self.waiters[id.index()]);
        let first = waiter(self.predictions[prediction.index()].waiters);
        core::iter::successors(first, move |each| waiter(each.next)).map(|waiter| waiter.item)
    }

    /// The phrases of the root among the nodes from `first` on.
    fn roots(&self, first: usize) -> impl Iterator<Item = ChartNodeId> {
        let is_root = |node: &usize| matches!(self.nodes[*node].content, Content::Phrase(own, _) if own.index() == 0);
        (first..self.nodes.len())
            .filter(is_root)
            .map(ChartNodeId::new)
    }
}

impl Input<'_> {
    /// Whether an item at the slot can go on with the next token, where that is known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn allows(self, slot: SlotId) -> bool {
        match self {
            Self::Next { token, sets, .. } => sets.allows(slot, token),
            Self::Automaton(_) => true,
        }
    }
}
