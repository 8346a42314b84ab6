//! Rules that derive each other over one text. A round of such a loop can take a phrase past a level or a commit, so only
//! one that changes nothing is left out.

use super::descent::{Descent, Open, Reading};
use super::grammar::Symbol;
use super::rivals::{Item, Within};
use super::trees::Tree;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// All that the rest of a tree can tell of a phrase of a loop, beside its rule and its text.
#[derive(PartialEq)]
pub struct Outside {
    loosest: usize,

    followers: Vec<bool>,
    /// For a `#[greedy]`, what could start at the phrase, and what could have gone on inside it since the last token.
    rivals: Vec<Item>,
    history: HashSet<Item>,
}

impl Tree {
    /// How many idle rounds the phrase ends: the phrases inside each other that have all its text, and cannot be told from it.
    pub fn idle_rounds(&self) -> usize {
        self.outside.as_ref().map_or(0, |_| self.twins_of(self) - 1)
    }

    fn twins_of(&self, outer: &Self) -> usize {
        let below = self
            .sole_children()
            .map(|child| child.twins_of(outer))
            .max();
        usize::from(self.symbol == outer.symbol && self.outside == outer.outside)
            + below.unwrap_or(0)
    }

    /// Adds the tree's productions and tokens from the top down, with nothing of one phrase.
    fn around(&self, hole: &Self, shape: &mut Vec<Option<(Symbol, Option<usize>, usize)>>) {
        let is_hole = std::ptr::eq(self, hole);
        shape.push((!is_hole).then_some((self.symbol, self.production, self.end)));
        for child in self.children.iter().filter(|_| !is_hole) {
            child.around(hole, shape);
        }
    }
}

impl Descent<'_> {
    /// The reading has just taken the phrase's children off, and has not got the phrase yet.
    pub fn outside(&self, phrase: &Tree, open: Open, reading: &Reading) -> Option<Outside> {
        self.loop_of(phrase).first()?;

        let mut outside = Outside {
            loosest: open.loosest,
            followers: self.followers(phrase),
            rivals: Vec::new(),
            history: HashSet::new(),
        };
        if self.has_commits {
            outside.rivals = self.rivals.items(Within::INPUT, &reading.symbols());
            let history = reading.history[*phrase.lifetime().start()..].iter();
            // Behind the empty start of a round these grow longer with each, but what they could go on to does not.
            for symbols in history {
                let items = self.rivals.items(Within::INPUT, symbols);
                outside
                    .history
                    .extend(items.into_iter().filter(|it| it.dot > 0));
            }
        }
        Some(outside)
    }

    fn loop_of(&self, phrase: &Tree) -> &[usize] {
        phrase.symbol.rule().map_or(&[], |rule| &self.loops[rule])
    }

    /// How many phrases of a loop lie inside each other below this one, over all its text.
    fn steps(phrase: &Tree, own_loop: &[usize]) -> usize {
        let is_in_loop = |it: &&Rc<Tree>| {
            it.symbol
                .rule()
                .is_some_and(|rule| own_loop.contains(&rule))
        };
        let inner = phrase.sole_children().filter(is_in_loop);
        inner
            .map(|it| 1 + Self::steps(it, own_loop))
            .max()
            .unwrap_or(0)
    }

    /// Keeps the trees in which no phrase could leave its loop in fewer steps, with all else as it is. Says whether the first
    /// of them passes a loop that is not all ordered.
    pub fn keep_shortest_loops(&self, readings: &mut Vec<Reading>) -> bool {
        let places = |reading: &Reading| -> Vec<_> {
            let mut phrases = reading.tree().phrases();
            phrases.retain(|it| !self.loop_of(it).is_empty());
            let place = |phrase: &Tree| {
                let mut shape = Vec::new();
                reading.tree().around(phrase, &mut shape);
                (
                    (shape, phrase.end),
                    Self::steps(phrase, self.loop_of(phrase)),
                )
            };
            phrases.into_iter().map(place).collect()
        };
        let mut fewest = HashMap::new();
        for (place, steps) in readings.iter().flat_map(places) {
            let known = fewest.entry(place).or_insert(steps);
            *known = steps.min(*known);
        }
        readings.retain(|reading| {
            places(reading)
                .iter()
                .all(|(place, steps)| fewest[place] == *steps)
        });
        let mut passed = readings[0]
            .tree()
            .phrases()
            .into_iter()
            .flat_map(|it| self.loop_of(it));
        passed.any(|&rule| !self.is_ordered(rule))
    }
}
