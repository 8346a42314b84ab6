//! Makes the network of a grammar.

use super::network::{Body, Branch, Choice, Network, Node, NodeId, Phrase, PhraseId};
use super::operators::{Operators, loop_level, operand_level};
use super::spines::{Spines, head};
use crate::cycles::left_cycles;
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenSet};
use crate::util::{BitSet, CollectVec, Components, Map};

struct Builder<'a> {
    grammar: &'a Grammar,
    network: Network,
    operators: Operators<'a>,
    cycles: Components<RuleId>,
    callable: BitSet<RuleId>,
    /// The phrase whose nodes are being made.
    owner: PhraseId,
}

/// The loop over the spines of one phrase, while it is built.
struct Loop {
    phrase: Phrase,
    spines: Spines,
    /// Where the phrase's end leads.
    then: NodeId,
    /// The choice after a phrase of a rule, for each list of steps that may follow it.
    choices: Map<(RuleId, Vec<ProductionId>), NodeId>,
    /// Those that have no options yet.
    pending: Vec<(NodeId, RuleId, Vec<ProductionId>)>,
    /// Where each step goes on after its first symbol.
    steps: Map<ProductionId, NodeId>,
}

impl Network {
    /// The first phrases are the start rules'.
    pub fn new(grammar: &Grammar) -> Self {
        let mut builder = Builder {
            grammar,
            network: Self::default(),
            operators: Operators::new(grammar),
            cycles: left_cycles(grammar),
            callable: grammar.callable_rules(),
            owner: PhraseId(0),
        };
        let starts = grammar.starts.iter().map(|&rule| Phrase { rule, level: 0 });
        builder.network.phrases.extend(starts);
        builder.add_bodies();
        builder.network
    }
}

impl Builder<'_> {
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
        self.network.owners.push(self.owner);
        self.network.nodes.push(node)
    }

    /// The node from which one phrase leads to `then`.
    fn phrase(&mut self, phrase: Phrase, then: NodeId) -> NodeId {
        let own = [phrase.rule];
        // Only a rule's own operators pass their level on to a left operand.
        let cycle = if phrase.level > 0 {
            &own
        } else {
            self.cycles.around(phrase.rule)
        };
        let mut spines = Spines::new(self.grammar, phrase.rule, cycle);
        spines.steps.retain(|&step| {
            let level = loop_level(&self.grammar.productions[step]);
            level.is_none_or(|level| {
                phrase.level == 0 || self.operators.rank(phrase.rule, level.into()) >= phrase.level
            })
        });
        let mut spine = Loop {
            phrase,
            spines,
            then,
            choices: Map::default(),
            pending: Vec::new(),
            steps: Map::default(),
        };
        let starts = spine.spines.starts.clone();
        let start = |&production: &ProductionId| Branch {
            production: Some(production),
            next: self.production(&mut spine, production, 0),
        };
        let options: Vec<Branch> = starts.iter().map(start).collect_vec();
        while let Some((node, rule, steps)) = spine.pending.pop() {
            self.network.nodes[node] = Node::Choice(self.continuation(&mut spine, rule, &steps));
        }
        if let [only] = options[..] {
            return only.next;
        }
        self.add(Node::Choice(Choice {
            rule: phrase.rule,
            continues: false,
            mark: spine.spines.mark,
            options,
            kept: TokenSet::default(),
        }))
    }

    /// The choice of how to go on after a phrase of `rule`.
    fn continuation(&mut self, spine: &mut Loop, rule: RuleId, steps: &[ProductionId]) -> Choice {
        let mut choice = Choice {
            rule,
            continues: true,
            mark: spine.spines.mark,
            options: Vec::new(),
            kept: TokenSet::default(),
        };
        for &step in steps {
            let next = spine.steps.get(&step).copied();
            let next = next.unwrap_or_else(|| self.production(spine, step, 1));
            spine.steps.insert(step, next);
            choice.options.push(Branch {
                production: Some(step),
                next,
            });
        }
        if rule == spine.phrase.rule {
            choice.options.push(Branch {
                production: None,
                next: spine.then,
            });
            choice.kept = self.operators.kept(rule, spine.phrase.level);
        }
        choice
    }

    /// The node that follows the reduction of `ended`.
    fn after(&mut self, spine: &mut Loop, ended: ProductionId) -> NodeId {
        if spine.spines.steps.is_empty() {
            return spine.then;
        }
        let rule = self.grammar.productions[ended].rule;
        let fits = |&step: &ProductionId| {
            head(self.grammar, step) == Some(rule) && !self.operators.is_barred(ended, step)
        };
        let steps = spine
            .spines
            .steps
            .iter()
            .copied()
            .filter(fits)
            .collect_vec();
        *spine.choices.get_or((rule, steps), |(_, steps)| {
            let node = self.add(Node::Return);
            spine.pending.push((node, rule, steps.clone()));
            node
        })
    }

    /// The node from which the production's symbols from `first` on are read.
    fn production(&mut self, spine: &mut Loop, id: ProductionId, first: usize) -> NodeId {
        let production = &self.grammar.productions[id];
        let after = self.after(spine, id);
        let mut next = self.add(Node::Reduce(id, after));
        let is_preferred =
            production.is_greedy && self.grammar.rules[production.rule].mark.is_some();
        let mut level = operand_level(production)
            .map_or(0, |level| self.operators.rank(production.rule, level));
        for &symbol in production.symbols[first..].iter().rev() {
            next = match symbol {
                Symbol::Token(token) => self.add(Node::Token(token, next)),
                Symbol::Rule(rule) => self.use_rule(Phrase { rule, level }, next),
            };
            level = 0;
            if is_preferred {
                self.network.greedy.insert(next);
            }
        }
        next
    }

    fn use_rule(&mut self, phrase: Phrase, next: NodeId) -> NodeId {
        if self.callable.contains(phrase.rule) || self.cycles.around(phrase.rule).len() > 1 {
            let callee = self.network.phrases.intern(phrase);
            self.add(Node::Call(callee, next))
        } else {
            self.phrase(phrase, next)
        }
    }
}
