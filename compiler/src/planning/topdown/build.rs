//! Makes the network of a grammar.

use super::left_chains::{LeftChains, Variant};
use super::network::{Body, Branch, Choice, Network, Node, NodeId, Phrase, PhraseId, Sibling};
use super::operators::Operators;
use crate::base::util::{BitSet, CollectVec, Components, Map};
use crate::model::copies::Copies;
use crate::model::cycles::{left_cycles, preferred};
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenSet};
use crate::planning::automaton::Stage;

struct Builder<'a> {
    grammar: &'a Grammar,
    copies: &'a Copies,
    network: Network,
    operators: Operators<'a>,
    cycles: Components<RuleId>,
    callable: BitSet<RuleId>,

    /// The phrase whose nodes are being made.
    owner: PhraseId,
}

/// How a left recursion can go on after some production.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Continuation {
    /// The written rule whose phrase has just been read.
    rule: RuleId,
    steps: Vec<Variant>,
    can_stop: bool,
    unsure: TokenSet,
}

/// The loop over the chains of one phrase, while it is built.
struct Loop {
    phrase: Phrase,
    chains: LeftChains,
    /// Where the phrase's end leads.
    then: NodeId,
    choices: Map<Continuation, NodeId>,
    /// The choices that have no options yet.
    pending: Vec<(NodeId, Continuation)>,
    /// Where each step goes on after its first symbol.
    steps: Map<Variant, NodeId>,
    /// Each production of the copies that has nodes, with the one at each position that it is read from, and at its end.
    positions: Vec<(ProductionId, Vec<NodeId>)>,
}

impl Network {
    /// The first phrases are the start rules'.
    pub fn new(grammar: &Grammar, copies: &Copies) -> Self {
        let mut builder = Builder {
            grammar,
            copies,
            network: Self {
                preferred: preferred(grammar),
                ..Self::default()
            },
            operators: Operators::new(grammar),
            cycles: left_cycles(grammar),
            callable: grammar.callable_rules(),
            owner: PhraseId(0),
        };
        for &start in &copies.starts {
            builder.callee(start);
        }
        builder.add_bodies();
        builder.network
    }
}

