//! The shortest ways through a grammar's network, which complete a reading to a whole sentence.

use super::shortest::Shortest;
use crate::base::limits::MAX_LOOKAHEAD;
use crate::base::util::{CollectVec, Components, Id, IndexVec, PushAll, Sort, close_over};
use crate::model::grammar::{Grammar, ProductionId, Symbol, TokenSet};
use crate::planning::topdown::{Functions, Network, Node, NodeId, PhraseId};

/// A move of a bottom-up parser. A rule that is shifted stands for its shortest text.
#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    Shift(Symbol),
    Reduce(ProductionId),
}

impl Move {
    pub fn reduced(self) -> Option<ProductionId> {
        match self {
            Self::Shift(_) => None,
            Self::Reduce(production) => Some(production),
        }
    }
}

/// The length of the best way, and the node next to this end of it.
#[derive(Clone, Copy)]
struct Way {
    len: usize,
    via: Option<NodeId>,
}

impl Way {
    const NONE: Self = Self {
        len: usize::MAX,
        via: None,
    };
    const EMPTY: Self = Self { len: 0, via: None };

    /// Takes the new way if it is shorter, and says so. An equal one is refused, so that following the ways never goes round.
    fn offer(&mut self, len: usize, via: NodeId) -> bool {
        let is_shorter = len < self.len;
        if is_shorter {
            self.len = len;
            self.via = Some(via);
        }
        is_shorter
    }
}

/// Longer texts count as this long, so that no sum overflows.
const LONGEST_TEXT: usize = 10_000;

pub struct Routes<'a> {
    pub functions: &'a Functions<'a>,
    pub grammar: &'a Grammar,
    pub network: &'a Network,
    pub shortest: Shortest<'a>,
    /// The nodes that call each phrase, the one in the shortest sentence first.
    pub calls: IndexVec<PhraseId, Vec<NodeId>>,
    /// A phrase ranks above those that it can start with.
    pub ranks: IndexVec<PhraseId, usize>,
    /// The tokens in each phrase's longest text, up to [`MAX_LOOKAHEAD`].
    pub longest: IndexVec<PhraseId, usize>,
    /// The tokens before which each phrase's shortest text may not end.
    pub not_before: IndexVec<PhraseId, TokenSet>,
    /// The tokens in the shortest text of what each node reads.
    lengths: IndexVec<NodeId, usize>,
    successors: IndexVec<NodeId, Vec<NodeId>>,
    from_entry: IndexVec<NodeId, Way>,
    to_end: IndexVec<NodeId, Way>,
    /// The call of each phrase in the shortest sentence that has it.
    contexts: IndexVec<PhraseId, Way>,
}

impl<'a> Routes<'a> {
    pub fn new(functions: &'a Functions<'a>) -> Self {
        let network = &functions.network;
        let mut routes = Self {
            functions,
            grammar: functions.grammar,
            network,
            shortest: Shortest::new(functions.grammar),
            calls: network.bodies.map(|_| Vec::new()),
            ranks: IndexVec::default(),
            longest: network.bodies.map(|_| 0),
            not_before: network.bodies.map(|_| TokenSet::default()),
            lengths: IndexVec::default(),
            successors: network
                .nodes
                .ids()
                .map(|it| network.successors(it))
                .collect(),
            from_entry: network.nodes.map(|_| Way::NONE),
            to_end: network.nodes.map(|_| Way::NONE),
            contexts: network.bodies.map(|_| Way::NONE),
        };
        for id in network.nodes.ids() {
            let len = match routes.move_at(id) {
                Some(Move::Shift(symbol)) => routes.shortest.len(&[symbol]).unwrap_or(usize::MAX),
                _ => 0,
            };
            routes.lengths.push(len.min(LONGEST_TEXT));
        }
        for id in network.bodies.ids() {
            routes.find_ways(id);
        }
        routes.find_contexts();
        routes.find_longest();
        routes.find_restrictions();
        let mut calls = std::mem::take(&mut routes.calls);
        for calls in calls.iter_mut() {
            calls.order_by(|&call| routes.around_call(call));
        }
        routes.calls = calls;
        routes
    }

    /// Finds the shortest ways from a function's entry and to its end. Most edges lead to an earlier node, so a few passes do.
    fn find_ways(&mut self, phrase: PhraseId) {
        let body = &self.network.bodies[phrase];
        self.from_entry[body.entry] = Way::EMPTY;
        self.to_end[NodeId(body.nodes.start)] = Way::EMPTY;
        let mut shrank = true;
        while std::mem::take(&mut shrank) {
            for node in body.nodes.clone().rev().map(NodeId) {
                let len = self.from_entry[node].len.saturating_add(self.lengths[node]);
                for &next in &self.successors[node] {
                    shrank |= self.from_entry[next].offer(len, node);
                }
            }
            for node in body.nodes.clone().map(NodeId) {
                for &next in &self.successors[node] {
                    let len = self.to_end[next].len.saturating_add(self.lengths[node]);
                    shrank |= self.to_end[node].offer(len, next);
                }
            }
        }
    }

