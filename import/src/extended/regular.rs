//! Regular languages with difference and intersection, by Brzozowski's derivatives (1964).
//!
//! They say what `A - B` leaves, and which tokens overlap.

use super::alphabet::{Alphabet, contains, sample};
use super::expression::{Count, Definition, Expression, Kind, class_of};
use crate::sources::Location;
use leftmost_compiler::base::util::{IndexVec, ids};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

/// Steps for all questions about one grammar, which take about a second. Automata can grow exponentially.
const MAX_WORK: usize = 1_000_000;

/// Operators inside each other, also through rules. The functions here recurse on them.
const MAX_DEPTH: usize = 1500;

/// The parts of an expression that is made from an automaton. Nobody would read a larger one.
const MAX_WRITTEN_PARTS: usize = 2000;

ids! {
    /// Expressions that are written alike have one id.
    Language;
}

const NOTHING: Language = Language(0);
pub const EMPTY_TEXT: Language = Language(1);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    EmptyText,
    Set(Vec<ClassUnicodeRange>),
    Then(Language, Language),
    Star(Language),
    Union(BTreeSet<Language>),
    Without(Language, Language),
}

struct Entry {
    node: Node,
    is_nullable: bool,
    depth: usize,
}

/// The languages of one grammar. The methods give `None` for what is not regular, or is past a limit.
pub struct Languages {
    entries: IndexVec<Language, Entry>,
    ids: BTreeMap<Node, Language>,
    derivatives: HashMap<(Language, char), Language>,
    of_names: HashMap<String, Language>,
    work: usize,
}

/// The steps between derivatives. Each leads on to a text of the language.
type Automaton = BTreeMap<Language, BTreeMap<Language, ClassUnicode>>;

