//! What else the phrases so far could be the start of. `#[greedy]` asks this before it lets a phrase end.
//!
//! Each answer is worked out from the whole list of those phrases.

use super::grammar::Symbol;
use super::plain::{Plain, Production};
use super::tokens::{Token, Tokens};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

/// A rule where it takes the operators from one level on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Use {
    pub rule: usize,
    pub lowest: usize,
}

/// A production, of which `dot` symbols have been read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item {
    pub production: usize,
    pub dot: usize,
}

/// The phrase in which rivals are looked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Within {
    pub phrase: Use,
    /// A production that may not start it.
    pub left_out: Option<usize>,
}

impl Within {
    pub const INPUT: Self = Self::of(Use { rule: 0, lowest: 0 });

    pub const fn of(phrase: Use) -> Self {
        Self {
            phrase,
            left_out: None,
        }
    }
}

/// What a phrase, or the rest of a production, can start with.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Starts {
    pub any: Tokens,
    /// Those with no empty phrase before them.
    pub at_once: Tokens,
    /// Those that start a later symbol of a production that commits.
    pub continuing: Tokens,
}

/// One more than the highest level that an operand can start at.
const LEVELS: usize = 6;

type Question = (Within, Vec<Symbol>);

pub struct Rivals<'a> {
    plain: &'a Plain,
    /// For each rule and lowest level.
    starts: Vec<[Starts; LEVELS]>,
    /// For each rule, the rules that it can start with and that can start with it.
    pub left_cycles: Vec<Vec<usize>>,
    known: RefCell<HashMap<Question, Vec<Item>>>,
    /// How often it has been asked for items.
    pub work: Cell<usize>,
}

impl<'a> Rivals<'a> {
    pub fn new(plain: &'a Plain) -> Self {
        let mut rivals = Self {
            plain,
            left_cycles: plain.cycles(|production| Vec::from_iter(production.first_rule())),
            known: RefCell::default(),
            work: Cell::new(0),
            starts: vec![[Starts::default(); LEVELS]; plain.rules.len()],
        };
        // `continuing` leaves out some of `any`, so it is worked out again once that is whole.
        rivals.grow();
        for starts in rivals.starts.iter_mut().flatten() {
            starts.continuing = Tokens::default();
        }
        rivals.grow();
        rivals
    }

    fn grow(&mut self) {
        let (plain, rivals) = (self.plain, self);
        let mut before = Vec::new();
        while before != rivals.starts {
            before = rivals.starts.clone();
            for (rule, lowest) in
                (0..plain.rules.len()).flat_map(|it| (0..LEVELS).map(move |level| (it, level)))
            {
                for id in rivals.productions(Use { rule, lowest }).collect::<Vec<_>>() {
                    let new = rivals.rest(&plain.productions[id], 0, lowest);
                    let old = &mut rivals.starts[rule][lowest];
                    old.any = old.any.and(new.any);
                    old.at_once = old.at_once.and(new.at_once);
                    old.continuing = old.continuing.and(new.continuing);
                }
            }
        }
    }

    pub fn productions(&self, phrase: Use) -> impl Iterator<Item = usize> {
        let fits = move |&id: &usize| {
            let level = self.plain.productions[id].following_level();
            level.is_none_or(|level| level >= phrase.lowest)
        };
        self.plain.rules[phrase.rule]
            .productions
            .iter()
            .copied()
            .filter(fits)
    }

    /// Whether the production starts with a rule of its own left cycle.
    pub fn recurs(&self, production: &Production) -> bool {
        let cycle = &self.left_cycles[production.rule];
        production
            .first_rule()
            .is_some_and(|it| cycle.contains(&it))
    }

    pub fn starts(&self, phrase: Use) -> Starts {
        self.starts[phrase.rule][phrase.lowest]
    }

