//! A grammar as a recursive transition network with no left recursion.

use crate::grammar::{Mark, ProductionId, RuleId, TokenId, TokenSet};
use crate::util::{IndexVec, Interner, ids};
use std::ops::Range;

ids! {
    NodeId;
    PhraseId;
}

/// What a function reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phrase {
    pub rule: RuleId,
    /// It takes only operators from this one of the rule's levels on, counted from 0.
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
    /// The rule whose phrase it starts, or whose phrase has just been read.
    pub rule: RuleId,
    /// It chooses how a left recursion goes on, and not how a phrase starts.
    pub continues: bool,
    pub mark: Option<Mark>,
    /// In the grammar's order.
    pub options: Vec<Branch>,
    /// Operators on which the phrase must not stop, since its callers could only take them as operators too.
    pub kept: TokenSet,
}

#[derive(Clone, Copy)]
pub struct Branch {
    /// `None` stops a left recursion.
    pub production: Option<ProductionId>,
    pub next: NodeId,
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
    pub(super) greedy: crate::util::BitSet<NodeId>,
}

impl Network {
    pub(super) fn nodes_of(&self, phrase: PhraseId) -> impl Iterator<Item = NodeId> + use<> {
        self.bodies[phrase].nodes.clone().map(NodeId)
    }

    pub fn choice(&self, node: NodeId) -> Option<&Choice> {
        match &self.nodes[node] {
            Node::Choice(choice) => Some(choice),
            _ => None,
        }
    }

    /// The phrases that one calls.
    pub fn callees(&self, phrase: PhraseId) -> impl Iterator<Item = PhraseId> {
        self.nodes_of(phrase)
            .filter_map(|node| match self.nodes[node] {
                Node::Call(callee, _) => Some(callee),
                _ => None,
            })
    }
}
