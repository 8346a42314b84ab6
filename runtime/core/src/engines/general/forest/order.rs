//! Finds the tree that `#[ordered]` puts first.
//!
//! It is recursive descent that cannot go wrong: the forest says which options lead to a full parse, and it takes the
//! earliest. Where a phrase ends depends on the choices inside it, so a call gets all the phrases that would do, and
//! returns those that it has read. That is several only where operator levels made several rules of one.
//!
//! A call lays out the ways to its phrases as *edges* between *vertices*. Under left recursion these include the shorter
//! phrases that start them, so that it reads them from the inside out, as a generated function does.

use super::packed::{Label, NodeId, Packed};
use super::ranks::Ranks;
use crate::engines::derivation::Event;
use crate::engines::general::indices::indices;
use crate::tables::{Grammar, ProductionId, RuleId};
use alloc::vec;
use alloc::vec::Vec;

indices! {
    VertexId;
    EdgeId;
}

/// One tree, read by descent.
pub(super) struct Descended {
    pub events: Vec<Event>,
    /// How many tokens came before the first choice that had two options and is not ordered.
    pub doubt: Option<u32>,
}

/// What to take at that choice.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum InDoubt {
    First,
    Second,
}

/// After a phrase or a prefix, or before everything.
#[derive(Clone, Copy)]
struct Vertex {
    node: Option<NodeId>,
    edges: Option<EdgeId>,
}

#[derive(Clone, Copy)]
struct Edge {
    production: ProductionId,
    /// What it reads. There is nothing in an empty production, or where the phrase just read becomes a first symbol.
    symbol: Option<NodeId>,
    target: VertexId,
    /// The next edge from the same vertex.
    next: Option<EdgeId>,
}

/// Each call owns the ends of the lists in [`Descent`].
#[derive(Clone, Copy)]
struct Call {
    rule: RuleId,
    first_vertex: usize,
    /// The vertices of the phrases that would do come before this one.
    goals_end: usize,
    first_edge: usize,
    first_taken: usize,
}

struct Descent<'a> {
    packed: &'a Packed,
    grammar: &'a Grammar,
    ranks: Ranks<'a>,
    in_doubt: InDoubt,
    calls: Vec<Call>,
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    /// The edges that are under way. Those of one call are at the same symbol of the same production.
    taken: Vec<Edge>,
    /// Where the last edges led.
    reached: Vec<VertexId>,
    /// Each node's latest vertex, which may be gone.
    vertex_of: Vec<VertexId>,
    position: u32,
    tree: Descended,
}

impl Packed {
    /// The forest must have no cycle.
    pub(super) fn descend(&self, grammar: &Grammar, in_doubt: InDoubt) -> Descended {
        let mut descent = Descent {
            packed: self,
            grammar,
            ranks: Ranks::new(grammar),
            in_doubt,
            calls: Vec::new(),
            vertices: Vec::new(),
            edges: Vec::new(),
            taken: Vec::new(),
            reached: Vec::new(),
            vertex_of: vec![VertexId::new(0); self.nodes.len()],
            position: 0,
            tree: Descended {
                events: Vec::new(),
                doubt: None,
            },
        };
        descent.run();
        descent.tree
    }
}

