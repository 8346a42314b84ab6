//! Lets the options of a marked choice read what they start with only once.
//!
//! `x | x "?" e` becomes `x (() | "?" e)`. The choice is put off to where its options part, and mostly one token settles it
//! there. The *sharers* go in step for as long as they do the same: through tokens, calls, and the groups and repeats that one
//! token settles for all of them.
//!
//! The order still ranks the choice before those inside `x`. So each state and arm knows its sharers, and a scan takes them
//! apart again in the rare case that `x` can end in two places.

use super::network::{Branch, Choice, Node, NodeId, PhraseId};
use super::viable::{Functions, shared_tokens};
use crate::base::util::{CollectVec, Map};
use crate::model::grammar::{Mark, ProductionId, TokenSet};
use crate::planning::automaton::{Sharers, Sharing, Stage};

/// An option of the choice, at the node that it has got to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Sharer {
    /// Its position among the options that started the prefix together.
    position: usize,
    production: Option<ProductionId>,
    node: NodeId,
}

/// Options that take their next step together.
struct Group {
    sharers: Vec<Sharer>,
    /// The tokens on which one of them may be the right one.
    viable: TokenSet,
}

/// The nodes for the prefixes of one choice, while they are made.
struct Prefixes<'a, 'b> {
    functions: &'a mut Functions<'b>,
    owner: PhraseId,
    /// The choice, with no options.
    model: Choice,
    nodes: Map<Vec<Sharer>, NodeId>,
    pending: Vec<(NodeId, Vec<Sharer>)>,
}

impl Functions<'_> {
    /// Gives each marked choice whose options start alike a stand-in, which only the automaton uses.
    pub(super) fn share_prefixes(&mut self) {
        for id in self.network.nodes.ids() {
            let Some(choice) = self.network.choice(id).filter(|it| it.mark.is_some()) else {
                continue;
            };
            let groups = self.groups_of(choice);
            if self.network.greedy.contains(id) || groups.iter().all(|it| it.sharers.len() == 1) {
                continue;
            }
            let mut stand_in = choice.with_options(Vec::new());
            let mut prefixes = Prefixes {
                owner: self.network.owners[id],
                model: Choice::new(choice.rule, choice.mark),
                functions: self,
                nodes: Map::default(),
                pending: Vec::new(),
            };
            for Group { mut sharers, .. } in groups {
                for (position, sharer) in sharers.iter_mut().enumerate() {
                    sharer.position = position;
                }
                stand_in.options.push(match sharers[..] {
                    [only] => Branch::new(only.production, only.node),
                    _ => prefixes.branch(sharers),
                });
            }
            prefixes.finish();
            let node = self.add_like(self.network.owners[id], &[id]);
            self.network.nodes[node] = Node::Choice(stand_in);
            self.network.stand_ins.insert(id, node);
        }
    }

    /// The groups with which a choice starts. There are none if it has nothing to gain.
    fn groups_of(&self, choice: &Choice) -> Vec<Group> {
        if choice.repeats_an_option() || shared_tokens(&self.viable(choice)).is_empty() {
            return Vec::new();
        }
        let sharer = |option: &Branch| Sharer {
            position: 0,
            production: option.production,
            node: option.next,
        };
        let mut sharers = choice.options.iter().map(sharer).collect_vec();
        // What the choice says of its last option holds for that one alone.
        let stops = sharers.last().is_some_and(|it| it.production.is_none());
        let last =
            sharers.split_off(sharers.len() - usize::from(stops || !choice.settled.is_empty()));
        let mut groups = self.groups(&sharers);
        groups.extend(self.groups(&last));
        groups
    }

    /// Sorts options into groups. One joins an earlier group only past those that no token has in common with it, so that a
    /// fork's options keep their order.
    fn groups(&self, sharers: &[Sharer]) -> Vec<Group> {
        let mut groups = Vec::<Group>::new();
        for &sharer in sharers {
            let viable = self.viable_at(sharer.node);
            let nearest = groups.iter_mut().rfind(|it| it.viable.intersects(&viable));
            let has_room = |group: &&mut Group| group.sharers.len() < Sharers::CAPACITY;
            match nearest.filter(has_room) {
                Some(group) if self.go_in_step(&[&group.sharers[..], &[sharer]].concat()) => {
                    group.sharers.push(sharer);
                    group.viable.add(&viable);
                }
                _ => groups.push(Group {
                    sharers: vec![sharer],
                    viable,
                }),
            }
        }
        groups
    }

    /// Whether one node can do for all sharers what each does next.
    fn go_in_step(&self, sharers: &[Sharer]) -> bool {
        let network = &self.network;
        let first = sharers[0].node;
        let is_alike = |node: NodeId| match (&network.nodes[first], &network.nodes[node]) {
            _ if network.greedy.contains(node) => false,
            (Node::Token(one, _), Node::Token(other, _)) => one == other,
            // A scan takes sharers apart between two tokens, and so needs one inside the call.
            (&Node::Call(one, _), &Node::Call(other, _)) => {
                one == other && !self.nullable.contains(network.bodies[one].entry)
            }
            (Node::Reduce(one, _), Node::Reduce(other, _)) => {
                one == other && network.restrictions[first] == network.restrictions[node]
            }
            (Node::Choice(one), Node::Choice(other)) => {
                other.is_plain() && one.productions().eq(other.productions())
            }
            _ => false,
        };
        // A fork on the way would come before the choice that is put off, against the order.
        let has_fork = || {
            let ways = self.successors_in_step(sharers).into_iter();
            let viable = |way: Vec<Sharer>| {
                TokenSet::union_of(&way.iter().map(|it| self.viable_at(it.node)).collect_vec())
            };
            !shared_tokens(&ways.map(viable).collect_vec()).is_empty()
        };
        sharers.iter().all(|it| is_alike(it.node))
            && (network.choice(first).is_none() || !has_fork())
    }

    /// For each way on from their nodes, where the sharers get to.
    fn successors_in_step(&self, sharers: &[Sharer]) -> Vec<Vec<Sharer>> {
        let mut ways = Vec::new();
        for &sharer in sharers {
            let successors = self.network.successors(sharer.node);
            ways.resize(successors.len(), Vec::new());
            for (way, node) in ways.iter_mut().zip(successors) {
                way.push(Sharer { node, ..sharer });
            }
        }
        ways
    }

    /// Adds a node that has the ways on of all the `models`. What it does is yet to be set.
    fn add_like(&mut self, owner: PhraseId, models: &[NodeId]) -> NodeId {
        let node = self.network.add(owner, Node::Return);
        let first = TokenSet::union_of(models.iter().map(|&it| &self.first[it]));
        self.first.push(first);
        let ending = models.iter().filter(|&&it| self.nullable.contains(it));
        let not_before = ending.map(|&it| self.not_before[it].clone());
        let not_before = not_before.reduce(|one, other| one.intersection(&other));
        if not_before.is_some() {
            self.nullable.insert(node);
        }
        self.not_before.push(not_before.unwrap_or_default());
        node
    }
}

