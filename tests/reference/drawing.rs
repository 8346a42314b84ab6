//! Draws a well-formed grammar from any source of numbers.

use super::grammar::{Alternative, Element, Fixity, Grammar, Mark, Operator, Rule, Suffix, Symbol};
use super::guards::Guard;
use super::plain::Plain;
use super::tokens::Token;

struct Drawing<'a> {
    below: &'a mut dyn FnMut(usize) -> usize,
    rules: usize,
    /// The rule that is being drawn.
    own: usize,
    is_soft: bool,
    has_levels: bool,
    has_greedy: bool,
    has_guards: bool,
    has_flags: bool,
    /// One in so many alternatives gets another that starts alike.
    prefix_odds: usize,
    own_rules: usize,
}

impl Drawing<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.below)(choices.len())]
    }

    fn one_in(&mut self, count: usize) -> bool {
        (self.below)(count) == count - 1
    }

    fn token(&mut self) -> Symbol {
        Symbol::Token(self.pick(Token::of(self.is_soft)))
    }

    /// It names no rule before `first_rule`.
    fn element(&mut self, first_rule: usize) -> Element {
        let is_rule = first_rule < self.rules && (self.below)(5) >= 3;
        let symbol = |drawing: &mut Self| match is_rule {
            true => {
                let rule = first_rule + (drawing.below)(drawing.rules - first_rule);
                let is_off =
                    drawing.has_flags && rule > 0 && rule != drawing.own && drawing.one_in(2);
                Symbol::Rule(rule + usize::from(is_off) * drawing.rules)
            }
            false => drawing.token(),
        };
        let mut element = Element::of(symbol(self));
        if self.one_in(10) {
            element.symbols.push(symbol(self));
        } else if self.one_in(12) {
            element.symbols.insert(0, self.token());
            element.is_sequence = true;
        }
        let has_suffix = self.one_in(6) || element.is_sequence;
        element.suffix = has_suffix.then(|| self.suffix());
        element.guard = self.guard(5);
        element
    }

    fn suffix(&mut self) -> Suffix {
        use Suffix::*;
        let fewest = self.pick(&[0, 1, 2]);
        let most = self.pick(&[None, Some(2), Some(3)]);
        self.pick(&[
            Optional,
            Optional,
            Optional,
            ZeroOrMore,
            ZeroOrMore,
            OneOrMore,
            OneOrMore,
            Counted { fewest, most },
        ])
    }

    fn guard(&mut self, one_in: usize) -> Option<Guard> {
        let guard = (self.has_guards && self.one_in(one_in))
            .then(|| Guard::draw(self.is_soft, 2, self.below))?;
        // Most guards that look for something would leave the grammar few sentences.
        Some(if self.one_in(4) {
            guard
        } else {
            Guard::Not(Box::new(guard))
        })
    }

    fn alternative(&mut self, first_rule: usize) -> Alternative {
        let length = self.pick(&[1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 0]);
        let mut elements: Vec<Element> = (0..length).map(|_| self.element(first_rule)).collect();
        // A guard before a rule's own name is tested once for the whole left recursion, which has cases of its own.
        if let Some(first) = elements
            .first_mut()
            .filter(|it| it.symbols == [Symbol::Rule(self.own)])
        {
            first.guard = None;
        }
        let is_optional = self.has_flags && self.own > 0 && first_rule == 0 && self.one_in(2);
        Alternative {
            elements,
            last_guard: self.guard(6),
            condition: is_optional.then(|| self.one_in(2)),
            operator: None,
            own_rule: None,
            is_greedy: self.has_greedy && self.one_in(3),
        }
    }

    /// One that starts as `model` does, as the two forms of an `if` do.
    fn longer(&mut self, model: &Alternative) -> Alternative {
        let mut longer = self.alternative(0);
        longer.elements.truncate(2);
        longer.elements.splice(..0, model.elements.iter().cloned());
        longer.is_greedy = self.has_greedy && !self.one_in(3);
        longer
    }

    fn operator(&mut self, rule: usize) -> Alternative {
        use Fixity::*;
        let level = self.pick(&[1, 2, 3, 4]);
        let infix = [Left, Nonassoc, Right, Left][level - 1];
        let fixity = self.pick(&[infix, infix, infix, Prefix, Postfix]);
        let operand = || Element::of(Symbol::Rule(rule));
        let mut elements = Vec::from_iter((fixity != Prefix).then(operand));
        let first_rule = if self.one_in(4) { rule + 1 } else { self.rules };
        elements.push(self.element(first_rule));
        if self.one_in(8) {
            elements.extend([operand(), Element::of(self.token())]);
        }
        if fixity != Postfix {
            let mut last = operand();
            last.suffix = self.one_in(5).then_some(Suffix::Optional);
            if last.suffix.is_some() && self.one_in(3) {
                last.symbols.insert(0, self.token());
                last.is_sequence = true;
            }
            elements.push(last);
        }
        let has_own_rule =
            !self.has_guards && !self.has_flags && self.own_rules < 9 && self.one_in(8);
        self.own_rules += usize::from(has_own_rule);
        Alternative {
            elements,
            last_guard: None,
            condition: None,
            operator: Some(Operator { fixity, level }),
            own_rule: has_own_rule.then(|| format!("o{}", self.own_rules)),
            is_greedy: self.has_greedy && self.one_in(8),
        }
    }

    /// One alternative names only later rules, so that the rule has a text.
    fn rule(&mut self, rule: usize) -> Rule {
        self.own = rule;
        let mut alternatives = Vec::new();
        for _ in 0..self.pick(&[0, 1, 1, 2, 2, 3]) {
            if self.has_levels && !self.one_in(3) {
                alternatives.push(self.operator(rule));
                continue;
            }
            let alternative = self.alternative(0);
            alternatives.push(alternative.clone());
            while alternatives.len() < 5 && self.one_in(self.prefix_odds) {
                let longer = self.longer(&alternative);
                alternatives.insert((self.below)(alternatives.len() + 1), longer);
            }
        }
        let at = (self.below)(alternatives.len() + 1);
        alternatives.insert(at, self.alternative(rule + 1));
        let marks = [Mark::Ordered, Mark::Ordered, Mark::General];
        Rule {
            is_tight: self.has_guards && self.one_in(4),
            mark: self.one_in(3).then(|| self.pick(&marks)),
            alternatives,
        }
    }
}

