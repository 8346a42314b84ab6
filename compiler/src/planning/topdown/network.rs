//! A grammar as a recursive transition network with no left recursion.

use crate::base::util::{BitSet, IndexVec, Interner, Map, ids};
use crate::model::grammar::{Mark, ProductionId, RuleId, TokenId, TokenSet};
use crate::planning::automaton::{Sharers, Sharing, Stage};
use std::ops::Range;

ids! {
    NodeId;
    PhraseId;
}

/// What a function reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phrase {
    /// The copy of the written `rule`.
    pub copy: RuleId,
    pub rule: RuleId,
    /// The phrase has only operators from this one of the rule's levels on, counted from 0.
    pub level: usize,
}

pub enum Node {
    Return,
    Token(TokenId, NodeId),
    Call(PhraseId, NodeId),
    Reduce(ProductionId, NodeId),
    Choice(Choice),
}

pub struct Choice {
    /// The rule whose phrase the choice starts, or whose phrase has just been read.
    pub rule: RuleId,
    pub stage: Stage,
    pub mark: Option<Mark>,
    /// The options, in the grammar's order.
    pub options: Vec<Branch>,
    /// Operators on which the phrase must not stop, since its callers could only take them as operators too.
    pub owned: TokenSet,
    /// Operator signs on which the phrase may stop, though not for an operator of a caller. Only Earley's parser can tell that.
    pub unsure: TokenSet,
    /// Tokens on which the last option is in no first tree, and so is left out.
    pub settled: TokenSet,
}

impl Choice {
    /// A choice that starts a phrase, and has no options yet.
    pub(super) fn new(rule: RuleId, mark: Option<Mark>) -> Self {
        Self {
            rule,
            stage: Stage::Start,
            mark,
            options: Vec::new(),
            owned: TokenSet::default(),
            unsure: TokenSet::default(),
            settled: TokenSet::default(),
        }
    }

    /// The same choice among other options.
    pub(super) fn with_options(&self, options: Vec<Branch>) -> Self {
        Self {
            options,
            owned: self.owned.clone(),
            unsure: self.unsure.clone(),
            settled: self.settled.clone(),
            ..*self
        }
    }

    pub(super) fn productions(&self) -> impl Iterator<Item = Option<ProductionId>> {
        self.options.iter().map(|option| option.production)
    }

    /// Whether the choice goes by nothing but what its options can start with.
    pub(super) fn is_plain(&self) -> bool {
        self.owned.is_empty() && self.unsure.is_empty() && self.settled.is_empty()
    }

    /// Whether the choice has one production twice, for two copies of its rule. The order cannot rank those.
    pub(super) fn repeats_an_option(&self) -> bool {
        let is_twice = |pair: &[Branch]| pair[0].production == pair[1].production;
        self.options.windows(2).any(is_twice)
    }
}

/// A production that is the start of a greedy one of the same rule.
pub(super) struct Sibling {
    /// The nodes of the shorter production, the last of which is its reduction.
    pub shorter: Vec<NodeId>,
    /// The node at which the greedy production has read as much as the whole of the shorter one.
    pub goes_on: NodeId,
}

pub struct Branch {
    /// The production that the option starts or continues. `None` stops a left recursion.
    pub production: Option<ProductionId>,
    /// Later productions that share a prefix with that one.
    pub(super) others: Vec<ProductionId>,
    /// The options that go this way, where a shared prefix starts or its options part.
    pub(super) sharers: Option<Sharers>,
    pub next: NodeId,
}

impl Branch {
    pub(super) fn new(production: Option<ProductionId>, next: NodeId) -> Self {
        Self {
            production,
            others: Vec::new(),
            sharers: None,
            next,
        }
    }
}

pub struct Body {
    pub entry: NodeId,
    pub nodes: Range<u32>,
}

#[derive(Default)]
pub struct Network {
    pub phrases: Interner<PhraseId, Phrase>,
    pub bodies: IndexVec<PhraseId, Body>,
    pub nodes: IndexVec<NodeId, Node>,
    /// The phrase that each node is part of.
    pub owners: IndexVec<NodeId, PhraseId>,
    /// The nodes of productions that `#[greedy]` prefers at run time.
    pub(super) greedy: BitSet<NodeId>,
    /// The written productions that `#[greedy]` prefers at run time.
    pub preferred: BitSet<ProductionId>,
    /// For a reduction, the tokens that may not come next.
    pub restrictions: IndexVec<NodeId, TokenSet>,
    pub(super) with_operators: BitSet<PhraseId>,
    pub(super) siblings: Vec<Sibling>,
    pub(super) by_copy: Map<RuleId, PhraseId>,
    /// Some choice is settled against readings that are trees too.
    pub(super) drops_trees: bool,
    /// For each choice whose options start alike, the one that shares their prefixes. Its nodes lie in no body.
    pub(super) stand_ins: Map<NodeId, NodeId>,
    pub(super) sharing: Map<NodeId, Sharing>,
}

impl Network {
    pub(super) fn add(&mut self, owner: PhraseId, node: Node) -> NodeId {
        self.owners.push(owner);
        self.restrictions.push(TokenSet::default());
        self.nodes.push(node)
    }

    /// The node that the automaton has in the place of this one.
    pub(super) fn stand_in(&self, node: NodeId) -> NodeId {
        self.stand_ins.get(&node).copied().unwrap_or(node)
    }

    pub(super) fn nodes_of(&self, phrase: PhraseId) -> impl Iterator<Item = NodeId> + use<> {
        self.bodies[phrase].nodes.clone().map(NodeId)
    }

    pub fn phrase_for(&self, copy: RuleId) -> Option<PhraseId> {
        self.by_copy.get(&copy).copied()
    }

    /// The node after a token, a call or a reduction.
    pub fn after(&self, node: NodeId) -> NodeId {
        match self.nodes[node] {
            Node::Token(_, next) | Node::Call(_, next) | Node::Reduce(_, next) => next,
            Node::Choice(_) | Node::Return => node,
        }
    }

    /// The nodes that can come right after this one in its function.
    pub fn successors(&self, node: NodeId) -> Vec<NodeId> {
        match &self.nodes[node] {
            Node::Return => Vec::new(),
            Node::Choice(choice) => choice.options.iter().map(|it| it.next).collect(),
            _ => vec![self.after(node)],
        }
    }

    pub fn choice(&self, node: NodeId) -> Option<&Choice> {
        match &self.nodes[node] {
            Node::Choice(choice) => Some(choice),
            _ => None,
        }
    }

    /// Whether some choice has options that the order cannot rank.
    pub fn repeats_an_option(&self) -> bool {
        let mut choices = self.nodes.ids().filter_map(|node| self.choice(node));
        choices.any(Choice::repeats_an_option)
    }

    /// The phrases that the function for `phrase` calls.
    pub fn callees(&self, phrase: PhraseId) -> impl Iterator<Item = PhraseId> {
        self.nodes_of(phrase)
            .filter_map(|node| match self.nodes[node] {
                Node::Call(callee, _) => Some(callee),
                _ => None,
            })
    }
}
