//! Writes a function's variables and statements.

use super::fold::Depth;
use super::operation::{Operation, Statement, TreeEdit};
use super::program::Program;
use super::variables::Variable;
use crate::base::util::{CollectVec, Map};
use crate::model::grammar::KindId;
use crate::output::emit::names;

/// How a function's variables hold their values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    /// Values are held as they are, since rustc sees that each variable is set before it is read.
    Plain,
    /// Values are held in `Option`s, for a function in which rustc cannot see that each is set before it is read.
    Optional,
}

pub(super) struct Locals<'a> {
    pub program: &'a Program<'a>,
    pub names: Map<Variable, String>,
    pub storage: Storage,
}

impl Locals<'_> {
    pub fn name(&self, variable: Variable) -> &str {
        &self.names[&variable]
    }

    fn is_optional(&self, variable: Variable) -> bool {
        self.storage == Storage::Optional && !variable.fact.is_place()
    }

    /// An expression that moves the variable's content out.
    pub fn read(&self, variable: Variable) -> String {
        match self.is_optional(variable) {
            true => format!("{}.take()?", self.name(variable)),
            false => self.name(variable).to_owned(),
        }
    }

    /// The expression that is stored in the variable for `value`.
    pub fn stored(&self, variable: Variable, value: &str) -> String {
        if self.is_optional(variable) {
            format!("__rt::Some({value})")
        } else {
            value.to_owned()
        }
    }

    pub fn write(&self, variable: Variable, value: &str) -> String {
        let value = self.stored(variable, value);
        format!("{} = {value};", self.name(variable))
    }

    pub fn declare(&self, variable: Variable) -> String {
        let value = match self.storage {
            Storage::Plain => "",
            Storage::Optional if variable.fact.is_place() => " = 0",
            Storage::Optional => " = __rt::None",
        };
        format!("let mut {}{value};", self.name(variable))
    }

    pub fn statement(&self, statement: &Statement) -> String {
        let code = self.expression(&statement.operation);
        match (&statement.operation, statement.target) {
            (Operation::Push(_), Some(list)) if self.is_optional(list) => {
                format!("__rt::push({}.as_mut()?, {code});", self.name(list))
            }
            (Operation::Push(_), Some(list)) => {
                format!("__rt::push(&mut {}, {code});", self.name(list))
            }
            (_, Some(target)) => self.write(target, &code),
            (_, None) => code + ";",
        }
    }

    fn expression(&self, operation: &Operation) -> String {
        let program = self.program;
        match operation {
            Operation::Copy(source) => self.read(*source),
            Operation::Mark => "p.mark()".to_owned(),
            Operation::MovedMark(parts) => {
                // Joining leaves shrinks the tree, so a growth may be negative.
                let [mark, growth] = parts.map(|part| self.name(part));
                format!("usize::wrapping_add({mark}, {growth})")
            }
            Operation::NextStart => "p.at".to_owned(),
            Operation::LastEnd => "p.last".to_owned(),
            Operation::TakeToken => "p.tokens.next.take()?".to_owned(),
            Operation::Shift { token, context } => {
                let context = context.as_ref().map(|context| context.0.clone());
                program.lexing.shift(*token, context)
            }
            Operation::Run(run) if run.depth == 0 => program.lexing.run(&run.rounds),
            Operation::Run(run) => {
                let code = program.lexing.run(&run.rounds);
                format!("if room >= {} {{ {code} }}", run.depth)
            }
            Operation::Text([start, end]) => {
                format!("p.text({}, {})", self.name(*start), self.name(*end))
            }
            Operation::Call {
                callee,
                depth,
                context,
                callers,
                arguments,
            } => {
                let handed = arguments.iter().map(|&each| self.read(each)).collect_vec();
                // Every function takes one from the room that it is given.
                let room = match depth {
                    Depth::Deeper => "room",
                    Depth::Same => "room + 1",
                };
                let call = program.call(*callee, room, context.as_ref(), callers, handed);
                format!("Self::{call}?")
            }
            Operation::Scan(state) => format!("choice = p.choose({state}, callers)?"),
            Operation::Edit(edit, kind, marks) => {
                let method = match edit {
                    TreeEdit::Node => "node",
                    TreeEdit::NodeBefore => "node_before",
                    TreeEdit::Retag => "retag",
                    TreeEdit::Join => "join",
                };
                let marks = marks.iter().map(|&mark| self.name(mark)).joined(", ");
                format!("p.{method}({}, {marks})", self.kind(*kind))
            }
            Operation::Wrap(kinds) => {
                let kinds = kinds.iter().map(|&kind| self.kind(kind)).joined(", ");
                format!("p.wrap(&[{kinds}])")
            }
            Operation::Make(phrase) | Operation::Push(phrase) => {
                program.phrase_value(phrase.production, phrase.first, &mut |it| self.read(it))
            }
        }
    }

    fn kind(&self, kind: KindId) -> String {
        names::kind_number(self.program.emitter.grammar, kind)
    }
}