fn set_of(sharers: &[Sharer]) -> Sharers {
    Sharers::of(sharers.iter().map(|it| it.position))
}

impl Prefixes<'_, '_> {
    /// The option that only these sharers take.
    fn branch(&mut self, sharers: Vec<Sharer>) -> Branch {
        Branch {
            production: sharers[0].production,
            others: sharers[1..]
                .iter()
                .filter_map(|it| it.production)
                .collect_vec(),
            sharers: Some(set_of(&sharers)),
            next: self.node(sharers),
        }
    }

    /// The node from which these sharers go on. The last one left has its own.
    fn node(&mut self, sharers: Vec<Sharer>) -> NodeId {
        if let [only] = sharers[..] {
            return only.node;
        }
        *self.nodes.get_or(sharers, |sharers| {
            let models = sharers.iter().map(|it| it.node).collect_vec();
            let node = self.functions.add_like(self.owner, &models);
            let sharing = Sharing {
                sharers: set_of(sharers),
                is_ordered: self.model.mark == Some(Mark::Ordered),
            };
            self.functions.network.sharing.insert(node, sharing);
            self.pending.push((node, sharers.clone()));
            node
        })
    }

    fn finish(&mut self) {
        while let Some((node, sharers)) = self.pending.pop() {
            self.functions.network.nodes[node] = match self.functions.go_in_step(&sharers) {
                true => self.step(node, &sharers),
                false => self.parting(&sharers),
            };
        }
    }

    /// What `node` does for sharers that go in step.
    fn step(&mut self, node: NodeId, sharers: &[Sharer]) -> Node {
        let ways = self.functions.successors_in_step(sharers).into_iter();
        let nexts = ways.map(|way| self.node(way)).collect_vec();
        let network = &mut self.functions.network;
        let model = sharers[0].node;
        network.restrictions[node] = network.restrictions[model].clone();
        match network.nodes[model] {
            Node::Return => Node::Return,
            Node::Token(token, _) => Node::Token(token, nexts[0]),
            Node::Call(callee, _) => Node::Call(callee, nexts[0]),
            Node::Reduce(production, _) => Node::Reduce(production, nexts[0]),
            Node::Choice(ref choice) => {
                let options = choice.productions().zip(nexts);
                let options = options.map(|(production, next)| Branch::new(production, next));
                Node::Choice(choice.with_options(options.collect_vec()))
            }
        }
    }

    /// The choice that was put off.
    fn parting(&mut self, sharers: &[Sharer]) -> Node {
        let groups = self.functions.groups(sharers).into_iter();
        let options = groups.map(|it| self.branch(it.sharers)).collect_vec();
        Node::Choice(Choice {
            stage: Stage::AfterPrefix,
            ..self.model.with_options(options)
        })
    }
}
