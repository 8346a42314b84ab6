//! The tree of one reading, in the rules as written.

use crate::base::limits::MAX_EXAMPLE_TOKENS;
use crate::base::util::{CollectVec, PushAll};
use crate::model::grammar::{Grammar, ProductionId, Symbol};
use crate::planning::pairs::{Derivation, Move, Sample, Shortest};
use std::ops::Range;

/// In a longer chain of phrases with one child each, the middle is left out.
const SHOWN_CHAIN: usize = 4;

/// A node of a tree. If it has no production, it is a leaf.
#[derive(PartialEq)]
pub(super) struct Phrase {
    symbol: Symbol,
    pub production: Option<ProductionId>,
    pub tokens: Range<usize>,
    /// How many phrases lie below it.
    size: usize,
}

/// How much an S-expression shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Outline,
    Rules,
    /// The rules, and repeats and groups in square brackets.
    Helpers,
}

pub(super) struct Tree<'a> {
    grammar: &'a Grammar,
    /// Each phrase comes right after those below it, so the root is last.
    pub phrases: Vec<Phrase>,
    pub sample: Sample,
    /// The first phrase that ends after the choice.
    pub parting: usize,
}

impl<'a> Tree<'a> {
    pub fn new(shortest: &Shortest<'a>, derivation: &Derivation) -> Self {
        let grammar = shortest.grammar;
        let mut tree = Self {
            grammar,
            phrases: Vec::new(),
            sample: Sample::default(),
            parting: 0,
        };
        for (position, &step) in derivation.moves.iter().enumerate() {
            match step {
                Move::Shift(symbol) => {
                    let start = tree.sample.tokens.len();
                    shortest.spell(symbol, &mut tree.sample);
                    tree.add(symbol, None, start, 0);
                }
                Move::Reduce(id) => match &grammar.productions[id].stands_for[..] {
                    [] => tree.reduce(id),
                    parts => parts.iter().for_each(|&part| tree.reduce(part)),
                },
            }
            if position < derivation.agreed {
                tree.parting = tree.phrases.len();
            }
        }
        tree.parting = tree.parting.min(tree.root());
        tree
    }

    fn add(&mut self, symbol: Symbol, production: Option<ProductionId>, start: usize, size: usize) {
        self.phrases.push(Phrase {
            symbol,
            production,
            tokens: start..self.sample.tokens.len(),
            size,
        });
    }

    fn reduce(&mut self, id: ProductionId) {
        let production = &self.grammar.productions[id];
        self.sample.end(production);
        let symbol = Symbol::Rule(production.rule);
        let mut first = self.phrases.len();
        let mut start = self.sample.tokens.len();
        for _ in &production.symbols {
            start = self.phrases[first - 1].tokens.start;
            first = self.first_in(first - 1);
        }
        if self.grammar.rules[production.rule].token().is_some() {
            self.phrases.truncate(first);
            self.add(symbol, None, start, 0);
        } else {
            self.add(symbol, Some(id), start, self.phrases.len() - first);
        }
    }

    pub fn root(&self) -> usize {
        self.phrases.len() - 1
    }

    fn first_in(&self, phrase: usize) -> usize {
        phrase - self.phrases[phrase].size
    }

    /// The phrase and all below it.
    pub fn subtree(&self, phrase: usize) -> &[Phrase] {
        &self.phrases[self.first_in(phrase)..=phrase]
    }

    pub fn children(&self, phrase: usize) -> Vec<usize> {
        let mut children = Vec::new();
        let mut end = phrase;
        while end > self.first_in(phrase) {
            children.push(end - 1);
            end = self.first_in(end - 1);
        }
        children.reverse();
        children
    }

    /// The phrase's production, if that is one of a declared rule.
    pub fn alternative(&self, phrase: usize) -> Option<ProductionId> {
        let rule = |id: &ProductionId| &self.grammar.rules[self.grammar.productions[*id].rule];
        self.phrases[phrase]
            .production
            .filter(|id| rule(id).helper.is_none())
    }

