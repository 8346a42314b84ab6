//! Trees, and the choice among those of one input: by `#[greedy]` in marked rules, by short loops, and by the order.

use super::descent::{Descent, Reading};
use super::grammar::Symbol;
use super::loops::Outside;
use super::plain::{Kind, Plain, Production};
use super::tokens::{Token, Word};
use std::ops::RangeInclusive;
use std::rc::Rc;

pub struct Tree {
    pub symbol: Symbol,
    /// A token has none.
    pub production: Option<usize>,
    pub children: Vec<Rc<Tree>>,
    /// In tokens.
    pub start: usize,
    pub end: usize,
    /// The place in its reading's history at which it had ended.
    ended_at: usize,
    /// Only a phrase of a loop has this.
    pub outside: Option<Outside>,
}

impl Tree {
    pub fn leaf(token: Token, start: usize) -> Rc<Self> {
        Rc::new(Self {
            symbol: Symbol::Token(token),
            production: None,
            children: Vec::new(),
            start,
            end: start + 1,
            ended_at: 0,
            outside: None,
        })
    }

    pub fn phrase(
        rule: usize,
        production: usize,
        children: Vec<Rc<Self>>,
        end: usize,
        ended_at: usize,
    ) -> Self {
        Self {
            symbol: Symbol::Rule(rule),
            production: Some(production),
            start: children.first().map_or(end, |first| first.start),
            children,
            end,
            ended_at,
            outside: None,
        }
    }

    /// The part of its reading's history from its start, or from the last token, to its end.
    pub fn lifetime(&self) -> RangeInclusive<usize> {
        let began_at = match self.children.first() {
            _ if self.start < self.end => 0,
            Some(first) => *first.lifetime().start(),
            None => self.ended_at - 1,
        };
        began_at..=self.ended_at
    }

    /// The children that have all its text.
    pub fn sole_children(&self) -> impl Iterator<Item = &Rc<Self>> {
        let has_all = |child: &&Rc<Self>| (child.start, child.end) == (self.start, self.end);
        self.children.iter().filter(has_all)
    }

    /// Itself, and all phrases inside it.
    pub fn phrases(&self) -> Vec<&Self> {
        let inner = self.children.iter().flat_map(|child| child.phrases());
        self.production
            .map(|_| self)
            .into_iter()
            .chain(inner)
            .collect()
    }

    /// As an S-expression, with `ID:` before each token that is read as a name.
    pub fn text(&self, plain: &Plain, words: &[Word]) -> String {
        let leaf = |token| {
            let text: String = words[self.start..self.end]
                .iter()
                .map(|it| it.letter)
                .collect();
            format!(" {}{text:?}", if token == Token::Name { "ID:" } else { "" })
        };
        let rule = match self.symbol {
            Symbol::Token(token) => return leaf(token),
            Symbol::Rule(rule) => rule,
        };
        let children: String = self
            .children
            .iter()
            .map(|it| it.text(plain, words))
            .collect();
        match (
            plain.rules[rule].kind,
            &plain.productions[self.production.unwrap()].own_rule,
        ) {
            (Kind::Spelling(token), _) => leaf(token),
            (Kind::Hidden, _) => children,
            (Kind::Written, Some(own)) => format!(" (r{rule} ({own}{children}))"),
            (Kind::Written, None) => format!(" (r{}{children})", rule % plain.declared),
        }
    }

    /// The phrase in which the token at `position` starts a later symbol, and the symbol before that.
    fn joint(&self, position: usize) -> (&Self, Symbol) {
        let index = self
            .children
            .iter()
            .position(|it| position < it.end)
            .unwrap();
        match self.children[index].start == position {
            true => (self, self.children[index - 1].symbol),
            false => self.children[index].joint(position),
        }
    }
}

/// What the trees of an input come to.
pub struct Choosing {
    pub first: Rc<Tree>,
    pub is_ambiguous: bool,
    /// `None` if there is no end to them.
    pub count: Option<usize>,
}

