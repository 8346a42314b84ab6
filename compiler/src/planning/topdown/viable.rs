//! FIRST and FOLLOW on the network, and with them the choices that one token does not settle.

use super::network::{Branch, Choice, Network, Node, NodeId, PhraseId};
use crate::base::util::{
    BitSet, CollectVec, Components, Id, IndexVec, PartialEdge, PushAll, close_over_partly,
};
use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, RuleId, TokenSet};

/// A top-down function for each phrase of a grammar, with what each node can start with.
pub struct Functions<'a> {
    pub grammar: &'a Grammar,
    pub network: Network,
    pub first: IndexVec<NodeId, TokenSet>,
    /// The nodes from which their function can end without a token.
    pub nullable: BitSet<NodeId>,
    /// For each nullable node, the tokens before which its function cannot end from there.
    pub not_before: IndexVec<NodeId, TokenSet>,
    pub follow: IndexVec<PhraseId, TokenSet>,
    /// The nodes that call each phrase.
    pub(super) calls: IndexVec<PhraseId, Vec<NodeId>>,
    /// A function can come back to where it is with no token read, by hidden left recursion or a loop. It cannot run.
    pub loops_unread: bool,
    /// The phrases that can be empty.
    empty_phrases: BitSet<PhraseId>,
}

impl<'a> Functions<'a> {
    pub fn new(grammar: &'a Grammar, copies: &Copies) -> Self {
        let network = Network::new(grammar, copies);
        let empty_copies = copies.sets().nullable;
        let can_be_empty = |&id: &PhraseId| empty_copies.contains(network.phrases[id].copy);
        let mut functions = Self {
            grammar,
            first: IndexVec::default(),
            nullable: BitSet::default(),
            not_before: IndexVec::default(),
            follow: IndexVec::default(),
            calls: network.bodies.map(|_| Vec::new()),
            loops_unread: false,
            empty_phrases: network.phrases.ids().filter(can_be_empty).collect(),
            network,
        };
        for (id, node) in functions.network.nodes.entries() {
            if let Node::Call(callee, _) = *node {
                functions.calls[callee].push(id);
            }
        }
        functions.find_sets();
        functions
    }

    /// The functions of the grammar without its `#[greedy]`, which have every reading of the rules as written.
    pub fn without_greedy(grammar: &'a Grammar) -> Self {
        Self::new(grammar, &Copies::for_levels(grammar))
    }

    pub(super) fn find_sets(&mut self) {
        self.find_first();
        self.find_follow();
    }