impl Descent<'_> {
    fn run(&mut self) {
        let whole = self.packed.families_of(NodeId::new(0));
        let mut phrases: Vec<NodeId> = whole.iter().flat_map(|each| each.children()).collect();
        self.call(&phrases);
        while let Some(&call) = self.calls.last() {
            let taken = &self.taken[call.first_taken..];
            phrases.clear();
            phrases.extend(taken.iter().filter_map(|edge| edge.symbol));
            match phrases.first().map(|&node| self.packed.node(node).label) {
                Some(Label::Phrase(_)) => self.call(&phrases),
                Some(_) => {
                    self.tree.events.push(Event::Leaf);
                    self.position += 1;
                    self.advance(&mut phrases);
                }
                None => self.advance(&mut phrases),
            }
        }
    }

    fn rule_of(&self, node: NodeId) -> Option<RuleId> {
        match self.packed.node(node).label {
            Label::Phrase(rule) => Some(rule),
            _ => None,
        }
    }

    fn left_cycle(&self, node: NodeId) -> Option<u32> {
        self.grammar.rules.rule(self.rule_of(node)?).left_cycle
    }

    /// Starts to read one of `goals`, which are phrases of one rule from here on.
    fn call(&mut self, goals: &[NodeId]) {
        let first_vertex = self.vertices.len();
        let start = VertexId::new(first_vertex);
        self.vertices.push(Vertex {
            node: None,
            edges: None,
        });
        for &goal in goals {
            self.vertex(goal, first_vertex);
        }
        let call = Call {
            rule: self.rule_of(goals[0]).expect("only phrases are called"),
            first_vertex,
            goals_end: self.vertices.len(),
            first_edge: self.edges.len(),
            first_taken: self.taken.len(),
        };
        let cycle = self.left_cycle(goals[0]);
        let mut target = first_vertex + 1;
        while let Some(node) = self.vertices.get(target).and_then(|vertex| vertex.node) {
            for family in self.packed.families_of(node) {
                let (from, symbol) = match family.children {
                    [Some(prefix), symbol] => (self.vertex(prefix, first_vertex), symbol),
                    [None, Some(first)] if cycle.is_some() && self.left_cycle(first) == cycle => {
                        (self.vertex(first, first_vertex), None)
                    }
                    [None, symbol] => (start, symbol),
                };
                let id = EdgeId::new(self.edges.len());
                self.edges.push(Edge {
                    production: family.production,
                    symbol,
                    target: VertexId::new(target),
                    next: self.vertices[from.index()].edges.replace(id),
                });
            }
            target += 1;
        }
        self.calls.push(call);
        self.reached.clear();
        self.reached.push(start);
        self.choose(call);
    }

    fn vertex(&mut self, node: NodeId, first_vertex: usize) -> VertexId {
        let known = self.vertex_of[node.index()].index();
        let is_there = |vertex: &Vertex| vertex.node == Some(node);
        if known < first_vertex || !self.vertices.get(known).is_some_and(is_there) {
            self.vertex_of[node.index()] = VertexId::new(self.vertices.len());
            self.vertices.push(Vertex {
                node: Some(node),
                edges: None,
            });
        }
        self.vertex_of[node.index()]
    }

    /// Goes on after the edges that were taken, and returns from each call that this finishes.
    fn advance(&mut self, read: &mut Vec<NodeId>) {
        while let Some(&call) = self.calls.last() {
            let production = self.taken[call.first_taken].production;
            self.reached.clear();
            for edge in self.taken.drain(call.first_taken..) {
                let is_read = edge.symbol.is_none_or(|symbol| read.contains(&symbol));
                if is_read && !self.reached.contains(&edge.target) {
                    self.reached.push(edge.target);
                }
            }
            let node = self.vertices[self.reached[0].index()].node;
            if node.and_then(|node| self.rule_of(node)).is_none() {
                return self.take_all();
            }
            self.tree.events.push(Event::Reduce(production));
            self.choose(call);
            if self.taken.len() > call.first_taken {
                return;
            }
            read.clear();
            read.extend(self.goals_reached(call));
            self.vertices.truncate(call.first_vertex);
            self.edges.truncate(call.first_edge);
            self.calls.pop();
        }
    }

    fn goals_reached(&self, call: Call) -> impl Iterator<Item = NodeId> {
        self.reached
            .iter()
            .filter(move |vertex| vertex.index() < call.goals_end)
            .filter_map(|vertex| self.vertices[vertex.index()].node)
    }

    fn take_all(&mut self) {
        for vertex in &self.reached {
            let mut next = self.vertices[vertex.index()].edges;
            while let Some(id) = next {
                self.taken.push(self.edges[id.index()]);
                next = self.edges[id.index()].next;
            }
        }
    }

    /// Takes the edges of the earliest production that can come now, or none in order to stop.
    fn choose(&mut self, call: Call) {
        self.take_all();
        let Some(first) = self.earliest(call, None) else {
            return;
        };
        let second = self.earliest(call, Some(first));
        let has_two = second.is_some() || self.goals_reached(call).next().is_some();
        let mut chosen = Some(first);
        if has_two && self.tree.doubt.is_none() && !self.grammar.rules.rule(call.rule).ordered {
            self.tree.doubt = Some(self.position);
            if self.in_doubt == InDoubt::Second {
                chosen = second;
            }
        }
        let mut remaining = call.first_taken;
        for index in call.first_taken..self.taken.len() {
            self.taken[remaining] = self.taken[index];
            remaining += usize::from(Some(self.taken[index].production) == chosen);
        }
        self.taken.truncate(remaining);
    }

    fn earliest(&mut self, call: Call, but: Option<ProductionId>) -> Option<ProductionId> {
        self.taken[call.first_taken..]
            .iter()
            .map(|edge| edge.production)
            .filter(|&production| Some(production) != but)
            .reduce(|a, b| self.ranks.earlier(call.rule, a, b))
    }
}
