//! A random grammar as it is written.

use super::guards::Guard;
use super::tokens::Token;
use std::fmt::{self, Write};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Symbol {
    Token(Token),
    Rule(usize),
}

#[derive(Clone)]
pub struct Element {
    /// Several make a group. As alternatives they are all tokens or all rules, and so have one type.
    pub symbols: Vec<Symbol>,
    /// The group's symbols follow each other.
    pub is_sequence: bool,
    pub suffix: Option<Suffix>,
    /// The guard that stands before it.
    pub guard: Option<Guard>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Suffix {
    Optional,
    ZeroOrMore,
    OneOrMore,
    Counted { fewest: usize, most: Option<usize> },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: usize,
}

#[derive(Clone)]
pub struct Alternative {
    pub elements: Vec<Element>,
    pub operator: Option<Operator>,
    /// The name of the rule that an operator has to itself.
    pub own_rule: Option<String>,
    pub is_greedy: bool,
    /// The guard at its end.
    pub last_guard: Option<Guard>,
    /// What its rule's flag must be for it to exist.
    pub condition: Option<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    General,
    Ordered,
}

pub struct Rule {
    pub mark: Option<Mark>,
    pub is_tight: bool,
    pub alternatives: Vec<Alternative>,
}

/// The first rule is the start. Each rule matches some text.
pub struct Grammar {
    pub mark: Option<Mark>,
    pub is_soft: bool,
    /// Each rule but the first has a flag. A rule's number is its use with `true`, and that plus the number of rules its use with
    /// `false`. Inside itself, a rule passes its flag on.
    pub has_flags: bool,
    pub rules: Vec<Rule>,
}

impl Symbol {
    pub fn rule(self) -> Option<usize> {
        match self {
            Self::Rule(rule) => Some(rule),
            Self::Token(_) => None,
        }
    }
}

impl Element {
    pub fn of(symbol: Symbol) -> Self {
        Self {
            symbols: vec![symbol],
            is_sequence: false,
            suffix: None,
            guard: None,
        }
    }
}

impl Mark {
    fn name(self) -> &'static str {
        match self {
            Self::General => "general",
            Self::Ordered => "ordered",
        }
    }
}

impl Grammar {
    /// A conflict of an unmarked rule is an error.
    pub fn may_be_refused(&self) -> bool {
        self.mark.is_none()
    }

    /// The use of a rule that a name stands for in the use `user`. The two uses of a rule with no condition are one.
    pub fn use_in(&self, user: usize, named: usize) -> usize {
        let declared = named % self.rules.len();
        let mut alternatives = self.rules[declared].alternatives.iter();
        if alternatives.all(|it| it.condition.is_none()) {
            declared
        } else if named == user % self.rules.len() {
            user
        } else {
            named
        }
    }

    pub fn guards(&self) -> impl Iterator<Item = &Guard> {
        let alternatives = self.rules.iter().flat_map(|rule| &rule.alternatives);
        alternatives.flat_map(|it| {
            it.elements
                .iter()
                .flat_map(|it| &it.guard)
                .chain(&it.last_guard)
        })
    }

    /// Whether it has a guard, if only that of a tight rule. No conflict in such a grammar has to be tolerated.
    pub fn has_guards(&self) -> bool {
        self.guards().next().is_some() || self.rules.iter().any(|rule| rule.is_tight)
    }

    /// A second start rule that no input meets, and that only Earley's parser can read. That then reads all rules.
    pub const FOR_EARLEY: &str = r#" #[general] pub never ::= "b"? never "b" | "b";"#;

    /// The grammar with the type `String` for each rule, whose actions call `node(log, name, children)`.
    pub fn with_actions(&self) -> String {
        self.written(true)
    }