    fn find_first(&mut self) {
        let network = &self.network;
        self.first = network.nodes.map(|_| TokenSet::default());
        self.not_before = self.first.clone();
        self.nullable = BitSet::default();
        let unread = network.nodes.map(|node| match *node {
            Node::Return | Node::Token(..) => Vec::new(),
            Node::Reduce(_, next) => vec![next],
            Node::Call(callee, next) if self.empty_phrases.contains(callee) => {
                vec![network.bodies[callee].entry, next]
            }
            Node::Call(callee, _) => vec![network.bodies[callee].entry],
            Node::Choice(ref choice) => choice.options.iter().map(|it| it.next).collect_vec(),
        });
        let order = Components::new(&unread);
        for members in &order.members {
            let is_loop = order.on_cycle(members[0]);
            self.loops_unread |= is_loop;
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for &id in members {
                    has_changed |= self.update(id) && is_loop;
                }
            }
        }
    }

    /// Works a node's sets out from those of the nodes that it leads to, and says whether they have changed.
    fn update(&mut self, id: NodeId) -> bool {
        let ending = |node| self.nullable.contains(node).then(|| &self.not_before[node]);
        let (first, not_before) = match self.network.nodes[id] {
            Node::Return => (TokenSet::default(), Some(TokenSet::default())),
            Node::Token(token, _) => (TokenSet::single(token), None),
            Node::Reduce(_, next) => {
                let own = &self.network.restrictions[id];
                (
                    self.first[next].without(own),
                    ending(next).map(|it| it.union(own)),
                )
            }
            Node::Call(callee, next) => {
                let entry = self.network.bodies[callee].entry;
                match ending(entry) {
                    Some(own) => (
                        self.first[entry].union(&self.first[next].without(own)),
                        ending(next).map(|it| it.union(own)),
                    ),
                    None => (self.first[entry].clone(), None),
                }
            }
            Node::Choice(ref choice) => {
                let nexts = choice.options.iter().map(|option| option.next);
                let endings = nexts.clone().filter_map(ending).cloned();
                (
                    TokenSet::union_of(nexts.map(|next| &self.first[next])),
                    endings.reduce(|one, other| one.intersection(&other)),
                )
            }
        };
        let has_changed = first != self.first[id] || not_before.as_ref() != ending(id);
        self.first[id] = first;
        if let Some(not_before) = not_before {
            self.nullable.insert(id);
            self.not_before[id] = not_before;
        }
        has_changed
    }

    fn find_follow(&mut self) {
        self.follow = self.network.bodies.map(|_| TokenSet::default());
        let mut ends = Vec::new();
        for start in (0..self.grammar.starts.len()).map(PhraseId::new) {
            self.follow[start].add(&self.grammar.ends());
        }
        for (callee, calls) in self.calls.entries() {
            for next in calls.iter().map(|&call| self.network.after(call)) {
                self.follow[callee].add(&self.first[next]);
                ends.push_all(self.nullable.contains(next).then_some(PartialEdge {
                    from: callee,
                    to: self.network.owners[next],
                    but: self.not_before[next].clone(),
                }));
            }
        }
        close_over_partly(&ends, &mut self.follow);
    }

    /// The tokens on which the node's function can end from there, for a caller to take.
    pub(super) fn passed(&self, node: NodeId) -> TokenSet {
        match self.nullable.contains(node) {
            true => self.follow[self.network.owners[node]].without(&self.not_before[node]),
            false => TokenSet::default(),
        }
    }

    /// The tokens that can come next at the node, where `after_end` can come once its function has returned.
    pub fn next_tokens(&self, node: NodeId, after_end: &TokenSet) -> TokenSet {
        if !self.nullable.contains(node) {
            return self.first[node].clone();
        }
        let mut tokens = after_end.without(&self.not_before[node]);
        tokens.add(&self.first[node]);
        tokens
    }

    /// The tokens that can come next at the node, under any caller.
    pub(super) fn viable_at(&self, node: NodeId) -> TokenSet {
        self.next_tokens(node, &self.follow[self.network.owners[node]])
    }

    /// For each option, the tokens on which it may be the right one.
    pub fn viable(&self, choice: &Choice) -> Vec<TokenSet> {
        let of_option = |option: &Branch| {
            let mut tokens = self.viable_at(option.next);
            if option.production.is_none() {
                tokens.subtract(&choice.owned);
            }
            tokens
        };
        choice.options.iter().map(of_option).collect_vec()
    }

    /// The choices in a rule's functions that one token does not settle.
    pub fn forks_of(&self, rule: RuleId) -> impl Iterator<Item = (NodeId, &Choice)> {
        let phrases = self.network.phrases.entries();
        let phrases = phrases.filter(move |(_, phrase)| phrase.rule == rule);
        let nodes = phrases.flat_map(|(id, _)| self.network.nodes_of(id));
        let choices = nodes.filter_map(|node| Some((node, self.network.choice(node)?)));
        choices.filter(|(_, choice)| !shared_tokens(&self.viable(choice)).is_empty())
    }

    /// The forks of a rule that no mark covers.
    pub fn unmarked_forks_of(&self, rule: RuleId) -> impl Iterator<Item = NodeId> {
        let unmarked = self
            .forks_of(rule)
            .filter(|(_, choice)| choice.mark.is_none());
        unmarked.map(|(node, _)| node)
    }
}

/// The tokens that are in several of the sets.
pub(super) fn shared_tokens(sets: &[TokenSet]) -> TokenSet {
    let mut seen = TokenSet::default();
    let mut shared_tokens = TokenSet::default();
    for set in sets {
        shared_tokens.add(&set.intersection(&seen));
        seen.add(set);
    }
    shared_tokens
}