    pub fn rest(&self, production: &Production, dot: usize, lowest: usize) -> Starts {
        let mut all = Starts::default();
        let mut of_first_element = Tokens::default();
        for (position, &symbol) in production.symbols.iter().enumerate().skip(dot) {
            let own = match symbol {
                Symbol::Token(token) => Starts {
                    any: Tokens::of(token),
                    at_once: Tokens::of(token),
                    continuing: Tokens::default(),
                },
                Symbol::Rule(rule) => self.starts[rule][production.level_at(position, lowest)],
            };
            all.any = all.any.and(own.any);
            all.continuing = all.continuing.and(own.continuing);
            if position == dot {
                all.at_once = own.at_once;
            }
            if position == 0 && !self.recurs(production) {
                of_first_element = own.any;
            }
            if position > 0 && self.plain.commits(production) {
                all.continuing = all.continuing.and(own.any.but(of_first_element));
            }
            if self.plain.shortest(&[symbol]) > 0 {
                break;
            }
        }
        all
    }

    /// For a production that does not start with its own rule.
    pub fn of_first_symbol(&self, production: &Production) -> Tokens {
        match production.symbols.first() {
            Some(&Symbol::Token(token)) => Tokens::of(token),
            Some(&Symbol::Rule(rule)) => self.starts[rule][0].any,
            None => Tokens::default(),
        }
    }

    pub fn after(&self, item: Item) -> Starts {
        self.rest(&self.plain.productions[item.production], item.dot, 0)
    }

    pub fn can_end(&self, item: Item) -> bool {
        let symbols = &self.plain.productions[item.production].symbols;
        self.plain.shortest(&symbols[item.dot..]) == 0
    }

    /// All productions that can have read the last of the symbols, or can start after them.
    pub fn items(&self, within: Within, symbols: &[Symbol]) -> Vec<Item> {
        self.work.set(self.work.get() + 1);
        let key = (within, symbols.to_vec());
        if let Some(known) = self.known.borrow().get(&key) {
            return known.clone();
        }
        let mut items;
        if let Some((symbol, before)) = symbols.split_last() {
            items = self.items(within, before);
            items.retain(|it| {
                self.plain.productions[it.production].symbols.get(it.dot) == Some(symbol)
            });
            items.iter_mut().for_each(|item| item.dot += 1);
            let awaited = items.iter().filter_map(|&item| self.awaited(item, 0));
            items.extend(self.starting(awaited.collect()));
        } else {
            items = self.starting(vec![within.phrase]);
            items.retain(|item| Some(item.production) != within.left_out);
        }
        self.known.borrow_mut().insert(key, items.clone());
        items
    }

    pub fn awaited(&self, item: Item, lowest: usize) -> Option<Use> {
        let production = &self.plain.productions[item.production];
        let &Symbol::Rule(rule) = production.symbols.get(item.dot)? else {
            return None;
        };
        let lowest = production.level_at(item.dot, lowest);
        Some(Use { rule, lowest })
    }

    fn starting(&self, mut phrases: Vec<Use>) -> Vec<Item> {
        let mut items = Vec::new();
        let mut next = 0;
        while let Some(&phrase) = phrases.get(next) {
            for production in self.productions(phrase) {
                let item = Item { production, dot: 0 };
                items.extend((!items.contains(&item)).then_some(item));
                let first = self.awaited(item, phrase.lowest);
                phrases.extend(first.filter(|first| !phrases.contains(first)));
            }
            next += 1;
        }
        items
    }

    /// The symbols once the item's phrase has ended.
    pub fn ended(&self, symbols: &[Symbol], item: Item) -> Vec<Symbol> {
        let rule = Symbol::Rule(self.plain.productions[item.production].rule);
        [&symbols[..symbols.len() - item.dot], &[rule]].concat()
    }

    /// Whether some production that has begun can take the token, after any number of phrases have ended.
    pub fn takes(&self, within: Within, symbols: &[Symbol], token: Token) -> bool {
        let mut lists = vec![symbols.to_vec()];
        let mut next = 0;
        while let Some(symbols) = lists.get(next).cloned() {
            for item in self
                .items(within, &symbols)
                .into_iter()
                .filter(|it| it.dot > 0)
            {
                if self.after(item).any.has(token) {
                    return true;
                }
                let ended = self.can_end(item).then(|| self.ended(&symbols, item));
                lists.extend(ended.filter(|ended| !lists.contains(ended)));
            }
            next += 1;
        }
        false
    }
}
