//! FIRST and FOLLOW on the network, and with them the choices that one token does not settle.

use super::network::{Branch, Choice, Network, Node, NodeId, PhraseId};
use crate::analyse::rules_that_derive;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::util::{BitSet, CollectVec, Components, Id, IndexVec, close_over};

/// A top-down function for each phrase of a grammar, with what each node can start with.
pub struct Functions<'a> {
    pub grammar: &'a Grammar,
    pub network: Network,
    pub first: IndexVec<NodeId, TokenSet>,
    /// The nodes from which their function can end without a token.
    pub nullable: BitSet<NodeId>,
    pub follow: IndexVec<PhraseId, TokenSet>,
    /// The nodes that a call of each phrase returns to.
    pub(super) returns: IndexVec<PhraseId, Vec<NodeId>>,
}

impl<'a> Functions<'a> {
    /// `None` if a function could come back to where it is with no token read: by hidden left recursion or a cycle.
    pub fn new(grammar: &'a Grammar) -> Option<Self> {
        let network = Network::new(grammar);
        let mut functions = Self {
            grammar,
            first: network.nodes.map(|_| TokenSet::default()),
            nullable: BitSet::default(),
            follow: network.bodies.map(|_| TokenSet::default()),
            returns: network.bodies.map(|_| Vec::new()),
            network,
        };
        functions.find_first()?;
        functions.find_follow();
        Some(functions)
    }

    fn find_first(&mut self) -> Option<()> {
        let network = &self.network;
        let empty_rules =
            rules_that_derive(self.grammar.rules.len(), &self.grammar.productions, false);
        let can_be_empty = |callee: PhraseId| empty_rules.contains(network.phrases[callee].rule);
        let unread = network.nodes.map(|node| match *node {
            Node::Return | Node::Token(..) => Vec::new(),
            Node::Reduce(_, next) => vec![next],
            Node::Call(callee, next) if can_be_empty(callee) => {
                vec![network.bodies[callee].entry, next]
            }
            Node::Call(callee, _) => vec![network.bodies[callee].entry],
            Node::Choice(ref choice) => choice
                .options
                .iter()
                .map(|option| option.next)
                .collect_vec(),
        });
        let order = Components::new(&unread);
        for &id in order.members.iter().flatten() {
            if order.on_cycle(id) {
                return None;
            }
            self.first[id] = TokenSet::union_of(unread[id].iter().map(|&next| &self.first[next]));
            let is_nullable = match network.nodes[id] {
                Node::Return => true,
                Node::Token(token, _) => !self.first[id].insert(token),
                Node::Call(..) => unread[id].iter().all(|&next| self.nullable.contains(next)),
                _ => unread[id].iter().any(|&next| self.nullable.contains(next)),
            };
            if is_nullable {
                self.nullable.insert(id);
            }
        }
        Some(())
    }

    fn find_follow(&mut self) {
        let mut last_callers = self.follow.map(|_| Vec::new());
        for start in (0..self.grammar.starts.len()).map(PhraseId::new) {
            self.follow[start].insert(TokenId::END);
        }
        for (id, node) in self.network.nodes.entries() {
            let Node::Call(callee, next) = *node else {
                continue;
            };
            self.returns[callee].push(next);
            self.follow[callee].add(&self.first[next]);
            if self.nullable.contains(next) {
                last_callers[callee].push(self.network.owners[id]);
            }
        }
        close_over(&last_callers, &mut self.follow);
    }

    /// For each option, the tokens on which it may be the right one.
    pub fn viable(&self, choice: &Choice) -> Vec<TokenSet> {
        let of_option = |option: &Branch| {
            let mut tokens = self.first[option.next].clone();
            if self.nullable.contains(option.next) {
                tokens.add(&self.follow[self.network.owners[option.next]]);
            }
            if option.production.is_none() {
                tokens.subtract(&choice.kept);
            }
            tokens
        };
        choice.options.iter().map(of_option).collect_vec()
    }

    /// The choices in a rule's functions that one token does not settle.
    pub fn forks_of(&self, rule: RuleId) -> impl Iterator<Item = (NodeId, &Choice)> {
        let phrases = self
            .network
            .phrases
            .entries()
            .filter(move |(_, phrase)| phrase.rule == rule);
        let nodes = phrases.flat_map(|(id, _)| self.network.nodes_of(id));
        let choices = nodes.filter_map(|node| Some((node, self.network.choice(node)?)));
        choices.filter(|(_, choice)| !contested(&self.viable(choice)).is_empty())
    }
}

/// The tokens that are in several of the sets.
pub(super) fn contested(sets: &[TokenSet]) -> TokenSet {
    let mut seen = TokenSet::default();
    let mut contested = TokenSet::default();
    for set in sets {
        contested.add(&set.intersection(&seen));
        seen.add(set);
    }
    contested
}
