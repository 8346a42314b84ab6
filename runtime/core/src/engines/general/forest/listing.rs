//! Writes a forest as a grammar, with a rule for each phrase.

use super::{Extent, Family, Label, NodeId, Packed};
use crate::engines::derivation::Leaf;
use crate::tables::{Grammar, TokenId};
use crate::util::{KeyMap, mix};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// A forest, with what it takes to name its nodes.
pub(crate) struct Listing<'a> {
    pub packed: &'a Packed,
    pub grammar: &'a Grammar,
    /// The input and its tokens. A forest over a pattern has none.
    pub text: Option<(&'a str, &'a [Leaf])>,
}

/// The rule for a phrase, or for a prefix with several readings. Writing such prefixes out could take exponential room.
pub struct ForestRule {
    pub name: String,
    pub alternatives: Vec<Vec<ForestSymbol>>,
}

/// A symbol in an alternative of a [`ForestRule`].
pub enum ForestSymbol {
    /// A rule, by its position in the list.
    Rule(usize),
    Token {
        position: u32,
        spelling: String,
    },
}

impl Listing<'_> {
    fn spelling(&self, token: TokenId, extent: Extent) -> String {
        let Some((input, leaves)) = self.text else {
            let display = self.grammar.rules.token(token).display;
            return self.grammar.text(display).into();
        };
        let start = leaves[extent.start as usize].lexeme.span.start;
        let end = leaves[extent.end as usize - 1].lexeme.span.end;
        format!("{:?}", &input[start..end])
    }

    pub fn rules(&self) -> Vec<ForestRule> {
        let packed = self.packed;
        let grammar = self.grammar;
        let is_rule = |&node: &NodeId| match packed.node(node).label.written(grammar) {
            Label::Phrase(_) => true,
            Label::Root | Label::Prefix => packed.range(node).len() > 1,
            Label::Token(_) => false,
        };
        let nodes: Vec<NodeId> = packed.ids().filter(is_rule).collect();
        let symbol = |node: NodeId| {
            let extent = packed.node(node);
            match extent.label.written(grammar) {
                Label::Token(token) => ForestSymbol::Token {
                    position: extent.start,
                    spelling: self.spelling(token, extent),
                },
                _ => ForestSymbol::Rule(nodes.partition_point(|&other| other < node)),
            }
        };
        let mut taken = KeyMap::default();
        let rule = |&node: &NodeId| {
            let Extent { label, start, end } = packed.node(node);
            let production = packed.families_of(node)[0].production;
            let written = (grammar.rules).rule(grammar.rules.production(production).rule);
            let name = match label {
                Label::Root => "start".into(),
                Label::Prefix => format!("start_of_{}[{start}..{end}]", grammar.text(written.name)),
                _ => format!("{}[{start}..{end}]", grammar.text(written.name)),
            };
            // Copies of one rule can have the same phrase, so each later one gets a prime more.
            let hash = name.bytes().fold(0, |hash, byte| mix(hash, byte.into()));
            let namesakes = (0..)
                .take_while(|&primes| !taken.insert(KeyMap::key(hash, primes)))
                .count();
            let alternatives = packed.families_of(node).iter().map(|&last| {
                // A prefix with one reading is written out in place.
                let inline = |family: &Family| {
                    let prefix = family.children[0].filter(|prefix| !is_rule(prefix))?;
                    Some(packed.families_of(prefix)[0])
                };
                let backwards = core::iter::successors(Some(last), inline)
                    .flat_map(|family| [family.children[1], family.children[0].filter(is_rule)]);
                let mut symbols: Vec<_> = backwards.flatten().map(symbol).collect();
                symbols.reverse();
                symbols
            });
            ForestRule {
                name: name + &"'".repeat(namesakes),
                alternatives: alternatives.collect(),
            }
        };
        nodes.iter().map(rule).collect()
    }
}

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules = self.rules();
        for ForestRule { name, alternatives } in &rules {
            f.write_str(name)?;
            for (position, symbols) in alternatives.iter().enumerate() {
                f.write_str(if position == 0 { " ::=" } else { " |" })?;
                f.write_str(if symbols.is_empty() { " ()" } else { "" })?;
                symbols.iter().try_for_each(|symbol| match symbol {
                    ForestSymbol::Rule(rule) => write!(f, " {}", rules[*rule].name),
                    ForestSymbol::Token { spelling, .. } => write!(f, " {spelling}"),
                })?;
            }
            f.write_str(";\n")?;
        }
        Ok(())
    }
}
