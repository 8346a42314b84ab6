//! Recursive descent that tries every option in turn, and so finds an input's trees in their order.

use super::grammar::{Fixity, Mark, Operator, Symbol, Token, Word};
use super::plain::{Plain, Production};
use std::cell::Cell;
use std::rc::Rc;

/// Beyond this much work, or this depth, an input is not judged. A loop that reads nothing always gets there.
const MAX_STEPS: usize = 4000;
const MAX_DEPTH: usize = 60;

#[derive(Clone, Copy, PartialEq)]
struct Choice {
    option: usize,
    is_ordered: bool,
}

pub struct Parse {
    pub text: String,
    choices: Vec<Choice>,
}

impl Parse {
    /// Whether the order decides where this parse parts from a later one.
    pub fn is_preferred_to(&self, later: &Self) -> bool {
        let mut pairs = self.choices.iter().zip(&later.choices);
        let (own, other) = pairs.find(|(own, other)| own != other).unwrap();
        assert!(own.option < other.option);
        own.is_ordered
    }
}

enum Tree<'a> {
    Token(String),
    Phrase(&'a Production, Vec<Rc<Tree<'a>>>),
}

/// Some symbols, read in one way.
#[derive(Clone)]
struct Reading<'a> {
    trees: Vec<Rc<Tree<'a>>>,
    choices: Vec<Choice>,
    end: usize,
}

/// What a call of a rule chooses from: the productions of its cycle, as a depth-first walk meets them.
struct Walk<'a> {
    cycle: Vec<usize>,
    productions: Vec<&'a Production>,
    is_ordered: bool,
}

#[derive(Clone, Copy)]
struct Room {
    /// What is read must end here or before, to leave tokens for what the callers still need.
    last: usize,
    depth: usize,
}

struct Parser<'a> {
    plain: &'a Plain,
    words: &'a [Word],
    walks: Vec<Walk<'a>>,
    steps: Cell<usize>,
}

fn first_rule(production: &Production) -> Option<usize> {
    match production.symbols.first()? {
        Symbol::Rule(rule) => Some(*rule),
        Symbol::Token(_) => None,
    }
}

impl Plain {
    /// `None` if there are too many.
    pub fn parses(&self, words: &[Word]) -> Option<Vec<Parse>> {
        let parser = Parser {
            plain: self,
            words,
            walks: (0..self.rules.len()).map(|rule| self.walk(rule)).collect(),
            steps: Cell::new(0),
        };
        let room = Room {
            last: words.len(),
            depth: 0,
        };
        let readings = parser.call(0, 0, room)?.into_iter();
        let whole = readings.filter(|each| each.end == words.len() && each.trees[0].keeps_levels());
        let parse = |reading: Reading<'_>| Parse {
            text: reading.trees[0].text(self).trim().to_owned(),
            choices: reading.choices,
        };
        Some(whole.map(parse).collect())
    }

    /// The rules that a phrase of `rule` can start with, and itself.
    fn starters(&self, rule: usize) -> Vec<usize> {
        let mut found = vec![rule];
        let mut next = 0;
        while let Some(&rule) = found.get(next) {
            for first in self.rules[rule].productions.iter().filter_map(first_rule) {
                if !found.contains(&first) {
                    found.push(first);
                }
            }
            next += 1;
        }
        found
    }

    fn walk(&self, called: usize) -> Walk<'_> {
        let mut cycle = self.starters(called);
        cycle.retain(|&rule| self.starters(rule).contains(&called));
        let has = |mark| {
            cycle
                .iter()
                .any(|&rule| self.rules[rule].mark == Some(mark))
        };
        let mut walk = Walk {
            is_ordered: has(Mark::Ordered) && !has(Mark::General),
            cycle,
            productions: Vec::new(),
        };
        self.enter(called, &mut walk);
        walk
    }

    fn enter<'a>(&'a self, rule: usize, walk: &mut Walk<'a>) {
        for production in &self.rules[rule].productions {
            walk.productions.push(production);
            if let Some(first) = first_rule(production)
                && walk.cycle.contains(&first)
                && walk.productions.iter().all(|each| each.rule != first)
            {
                self.enter(first, walk);
            }
        }
    }
}

