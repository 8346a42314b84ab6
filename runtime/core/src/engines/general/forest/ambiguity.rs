//! The error for an input with several trees.

use super::packed::{Extent, Family, Label, NodeId, Packed};
use crate::engines::derivation::{Event, Leaf};
use crate::error::shortened;
use crate::tables::{Grammar, ProductionId, RuleId, Symbol};
use crate::util::KeyMap;
use crate::{Error, Span};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// A phrase with two readings. They differ in its children, so it holds only those.
pub(crate) struct Ambiguity {
    phrase: Extent,
    readings: [Vec<Extent>; 2],
}

/// A phrase of one tree, with its production and children.
struct TreePhrase {
    phrase: Extent,
    production: ProductionId,
    children: Vec<Extent>,
}

/// The key by which the smallest phrase comes first, and of equal ones the leftmost.
fn size_and_start(extent: Extent) -> [u32; 2] {
    [extent.end - extent.start, extent.start]
}

impl Packed {
    /// The phrase, and the prefixes of its first reading, longest first.
    fn prefixes(&self, phrase: NodeId) -> impl Iterator<Item = NodeId> {
        core::iter::successors(Some(phrase), |&node| self.families_of(node)[0].children[0])
    }

    /// The symbols of a reading of the phrase. It takes the second family at `parting`, and else the first.
    fn symbols(&self, phrase: NodeId, parting: Option<NodeId>) -> Vec<Extent> {
        let family = |node: NodeId| self.families_of(node)[usize::from(Some(node) == parting)];
        let shorter = |longer: &Family| longer.children[0].map(family);
        let families = core::iter::successors(Some(family(phrase)), shorter);
        let symbols = families.filter_map(|family| family.children[1]);
        let mut symbols: Vec<Extent> = symbols.map(|node| self.node(node)).collect();
        symbols.reverse();
        symbols
    }

    /// The smallest phrase with two readings, among those of the rules that count.
    pub(super) fn smallest_ambiguity(&self, counts: &dyn Fn(RuleId) -> bool) -> Option<Ambiguity> {
        if !self.is_ambiguous {
            return None;
        }
        let parting_of = |phrase| {
            self.prefixes(phrase)
                .find(|&node| self.range(node).len() > 1)
        };
        let phrase = self
            .ids()
            .filter(|&node| matches!(self.node(node).label, Label::Phrase(rule) if counts(rule)))
            .filter(|&phrase| parting_of(phrase).is_some())
            .min_by_key(|&phrase| size_and_start(self.node(phrase)))?;
        Some(Ambiguity {
            phrase: self.node(phrase),
            readings: [None, parting_of(phrase)].map(|parting| self.symbols(phrase, parting)),
        })
    }
}

/// The tree's phrases that touch the position.
fn readings_around(grammar: &Grammar, events: &[Event], position: u32) -> Vec<TreePhrase> {
    let mut readings = Vec::new();
    let mut starts = Vec::new();
    let mut end = 0;
    for &event in events {
        let Event::Reduce(production) = event else {
            starts.push(end);
            end += 1;
            continue;
        };
        let body = grammar.rules.body(production);
        let first = starts.len() - body.len();
        let start = starts.get(first).copied().unwrap_or(end);
        if (start..=end).contains(&position) {
            let child = |(symbol, index): (Symbol, usize)| Extent {
                label: match symbol {
                    Symbol::Token(token) => Label::Token(token),
                    Symbol::Rule(rule) => Label::Phrase(rule),
                },
                start: starts[index],
                end: starts.get(index + 1).copied().unwrap_or(end),
            };
            let label = Label::Phrase(grammar.rules.production(production).rule);
            readings.push(TreePhrase {
                phrase: Extent { label, start, end },
                production,
                children: body.iter().zip(first..).map(child).collect(),
            });
        }
        starts.truncate(first);
        starts.push(start);
    }
    readings
}

impl Ambiguity {
    /// The smallest phrase around `position` that two trees share and read differently.
    pub(super) fn between(grammar: &Grammar, trees: [&[Event]; 2], position: u32) -> Option<Self> {
        let [first, second] = trees.map(|events| readings_around(grammar, events, position));
        let key = |reading: &TreePhrase| {
            let rule = grammar.rules.production(reading.production).rule;
            [rule.0, reading.phrase.start, reading.phrase.end]
        };
        let mut in_first = KeyMap::default();
        for (index, reading) in first.iter().enumerate() {
            in_first.get_or_insert(key(reading), index);
        }
        let [one, other] = second
            .iter()
            .filter_map(|other| Some([&first[in_first.get(key(other))?], other]))
            .filter(|[one, other]| {
                one.production != other.production || one.children != other.children
            })
            .min_by_key(|[one, _]| size_and_start(one.phrase))?;
        Some(Self {
            phrase: one.phrase,
            readings: [one.children.clone(), other.children.clone()],
        })
    }

    /// The error that shows the two readings.
    pub fn error(&self, grammar: &Grammar, leaves: &[Leaf], input: &str) -> Error {
        let span_of = |extent: Extent| {
            let last = (extent.end as usize).checked_sub(1);
            let end = last.map_or(0, |last| leaves[last].lexeme.span.end);
            let first = leaves.get(extent.start as usize);
            Span::of_phrase(first.map_or(end, |first| first.lexeme.span.start), end)
        };
        // A soft word that is read as a name says so, or the two readings might look alike.
        let is_literal = |rule| {
            let token = grammar.rules.rule(rule).token;
            token.is_some_and(|token| grammar.rules.token(token).literal.is_some())
        };
        let name = |extent: Extent| match extent.label {
            Label::Phrase(rule) if !is_literal(rule) => {
                Some(grammar.text(grammar.rules.rule(rule).name))
            }
            _ => None,
        };
        let child = |&extent: &Extent| match (name(extent), shortened(span_of(extent).text(input)))
        {
            (Some(name), ("", _)) => format!(" ({name})"),
            (Some(name), (text, more)) => format!(" ({name} {text:?}{more})"),
            (None, (text, more)) => format!(" {text:?}{more}"),
        };
        let reading = |children: &Vec<Extent>| {
            let children: String = children.iter().map(child).collect();
            format!("({}{children})", name(self.phrase).unwrap_or_default())
        };
        let readings = self.readings.each_ref().map(reading);
        Error::ambiguous(input, span_of(self.phrase), readings)
    }
}
