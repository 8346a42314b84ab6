//! The grammar in plain BNF, with each rule's productions in the order of preference.

use super::grammar::{Element, Fixity, Grammar, Mark, Operator, Symbol};

pub struct Production {
    pub rule: usize,
    pub symbols: Vec<Symbol>,
    pub operator: Option<Operator>,
}

pub struct Rule {
    pub mark: Option<Mark>,
    pub productions: Vec<Production>,
    /// The fewest tokens of its phrases.
    pub shortest: usize,
}

pub struct Plain {
    /// The written rules, and then a hidden one for each group and suffix.
    pub rules: Vec<Rule>,
    pub written: usize,
    pub is_soft: bool,
    pub has_greedy: bool,
    pub has_nonassoc: bool,
}

/// More tokens than any phrase needs.
const MANY: usize = 1 << 20;
/// Inputs are cut to this many tokens.
const LONGEST: usize = 9;

impl Plain {
    pub fn new(grammar: &Grammar) -> Self {
        let alternatives = || grammar.rules.iter().flat_map(|rule| &rule.alternatives);
        let mut operators = alternatives().filter_map(|each| each.operator);
        let mut plain = Self {
            rules: Vec::new(),
            written: grammar.rules.len(),
            is_soft: grammar.is_soft,
            has_greedy: alternatives().any(|each| each.is_greedy),
            has_nonassoc: operators.any(|operator| operator.fixity == Fixity::Nonassoc),
        };
        for rule in &grammar.rules {
            plain.add_rule(rule.mark.or(grammar.mark), Vec::new());
        }
        let mut shared = Vec::new();
        for (rule, written) in grammar.rules.iter().enumerate() {
            let mark = written.mark.or(grammar.mark);
            for alternative in &written.alternatives {
                let elements = alternative.elements.iter();
                let symbols = elements.map(|each| plain.symbol(each, mark, &mut shared));
                let production = Production {
                    rule,
                    symbols: symbols.collect(),
                    operator: alternative.operator,
                };
                plain.rules[rule].productions.push(production);
            }
        }
        for rule in (0..plain.rules.len())
            .cycle()
            .take(plain.rules.len().pow(2))
        {
            let productions = plain.rules[rule].productions.iter();
            let shortest = productions.map(|each| plain.shortest(&each.symbols)).min();
            plain.rules[rule].shortest = shortest.unwrap().min(MANY);
        }
        plain
    }

    fn add_rule(&mut self, mark: Option<Mark>, bodies: Vec<Vec<Symbol>>) -> Symbol {
        let rule = self.rules.len();
        let production = |symbols| Production {
            rule,
            symbols,
            operator: None,
        };
        self.rules.push(Rule {
            mark,
            productions: bodies.into_iter().map(production).collect(),
            shortest: MANY,
        });
        Symbol::Rule(rule)
    }

    /// Equal groups and suffixes in rules of one mark are one rule, which the order in a cycle can tell.
    fn symbol(
        &mut self,
        element: &Element,
        mark: Option<Mark>,
        shared: &mut Vec<Shared>,
    ) -> Symbol {
        let mut hidden = |form: char, parts: Vec<Symbol>| {
            let key = Form { mark, form, parts };
            if let Some(known) = shared.iter().find(|known| known.key == key) {
                return known.symbol;
            }
            let item = key.parts[0];
            let bodies = match form {
                '|' => key.parts.iter().map(|&part| vec![part]).collect(),
                '+' => vec![vec![item], vec![Symbol::Rule(self.rules.len()), item]],
                _ => vec![vec![item], vec![]],
            };
            let symbol = self.add_rule(mark, bodies);
            shared.push(Shared { key, symbol });
            symbol
        };
        let item = match element.symbols[..] {
            [only] => only,
            _ => hidden('|', element.symbols.clone()),
        };
        match element.suffix {
            None => item,
            Some('*') => {
                let items = hidden('+', vec![item]);
                hidden('*', vec![items])
            }
            Some(suffix) => hidden(suffix, vec![item]),
        }
    }

    pub fn shortest(&self, symbols: &[Symbol]) -> usize {
        let of_symbol = |symbol: &Symbol| match *symbol {
            Symbol::Token(_) => 1,
            Symbol::Rule(rule) => self.rules[rule].shortest,
        };
        symbols.iter().map(of_symbol).sum()
    }

    /// The start of a random sentence, which is mostly all of it.
    pub fn sentence(&self, below: &mut dyn FnMut(usize) -> usize) -> Vec<&'static str> {
        let mut words = Vec::new();
        let mut pending = vec![Symbol::Rule(0)];
        let room = 1 + below(LONGEST);
        for _ in 0..20 * LONGEST {
            match pending.pop().filter(|_| words.len() < LONGEST) {
                None => break,
                Some(Symbol::Token(token)) => words.push(token.text(below)),
                Some(Symbol::Rule(rule)) => {
                    let Rule {
                        productions,
                        shortest,
                        ..
                    } = &self.rules[rule];
                    let left = room.saturating_sub(words.len() + self.shortest(&pending));
                    let fits =
                        |each: &&Production| self.shortest(&each.symbols) <= left.max(*shortest);
                    let fitting: Vec<_> = productions.iter().filter(fits).collect();
                    pending.extend(fitting[below(fitting.len())].symbols.iter().rev());
                }
            }
        }
        words
    }
}

#[derive(PartialEq)]
struct Form {
    mark: Option<Mark>,
    form: char,
    parts: Vec<Symbol>,
}

struct Shared {
    key: Form,
    symbol: Symbol,
}