impl Languages {
    /// Makes the language of each definition. Each must come after those that it uses, and none may be recursive.
    pub fn new<'a>(definitions: impl IntoIterator<Item = &'a Definition>) -> Self {
        let mut languages = Self {
            entries: IndexVec::default(),
            ids: BTreeMap::new(),
            derivatives: HashMap::new(),
            of_names: HashMap::new(),
            work: 0,
        };
        languages.add(Node::Union(BTreeSet::new()));
        languages.add(Node::EmptyText);
        for definition in definitions {
            let language = languages.of(&definition.body);
            languages
                .of_names
                .extend(language.map(|id| (definition.name.clone(), id)));
        }
        languages
    }

    pub fn of_name(&self, name: &str) -> Option<Language> {
        self.of_names.get(name).copied()
    }

    pub fn of(&mut self, expression: &Expression) -> Option<Language> {
        let parts = expression.parts().iter().map(|part| self.of(part));
        let parts: Vec<_> = parts.collect::<Option<_>>()?;
        match &expression.kind {
            Kind::Choice(_) => self.union(parts),
            Kind::Sequence(_) => self.sequence(&parts),
            Kind::Repeat(_, count) => self.repeat(parts[0], *count),
            Kind::Except(_) => self.without(parts[0], parts[1]),
            Kind::Name(name) => self.of_name(name),
            Kind::Text { text, ignores_case } => self.text(text, *ignores_case),
            Kind::Placeholder(text) => self.text(text, false),
            Kind::Class(class) => self.set(class),
            Kind::End => Some(EMPTY_TEXT),
        }
    }

    pub fn is_nullable(&self, id: Language) -> bool {
        self.entries[id].is_nullable
    }

    /// The characters of a language, if each of its texts is one.
    pub fn as_set(&self, id: Language) -> Option<ClassUnicode> {
        match &self.entries[id].node {
            Node::Set(ranges) => Some(ClassUnicode::new(ranges.iter().copied())),
            _ => None,
        }
    }

    fn add(&mut self, node: Node) -> Option<Language> {
        self.work += 1;
        if let Some(&id) = self.ids.get(&node) {
            return Some(id);
        }
        let nullable = |&id: &Language| self.is_nullable(id);
        let is_nullable = match &node {
            Node::EmptyText | Node::Star(_) => true,
            Node::Set(_) => false,
            Node::Then(first, second) => nullable(first) && nullable(second),
            Node::Union(parts) => parts.iter().any(nullable),
            Node::Without(kept, excluded) => nullable(kept) && !nullable(excluded),
        };
        let below = parts(&node)
            .into_iter()
            .map(|part| self.entries[part].depth);
        let depth = 1 + below.max().unwrap_or(0);
        if depth > MAX_DEPTH || self.work > MAX_WORK {
            return None;
        }
        self.ids.insert(node.clone(), self.entries.next_id());
        Some(self.entries.push(Entry {
            node,
            is_nullable,
            depth,
        }))
    }

    fn set(&mut self, class: &ClassUnicode) -> Option<Language> {
        match class.ranges() {
            [] => Some(NOTHING),
            ranges => self.add(Node::Set(ranges.to_vec())),
        }
    }

    pub fn text(&mut self, text: &str, ignores_case: bool) -> Option<Language> {
        let sets = text.chars().map(|c| self.set(&class_of(c, ignores_case)));
        let sets: Vec<_> = sets.collect::<Option<_>>()?;
        self.sequence(&sets)
    }

    fn sequence(&mut self, parts: &[Language]) -> Option<Language> {
        parts
            .iter()
            .try_rfold(EMPTY_TEXT, |rest, &part| match (part, rest) {
                (NOTHING, _) | (_, NOTHING) => Some(NOTHING),
                (EMPTY_TEXT, only) | (only, EMPTY_TEXT) => Some(only),
                _ => self.add(Node::Then(part, rest)),
            })
    }

    fn union(&mut self, parts: Vec<Language>) -> Option<Language> {
        // Unions are flat and sorted, so that equal ones get one id. Without that, the derivatives of a language would
        // never end.
        let mut members = BTreeSet::new();
        let mut characters = ClassUnicode::empty();
        let mut pending = parts;
        while let Some(part) = pending.pop() {
            self.work += 1;
            match &self.entries[part].node {
                Node::Union(inner) => pending.extend(inner),
                Node::Set(ranges) => characters.union(&ClassUnicode::new(ranges.iter().copied())),
                _ => _ = members.insert(part),
            }
        }
        members.extend(Some(self.set(&characters)?).filter(|&set| set != NOTHING));
        match members.len() {
            1 => members.pop_first(),
            _ => self.add(Node::Union(members)),
        }
    }

    fn repeat(&mut self, item: Language, Count { min, max }: Count) -> Option<Language> {
        let rest = match max {
            None if item == NOTHING => EMPTY_TEXT,
            None => self.add(Node::Star(item))?,
            Some(max) => (min..max).try_fold(EMPTY_TEXT, |rest, _| {
                let more = self.sequence(&[item, rest])?;
                self.union(vec![more, EMPTY_TEXT])
            })?,
        };
        (0..min).try_fold(rest, |rest, _| self.sequence(&[item, rest]))
    }

    pub fn without(&mut self, kept: Language, excluded: Language) -> Option<Language> {
        match (self.as_set(kept), self.as_set(excluded)) {
            _ if kept == NOTHING || kept == excluded => Some(NOTHING),
            _ if excluded == NOTHING => Some(kept),
            (Some(mut kept), Some(excluded)) => {
                kept.difference(&excluded);
                self.set(&kept)
            }
            _ => self.add(Node::Without(kept, excluded)),
        }
    }

    pub fn common(&mut self, one: Language, other: Language) -> Option<Language> {
        // An intersection needs no node of its own: it is what is left of `one` without the part that only it has.
        let only_one = self.without(one, other)?;
        self.without(one, only_one)
    }

    /// What can follow `c` in its texts that start with `c`.
    fn derivative(&mut self, id: Language, c: char) -> Option<Language> {
        self.work += 1;
        if let Some(&known) = self.derivatives.get(&(id, c)) {
            return (self.work <= MAX_WORK).then_some(known);
        }
        let derivative = match self.entries[id].node.clone() {
            Node::Set(ranges) if contains(&ClassUnicode::new(ranges.iter().copied()), c) => {
                EMPTY_TEXT
            }
            Node::Set(_) | Node::EmptyText => NOTHING,
            Node::Then(first, second) => {
                let begun = self.derivative(first, c)?;
                let mut ways = vec![self.sequence(&[begun, second])?];
                if self.is_nullable(first) {
                    ways.push(self.derivative(second, c)?);
                }
                self.union(ways)?
            }
            Node::Star(item) => {
                let begun = self.derivative(item, c)?;
                self.sequence(&[begun, id])?
            }
            Node::Union(parts) => {
                let ways = parts.iter().map(|&part| self.derivative(part, c));
                let ways = ways.collect::<Option<_>>()?;
                self.union(ways)?
            }
            Node::Without(kept, excluded) => {
                let kept = self.derivative(kept, c)?;
                let excluded = self.derivative(excluded, c)?;
                self.without(kept, excluded)?
            }
        };
        self.derivatives.insert((id, c), derivative);
        Some(derivative)
    }

    pub fn matches(&mut self, id: Language, text: &str) -> Option<bool> {
        let rest = text.chars().try_fold(id, |id, c| self.derivative(id, c))?;
        Some(self.is_nullable(rest))
    }

    /// What can follow `text` in the language's texts that start with it. `None` also if plainly nothing can.
    pub fn after(&mut self, id: Language, text: &str) -> Option<Language> {
        let step = |id, c| self.derivative(id, c).filter(|&rest| rest != NOTHING);
        text.chars().try_fold(id, step)
    }

    /// One of the shortest texts that are not empty, of letters or digits where it has the choice.
    pub fn example(&mut self, start: Language) -> Option<String> {
        let automaton = self.automaton(start)?;
        let mut seen = BTreeSet::new();
        let mut pending = VecDeque::from([(start, String::new())]);
        while let Some((state, text)) = pending.pop_front() {
            for (&target, class) in automaton.get(&state)? {
                let mut usual = ('1'..='9').chain('a'..='z').chain('!'..='~');
                let c = usual.find(|&c| contains(class, c));
                let longer = format!("{text}{}", c.unwrap_or(sample(class)));
                if self.is_nullable(target) {
                    return Some(longer);
                } else if seen.insert(target) {
                    pending.push_back((target, longer));
                }
            }
        }
        None
    }

    pub fn can_start_with(&mut self, id: Language, c: char) -> Option<bool> {
        let rest = self.derivative(id, c)?;
        Some(!self.is_empty(rest)?)
    }

    pub fn is_empty(&mut self, id: Language) -> Option<bool> {
        Some(self.automaton(id)?.is_empty())
    }

    /// The blocks of the sets that a first character is tested against.
    fn alphabet(&mut self, id: Language) -> Alphabet {
        let mut seen = BTreeSet::new();
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            match &self.entries[id].node {
                _ if !seen.insert(id) => {}
                &Node::Then(first, _) if !self.is_nullable(first) => pending.push(first),
                node => pending.extend(parts(node)),
            }
        }
        self.work += seen.len();
        let sets: Vec<_> = seen.into_iter().filter_map(|id| self.as_set(id)).collect();
        Alphabet::new(&sets)
    }

    fn automaton(&mut self, start: Language) -> Option<Automaton> {
        let mut automaton = Automaton::new();
        let mut sources = BTreeMap::<Language, Vec<Language>>::new();
        let mut pending = vec![start];
        while let Some(state) = pending.pop() {
            if automaton.contains_key(&state) {
                continue;
            }
            let mut steps = BTreeMap::new();
            for block in self.alphabet(state).blocks {
                let target = self.derivative(state, sample(&block))?;
                steps
                    .entry(target)
                    .or_insert_with(ClassUnicode::empty)
                    .union(&block);
                sources.entry(target).or_default().push(state);
            }
            pending.extend(steps.keys());
            automaton.insert(state, steps);
        }
        // A difference can be empty without looking so. Only a path to a nullable state shows that it has a text.
        let mut live = BTreeSet::new();
        pending.extend(automaton.keys().filter(|&&state| self.is_nullable(state)));
        while let Some(state) = pending.pop() {
            if live.insert(state) {
                pending.extend(sources.get(&state).into_iter().flatten());
            }
        }
        automaton.retain(|state, steps| {
            steps.retain(|target, _| live.contains(target));
            live.contains(state)
        });
        Some(automaton)
    }

    /// The language, without a difference in it. `None` also if it has no text.
    pub fn written(&mut self, start: Language, place: Location) -> Option<Expression> {
        let plain = self.without_states(start).filter(|&id| id != NOTHING)?;
        self.expression(plain, place, &mut { MAX_WRITTEN_PARTS })
    }

    /// Takes the automaton's states out one by one, by Arden's rule.
    fn without_states(&mut self, start: Language) -> Option<Language> {
        // `None` is the entry as a source, and the exit as a target.
        let mut edges = BTreeMap::from([((None, Some(start)), EMPTY_TEXT)]);
        let automaton = self.automaton(start)?;
        for (&state, steps) in &automaton {
            for (&target, class) in steps {
                edges.insert((Some(state), Some(target)), self.set(class)?);
            }
            edges.extend(
                self.is_nullable(state)
                    .then_some(((Some(state), None), EMPTY_TEXT)),
            );
        }
        for state in automaton.into_keys().rev().map(Some) {
            self.work += edges.len();
            let around = edges.remove(&(state, state)).unwrap_or(NOTHING);
            let around = self.repeat(around, Count::ANY)?;
            let entering: Vec<_> = edges
                .iter()
                .filter(|((_, to), _)| *to == state)
                .map(|(&(from, _), &id)| (from, id))
                .collect();
            let leaving: Vec<_> = edges
                .iter()
                .filter(|((from, _), _)| *from == state)
                .map(|(&(_, to), &id)| (to, id))
                .collect();
            edges.retain(|&(from, to), _| from != state && to != state);
            for &(from, before) in &entering {
                for &(to, after) in &leaving {
                    let through = self.sequence(&[before, around, after])?;
                    let edge = edges.entry((from, to)).or_insert(NOTHING);
                    *edge = self.union(vec![*edge, through])?;
                }
            }
        }
        edges.get(&(None, None)).copied()
    }

    fn expression(&self, id: Language, place: Location, budget: &mut usize) -> Option<Expression> {
        *budget = budget.checked_sub(1)?;
        let node = &self.entries[id].node;
        let inner = parts(node).into_iter().filter(|&part| part != EMPTY_TEXT);
        let inner = inner
            .map(|part| self.expression(part, place, budget))
            .collect::<Option<_>>()?;
        Some(match node {
            Node::Set(ranges) => match ranges[..] {
                [only] if only.len() == 1 => Kind::text(only.start()).at(place),
                _ => Kind::Class(self.as_set(id)?).at(place),
            },
            Node::EmptyText | Node::Then(..) => joined(inner, place),
            Node::Star(_) => Expression::sequence(inner, place).repeated(Count::ANY, place),
            Node::Union(members) if members.contains(&EMPTY_TEXT) => {
                Expression::choice(inner, place).repeated(Count::OPTIONAL, place)
            }
            Node::Union(_) => Expression::choice(inner, place),
            Node::Without(..) => return None,
        })
    }
}

/// A sequence of the parts, in which texts that follow each other are one.
fn joined(parts: Vec<Expression>, place: Location) -> Expression {
    let flat = parts.into_iter().flat_map(|part| match part.kind {
        Kind::Sequence(inner) => inner,
        _ => vec![part],
    });
    let mut flat: Vec<_> = flat.collect();
    flat.dedup_by(|next, last| match (&mut last.kind, &next.kind) {
        (Kind::Text { text, .. }, Kind::Text { text: more, .. }) => {
            *text += more;
            true
        }
        _ => false,
    });
    Expression::sequence(flat, place)
}

fn parts(node: &Node) -> Vec<Language> {
    match node {
        Node::EmptyText | Node::Set(_) => Vec::new(),
        Node::Star(item) => vec![*item],
        Node::Then(one, other) | Node::Without(one, other) => vec![*one, *other],
        Node::Union(parts) => parts.iter().copied().collect(),
    }
}