impl<'a> Parser<'a> {
    fn call(&self, called: usize, at: usize, room: Room) -> Option<Vec<Reading<'a>>> {
        let nothing = Reading {
            trees: Vec::new(),
            choices: Vec::new(),
            end: at,
        };
        let mut found = Vec::new();
        self.go_on(called, None, &nothing, room, &mut found)?;
        Some(found)
    }

    /// Starts the called rule's phrase, or continues it after a phrase of the rule `finished`.
    fn go_on(
        &self,
        called: usize,
        finished: Option<usize>,
        so_far: &Reading<'a>,
        room: Room,
        found: &mut Vec<Reading<'a>>,
    ) -> Option<()> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > MAX_STEPS || room.depth > MAX_DEPTH {
            return None;
        }
        let room = Room {
            depth: room.depth + 1,
            ..room
        };
        let walk = &self.walks[called];
        let with_choice = |option| {
            let mut reading = so_far.clone();
            let is_ordered = walk.is_ordered;
            reading.choices.push(Choice { option, is_ordered });
            reading
        };
        for (option, &production) in walk.productions.iter().enumerate() {
            if first_rule(production).filter(|first| walk.cycle.contains(first)) != finished {
                continue;
            }
            let rest = &production.symbols[so_far.trees.len()..];
            for mut reading in self.sequence(rest, with_choice(option), room)? {
                reading.trees = vec![Rc::new(Tree::Phrase(production, reading.trees))];
                self.go_on(called, Some(production.rule), &reading, room, found)?;
            }
        }
        if finished == Some(called) {
            found.push(with_choice(usize::MAX));
        }
        Some(())
    }

    fn sequence(
        &self,
        symbols: &[Symbol],
        so_far: Reading<'a>,
        room: Room,
    ) -> Option<Vec<Reading<'a>>> {
        if so_far.end + self.plain.shortest(symbols) > room.last {
            return Some(Vec::new());
        }
        let Some((&first, rest)) = symbols.split_first() else {
            return Some(vec![so_far]);
        };
        let last = room.last - self.plain.shortest(rest);
        let heads = match first {
            Symbol::Rule(rule) => self.call(rule, so_far.end, Room { last, ..room })?,
            Symbol::Token(token) => Vec::from_iter(self.token(token, so_far.end)),
        };
        let mut found = Vec::new();
        for head in heads {
            let mut longer = so_far.clone();
            longer.trees.extend(head.trees);
            longer.choices.extend(head.choices);
            longer.end = head.end;
            found.extend(self.sequence(rest, longer, room)?);
        }
        Some(found)
    }

    fn token(&self, token: Token, at: usize) -> Option<Reading<'a>> {
        let end = at + token.length_in(&self.words[at..])?;
        let text: String = self.words[at..end].iter().map(|word| word.letter).collect();
        let kind = if token == Token::Name { "ID:" } else { "" };
        Some(Reading {
            trees: vec![Rc::new(Tree::Token(format!(" {kind}{text:?}")))],
            choices: Vec::new(),
            end,
        })
    }
}

impl Operator {
    /// Whether its right operand would take in an operator of this level, as in a Pratt parser.
    fn yields_to(self, level: usize) -> bool {
        level > self.level
            || level == self.level && matches!(self.fixity, Fixity::Right | Fixity::Prefix)
    }
}

impl Tree<'_> {
    fn text(&self, plain: &Plain) -> String {
        match self {
            Self::Token(text) => text.clone(),
            Self::Phrase(production, children) => {
                let children: String = children.iter().map(|child| child.text(plain)).collect();
                match production.rule < plain.written {
                    true => format!(" (r{}{children})", production.rule),
                    false => children,
                }
            }
        }
    }

    fn operator(&self) -> Option<Operator> {
        match self {
            Self::Phrase(production, _) => production.operator,
            Self::Token(_) => None,
        }
    }

    fn left_operand(&self) -> Option<&Self> {
        match self {
            Self::Phrase(own, children) if first_rule(own) == Some(own.rule) => Some(&children[0]),
            _ => None,
        }
    }

    fn right_operand(&self) -> Option<&Self> {
        match self {
            Self::Phrase(_, children) if self.operator()?.fixity != Fixity::Postfix => {
                children.last().map(Rc::as_ref)
            }
            _ => None,
        }
    }

    fn keeps_levels(&self) -> bool {
        let Self::Phrase(_, children) = self else {
            return true;
        };
        let fits = |own: Operator| {
            let before = std::iter::successors(self.left_operand(), |tree| tree.right_operand());
            let after = std::iter::successors(self.right_operand(), |tree| tree.left_operand());
            let may_precede = |other: Operator| {
                let clashes = other == own && own.fixity == Fixity::Nonassoc;
                other.fixity == Fixity::Postfix || !other.yields_to(own.level) && !clashes
            };
            let may_follow =
                |other: Operator| other.fixity == Fixity::Prefix || own.yields_to(other.level);
            before.filter_map(Self::operator).all(may_precede)
                && after.filter_map(Self::operator).all(may_follow)
        };
        self.operator().is_none_or(fits) && children.iter().all(|child| child.keeps_levels())
    }
}