    /// The innermost alternative that holds both phrases.
    pub fn alternative_around(&self, earlier: usize, later: usize) -> Option<ProductionId> {
        let around = (later..self.phrases.len()).filter(|&each| self.first_in(each) <= earlier);
        around.filter_map(|each| self.alternative(each)).next()
    }

    /// The tokens before the phrase's own step.
    pub fn read_before(&self, phrase: usize) -> usize {
        phrase
            .checked_sub(1)
            .map_or(0, |last| self.phrases[last].tokens.end)
    }

    fn has(&self, subtree: &[Phrase]) -> bool {
        let is_root = |each: &usize| Some(&self.phrases[*each]) == subtree.last();
        (0..self.phrases.len())
            .filter(is_root)
            .any(|each| self.subtree(each) == subtree)
    }

    /// A phrase that the `other` tree has too is shown by its rule's name alone.
    pub fn sexp(&self, root: usize, other: &Self, detail: Detail) -> String {
        enum Item {
            Phrase(usize),
            Text(&'static str),
        }
        let is_open = |phrase: usize| phrase == root || !other.has(self.subtree(phrase));
        let only_child = |&phrase: &usize| match self.children(phrase)[..] {
            [child] if self.alternative(child).is_some() && is_open(child) => Some(child),
            _ => None,
        };
        let mut text = String::new();
        let mut pending = vec![Item::Phrase(root)];
        for _ in 0..4 * MAX_EXAMPLE_TOKENS {
            let phrase = match pending.pop() {
                None => return text.trim_start().to_owned(),
                Some(Item::Phrase(phrase)) => phrase,
                Some(Item::Text(closing)) => {
                    text += closing;
                    continue;
                }
            };
            let name = self.grammar.spell(self.phrases[phrase].symbol);
            let gap = if text.ends_with('[') { "" } else { " " };
            let mut children = self.children(phrase);
            if self.alternative(phrase).is_some() && is_open(phrase) {
                text += &format!("{gap}({name}");
                pending.push(Item::Text(")"));
                if detail == Detail::Outline {
                    let chain = std::iter::successors(Some(phrase), only_child).collect_vec();
                    if chain.len() > SHOWN_CHAIN {
                        text += " ..";
                        children = vec![chain[chain.len() - 2]];
                    }
                }
            } else if self.alternative(phrase).is_some()
                || self.phrases[phrase].production.is_none()
            {
                text += &format!("{gap}{name}");
                continue;
            } else if detail == Detail::Helpers {
                text += &format!("{gap}[");
                pending.push(Item::Text("]"));
            }
            pending.push_all(children.into_iter().rev().map(Item::Phrase));
        }
        format!("{} ...", text.trim_start())
    }
}

/// The smallest phrases of declared rules outside which the trees are the same. Neither ends before the token `until`.
pub(super) fn difference(trees: &[Tree<'_>; 2], until: usize) -> [usize; 2] {
    let [one, other] = trees;
    let mut roots = [one.root(), other.root()];
    let mut declared = roots;
    while one.phrases[roots[0]].production == other.phrases[roots[1]].production {
        let shape = |phrase: &Phrase| (phrase.symbol, phrase.production);
        let differ = |&(a, b): &(usize, usize)| {
            !one.subtree(a)
                .iter()
                .map(shape)
                .eq(other.subtree(b).iter().map(shape))
        };
        let pairs = one
            .children(roots[0])
            .into_iter()
            .zip(other.children(roots[1]));
        let [(a, b)] = pairs.filter(differ).collect_vec()[..] else {
            break;
        };
        let is_too_small =
            |phrase: &Phrase| phrase.production.is_none() || phrase.tokens.end < until;
        if is_too_small(&one.phrases[a]) || is_too_small(&other.phrases[b]) {
            break;
        }
        roots = [a, b];
        if one.alternative(a).is_some() {
            declared = roots;
        }
    }
    declared
}
