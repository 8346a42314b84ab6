//! The grammar in plain BNF, with each rule's productions in the order of preference.

use super::grammar::{Alternative, Element, Fixity, Grammar, Mark, Operator, Suffix, Symbol};
use super::guards::Guard;
use super::tokens::Token;

#[derive(Clone)]
pub struct Production {
    pub rule: usize,
    pub symbols: Vec<Symbol>,
    pub operator: Option<Operator>,
    /// It is an infix operator whose last operand is left out, and so counts as a postfix one.
    pub lacks_operand: bool,
    pub is_greedy: bool,
    /// The name of a further node around its children.
    pub own_rule: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Written,
    /// A group, an option or a repeat.
    Hidden,
    /// The ways to spell a token beside soft ones. Its phrase is one leaf.
    Spelling(Token),
}

pub struct Rule {
    pub kind: Kind,
    pub mark: Option<Mark>,
    pub is_tight: bool,
    /// A guard is a rule that is empty, and only where it holds.
    pub guard: Option<Guard>,
    /// Their positions among all productions.
    pub productions: Vec<usize>,
    /// The fewest tokens of its phrases.
    pub shortest: usize,
}

pub struct Plain {
    /// The written rules come first.
    pub rules: Vec<Rule>,
    pub productions: Vec<Production>,
    pub is_soft: bool,
    /// How many rules the grammar declares. With flags, twice as many come first.
    pub declared: usize,
    shared: Vec<(Form, Symbol)>,
}

/// Equal groups and suffixes are one rule, if they stand in rules of one mark, and in alternatives that are alike greedy.
#[derive(PartialEq)]
struct Form {
    place: Place,
    form: char,
    parts: Vec<Symbol>,
}

#[derive(Clone, Copy, PartialEq)]
struct Place {
    mark: Option<Mark>,
    is_tight: bool,
    is_greedy: bool,
}

impl Place {
    /// For a rule that is the same wherever it stands.
    const ANY: Self = Self {
        mark: None,
        is_tight: false,
        is_greedy: false,
    };
}

/// More tokens than any phrase needs.
const MANY: usize = 1 << 20;

/// Inputs are cut to this many tokens.
const LONGEST: usize = 9;

impl Production {
    pub fn first_rule(&self) -> Option<usize> {
        self.symbols.first()?.rule()
    }

    /// The level of an operator that follows an operand.
    pub fn following_level(&self) -> Option<usize> {
        let operator = self.operator.filter(|it| it.fixity != Fixity::Prefix);
        operator.map(|it| it.level)
    }

    /// The lowest level that an operator's right operand takes, as in a Pratt parser.
    pub fn operand_level(&self) -> Option<usize> {
        match self.operator.filter(|_| !self.lacks_operand)? {
            Operator {
                fixity: Fixity::Postfix,
                ..
            } => None,
            Operator {
                fixity: Fixity::Right | Fixity::Prefix,
                level,
            } => Some(level),
            Operator { level, .. } => Some(level + 1),
        }
    }

    /// The lowest level that the rule at a position takes, in a phrase that takes those from `lowest` on.
    pub fn level_at(&self, position: usize, lowest: usize) -> usize {
        match self.operand_level() {
            Some(level) if position + 1 == self.symbols.len() => level,
            _ if position == 0 && self.first_rule() == Some(self.rule) => lowest,
            _ => 0,
        }
    }
}

impl Plain {
    pub fn new(grammar: &Grammar) -> Self {
        let mut plain = Self {
            rules: Vec::new(),
            productions: Vec::new(),
            is_soft: grammar.is_soft,
            declared: grammar.rules.len(),
            shared: Vec::new(),
        };
        let uses = grammar
            .rules
            .iter()
            .cycle()
            .take(plain.declared * (1 + usize::from(grammar.has_flags)));
        for rule in uses.clone() {
            plain.add_rule(
                Kind::Written,
                Place {
                    mark: rule.mark.or(grammar.mark),
                    is_tight: rule.is_tight,
                    is_greedy: false,
                },
            );
        }
        for (rule, written) in uses.enumerate() {
            for alternative in &written.alternatives {
                if alternative
                    .condition
                    .is_none_or(|wanted| wanted == (rule < plain.declared))
                {
                    plain.add_alternative(rule, alternative, &|used| grammar.use_in(rule, used));
                }
            }
        }
        for rule in (0..plain.rules.len())
            .cycle()
            .take(plain.rules.len().pow(2))
        {
            let shortest = plain.of(rule).map(|it| plain.shortest(&it.symbols)).min();
            plain.rules[rule].shortest = shortest.unwrap().min(MANY);
        }
        plain
    }