    fn find_contexts(&mut self) {
        let network = self.network;
        let mut starts_with = network.bodies.map(|_| Vec::new());
        for (id, node) in network.nodes.entries() {
            if let Node::Call(callee, _) = *node
                && self.is_on_a_way(id)
            {
                self.calls[callee].push(id);
                starts_with[network.owners[id]].push_all((self.before(id) == 0).then_some(callee));
            }
        }
        self.ranks = Components::new(&starts_with).of;
        for start in 0..self.grammar.starts.len() {
            self.contexts[PhraseId::new(start)] = Way::EMPTY;
        }
        let mut shrank = true;
        while std::mem::take(&mut shrank) {
            for (callee, calls) in self.calls.entries() {
                for &call in calls {
                    let len = self.around_call(call);
                    shrank |= self.contexts[callee].offer(len, call);
                }
            }
        }
    }

    fn find_longest(&mut self) {
        let grammar = self.grammar;
        let mut longest = grammar.rules.map(|_| 0);
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for production in grammar.productions.iter().rev() {
                let of_symbol = |symbol: &Symbol| symbol.rule().map_or(1, |rule| longest[rule]);
                let len = MAX_LOOKAHEAD.min(production.symbols.iter().map(of_symbol).sum());
                grew |= len > longest[production.rule];
                longest[production.rule] = len.max(longest[production.rule]);
            }
        }
        self.longest = self.network.phrases.map(|phrase| longest[phrase.rule]);
    }

    fn find_restrictions(&mut self) {
        let network = self.network;
        let mut own = self.not_before.clone();
        let mut ends_with = own.map(|_| Vec::new());
        for (phrase, body) in network.bodies.entries() {
            // Only the phrases that end after the last token have a say about the next one.
            for node in self.way_out(body.entry).collect_vec().into_iter().rev() {
                own[phrase].add(&network.restrictions[node]);
                if let Node::Call(callee, _) = network.nodes[node] {
                    ends_with[phrase].push(callee);
                }
                if self.lengths[node] > 0 {
                    break;
                }
            }
        }
        close_over(&ends_with, &mut own);
        self.not_before = own;
    }

    pub fn is_on_a_way(&self, node: NodeId) -> bool {
        self.before(node) != usize::MAX && self.rest(node) != usize::MAX
    }

    pub fn move_at(&self, node: NodeId) -> Option<Move> {
        match self.network.nodes[node] {
            Node::Token(token, _) => Some(Move::Shift(Symbol::Token(token))),
            Node::Call(callee, _) => {
                Some(Move::Shift(Symbol::Rule(self.network.phrases[callee].rule)))
            }
            Node::Reduce(production, _) => Some(Move::Reduce(production)),
            Node::Return | Node::Choice(_) => None,
        }
    }

    /// The fewest tokens that the node itself reads.
    pub fn len(&self, node: NodeId) -> usize {
        self.lengths[node]
    }

    /// The fewest tokens from its function's entry to the node.
    pub fn before(&self, node: NodeId) -> usize {
        self.from_entry[node].len
    }

    /// The fewest tokens from the node to its function's end.
    pub fn rest(&self, node: NodeId) -> usize {
        self.to_end[node].len
    }

    /// The fewest tokens that a sentence has around the phrase.
    pub fn around(&self, phrase: PhraseId) -> usize {
        self.contexts[phrase].len
    }

    fn around_call(&self, call: NodeId) -> usize {
        let own = self.before(call) + self.rest(self.network.after(call));
        self.around(self.network.owners[call]).saturating_add(own)
    }

    /// The calls that are open around the phrase in that sentence, innermost first.
    pub fn context(&self, phrase: PhraseId) -> impl Iterator<Item = NodeId> {
        let outer = |call: &NodeId| self.contexts[self.network.owners[*call]].via;
        std::iter::successors(self.contexts[phrase].via, outer)
    }

    /// The nodes on the shortest way from its function's entry to this one, which is left out.
    pub fn way_in(&self, node: NodeId) -> Vec<NodeId> {
        let before = |&node: &NodeId| self.from_entry[node].via;
        let mut way = std::iter::successors(before(&node), before).collect_vec();
        way.reverse();
        way
    }

    /// The nodes from this one to its function's end.
    pub fn way_out(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&at| self.to_end[at].via)
    }

    /// The productions that are open at the node and end in its function, innermost first, among some that follow it.
    pub fn reductions_from(&self, node: NodeId) -> impl Iterator<Item = ProductionId> {
        self.way_out(node)
            .filter_map(|node| self.move_at(node)?.reduced())
    }
}
