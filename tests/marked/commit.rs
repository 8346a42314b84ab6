//! The three rules of a `#[greedy]` that commits, as `docs/meaning.md` gives them.

use super::descent::{Descent, Next, Open, Reading};
use super::grammar::Symbol;
use super::plain::Kind;
use super::rivals::{Item, Use, Within};
use super::tokens::Token;

impl Open {
    fn item(self) -> Item {
        Item { production: self.production, dot: self.dot }
    }
}

impl Descent<'_> {
    /// Whether the reading may not be where it is, with this token next.
    pub fn greedy_forbids(&self, reading: &Reading, next: Next) -> bool {
        let open = *reading.open.last().unwrap();
        let production = &self.plain.productions[open.production];
        let is_whole = open.dot == production.symbols.len();
        let stops = self.rivals.can_end(open.item()) && !self.rivals.after(open.item()).any.has(next.token);
        let is_greedy_alternative = self.plain.commits(production) && self.plain.rules[production.rule].kind == Kind::Written;
        stops && open.dot > 0 && self.continues_another(reading, next.token)
            || is_whole && is_greedy_alternative && self.could_go_on_inside(reading, next)
            || production.symbols.is_empty() && self.could_be_filled(reading, next.token)
    }

    /// The token can continue a greedy alternative, here or once another phrase than the reading's has ended.
    fn continues_another(&self, reading: &Reading, token: Token) -> bool {
        let rivals = &self.rivals;
        let symbols = reading.symbols();
        let mut begun = rivals.items(Within::INPUT, &symbols);
        begun.retain(|item| item.dot > 0);
        let leads_to_one = |item: Item| {
            let ended = rivals.ended(&symbols, item);
            rivals.can_end(item) && rivals.takes(Within::INPUT, &ended, token, |it| it.continuing)
        };
        begun.iter().any(|&item| rivals.after(item).continuing.has(token))
            || begun.iter().any(|&item| leads_to_one(item)) && !leads_to_one(reading.open.last().unwrap().item())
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
            let within = Within { phrase, left_out: (dot == 0).then_some(open.production) };
            let goes_on = |symbols: &Vec<Symbol>| match &symbols[first + dot..] {
                [] => self.rivals.starts(phrase).any.has(next.token),
                read => self.rivals.takes(within, read, next.token, |it| it.any),
            };
            element.end == next.position && reading.history[element.lifetime()].iter().any(goes_on)
        })
    }

    /// The reading takes an empty alternative where a greedy one could take the token.
    fn could_be_filled(&self, reading: &Reading, token: Token) -> bool {
        let rivals = &self.rivals;
        let production = |item: &Item| &self.plain.productions[item.production];
        let mut greedy = rivals.items(Within::INPUT, &reading.symbols());
        greedy.retain(|item| self.plain.commits(production(item)));
        if greedy.iter().any(|&it| it.dot > 0 && rivals.after(it).at_once.has(token)) {
            return true;
        }
        // Outwards through the phrases that this leaves empty.
        for (depth, open) in reading.open.iter().enumerate().rev() {
            let rule = production(&open.item()).rule;
            let called: Use = open.called;
            let lowest = if rule == called.rule { called.lowest } else { 0 };
            let has_greedy_start = self.plain.of(rule).any(|own| {
                self.plain.commits(own) && !self.recurs(own) && rivals.rest(own, 0, lowest).any.has(token)
            });
            if has_greedy_start {
                return true;
            }
            let grows = rivals.takes(Within::of(called), &[Symbol::Rule(rule)], token, |it| it.any);
            if grows || self.plain.rules[called.rule].shortest > 0 {
                return false;
            }
            let is_element = |item: &Item| {
                production(item).symbols.get(item.dot) == Some(&Symbol::Rule(called.rule))
                    && (item.dot > 0 || !self.recurs(production(item)))
            };
            if greedy.iter().any(is_element) && rivals.starts(called).any.has(token) {
                return true;
            }
            let Some(caller) = reading.open[..depth].last().filter(|it| it.dot == 0) else {
                return false;
            };
            let after = Item { dot: 1, ..caller.item() };
            if !rivals.can_end(after) || rivals.after(after).any.has(token) {
                return false;
            }
        }
        false
    }
}