impl Grammar {
    /// `below` gives a number below its argument.
    pub fn draw(below: &mut dyn FnMut(usize) -> usize) -> Self {
        let grammar = Self::any(below);
        // A fifth would recurse without reading anything. Those have the most readings, and all go to one engine.
        match Plain::new(&grammar).loops_unread() && below(4) > 0 {
            true => Self::any(below),
            false => grammar,
        }
    }

    fn any(below: &mut dyn FnMut(usize) -> usize) -> Self {
        // The reference knows the rivals of a `#[greedy]` only for rules with no guard and no flag.
        let notation = below(8);
        let mut drawing = Drawing {
            own: 0,
            has_guards: (4..7).contains(&notation),
            has_flags: notation == 7,
            rules: 1 + below(4),
            is_soft: below(4) == 3,
            has_levels: below(3) == 2,
            has_greedy: notation < 3,
            prefix_odds: [2, 6][below(2)],
            own_rules: 0,
            below,
        };
        let ordered = Some(Mark::Ordered);
        let mut grammar = Self {
            has_flags: drawing.has_flags,
            mark: drawing.pick(&[ordered, ordered, Some(Mark::General), None, None, None]),
            is_soft: drawing.is_soft,
            rules: (0..drawing.rules).map(|rule| drawing.rule(rule)).collect(),
        };
        // Which child comes first is a choice of the tight rule, which the reference counts as the child's.
        let plain = Plain::new(&grammar);
        let is_empty = |rule: usize| plain.rules[rule].shortest == 0;
        if (0..grammar.rules.len()).any(is_empty) && grammar.rules.iter().any(|it| it.is_tight) {
            grammar.rules.iter_mut().for_each(|rule| rule.mark = None);
        }
        grammar
    }
}
