//! The tree of one reading, completed to a whole sentence.

use super::reading::{Location, Reading};
use super::shortest::{Shortest, Spot};
use super::witness::{Step, Witness};
use crate::grammar::{Grammar, ProductionId, Symbol};
use crate::limits::MAX_EXAMPLE_TOKENS;
use crate::util::{IndexVec, ids};

ids! {
    PhraseId;
}

/// A node with no production stands for its symbol's shortest text.
struct Phrase {
    symbol: Symbol,
    production: Option<ProductionId>,
    children: Vec<PhraseId>,
    parent: Option<PhraseId>,
}

/// Children come before their parent, so the root is last. The first nodes are the conflict's prefix.
pub(super) struct Tree<'a> {
    grammar: &'a Grammar,
    nodes: IndexVec<PhraseId, Phrase>,
    /// The first node that a step of the reading made, and the first that one read.
    first_step: PhraseId,
    first_read: Option<PhraseId>,
}

/// Lets each phrase that both trees have after the point of choice stand for its shortest text.
pub(super) fn shorten(trees: &mut [Tree<'_>; 2]) {
    let [own, others] = trees.each_ref().map(Tree::phrases_after_choice);
    for (start, node) in own {
        let same = others.iter().find(|&&(other_start, other)| {
            other_start == start && trees[0].is_same(node, &trees[1], other)
        });
        if let Some(&(_, same)) = same {
            trees[0].nodes[node].production = None;
            trees[1].nodes[same].production = None;
        }
    }
}

/// The children in which two nodes of one production differ, if they agree in all others.
pub(super) fn only_difference(
    trees: &[Tree<'_>; 2],
    nodes: [PhraseId; 2],
) -> Option<[PhraseId; 2]> {
    let [one, other] = [0, 1].map(|index| &trees[index].nodes[nodes[index]]);
    let pairs = one
        .children
        .iter()
        .zip(&other.children)
        .map(|(&a, &b)| [a, b]);
    let mut differing = pairs.filter(|&[a, b]| !trees[0].is_same(a, &trees[1], b));
    let are_phrases = |pair: &[PhraseId; 2]| {
        (0..2).all(|index| trees[index].nodes[pair[index]].production.is_some())
    };
    differing.next().filter(|pair| {
        one.production == other.production && are_phrases(pair) && differing.next().is_none()
    })
}

impl<'a> Tree<'a> {
    pub fn new(shortest: &Shortest<'a>, witness: &Witness, steps: &[Step]) -> Self {
        let grammar = shortest.grammar;
        let first_step = PhraseId(witness.prefix.len() as u32);
        let mut tree = Self {
            grammar,
            nodes: IndexVec::default(),
            first_step,
            first_read: None,
        };
        let mut stack: Vec<PhraseId> = witness
            .prefix
            .iter()
            .map(|&symbol| tree.leaf(symbol))
            .collect();
        for &step in steps {
            let node = match step {
                Step::Shift(symbol) => {
                    tree.first_read.get_or_insert(tree.nodes.next_id());
                    tree.leaf(symbol)
                }
                Step::Reduce(production) => {
                    let children = stack
                        .split_off(stack.len() - grammar.productions[production].symbols.len());
                    tree.phrase(production, children)
                }
            };
            stack.push(node);
        }
        let symbols: Vec<Symbol> = stack.iter().map(|&node| tree.nodes[node].symbol).collect();
        let mut inner = None;
        if symbols != [Symbol::Rule(witness.rule)] {
            for Spot {
                production,
                position,
            } in shortest
                .open_productions(witness.rule, &symbols)
                .into_iter()
                .rev()
            {
                let children = stack
                    .split_off(stack.len() - position)
                    .into_iter()
                    .chain(inner)
                    .collect();
                inner = Some(tree.phrase(production, children));
            }
        }
        let mut inner = inner
            .or(stack.pop())
            .unwrap_or_else(|| tree.leaf(Symbol::Rule(witness.rule)));
        for Spot {
            production,
            position,
        } in shortest.context(witness.rule)
        {
            let mut children: Vec<PhraseId> = grammar.productions[production].symbols[..position]
                .iter()
                .map(|&each| tree.leaf(each))
                .collect();
            children.push(inner);
            inner = tree.phrase(production, children);
        }
        tree
    }

    fn leaf(&mut self, symbol: Symbol) -> PhraseId {
        self.nodes.push(Phrase {
            symbol,
            production: None,
            children: Vec::new(),
            parent: None,
        })
    }

    /// Adds whatever the production has after `children`.
    fn phrase(&mut self, id: ProductionId, mut children: Vec<PhraseId>) -> PhraseId {
        let production = &self.grammar.productions[id];
        children.extend(
            production.symbols[children.len()..]
                .iter()
                .map(|&symbol| self.leaf(symbol)),
        );
        let own = self.nodes.next_id();
        children
            .iter()
            .for_each(|&child| self.nodes[child].parent = Some(own));
        self.nodes.push(Phrase {
            symbol: Symbol::Rule(production.rule),
            production: Some(id),
            children,
            parent: None,
        })
    }

    pub fn name(&self, node: PhraseId) -> &str {
        self.grammar.spell(self.nodes[node].symbol)
    }

    pub fn is_helper(&self, node: PhraseId) -> bool {
        self.nodes[node]
            .symbol
            .rule()
            .is_some_and(|rule| self.grammar.rules[rule].helper.is_some())
    }

    /// The node and all below it, each before its children. A phrase comes again after them, with `true`.
    fn walk(&self, root: PhraseId) -> impl Iterator<Item = (PhraseId, bool)> {
        let mut pending = vec![(root, false)];
        std::iter::from_fn(move || {
            let (node, is_closing) = pending.pop()?;
            if !is_closing && self.nodes[node].production.is_some() {
                pending.push((node, true));
                pending.extend(
                    self.nodes[node]
                        .children
                        .iter()
                        .rev()
                        .map(|&child| (child, false)),
                );
            }
            Some((node, is_closing))
        })
    }

    /// Those that start after the first symbol that was read, outermost first, with the number of leaves before each.
    fn phrases_after_choice(&self) -> Vec<(usize, PhraseId)> {
        let mut phrases = Vec::new();
        let mut leaves = 0;
        let mut is_after = false;
        for (node, _) in self
            .walk(self.root())
            .filter(|&(_, is_closing)| !is_closing)
        {
            match self.nodes[node].production {
                Some(_) => phrases.extend(
                    (is_after && !self.nodes[node].children.is_empty()).then_some((leaves, node)),
                ),
                None => {
                    leaves += 1;
                    is_after |= Some(node) == self.first_read;
                }
            }
        }
        phrases
    }

    pub fn root(&self) -> PhraseId {
        PhraseId(self.nodes.len() as u32 - 1)
    }

    fn is_same(&self, node: PhraseId, other: &Self, others: PhraseId) -> bool {
        let label =
            |tree: &Self, node: PhraseId| (tree.nodes[node].symbol, tree.nodes[node].production);
        self.walk(node)
            .map(|(each, _)| label(self, each))
            .eq(other.walk(others).map(|(each, _)| label(other, each)))
    }

    /// Repeats and groups are in square brackets, or else left out as in a parse tree.
    pub fn sexp(&self, root: PhraseId, with_helpers: bool) -> String {
        let mut text = String::new();
        for (node, is_closing) in self.walk(root).take(4 * MAX_EXAMPLE_TOKENS) {
            let name = self.name(node);
            let gap = if text.ends_with('[') { "" } else { " " };
            text += &match (
                self.nodes[node].production,
                self.is_helper(node),
                is_closing,
            ) {
                (None, ..) => format!("{gap}{name}"),
                (_, true, _) if !with_helpers => continue,
                (_, true, true) => "]".to_owned(),
                (_, true, false) => format!("{gap}["),
                (_, false, true) => ")".to_owned(),
                (_, false, false) => format!("{gap}({name}"),
            };
        }
        text.trim_start().to_owned()
    }

    fn ancestors(&self, node: PhraseId) -> impl Iterator<Item = PhraseId> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    fn alternative_around(&self, node: PhraseId) -> Location {
        let declared = self
            .ancestors(node)
            .filter(|&node| !self.is_helper(node))
            .find_map(|node| self.nodes[node].production);
        let root = self.nodes[self.root()].symbol.rule();
        Location::new(
            self.grammar,
            declared
                .or(root.map(|rule| self.grammar.rules[rule].productions[0]))
                .unwrap_or(ProductionId(0)),
        )
    }

    pub fn reading(&self, shortest: &Shortest<'_>, phrase: String, steps: &[Step]) -> Reading {
        let root = self.root();
        let mut tokens = Vec::new();
        let mut agreed = None;
        for (node, _) in self.walk(root) {
            if node == self.first_step && self.first_step == PhraseId(0) {
                agreed.get_or_insert(tokens.len());
            }
            if self.nodes[node].production.is_none() {
                // A rule that a step reads was called on a token of its own.
                let is_read =
                    (self.first_step.0..self.first_step.0 + steps.len() as u32).contains(&node.0);
                let spell = if is_read {
                    Shortest::spell_solid
                } else {
                    Shortest::spell
                };
                spell(shortest, self.nodes[node].symbol, &mut tokens);
            }
            if node.0 + 1 == self.first_step.0 {
                agreed = Some(tokens.len());
            }
        }
        // Of the phrases that it ends, the first that is more than a wrapper says most.
        let reductions = steps
            .iter()
            .take_while(|step| matches!(step, Step::Reduce(_)))
            .count() as u32;
        let ended = (self.first_step.0..self.first_step.0 + reductions).map(PhraseId);
        let telling = ended
            .clone()
            .find(|&node| !self.is_helper(node) && self.nodes[node].children.len() != 1);
        let ends = telling
            .or(ended.clone().next())
            .map(|node| self.alternative_around(node));

        let last_agreed = self.first_step.0.checked_sub(1).map(PhraseId);
        let holds_prefix = |node: &PhraseId| {
            last_agreed.is_none_or(|last| self.ancestors(last).any(|each| each == *node))
        };
        let joint = self
            .ancestors(self.first_read.or(last_agreed).unwrap_or(root))
            .skip(1)
            .find(holds_prefix);
        Reading {
            tokens,
            agreed: agreed.unwrap_or(0),
            phrase,
            ends,
            continues: self.alternative_around(joint.unwrap_or(root)),
        }
    }
}
