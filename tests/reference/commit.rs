//! The three rules of a `#[greedy]` that commits, as `docs/meaning.md` gives them.

use super::descent::{Descent, Next, Open, Reading};
use super::grammar::Symbol;
use super::plain::{Kind, Production};
use super::rivals::{Item, Use, Within};
use super::tokens::Token;
use std::rc::Rc;

/// The phrase in which rivals count, and how many symbols stand before it.
#[derive(Clone, Copy)]
struct Scope {
    phrase: Use,
    base: usize,
}

impl Open {
    fn item(self) -> Item {
        Item {
            production: self.production,
            dot: self.dot,
        }
    }
}

impl Descent<'_> {
    /// Whether the reading may not be where it is, with this token next.
    pub fn greedy_forbids(&self, reading: &Reading, next: Next) -> bool {
        let open = *reading.open.last().unwrap();
        let production = &self.plain.productions[open.production];
        let is_whole = open.dot == production.symbols.len();
        let stops =
            self.rivals.can_end(open.item()) && !self.rivals.after(open.item()).any.has(next.token);
        let is_greedy_alternative = self.plain.commits(production)
            && self.plain.rules[production.rule].kind == Kind::Written;
        stops
            && open.dot > 0
            && !self.is_left_open(production.rule, next.token)
            && self.continues_another(reading, next.token)
            || is_whole && is_greedy_alternative && self.could_go_on_inside(reading, next)
            || production.symbols.is_empty() && self.could_be_filled(reading, next.token)
    }

    /// Whether the production is greedy, and continues a left recursion that runs through a marked rule.
    pub fn is_greedy_step_under_mark(&self, production: &Production) -> bool {
        let mut cycle = self.rivals.left_cycles[production.rule].iter();
        self.plain.commits(production)
            && self.rivals.recurs(production)
            && cycle.any(|&rule| self.plain.rules[rule].mark.is_some())
    }

    /// Whether such a production of the rule's left recursion goes on with the token.
    fn is_left_open(&self, rule: usize, token: Token) -> bool {
        let mut steps = self.rivals.left_cycles[rule]
            .iter()
            .flat_map(|&member| self.plain.of(member));
        steps.any(|it| {
            self.is_greedy_step_under_mark(it) && self.rivals.rest(it, 1, 0).any.has(token)
        })
    }

    /// The token can continue a greedy alternative, here or once another phrase than the reading's has ended.
    fn continues_another(&self, reading: &Reading, token: Token) -> bool {
        let symbols = reading.symbols();
        let mut begun = self.rivals.items(Within::INPUT, &symbols);
        begun.retain(|item| item.dot > 0);
        let continues = |item: &Item| self.rivals.after(*item).continuing.has(token);
        let commits = |item: &&Item| self.plain.commits(&self.plain.productions[item.production]);
        if begun.iter().filter(commits).any(continues) {
            return true;
        }
        let open = *reading.open.last().unwrap();
        let last = Item {
            dot: open.dot - 1,
            ..open.item()
        };
        let is_step = open.dot == 1 && self.rivals.recurs(&self.plain.productions[open.production]);
        if let Some(phrase) = self
            .rivals
            .awaited(last, 0)
            .filter(|_| !is_step && !begun.iter().any(continues))
        {
            let scope = Scope {
                phrase,
                base: symbols.len() - 1,
            };
            if begun
                .iter()
                .any(|&it| self.leads_to_greedy(scope, &symbols, it, token, &mut Vec::new()))
            {
                return true;
            }
        }
        // Where the reading itself goes on to continue one, the rivals inside that element still count.
        let whole = Scope {
            phrase: Use { rule: 0, lowest: 0 },
            base: 0,
        };
        let mut scope = whole;
        let mut read = 0;
        for pair in reading.open.windows(2) {
            read += pair[0].dot;
            let after = Item {
                dot: pair[0].dot + 1,
                ..pair[0].item()
            };
            let with_child = [&symbols[..read], &[Symbol::Rule(pair[1].called.rule)]].concat();
            if self.rivals.after(after).continuing.has(token)
                || self.leads_to_greedy(scope, &with_child, after, token, &mut Vec::new())
            {
                scope = Scope {
                    phrase: pair[1].called,
                    base: read,
                };
            }
        }
        let leads_to_one =
            |scope, item| self.leads_to_greedy(scope, &symbols, item, token, &mut Vec::new());
        let is_on_the_way = |scope| leads_to_one(scope, open.item());
        let has_a_rival = |scope| begun.iter().any(|&item| leads_to_one(scope, item));
        (has_a_rival(whole) || begun.iter().any(continues)) && !is_on_the_way(whole)
            || has_a_rival(scope) && !is_on_the_way(scope)
    }

    /// Whether the token can continue a greedy alternative once the item's phrase has ended, and then any others.
    fn leads_to_greedy(
        &self,
        scope: Scope,
        symbols: &[Symbol],
        item: Item,
        token: Token,
        seen: &mut Vec<Vec<Symbol>>,
    ) -> bool {
        let rivals = &self.rivals;
        let own_items =
            |symbols: &[Symbol]| rivals.items(Within::of(scope.phrase), &symbols[scope.base..]);
        let start = symbols.len() - item.dot;
        let is_inside = start >= scope.base && own_items(symbols).contains(&item);
        let ended = rivals.ended(symbols, item);
        if !is_inside || !rivals.can_end(item) || seen.contains(&ended) {
            return false;
        }
        seen.push(ended.clone());
        own_items(&ended)
            .into_iter()
            .filter(|it| it.dot > 0)
            .any(|it| {
                rivals.after(it).continuing.has(token)
                    || self.leads_to_greedy(scope, &ended, it, token, seen)
            })
    }

    /// The token could have gone on with one of the alternative's elements that have just ended.
    fn could_go_on_inside(&self, reading: &Reading, next: Next) -> bool {
        let open = *reading.open.last().unwrap();
        let first = reading.phrases.len() - open.dot;
        (0..open.dot).any(|dot| {
            let element = &reading.phrases[first + dot];
            let item = Item { dot, ..open.item() };
            let Some(phrase) = self.rivals.awaited(item, open.called.lowest) else {
                return false;
            };
            let within = Within {
                phrase,
                left_out: (dot == 0).then_some(open.production),
            };
            let goes_on = |symbols: &Rc<[Symbol]>| match &symbols[first + dot..] {
                // A left recursion needs its empty start in order to take the token at all.
                [] if dot == 0 && self.rivals.recurs(&self.plain.productions[open.production]) => {
                    false
                }
                [] => self.rivals.starts(phrase).any.has(next.token),
                read => self.rivals.takes(within, read, next.token),
            };
            element.end == next.position && reading.history[element.lifetime()].iter().any(goes_on)
        })
    }

    /// The reading takes an empty alternative where a greedy one could take the token.
    fn could_be_filled(&self, reading: &Reading, token: Token) -> bool {
        let rivals = &self.rivals;
        let production = |item: &Item| &self.plain.productions[item.production];
        let items = rivals.items(Within::INPUT, &reading.symbols());
        let reads_it =
            |item: &Item| production(item).symbols.get(item.dot) == Some(&Symbol::Token(token));
        let mut greedy = items.clone();
        greedy.retain(|item| self.plain.commits(production(item)));
        let begun_here = reading.open.iter().rev().take_while(|open| open.dot == 0);
        let mut named =
            begun_here.filter(|open| self.plain.rules[open.called.rule].kind == Kind::Written);
        if greedy
            .iter()
            .any(|&it| it.dot > 0 && rivals.after(it).any.has(token))
            && items.iter().any(reads_it)
            && !named.any(|open| rivals.starts(open.called).at_once.has(token))
        {
            return true;
        }
        // Outwards through the phrases that this leaves empty.
        for (depth, open) in reading.open.iter().enumerate().rev() {
            let rule = production(&open.item()).rule;
            let called: Use = open.called;

            let can_start = |own: &Production| match own.first_rule() {
                Some(first) if first == rule => false,
                _ if self.rivals.recurs(own) => rivals.rest(own, 0, 0).at_once.has(token),
                _ => rivals.of_first_symbol(own).has(token),
            };
            let has_greedy_start = self
                .plain
                .of(rule)
                .any(|own| self.plain.commits(own) && can_start(own));
            let awaits_it = |item: &Item| {
                let own = production(item);
                item.dot == 0
                    && self.rivals.recurs(own)
                    && own.first_rule() == Some(rule)
                    && own.rule != rule
            };
            let phrase = if rule == called.rule {
                called
            } else {
                Use { rule, lowest: 0 }
            };
            if has_greedy_start
                || greedy.iter().any(awaits_it) && rivals.starts(phrase).at_once.has(token)
            {
                return true;
            }
            let grows = rivals.takes(Within::of(called), &[Symbol::Rule(rule)], token);
            if grows || self.plain.rules[called.rule].shortest > 0 {
                return false;
            }
            let is_element = |item: &Item| {
                production(item).symbols.get(item.dot) == Some(&Symbol::Rule(called.rule))
                    && (item.dot > 0 || !self.rivals.recurs(production(item)))
            };
            if greedy.iter().any(is_element) && rivals.starts(called).any.has(token) {
                return true;
            }
            let Some(caller) = reading.open[..depth].last().filter(|it| it.dot == 0) else {
                return false;
            };
            let after = Item {
                dot: 1,
                ..caller.item()
            };
            if !rivals.can_end(after) || rivals.after(after).any.has(token) {
                return false;
            }
        }
        false
    }
}
