//! Names a function's variables after the author's bindings, rules and tokens.
//!
//! A variable holds whatever lies in its slot with its type. If all actions bind that under one name, it has that name.
//! Otherwise it is called after what it holds, with its slot: `term_2`. A rule's bare name would not do, since
//! `use SyntaxKind::*` makes a constant of it.

use super::operation::{Operation, Phrase, Statement};
use super::program::Program;
use super::variables::{Fact, Variable};
use crate::base::util::{Map, Set};
use crate::model::grammar::{Helper, RuleId, Symbol};
use crate::model::values::{Recipe, TypeId};
use crate::output::emit::names::is_keyword;

/// The generated code's own variables.
const OWN_NAMES: &str =
    "callers calls fork choice p values evaluation room level follow frames chosen result";

/// The generated code's own variables that have a number after their names.
const OWN_STEMS: &str = "growth start end before mark param entry saved";

/// The name that the statements suggest for one variable, if they agree.
#[derive(Clone, Copy, Default)]
enum Vote<'a> {
    #[default]
    None,
    Agreed(&'a str),
    Split,
}

impl<'a> Vote<'a> {
    fn cast(&mut self, name: &'a str) {
        *self = match *self {
            Self::None => Self::Agreed(name),
            Self::Agreed(earlier) if earlier == name => return,
            _ => Self::Split,
        };
    }
}

#[derive(Clone, Copy, Default)]
struct Votes<'a> {
    binding: Vote<'a>,
    /// The name of the rule or token that the variable holds.
    symbol: Vote<'a>,
}

pub(super) struct Naming<'a> {
    program: &'a Program<'a>,
    /// The function's own rule.
    rule: RuleId,
    votes: Map<Variable, Votes<'a>>,
}

impl<'a> Naming<'a> {
    pub fn new(program: &'a Program<'a>, rule: RuleId) -> Self {
        Self {
            program,
            rule,
            votes: Map::default(),
        }
    }

    pub fn note(&mut self, statement: &Statement) {
        let rule = match &statement.operation {
            Operation::Call { callee, .. } => self.program.routines.all[callee.routine].rule,
            Operation::Make(phrase) | Operation::Push(phrase) => {
                self.note_operands(phrase);
                self.program.emitter.grammar.productions[phrase.production].rule
            }
            _ => return,
        };
        self.note_symbol(statement.target, Symbol::Rule(rule));
    }

    fn note_operands(&mut self, phrase: &Phrase) {
        let emitter = self.program.emitter;
        let symbols = &emitter.grammar.productions[phrase.production].symbols;
        let program = self.program;
        let value = |position: usize| program.value(symbols[position], phrase.first + position);
        let recipe = &emitter.values.recipes[phrase.production];
        for (index, operand) in recipe.operands().iter().enumerate() {
            let Some(variable) = value(operand.position).filter(|_| !operand.is_text) else {
                continue;
            };
            self.note_symbol(Some(variable), symbols[operand.position]);
            let vote = &mut self.votes.get_or_default(variable).binding;
            match recipe {
                Recipe::Action { bound, .. } => vote.cast(&bound[index].binding.name.text),
                // A list is bound once it is whole.
                Recipe::Push { list: Some(_), .. } if index == 0 => {}
                // The value is also used under no name, so a binding's name would mislead.
                _ => *vote = Vote::Split,
            }
        }
    }

    fn note_symbol(&mut self, variable: Option<Variable>, symbol: Symbol) {
        if let Some(variable) = variable {
            let name = self.name_of(symbol);
            self.votes.get_or_default(variable).symbol.cast(name);
        }
    }

    fn name_of(&self, symbol: Symbol) -> &'a str {
        let emitter = self.program.emitter;
        let tokens = &emitter.grammar.tokens;
        match symbol {
            Symbol::Token(token) => tokens[token].name.as_deref().unwrap_or("text"),
            Symbol::Rule(rule) => match emitter.grammar.rules[rule].helper {
                None => emitter.declared_name(rule),
                Some(Helper::Group) => "group",
                Some(Helper::Soft(_)) => "text",
                Some(Helper::Optional) => "option",
                Some(Helper::ZeroOrMore | Helper::OneOrMore | Helper::Counted(_)) => "list",
                Some(Helper::Guard(_)) => "guard",
            },
        }
    }

    pub fn finish(self, variables: &[Variable]) -> Map<Variable, String> {
        let mut names = Map::default();
        let mut taken = Set::<String>::default();
        for &variable in variables {
            let slot = variable.slot;
            let name = match variable.fact {
                Fact::Start => format!("start_{slot}"),
                Fact::End => format!("end_{slot}"),
                Fact::Before => format!("before_{slot}"),
                Fact::Mark => format!("mark_{slot}"),
                Fact::Growth => format!("growth_{slot}"),
                Fact::Value(_) | Fact::Token => self.value_name(variable, &mut taken),
            };
            names.insert(variable, name);
        }
        names
    }

    fn value_name(&self, variable: Variable, taken: &mut Set<String>) -> String {
        let votes = self.votes.get(&variable).copied().unwrap_or_default();
        let own = Symbol::Rule(self.rule);
        let stem = match (votes.binding, votes.symbol) {
            // The function's result is called after its rule, whatever else passes through the variable.
            _ if self.program.value(own, 0) == Some(variable) => self.name_of(own),
            (Vote::Agreed(binding), _) if is_free(binding) && taken.insert(binding.to_owned()) => {
                return binding.to_owned();
            }
            (Vote::Agreed(name), _) | (_, Vote::Agreed(name)) => name,
            _ if variable.fact == Fact::Token => "token",
            _ if variable.fact == Fact::Value(TypeId::TEXT) => "text",
            _ => "value",
        };
        let mut stem = stem.to_ascii_lowercase();
        loop {
            let name = format!("{stem}_{}", variable.slot);
            if !OWN_STEMS.split(' ').any(|own| own == stem) && taken.insert(name.clone()) {
                return name;
            }
            // The name is taken, by the generated code or by a value of another type in this slot.
            stem += "_value";
        }
    }
}

/// Whether a binding can name a variable as it is. A name that ends in a digit could be one that is generated.
fn is_free(binding: &str) -> bool {
    // With a capital, it may be the name of a constant.
    !binding.starts_with(char::is_uppercase)
        && !is_keyword(binding)
        && !OWN_NAMES.split(' ').any(|own| own == binding)
        && !binding.ends_with(|c: char| c.is_ascii_digit())
}