    pub fn of(&self, rule: usize) -> impl Iterator<Item = &Production> {
        let ids = self.rules[rule].productions.iter();
        ids.map(|&id| &self.productions[id])
    }

    pub fn commits(&self, production: &Production) -> bool {
        production.is_greedy && self.rules[production.rule].mark.is_none()
    }

    fn add_rule(&mut self, kind: Kind, place: Place) -> usize {
        self.rules.push(Rule {
            kind,
            mark: place.mark,
            is_tight: place.is_tight,
            guard: None,
            productions: Vec::new(),
            shortest: MANY,
        });
        self.rules.len() - 1
    }

    fn add(&mut self, production: Production) {
        let own = &mut self.rules[production.rule].productions;
        own.push(self.productions.len());
        self.productions.push(production);
    }

    /// An operator whose last operand is optional is two: one with it, and then one without.
    fn add_alternative(
        &mut self,
        rule: usize,
        alternative: &Alternative,
        resolve: &dyn Fn(usize) -> usize,
    ) {
        let place = Place {
            mark: self.rules[rule].mark,
            is_tight: self.rules[rule].is_tight,
            is_greedy: alternative.is_greedy,
        };
        let mut elements = alternative.elements.clone();
        for symbol in elements.iter_mut().flat_map(|it| &mut it.symbols) {
            *symbol = symbol
                .rule()
                .map_or(*symbol, |it| Symbol::Rule(resolve(it)));
        }
        let mut elements = &elements[..];
        let has_operand = alternative
            .operator
            .is_some_and(|it| it.fixity != Fixity::Postfix);
        let optional = elements
            .last()
            .filter(|it| has_operand && it.suffix.is_some());
        elements = &elements[..elements.len() - usize::from(optional.is_some())];
        let mut symbols = Vec::new();
        for element in elements {
            symbols.extend(element.guard.as_ref().map(|guard| self.guard(guard)));
            symbols.push(self.element(element, place));
        }
        symbols.extend(
            alternative
                .last_guard
                .as_ref()
                .map(|guard| self.guard(guard)),
        );
        let mut production = Production {
            rule,
            symbols,
            operator: alternative.operator,
            lacks_operand: false,
            is_greedy: alternative.is_greedy,
            own_rule: alternative.own_rule.clone(),
        };
        if let Some(optional) = optional {
            let mut whole = production.clone();
            for &symbol in &optional.symbols {
                whole.symbols.push(self.spelled(symbol));
            }
            self.add(whole);
            production.lacks_operand = true;
            production
                .operator
                .take_if(|it| it.fixity == Fixity::Prefix);
        }
        self.add(production);
    }

    fn element(&mut self, element: &Element, place: Place) -> Symbol {
        let parts: Vec<Symbol> = element.symbols.iter().map(|&it| self.spelled(it)).collect();
        let item = match parts[..] {
            [only] => only,
            _ => self.hidden(if element.is_sequence { ' ' } else { '|' }, parts, place),
        };
        self.with_suffix(item, element.suffix, place)
    }

    fn with_suffix(&mut self, item: Symbol, suffix: Option<Suffix>, place: Place) -> Symbol {
        match suffix {
            None => item,
            Some(Suffix::Optional) => self.hidden('?', vec![item], place),
            Some(Suffix::OneOrMore) => self.hidden('+', vec![item], place),
            Some(
                Suffix::ZeroOrMore
                | Suffix::Counted {
                    fewest: 0,
                    most: None,
                },
            ) => {
                let items = self.hidden('+', vec![item], place);
                self.hidden('*', vec![items], place)
            }
            Some(Suffix::Counted { fewest, most }) => {
                let (fewer, most) = (fewest.saturating_sub(1), most.map(|most| most - 1));
                let rest = (most != Some(0)).then(|| {
                    self.with_suffix(
                        item,
                        Some(Suffix::Counted {
                            fewest: fewer,
                            most,
                        }),
                        place,
                    )
                });
                self.hidden(
                    if fewest == 0 { '0' } else { '1' },
                    [item].into_iter().chain(rest).collect(),
                    place,
                )
            }
        }
    }

