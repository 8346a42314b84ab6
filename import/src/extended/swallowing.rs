//! Finds a rule that became a token, and that takes the start of other tokens with it. A number with a sign does so in
//! `1-2`: the rules allow that text, but the longest match never yields the `-`.
//!
//! Each token is tried with one of its texts, before each that can follow it.

use super::expression::{Definition, Expression, Kind};
use super::regular::{Language, Languages};
use crate::handwritten::is_in_word;
use crate::sources::Sources;
use leftmost_compiler::base::util::{BitSet, IndexVec, Interner, ids};
use std::collections::{BTreeMap, HashMap};

/// The tokens after the first that are tried. A name with hyphens inside needs two to swallow `a-b`.
const MAX_FOLLOWERS: usize = 2;

ids! {
    /// A literal or a named token.
    TerminalId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Terminal<'a> {
    Literal(&'a str),
    Named(&'a str),
}

/// The tokens that an expression can start and end with.
#[derive(Clone, Default, PartialEq)]
struct Edges {
    first: BitSet<TerminalId>,
    last: BitSet<TerminalId>,
    can_be_empty: bool,
}

/// Which tokens can stand directly behind which.
#[derive(Default)]
struct Neighbours<'a> {
    terminals: Interner<TerminalId, Terminal<'a>>,
    followers: BTreeMap<TerminalId, BitSet<TerminalId>>,
    of_rules: HashMap<&'a str, Edges>,
}

/// Passes over the rules. Each takes what it knows at least one rule further up, and real grammars need about ten.
const MAX_PASSES: usize = 50;

impl<'a> Neighbours<'a> {
    fn new(rules: &'a [Definition]) -> Self {
        let mut all = Self::default();
        all.of_rules
            .extend(rules.iter().map(|rule| (&*rule.name, Edges::default())));
        for _ in 0..MAX_PASSES {
            let mut has_grown = false;
            for rule in rules.iter().rev() {
                let edges = all.edges(&rule.body);
                has_grown |= all.of_rules.insert(&rule.name, edges.clone()) != Some(edges);
            }
            if !has_grown {
                break;
            }
        }
        all
    }

    fn edges(&mut self, expression: &'a Expression) -> Edges {
        let mut whole = Edges::default();
        match &expression.kind {
            Kind::Name(name) => match self.of_rules.get(&**name) {
                Some(known) => whole = known.clone(),
                None => whole = self.single(Terminal::Named(name)),
            },
            Kind::Text { text, .. } if !text.is_empty() => {
                whole = self.single(Terminal::Literal(text))
            }
            Kind::Repeat(item, count) => {
                whole = self.edges(item);
                whole.can_be_empty |= count.min == 0;
                if count.max != Some(1) {
                    self.join(&whole, &whole);
                }
            }
            Kind::Choice(sides) => {
                for side in sides {
                    let side = self.edges(side);
                    whole.first.add(&side.first);
                    whole.last.add(&side.last);
                    whole.can_be_empty |= side.can_be_empty;
                }
            }
            Kind::Sequence(_) | Kind::Text { .. } => {
                whole.can_be_empty = true;
                for part in expression.parts() {
                    let mut part = self.edges(part);
                    self.join(&whole, &part);
                    if whole.can_be_empty {
                        whole.first.add(&part.first);
                    }
                    if part.can_be_empty {
                        part.last.add(&whole.last);
                    }
                    whole.last = part.last;
                    whole.can_be_empty &= part.can_be_empty;
                }
            }
            Kind::Except(_) | Kind::Class(_) | Kind::Placeholder(_) | Kind::End => {}
        }
        whole
    }

    fn single(&mut self, terminal: Terminal<'a>) -> Edges {
        let only = BitSet::single(self.terminals.intern(terminal));
        Edges {
            first: only.clone(),
            last: only,
            can_be_empty: false,
        }
    }

    fn join(&mut self, before: &Edges, after: &Edges) {
        for last in before.last.iter() {
            self.followers.entry(last).or_default().add(&after.first);
        }
    }
}

struct Search<'a> {
    followers: &'a BTreeMap<TerminalId, BitSet<TerminalId>>,
    /// One text of each token.
    texts: IndexVec<TerminalId, Option<String>>,
    /// The named tokens that are one character. Rules join those with no blank between them.
    letters: BitSet<TerminalId>,
    /// The literals that are one letter. Those stand between numbers as a sign does, as in `2d6`.
    operators: BitSet<TerminalId>,

    languages: &'a mut Languages,
}

