//! A random grammar as it is written, and its tokens.

use std::fmt::{self, Write};

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    A,
    B,
    Angle,
    Name,
    Shift,
}

impl Token {
    pub const ALL: [Self; 5] = [Self::A, Self::B, Self::Angle, Self::Name, Self::Shift];

    /// In a grammar with soft tokens, `a` is also a name, and `>>` also two angles. `b` stays reserved.
    pub fn of(is_soft: bool) -> &'static [Self] {
        &Self::ALL[..if is_soft { 5 } else { 3 }]
    }

    pub fn text(self, below: &mut dyn FnMut(usize) -> usize) -> &'static str {
        match self {
            Self::A => "a",
            Self::B => "b",
            Self::Angle => ">",
            Self::Name => ["a", "x"][below(2)],
            Self::Shift => ">>",
        }
    }

    /// How many of the words it takes, if they start with it.
    pub fn length_in(self, words: &[Word]) -> Option<usize> {
        let first = words.first()?;
        let is_joined = |second: &Word| second.letter == '>' && second.start == first.start + 1;
        match (self, first.letter) {
            (Self::A, 'a') | (Self::B, 'b') | (Self::Angle, '>') => Some(1),
            (Self::Name, 'a' | 'x') => Some(1),
            (Self::Shift, '>') if words.get(1).is_some_and(is_joined) => Some(2),
            _ => None,
        }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name => f.write_str("ID"),
            _ => write!(f, "{:?}", self.text(&mut |_| 0)),
        }
    }
}

/// A character of an input that is no blank.
pub struct Word {
    pub letter: char,
    pub start: usize,
}

pub fn lex(input: &str) -> Vec<Word> {
    let letters = input.char_indices().filter(|&(_, letter)| letter != ' ');
    letters
        .map(|(start, letter)| Word { letter, start })
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Token(Token),
    Rule(usize),
}

pub struct Element {
    /// Several make a group. They are all tokens or all rules, and so have one type.
    pub symbols: Vec<Symbol>,
    pub suffix: Option<char>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: usize,
}

pub struct Alternative {
    pub elements: Vec<Element>,
    pub operator: Option<Operator>,
    pub is_greedy: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    General,
    Ordered,
}

pub struct Rule {
    pub mark: Option<Mark>,
    pub alternatives: Vec<Alternative>,
}

/// The first rule is the start. Each rule matches some text.
pub struct Grammar {
    pub mark: Option<Mark>,
    pub is_soft: bool,
    pub rules: Vec<Rule>,
}

struct Drawing<'a> {
    below: &'a mut dyn FnMut(usize) -> usize,
    rules: usize,
    is_soft: bool,
    has_levels: bool,
    has_greedy: bool,
}

impl Drawing<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.below)(choices.len())]
    }

    fn one_in(&mut self, count: usize) -> bool {
        (self.below)(count) == count - 1
    }

    /// It names no rule before `first_rule`.
    fn element(&mut self, first_rule: usize) -> Element {
        let is_rule = first_rule < self.rules && (self.below)(5) >= 3;
        let count = 1 + usize::from(self.one_in(10));
        let symbol = |_| match is_rule {
            true => Symbol::Rule(first_rule + (self.below)(self.rules - first_rule)),
            false => Symbol::Token(self.pick(Token::of(self.is_soft))),
        };
        Element {
            symbols: (0..count).map(symbol).collect(),
            suffix: self.one_in(6).then(|| self.pick(&['?', '*', '+'])),
        }
    }

    fn alternative(&mut self, first_rule: usize) -> Alternative {
        let length = self.pick(&[1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 0]);
        Alternative {
            elements: (0..length).map(|_| self.element(first_rule)).collect(),
            operator: None,
            is_greedy: self.has_greedy && self.one_in(3),
        }
    }

    fn operator(&mut self, rule: usize) -> Alternative {
        use Fixity::*;
        let level = self.pick(&[1, 2, 3, 4, 1, 2, 3, 4, 5]);
        let infix = [Left, Right, Left, Right, Nonassoc][level - 1];
        let fixity = self.pick(&[infix, infix, Prefix, Postfix]);
        let operand = || Element {
            symbols: vec![Symbol::Rule(rule)],
            suffix: None,
        };
        let mut elements = Vec::from_iter((fixity != Prefix).then(operand));
        elements.push(self.element(self.rules));
        elements.extend((fixity != Postfix).then(operand));
        Alternative {
            elements,
            operator: Some(Operator { fixity, level }),
            is_greedy: false,
        }
    }

    /// One alternative names only later rules, so that the rule has a text.
    fn rule(&mut self, rule: usize) -> Rule {
        let mut alternatives = Vec::new();
        for _ in 0..self.pick(&[0, 1, 1, 2, 2, 3]) {
            alternatives.push(match self.has_levels && self.one_in(2) {
                true => self.operator(rule),
                false => self.alternative(0),
            });
        }
        let at = (self.below)(alternatives.len() + 1);
        alternatives.insert(at, self.alternative(rule + 1));
        let marks = [Mark::Ordered, Mark::General];
        Rule {
            mark: self.one_in(3).then(|| self.pick(&marks)),
            alternatives,
        }
    }
}