    fn guard(&mut self, guard: &Guard) -> Symbol {
        let parts = vec![Symbol::Rule(self.rules.len())];
        let symbol = self.shared_rule(
            Form {
                place: Place::ANY,
                form: '&',
                parts,
            },
            Kind::Hidden,
            vec![Vec::new()],
        );
        self.rules.last_mut().unwrap().guard = Some(guard.clone());
        symbol
    }

    pub fn has_guards(&self) -> bool {
        self.rules
            .iter()
            .any(|rule| rule.guard.is_some() || rule.is_tight)
    }

    fn hidden(&mut self, form: char, parts: Vec<Symbol>, place: Place) -> Symbol {
        let item = parts[0];
        let bodies = match form {
            ' ' | '1' => vec![parts.clone()],
            '0' => vec![parts.clone(), vec![]],
            '|' => parts.iter().map(|&part| vec![part]).collect(),
            '+' => vec![vec![item], vec![Symbol::Rule(self.rules.len()), item]],
            _ => vec![vec![item], vec![]],
        };
        self.shared_rule(Form { place, form, parts }, Kind::Hidden, bodies)
    }

    /// A token that a soft text can be read as becomes the rule of its spellings.
    fn spelled(&mut self, symbol: Symbol) -> Symbol {
        let (Symbol::Token(token), true) = (symbol, self.is_soft) else {
            return symbol;
        };
        let [word, angle] = [Token::SoftWord, Token::SoftAngle].map(Symbol::Token);
        let other = match token {
            Token::A | Token::Name => vec![word],
            Token::Angle => vec![angle],
            Token::Shift => vec![angle, self.spelled(Symbol::Token(Token::Angle))],
            _ => return symbol,
        };
        let form = Form {
            place: Place::ANY,
            form: '"',
            parts: vec![symbol],
        };
        self.shared_rule(form, Kind::Spelling(token), vec![vec![symbol], other])
    }

    fn shared_rule(&mut self, form: Form, kind: Kind, bodies: Vec<Vec<Symbol>>) -> Symbol {
        if let Some((_, known)) = self.shared.iter().find(|(known, _)| *known == form) {
            return *known;
        }
        let rule = self.add_rule(kind, form.place);
        for symbols in bodies {
            self.add(Production {
                rule,
                symbols,
                operator: None,
                lacks_operand: false,
                is_greedy: form.place.is_greedy,
                own_rule: None,
            });
        }
        self.shared.push((form, Symbol::Rule(rule)));
        Symbol::Rule(rule)
    }

    pub fn shortest(&self, symbols: &[Symbol]) -> usize {
        let of_symbol = |symbol: &Symbol| match *symbol {
            Symbol::Token(_) => 1,
            Symbol::Rule(rule) => self.rules[rule].shortest,
        };
        symbols.iter().map(of_symbol).sum()
    }

    /// The start of a random sentence of the rules, which is mostly all of it.
    pub fn sentence(&self, below: &mut dyn FnMut(usize) -> usize) -> Vec<&'static str> {
        let mut words = Vec::new();
        let mut pending = vec![Symbol::Rule(0)];
        let room = 1 + below(LONGEST);
        for _ in 0..20 * LONGEST {
            match pending.pop().filter(|_| words.len() < LONGEST) {
                None => break,
                Some(Symbol::Token(token)) => words.push(token.text(below)),
                Some(Symbol::Rule(rule)) => {
                    let left = room.saturating_sub(words.len() + self.shortest(&pending));
                    let most = left.max(self.rules[rule].shortest);
                    let fits = |each: &&Production| self.shortest(&each.symbols) <= most;
                    let fitting: Vec<_> = self.of(rule).filter(fits).collect();
                    let chosen = match self.rules[rule].kind {
                        Kind::Spelling(_) => fitting[0],
                        _ => fitting[below(fitting.len())],
                    };
                    pending.extend(chosen.symbols.iter().rev());
                }
            }
        }
        words
    }
}
