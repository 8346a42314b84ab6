//! Turns expressions into the terms of leftmost's notation.

use super::alphabet::{Alphabet, contains, sample};
use super::expression::{Definition, Expression, Kind, class_of, complement};
use crate::model::{Alternative, Declaration, DeclarationKind, Term, TermKind};
use crate::names::Names;
use crate::sources::Location;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use std::collections::BTreeMap;

/// A set of more blocks than this gets a rule.
const MAX_LISTED_BLOCKS: usize = 4;

pub struct Writer {
    /// The blocks of a grammar with no lexer. Every token is then one of them.
    alphabet: Option<Alphabet>,
    names: Names,
    of_sets: BTreeMap<Vec<ClassUnicodeRange>, String>,
    /// The rules for large sets. They make no node.
    pub helpers: Vec<Declaration>,
    /// The name of the declaration that is being written.
    owner: String,
}

impl Writer {
    pub fn new(definitions: &[Definition], alphabet: Option<Alphabet>) -> Self {
        let used = definitions.iter().flat_map(|each| each.body.names());
        Self {
            alphabet,
            names: Names::new(definitions.iter().map(|each| &*each.name).chain(used)),
            of_sets: BTreeMap::new(),
            helpers: Vec::new(),
            owner: String::new(),
        }
    }

    pub fn declaration(&mut self, kind: DeclarationKind, definition: &Definition) -> Declaration {
        self.owner = definition.name.clone();
        let alternatives = self.alternatives(&definition.body);
        Declaration::new(kind, &definition.name, alternatives, definition.place)
    }

    fn alternatives(&mut self, choice: &Expression) -> Vec<Alternative> {
        let mut alternatives = Vec::new();
        for each in choice.alternatives() {
            match &each.kind {
                Kind::Class(set) => alternatives.extend(self.blocks(set, each.place)),
                _ => alternatives.push(Alternative {
                    place: each.place,
                    ..Alternative::new(self.terms(each))
                }),
            }
        }
        alternatives
    }

    fn terms(&mut self, expression: &Expression) -> Vec<Term> {
        let place = expression.place;
        match &expression.kind {
            Kind::Choice(_) => vec![Term::group(self.alternatives(expression), place)],
            Kind::Sequence(parts) => {
                let mut terms = Vec::new();
                for part in parts {
                    for term in self.terms(part) {
                        self.append(&mut terms, term);
                    }
                }
                terms
            }
            Kind::Repeat(item, count) => {
                vec![grouped(self.terms(item), place).counted(count.min, count.max)]
            }
            Kind::Except(both) => self.terms(&both[0]),
            Kind::Name(name) => vec![Term::name(name, place)],
            Kind::Text { text, ignores_case } if self.alphabet.is_some() || text.is_empty() => text
                .chars()
                .map(|c| self.set(&class_of(c, *ignores_case), place))
                .collect(),
            Kind::Text { text, ignores_case } => vec![Term::literal(text, *ignores_case, place)],
            Kind::Placeholder(text) => vec![Term::literal(text, false, place)],
            Kind::Class(set) => vec![self.set(set, place)],
            Kind::End => vec![Term::end(place)],
        }
    }

    /// Makes `x+` of `x x*`, unless that would hide left recursion.
    fn append(&self, terms: &mut Vec<Term>, mut term: Term) {
        if let TermKind::Repeat {
            item,
            may_be_empty: may_be_empty @ true,
            ..
        } = &mut term.kind
            && let Some(first) = terms.pop_if(|last| last == &**item && !last.is_name(&self.owner))
        {
            *may_be_empty = false;
            term.place = first.place.to(term.place);
        }
        terms.push(term);
    }

    fn blocks(&self, set: &ClassUnicode, place: Location) -> Vec<Alternative> {
        let blocks = match &self.alphabet {
            Some(alphabet) => alphabet.blocks_of(set).collect(),
            None => vec![set],
        };
        blocks
            .into_iter()
            .map(|block| pattern(block, place).into())
            .collect()
    }

    fn set(&mut self, set: &ClassUnicode, place: Location) -> Term {
        if let Some(name) = self.of_sets.get(set.ranges()) {
            return Term::name(name, place);
        }
        let mut blocks = self.blocks(set, place);
        match blocks.len() {
            1 => blocks.remove(0).terms.remove(0),
            ..=MAX_LISTED_BLOCKS => Term::group(blocks, place),
            _ => {
                let name = self.names.fresh(&format!("{}_char", self.owner));
                let body = vec![Term::group(blocks, place).into()];
                self.helpers
                    .push(Declaration::inline_rule(&name, body, Location::default()));
                self.of_sets.insert(set.ranges().to_vec(), name.clone());
                Term::name(name, place)
            }
        }
    }
}

fn grouped(terms: Vec<Term>, place: Location) -> Term {
    <[Term; 1]>::try_from(terms).map_or_else(
        |terms| Term::group(vec![Alternative::new(terms)], place),
        |[only]| only,
    )
}

/// A literal where one will do, and else a regex.
fn pattern(set: &ClassUnicode, place: Location) -> Term {
    let first = sample(set);
    if *set == class_of(first, false) {
        return Term::literal(first, false, place);
    } else if *set == class_of(first, true) {
        return Term::literal(first.to_ascii_lowercase(), true, place);
    }
    let others = complement(set);
    let regex = match others.ranges() {
        [] => "(?s:.)".to_owned(),
        _ if contains(set, char::MAX) && others.ranges().len() <= set.ranges().len() => {
            format!("[^{}]", members(&others))
        }
        _ => format!("[{}]", members(set)),
    };
    Term::regex(regex, place)
}

fn members(set: &ClassUnicode) -> String {
    let spell = |c: char| match c {
        '\\' | '[' | ']' | '^' | '-' | '&' | '~' => format!("\\{c}"),
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        _ => format!("\\x{{{:X}}}", u32::from(c)),
    };
    let range = |range: &ClassUnicodeRange| match range.len() {
        1 => spell(range.start()),
        2 => spell(range.start()) + &spell(range.end()),
        _ => format!("{}-{}", spell(range.start()), spell(range.end())),
    };
    set.iter().map(range).collect()
}