    fn written(&self, has_actions: bool) -> String {
        let mut text = String::new();
        if let Some(mark) = self.mark {
            _ = writeln!(text, "#![{}]", mark.name());
        }
        text += r#"skip r"\s"; #[allow(unused)] token ID = r"[abx]";"#;
        let soft = if self.is_soft { "#[soft]" } else { "" };
        _ = write!(text, r#" #[allow(unused)] {soft} token A = "a";"#);
        text += r#" #[allow(unused)] token B = "b"; #[allow(unused)] token ANGLE = ">";"#;
        if self.is_soft {
            text += r#" #[allow(unused)] #[soft] token SHIFT = ">>";"#;
        }
        if has_actions {
            text += " param log: &mut Vec<String>;";
        }
        let result = if has_actions { " -> String" } else { "" };
        for (index, rule) in self.rules.iter().enumerate() {
            let mark = rule.mark.map(|mark| format!("#[{}] ", mark.name()));
            let mark = mark.unwrap_or_default();
            let start = if index == 0 {
                "pub"
            } else {
                "#[allow(unused)]"
            };
            let name = format!("r{index}");
            let mut own_rules = String::new();
            let tight = if rule.is_tight { "#[tight] " } else { "" };
            let flag = if self.has_flags && index > 0 {
                "<F>"
            } else {
                ""
            };
            _ = write!(text, "\n{mark}{tight}{start} {name}{flag}{result} ::=");
            let spell = |rule: usize| match rule % self.rules.len() {
                _ if rule == index => format!("{name}{flag}"),
                used if self.has_flags && used > 0 => format!("r{used}<{}>", used == rule),
                used => format!("r{used}"),
            };
            for alternative in &rule.alternatives {
                let Some(own) = &alternative.own_rule else {
                    alternative.write(&mut text, &spell, has_actions.then_some(&name));
                    continue;
                };
                _ = match has_actions {
                    true => write!(text, " | v:{own} {{ crate::node(log, {name:?}, &[&v]) }}"),
                    false => write!(text, " | {own}"),
                };
                _ = write!(own_rules, "\n{mark}#[allow(unused)] {own}{result} ::=");
                alternative.write(&mut own_rules, &spell, has_actions.then_some(own));
                own_rules += ";";
            }
            _ = write!(text, ";{own_rules}");
        }
        text
    }
}

impl Alternative {
    fn write(
        &self,
        text: &mut String,
        spell: &dyn Fn(usize) -> String,
        action_of: Option<&String>,
    ) {
        *text += if self.is_greedy { " | #[greedy]" } else { " |" };
        if let Some(wanted) = self.condition {
            *text += if wanted { " #[if(F)]" } else { " #[if(!F)]" };
        }
        if let Some(Operator { fixity, level }) = self.operator {
            let name = ["left", "right", "nonassoc", "prefix", "postfix"][fixity as usize];
            _ = write!(text, " #[{name}({level})]");
        }
        if self.elements.is_empty() {
            *text += " ()";
        }
        let mut children = String::new();
        for (position, element) in self.elements.iter().enumerate() {
            text.extend(element.guard.iter().map(|guard| format!(" &{guard}")));
            *text += " ";
            if action_of.is_some() {
                _ = write!(text, "v{position}:");
                _ = write!(children, "&v{position},");
            }
            element.write(text, spell, action_of.is_some());
        }
        text.extend(self.last_guard.iter().map(|guard| format!(" &{guard}")));
        if let Some(rule) = action_of {
            _ = write!(text, " {{ crate::node(log, {rule:?}, &[{children}]) }}");
        }
    }
}

impl Element {
    fn write(&self, text: &mut String, spell: &dyn Fn(usize) -> String, has_actions: bool) {
        let name = |symbol: &Symbol| match symbol {
            // A bare literal would be left out of the group's value.
            Symbol::Token(token) if self.is_sequence && has_actions => format!("${token}"),
            Symbol::Token(token) => token.to_string(),
            Symbol::Rule(rule) => spell(*rule),
        };
        let names: Vec<String> = self.symbols.iter().map(name).collect();
        match &names[..] {
            [only] => *text += only,
            _ if self.is_sequence => _ = write!(text, "({})", names.join(" ")),
            _ => _ = write!(text, "({})", names.join(" | ")),
        }
        match self.suffix {
            None => {}
            Some(Suffix::Optional) => *text += "?",
            Some(Suffix::ZeroOrMore) => *text += "*",
            Some(Suffix::OneOrMore) => *text += "+",
            Some(Suffix::Counted { fewest, most: None }) => _ = write!(text, "[{fewest}..]"),
            Some(Suffix::Counted {
                fewest,
                most: Some(most),
            }) => _ = write!(text, "[{fewest}..={most}]"),
        }
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(false))
    }
}