impl Builder<'_> {
    fn phrase_of(&self, copy: RuleId) -> Phrase {
        Phrase {
            copy,
            rule: self.copies.rules[copy].written,
            level: self.copies.rules[copy].level,
        }
    }

    fn callee(&mut self, copy: RuleId) -> PhraseId {
        let id = self.network.phrases.intern(self.phrase_of(copy));
        self.network.by_copy.insert(copy, id);
        id
    }

    fn add_bodies(&mut self) {
        while let Some(&phrase) = self.network.phrases.get(self.network.bodies.len()) {
            self.owner = self.network.bodies.next_id();
            let end = self.add(Node::Return);
            let entry = self.phrase(phrase, end);
            let nodes = end.0..self.network.nodes.next_id().0;
            self.network.bodies.push(Body { entry, nodes });
        }
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.network.add(self.owner, node)
    }

    /// The node from which one phrase leads to `then`.
    fn phrase(&mut self, phrase: Phrase, then: NodeId) -> NodeId {
        let cycle = self.cycles.around(phrase.rule);
        let mut chain = Loop {
            phrase,
            chains: LeftChains::new(self.grammar, self.copies, phrase.copy, cycle),
            then,
            choices: Map::default(),
            pending: Vec::new(),
            steps: Map::default(),
            positions: Vec::new(),
        };
        let starts = chain.chains.starts(self.copies);
        let start = |variant: &Variant| {
            let next = self.production(&mut chain, variant, 0);
            Branch::new(Some(self.copies.written[variant[0]]), next)
        };
        let options: Vec<Branch> = starts.iter().map(start).collect_vec();
        while let Some((node, continuation)) = chain.pending.pop() {
            self.network.nodes[node] = Node::Choice(self.continuation(&mut chain, continuation));
        }
        self.note_siblings(&chain);
        if let [only] = &options[..] {
            return only.next;
        }
        self.add(Node::Choice(Choice {
            options,
            ..Choice::new(phrase.rule, chain.chains.mark)
        }))
    }

    fn continuation(&mut self, chain: &mut Loop, continuation: Continuation) -> Choice {
        let mut choice = Choice {
            stage: Stage::Continuation,
            unsure: continuation.unsure,
            ..Choice::new(continuation.rule, chain.chains.mark)
        };
        for step in continuation.steps {
            let next = chain.steps.get(&step).copied();
            let next = next.unwrap_or_else(|| self.production(chain, &step, 1));
            choice
                .options
                .push(Branch::new(Some(self.copies.written[step[0]]), next));
            chain.steps.insert(step, next);
        }
        if continuation.can_stop {
            choice.options.push(Branch::new(None, chain.then));
            choice.owned = self.operators.owned(chain.phrase.rule, chain.phrase.level);
            choice.unsure.subtract(&choice.owned);
        }
        choice
    }

    /// The node that follows the reduction of a production.
    fn after(&mut self, chain: &mut Loop, variant: &Variant) -> NodeId {
        if !chain.chains.has_steps() {
            return chain.then;
        }
        let ended = self.copies.written[variant[0]];
        let made = variant.iter().map(|&id| self.copies.productions[id].rule);
        let made: BitSet<RuleId> = made.collect();
        let mut steps = chain.chains.steps(self.copies, &made);
        let written = &self.copies.written;
        steps.retain(|step| !self.operators.is_barred(ended, written[step[0]]));
        let can_stop = made.contains(chain.phrase.copy);
        let continuation = Continuation {
            rule: self.grammar.productions[ended].rule,
            steps,
            can_stop,
            unsure: match can_stop {
                true => self.operators.unsure_after(ended),
                false => TokenSet::default(),
            },
        };
        *chain.choices.get_or(continuation, |continuation| {
            let node = self.add(Node::Return);
            chain.pending.push((node, continuation.clone()));
            node
        })
    }

    /// The node from which the production's symbols from `first` on are read.
    fn production(&mut self, chain: &mut Loop, variant: &Variant, first: usize) -> NodeId {
        let production = &self.copies.productions[variant[0]];
        let written = self.copies.written[variant[0]];
        let after = self.after(chain, variant);
        let mut next = self.add(Node::Reduce(written, after));
        self.network.restrictions[next] = production.not_before.clone();
        if production.operator.is_some() {
            self.network.with_operators.insert(self.owner);
        }
        let mut nodes = vec![next];
        for &symbol in production.symbols[first..].iter().rev() {
            next = match symbol {
                Symbol::Token(token) => self.add(Node::Token(token, next)),
                Symbol::Rule(copy) => self.use_rule(copy, next),
            };
            nodes.push(next);
            if self.network.preferred.contains(written) {
                self.network.greedy.insert(next);
            }
        }
        nodes.reverse();
        chain.positions.push((variant[0], nodes));
        next
    }

    fn use_rule(&mut self, copy: RuleId, next: NodeId) -> NodeId {
        let phrase = self.phrase_of(copy);
        if self.callable.contains(phrase.rule) || self.cycles.around(phrase.rule).len() > 1 {
            let callee = self.callee(copy);
            self.add(Node::Call(callee, next))
        } else {
            self.phrase(phrase, next)
        }
    }

    /// Finds each production that is the start of a greedy one of the same rule.
    fn note_siblings(&mut self, chain: &Loop) {
        let copies = self.copies;
        for (long, long_nodes) in &chain.positions {
            if !self.network.preferred.contains(copies.written[*long]) {
                continue;
            }
            let long = &copies.productions[*long];
            for (short, nodes) in &chain.positions {
                let short = &copies.productions[*short];
                if short.rule == long.rule
                    && (1..long.symbols.len()).contains(&short.symbols.len())
                    && long.symbols.starts_with(&short.symbols)
                    && short.not_before == long.not_before
                {
                    self.network.siblings.push(Sibling {
                        shorter: nodes.clone(),
                        goes_on: long_nodes[nodes.len() - 1],
                    });
                }
            }
        }
    }
}
