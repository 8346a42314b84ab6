//! Draws a well-formed grammar from any source of numbers.

use super::grammar::{Alternative, Element, Fixity, Grammar, Mark, Operator, Rule, Symbol};
use super::plain::Plain;
use super::tokens::Token;

struct Drawing<'a> {
    below: &'a mut dyn FnMut(usize) -> usize,
    rules: usize,
    is_soft: bool,
    has_levels: bool,
    has_greedy: bool,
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
            true => Symbol::Rule(first_rule + (drawing.below)(drawing.rules - first_rule)),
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
        element.suffix = has_suffix.then(|| self.pick(&['?', '?', '*', '+']));
        element
    }

    fn alternative(&mut self, first_rule: usize) -> Alternative {
        let length = self.pick(&[1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 0]);
        Alternative {
            elements: (0..length).map(|_| self.element(first_rule)).collect(),
            operator: None,
            own_rule: None,
            is_greedy: self.has_greedy && self.one_in(3),
        }
    }

    /// One that starts as `model` does, as the two forms of an `if` do.
    fn longer(&mut self, model: &Alternative) -> Alternative {
        let copy = |element: &Element| Element {
            symbols: element.symbols.clone(),
            ..*element
        };
        let mut longer = self.alternative(0);
        longer.elements.truncate(2);
        longer.elements.splice(..0, model.elements.iter().map(copy));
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
            last.suffix = self.one_in(5).then_some('?');
            if last.suffix.is_some() && self.one_in(3) {
                last.symbols.insert(0, self.token());
                last.is_sequence = true;
            }
            elements.push(last);
        }
        let has_own_rule = self.own_rules < 9 && self.one_in(8);
        self.own_rules += usize::from(has_own_rule);
        Alternative {
            elements,
            operator: Some(Operator { fixity, level }),
            own_rule: has_own_rule.then(|| format!("o{}", self.own_rules)),
            is_greedy: self.has_greedy && self.one_in(8),
        }
    }

    /// One alternative names only later rules, so that the rule has a text.
    fn rule(&mut self, rule: usize) -> Rule {
        let mut alternatives = Vec::new();
        for _ in 0..self.pick(&[0, 1, 1, 2, 2, 3]) {
            if self.has_levels && !self.one_in(3) {
                alternatives.push(self.operator(rule));
                continue;
            }
            let alternative = self.alternative(0);
            let longer = self.one_in(6).then(|| self.longer(&alternative));
            alternatives.push(alternative);
            if let Some(longer) = longer {
                alternatives.insert((self.below)(alternatives.len() + 1), longer);
            }
        }
        let at = (self.below)(alternatives.len() + 1);
        alternatives.insert(at, self.alternative(rule + 1));
        let marks = [Mark::Ordered, Mark::Ordered, Mark::General];
        Rule {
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
        let mut drawing = Drawing {
            rules: 1 + below(4),
            is_soft: below(4) == 3,
            has_levels: below(3) == 2,
            has_greedy: below(2) == 1,
            own_rules: 0,
            below,
        };
        let ordered = Some(Mark::Ordered);
        Self {
            mark: drawing.pick(&[ordered, ordered, Some(Mark::General), None, None, None]),
            is_soft: drawing.is_soft,
            rules: (0..drawing.rules).map(|rule| drawing.rule(rule)).collect(),
        }
    }
}
