//! Turns expressions into the terms of leftmost's notation.

use super::alphabet::{Alphabet, contains, sample};
use super::expression::{Count, Definition, Expression, Kind, class_of, complement};
use crate::model::{Alternative, Declaration, DeclarationKind, Term, TermKind};
use crate::names::Names;
use crate::sources::{Location, Note};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use std::collections::BTreeMap;

/// The terms of a whole grammar, once its counted repeats are written out.
const MAX_TERMS: usize = 100_000;

/// Past this many terms, what a count repeats gets a rule, so that counts inside counts do not multiply.
const MAX_COPIED_TERMS: usize = 24;

/// Options inside each other in one rule.
const MAX_NESTED_OPTIONS: u32 = 16;

/// A set of more blocks than this gets a rule.
const MAX_LISTED_BLOCKS: usize = 4;

pub struct Writer {
    /// The blocks of a grammar with no lexer. Every token is then one of them.
    alphabet: Option<Alphabet>,
    names: Names,
    of_sets: BTreeMap<Vec<ClassUnicodeRange>, String>,
    /// Rules that make no node, or fragments.
    pub helpers: Vec<Declaration>,
    /// The name of the declaration that is being written, and whether it is a rule.
    owner: String,
    is_in_rule: bool,
    terms: usize,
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
            is_in_rule: true,
            terms: 0,
        }
    }

    pub fn declaration(
        &mut self,
        kind: DeclarationKind,
        definition: &Definition,
    ) -> Result<Declaration, Note> {
        self.owner = definition.name.clone();
        self.is_in_rule = matches!(kind, DeclarationKind::Rule(_));
        let alternatives = self.alternatives(&definition.body)?;
        Ok(Declaration::new(
            kind,
            &definition.name,
            alternatives,
            definition.place,
        ))
    }

    fn alternatives(&mut self, choice: &Expression) -> Result<Vec<Alternative>, Note> {
        let mut alternatives = Vec::new();
        for each in choice.alternatives() {
            match &each.kind {
                Kind::Class(set) => alternatives.extend(self.blocks(set, each.place)),
                _ => alternatives.push(Alternative {
                    place: each.place,
                    ..Alternative::new(self.terms(each)?)
                }),
            }
        }
        Ok(alternatives)
    }

    fn terms(&mut self, expression: &Expression) -> Result<Vec<Term>, Note> {
        let place = expression.place;
        let terms = match &expression.kind {
            Kind::Choice(_) => vec![Term::group(self.alternatives(expression)?, place)],
            Kind::Sequence(parts) => {
                let mut terms = Vec::new();
                for part in parts {
                    for term in self.terms(part)? {
                        self.append(&mut terms, term);
                    }
                }
                return Ok(terms);
            }
            Kind::Repeat(item, count) => {
                let item = grouped(self.terms(item)?, place);
                self.repeat(item, *count)
            }
            Kind::Except(both) => self.terms(&both[0])?,
            Kind::Name(name) => vec![Term::name(name, place)],
            Kind::Text { text, ignores_case } if self.alphabet.is_some() || text.is_empty() => text
                .chars()
                .map(|c| self.set(&class_of(c, *ignores_case), place))
                .collect(),
            Kind::Text { text, ignores_case } => vec![Term::literal(text, *ignores_case, place)],
            Kind::Placeholder(text) => vec![Term::literal(text, false, place)],
            Kind::Class(set) => vec![self.set(set, place)],
        };
        self.terms += terms.len();
        if self.terms > MAX_TERMS {
            let message = format!(
                "with its repeats written out, the grammar has more than {MAX_TERMS} elements"
            );
            return Err(Note::new(place, message));
        }
        Ok(terms)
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

    fn repeat(&mut self, mut item: Term, Count { min, max }: Count) -> Vec<Term> {
        let copies = max.unwrap_or(min) as usize;
        let mut size = 0;
        item.walk(&mut |_| size += 1);
        if copies > 1 && size > 1 && copies * size > MAX_COPIED_TERMS {
            item = self.helper(&format!("{}_item", self.owner), item);
        }
        let Some(max) = max else {
            let mut terms = vec![item.clone(); min.saturating_sub(1) as usize];
            terms.push(item.repeated(min == 0));
            return terms;
        };
        // `(x (x x?)?)?` reads a text in one way, and `x? x? x?` does not.
        let mut rest = None;
        for count in 1..=max - min {
            let more = [item.clone()].into_iter().chain(rest).collect();
            let mut option = grouped(more, item.place).optional();
            if count % MAX_NESTED_OPTIONS == 0 && count < max - min {
                option = self.helper(&format!("{}_up_to_{count}", self.owner), option);
            }
            rest = Some(option);
        }
        self.terms += (max - min) as usize;
        std::iter::repeat_n(item, min as usize)
            .chain(rest)
            .collect()
    }

    fn helper(&mut self, wanted: &str, body: Term) -> Term {
        let name = self.names.fresh(wanted);
        let place = body.place;
        let mut helper = Declaration::inline_rule(&name, vec![body.into()], Location::default());
        if !self.is_in_rule {
            helper.kind = DeclarationKind::Fragment;
        }
        self.helpers.push(helper);
        Term::name(name, place)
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
                let helper =
                    self.helper(&format!("{}_char", self.owner), Term::group(blocks, place));
                if let TermKind::Name(name) = &helper.kind {
                    self.of_sets.insert(set.ranges().to_vec(), name.clone());
                }
                helper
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