impl Search<'_> {
    /// The texts of tokens behind `last`, into which `rest` reaches.
    fn reach(&mut self, rest: Language, last: TerminalId, most: usize) -> Option<Vec<String>> {
        let before = self.texts[last].clone()?;
        for next in self.followers.get(&last).filter(|_| most > 0)?.iter() {
            let Some(text) = self.texts[next].clone() else {
                continue;
            };
            // Everybody puts a blank between two words.
            let are_letters = self.letters.contains(last) && self.letters.contains(next);
            let is_operation = self.operators.contains(last) && text.starts_with(char::is_numeric)
                || self.operators.contains(next) && before.ends_with(char::is_numeric);
            if before.ends_with(is_in_word)
                && text.starts_with(is_in_word)
                && !are_letters
                && !is_operation
            {
                continue;
            }
            let mut left = Some(rest);
            for c in text.chars() {
                left = left.and_then(|left| self.languages.after(left, &c.to_string()));
                if left.is_some_and(|left| self.languages.is_nullable(left)) {
                    return Some(vec![text]);
                }
            }
            if let Some(further) = left.and_then(|left| self.reach(left, next, most - 1)) {
                return Some([vec![text], further].concat());
            }
        }
        None
    }
}

/// Warns of each of the `tokens` that swallows another. `lexical` has their definitions.
pub fn warn(
    rules: &[Definition],
    lexical: &[Definition],
    tokens: &BTreeMap<&str, Language>,
    languages: &mut Languages,
    sources: &mut Sources,
) {
    let neighbours = Neighbours::new(rules);
    let is_letter = |name: &&str| languages.as_set(tokens[name]).is_some();
    let letters = tokens.keys().copied().filter(is_letter);
    let letters = letters
        .filter_map(|name| neighbours.terminals.find(&Terminal::Named(name)))
        .collect();
    let is_operator = |&id: &TerminalId| matches!(neighbours.terminals[id], Terminal::Literal(text) if text.parse().is_ok_and(char::is_alphabetic));
    let text = |terminal: &Terminal<'_>| match *terminal {
        Terminal::Literal(text) => Some(text.to_owned()),
        Terminal::Named(name) => languages.example(*tokens.get(name)?),
    };
    let mut search = Search {
        texts: neighbours.terminals.iter().map(text).collect(),
        followers: &neighbours.followers,
        letters,
        operators: neighbours.terminals.ids().filter(is_operator).collect(),
        languages,
    };
    // Where the source lists its terminals, it means the longest match.
    for definition in lexical.iter().filter(|each| !each.is_terminal) {
        let Some(&token) = tokens.get(&*definition.name) else {
            continue;
        };
        let found = search.texts.ids().find_map(|first| {
            let text = search.texts[first].clone()?;
            let rest = search.languages.after(token, &text)?;
            Some([vec![text], search.reach(rest, first, MAX_FOLLOWERS)?].concat())
        });
        let Some(texts) = found else { continue };
        let quoted = Vec::from_iter(texts.iter().map(|text| format!("{text:?}")));
        let message = format!(
            "`{}` became a token, and swallows others: the rules allow {}, but in {:?} the longest token wins\n\
             put a blank between them in the input, or move that part of the token into the rules",
            definition.name,
            quoted.join(" "),
            texts.concat()
        );
        sources.warn(definition.body.place, message);
    }
}
