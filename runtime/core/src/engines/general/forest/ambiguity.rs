//! The error for an input with several trees.

use super::{Family, Label, NodeId, Packed};
use crate::engines::derivation::{Leaf, Origin};
use crate::error::shortened;
use crate::tables::Grammar;
use crate::{Error, Span};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

impl Packed {
    /// The phrase, and the prefixes of its first reading, longest first.
    fn spine(&self, phrase: NodeId) -> impl Iterator<Item = NodeId> {
        core::iter::successors(Some(phrase), |&node| self.families_of(node)[0].children[0])
    }

    /// The symbols of a reading of the phrase. It takes the second family at `fork`, and else the first.
    fn symbols(&self, phrase: NodeId, fork: Option<NodeId>) -> Vec<NodeId> {
        let family = |node: NodeId| self.families_of(node)[usize::from(Some(node) == fork)];
        let families = core::iter::successors(Some(family(phrase)), |each: &Family| {
            each.children[0].map(family)
        });
        let mut symbols: Vec<NodeId> = families.filter_map(|family| family.children[1]).collect();
        symbols.reverse();
        symbols
    }

    /// Points to the smallest phrase with two readings. They differ in its children, so only those are shown.
    pub fn ambiguity(&self, grammar: &Grammar, leaves: &[Leaf], input: &str) -> Option<Error> {
        let phrases = self
            .ids()
            .filter(|&node| self.is_ambiguous && matches!(self.node(node).label, Label::Phrase(_)));
        let forks = phrases.filter_map(|phrase| {
            Some((
                phrase,
                self.spine(phrase)
                    .find(|&node| self.range(node).len() > 1)?,
            ))
        });
        let (phrase, fork) = forks.min_by_key(|&(phrase, _)| {
            (
                self.node(phrase).end - self.node(phrase).start,
                self.node(phrase).start,
            )
        })?;

        let spans: Vec<Span> = leaves
            .iter()
            .filter(|leaf| leaf.origin != Origin::Skipped)
            .map(|leaf| leaf.lexeme.span)
            .collect();
        let span_of = |node: NodeId| {
            let start = self.node(node).start as usize;
            let end = self.node(node).end as usize;
            let end = end.checked_sub(1).map_or(0, |last| spans[last].end);
            Span::of_phrase(spans.get(start).map_or(end, |first| first.start), end)
        };
        let name = |node: NodeId| match self.node(node).label {
            Label::Phrase(rule) => Some(grammar.text(grammar.rules.rule(rule).name)),
            _ => None,
        };
        let child = |node: NodeId| match (name(node), shortened(span_of(node).text(input))) {
            (Some(name), ("", _)) => format!(" ({name})"),
            (Some(name), (text, more)) => format!(" ({name} {text:?}{more})"),
            (None, (text, more)) => format!(" {text:?}{more}"),
        };
        let reading = |fork| {
            let children: String = self.symbols(phrase, fork).into_iter().map(child).collect();
            format!("({}{children})", name(phrase).unwrap_or_default())
        };
        Some(Error::ambiguous(
            input,
            span_of(phrase),
            [None, Some(fork)].map(reading),
        ))
    }
}