impl Grammar {
    /// `below` gives a number below its argument.
    pub fn draw(below: &mut dyn FnMut(usize) -> usize) -> Self {
        let mut drawing = Drawing {
            rules: 1 + below(4),
            is_soft: below(3) == 2,
            has_levels: below(4) == 3,
            has_greedy: below(8) == 7,
            below,
        };
        let ordered = Some(Mark::Ordered);
        Self {
            mark: drawing.pick(&[ordered, ordered, ordered, Some(Mark::General), None]),
            is_soft: drawing.is_soft,
            rules: (0..drawing.rules).map(|rule| drawing.rule(rule)).collect(),
        }
    }

    /// A conflict of an unmarked rule is an error, and so is a `#[greedy]` that leaves no sentence.
    pub fn may_be_refused(&self) -> bool {
        let mut alternatives = self.rules.iter().flat_map(|rule| &rule.alternatives);
        self.mark.is_none() || alternatives.any(|each| each.is_greedy)
    }

    /// The grammar with the type `String` for each rule, whose actions call `node(log, name, children)`.
    pub fn with_actions(&self) -> String {
        self.written(true)
    }

    fn written(&self, has_actions: bool) -> String {
        let name = |mark| match mark {
            Mark::General => "general",
            Mark::Ordered => "ordered",
        };
        let mut text = String::new();
        if let Some(mark) = self.mark {
            _ = writeln!(text, "#![{}]", name(mark));
        }
        text += r#"skip " "; #[allow(unused)] token ID = r"[abx]";"#;
        let soft = if self.is_soft { "#[soft]" } else { "" };
        _ = write!(text, r#" #[allow(unused)] {soft} token A = "a";"#);
        text += r#" #[allow(unused)] token B = "b"; #[allow(unused)] token ANGLE = ">";"#;
        if self.is_soft {
            text += r#" #[allow(unused)] #[soft] token SHIFT = ">>";"#;
        }
        if has_actions {
            text += " param log: &mut Vec<String>;";
        }
        for (index, rule) in self.rules.iter().enumerate() {
            text += "\n";
            if let Some(mark) = rule.mark {
                _ = write!(text, "#[{}] ", name(mark));
            }
            let start = if index == 0 {
                "pub"
            } else {
                "#[allow(unused)]"
            };
            let result = if has_actions { " -> String" } else { "" };
            _ = write!(text, "{start} r{index}{result} ::=");
            for alternative in &rule.alternatives {
                alternative.write(&mut text, has_actions.then_some(index));
            }
            text += ";";
        }
        text
    }
}

impl Alternative {
    fn write(&self, text: &mut String, action_of: Option<usize>) {
        *text += if self.is_greedy { " | #[greedy]" } else { " |" };
        if let Some(Operator { fixity, level }) = self.operator {
            let name = ["left", "right", "nonassoc", "prefix", "postfix"][fixity as usize];
            _ = write!(text, " #[{name}({level})]");
        }
        if self.elements.is_empty() {
            *text += " ()";
        }
        let mut children = String::new();
        for (position, element) in self.elements.iter().enumerate() {
            *text += " ";
            if action_of.is_some() {
                _ = write!(text, "v{position}:");
                _ = write!(children, "&v{position},");
            }
            _ = write!(text, "{element}");
        }
        if let Some(rule) = action_of {
            _ = write!(text, " {{ crate::node(log, \"r{rule}\", &[{children}]) }}");
        }
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |symbol: &Symbol| match symbol {
            Symbol::Token(token) => token.to_string(),
            Symbol::Rule(rule) => format!("r{rule}"),
        };
        let names: Vec<String> = self.symbols.iter().map(name).collect();
        match &names[..] {
            [only] => f.write_str(only)?,
            _ => write!(f, "({})", names.join(" | "))?,
        }
        self.suffix.map_or(Ok(()), |suffix| f.write_char(suffix))
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(false))
    }
}