impl Reading {
    pub fn tree(&self) -> &Tree {
        &self.phrases[0]
    }

    /// Whether the order decides where this reading parts from a later one.
    fn is_preferred_to(&self, later: &Self) -> bool {
        let mut pairs = self.choices.iter().zip(&later.choices);
        let (own, other) = pairs.find(|(own, other)| own != other).unwrap();
        assert!(own.option < other.option);
        own.is_ordered
    }
}

/// Keeps those that `drops` does not name, if there are any.
fn drop_unless_all(readings: &mut Vec<Reading>, drops: impl Fn(&Tree) -> bool) {
    if !readings.iter().all(|reading| drops(reading.tree())) {
        readings.retain(|reading| !drops(reading.tree()));
    }
}

impl Descent<'_> {
    /// The readings are whole and in their order, and there is at least one.
    pub fn choose(&self, mut readings: Vec<Reading>) -> Choosing {
        let is_endless = readings.iter().any(|it| it.has_idle_round);
        let mut has_unordered_loop = false;
        if is_endless {
            readings.retain(|it| !it.has_idle_round);
            has_unordered_loop = self.keep_shortest_loops(&mut readings);
        } else {
            for position in 0..=readings[0].tree().end {
                self.prefer_longer_phrases(&mut readings, position);
                self.prefer_greedy_joints(&mut readings, position);
            }
        }
        let (first, others) = readings.split_first().unwrap();
        Choosing {
            first: first.phrases[0].clone(),
            is_ambiguous: has_unordered_loop || others.iter().any(|it| !first.is_preferred_to(it)),
            count: (!is_endless).then_some(readings.len()),
        }
    }

    fn production_of(&self, phrase: &Tree) -> &Production {
        &self.plain.productions[phrase.production.unwrap()]
    }

    fn is_preferred(&self, phrase: &Tree) -> bool {
        let production = self.production_of(phrase);
        production.is_greedy && !self.plain.commits(production)
            || self.is_greedy_step_under_mark(production)
    }

    /// No phrase ends at `end` if a greedy one of its rule, from the same token on, goes further.
    fn prefer_longer_phrases(&self, readings: &mut Vec<Reading>, end: usize) {
        for start in (0..=end).rev() {
            let all = readings.iter().flat_map(|reading| reading.tree().phrases());
            let longer =
                all.filter(|it| it.start == start && it.end > end && self.is_preferred(it));
            let longer = longer.filter(|it| !self.rivals.recurs(self.production_of(it)));
            let rules: Vec<Symbol> = longer.map(|phrase| phrase.symbol).collect();
            let is_shorter =
                |it: &&Tree| (it.start, it.end) == (start, end) && rules.contains(&it.symbol);
            if !rules.is_empty() {
                drop_unless_all(readings, |tree| tree.phrases().iter().any(is_shorter));
            }
        }
    }

    /// If the token at `position` can continue a greedy alternative, no tree ends more before it than the innermost such.
    fn prefer_greedy_joints(&self, readings: &mut Vec<Reading>, position: usize) {
        if !(1..readings[0].tree().end).contains(&position) {
            return;
        }
        let joints = readings
            .iter()
            .map(|reading| reading.tree().joint(position));
        let greedy = joints.filter(|(phrase, _)| self.is_preferred(phrase));
        let Some(latest) = greedy.clone().map(|(phrase, _)| phrase.start).max() else {
            return;
        };
        let winners = greedy.filter(|(phrase, _)| phrase.start == latest);
        let before_winners: Vec<Symbol> = winners.map(|(_, before)| before).collect();
        drop_unless_all(readings, |tree| match tree.joint(position) {
            (phrase, before @ Symbol::Rule(rule))
                if !matches!(self.plain.rules[rule].kind, Kind::Spelling(_)) =>
            {
                phrase.start < latest || phrase.start == latest && !before_winners.contains(&before)
            }
            _ => false,
        });
    }
}
