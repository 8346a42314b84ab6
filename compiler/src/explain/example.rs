//! A conflict as an example with two readings.

use super::shortest::Shortest;
use super::tree::{Tree, only_difference, shorten};
use crate::grammar::{Grammar, ProductionId, TokenId};
use crate::rewrite::{Conflict, Obstacle, Step};
use crate::syntax::{DeclarationId, Site};
use crate::util::Sort;

/// An alternative in the author's text. Unlike an id, it stays valid when a fix has changed the grammar.
#[derive(Clone, PartialEq)]
pub(super) struct Mark {
    pub site: Site,
    pub declaration: DeclarationId,
    pub rule: String,
    pub text: String,
}

impl Mark {
    pub fn new(grammar: &Grammar, id: ProductionId) -> Self {
        let (production, rule) = (
            &grammar.productions[id],
            &grammar.rules[grammar.productions[id].rule],
        );
        let (rule, declaration) = (rule.name.clone(), rule.declaration);
        Self {
            site: production.site,
            declaration,
            rule,
            text: grammar.spell_all(&production.symbols),
        }
    }
}

#[derive(Clone)]
pub(super) struct Example {
    pub obstacle: Obstacle,
    /// The rule of the smallest phrase that holds the difference.
    pub rule: String,
    /// The reading that takes the token sooner comes first.
    pub readings: [Reading; 2],
}

#[derive(Clone)]
pub(super) struct Reading {
    pub tokens: Vec<TokenId>,
    /// How many of them come before the point of choice.
    pub agreed: usize,
    /// That phrase as an S-expression.
    pub phrase: String,
    /// The alternative that it ends at the point of choice, if any.
    pub ends: Option<Mark>,
    /// The alternative that goes on there.
    pub continues: Mark,
}

impl Reading {
    pub fn mark(&self) -> &Mark {
        self.ends.as_ref().unwrap_or(&self.continues)
    }
}

impl Example {
    pub fn new(shortest: &Shortest<'_>, conflict: &Conflict) -> Self {
        let mut steps = conflict.readings.each_ref();
        steps.order_by(|steps| {
            steps
                .iter()
                .take_while(|step| matches!(step, Step::Reduce(_)))
                .count()
        });
        let mut trees = steps.map(|steps| Tree::new(shortest, conflict, steps));
        if conflict.obstacle == Obstacle::Ambiguity {
            shorten(&mut trees);
        }
        let mut roots = trees.each_ref().map(Tree::root);
        let mut declared = roots;
        while let Some(inner) =
            only_difference(&trees, roots).filter(|_| conflict.obstacle <= Obstacle::Lookahead)
        {
            roots = inner;
            declared = if trees[0].is_helper(roots[0]) {
                declared
            } else {
                roots
            };
        }
        let written =
            |with_helpers| [0, 1].map(|index| trees[index].sexp(declared[index], with_helpers));
        let phrases = Some(written(false))
            .filter(|[one, other]| one != other)
            .unwrap_or_else(|| written(true));
        let rule = trees[0].name(declared[0]).to_owned();
        let readings = [0, 1]
            .map(|index| trees[index].reading(shortest, phrases[index].clone(), steps[index]));
        Self {
            obstacle: conflict.obstacle,
            rule,
            readings,
        }
    }

    pub fn sites(&self) -> [Site; 2] {
        self.readings.each_ref().map(|reading| reading.mark().site)
    }
}
