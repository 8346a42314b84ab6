//! Resolves the names in a rule, and makes a rule for each use of one with parameters.

use super::state::{Argument, Instance, Lowering, Meaning, RuleFacts, Scope, shortened};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{MAX_ARGUMENT_DEPTH, MAX_INSTANCES};
use crate::base::util::CollectVec;
use crate::input::syntax::{Name, Term, TermKind};
use crate::model::grammar::{Rule, RuleId, Symbol};

impl Lowering<'_> {
    /// The rule for a declaration with these arguments. A new one is queued, and gets its productions later.
    pub(super) fn instantiate(&mut self, instance: Instance) -> RuleId {
        if let Some(&rule) = self.instances.get(&instance) {
            return rule;
        }
        let declaration = &self.source.rules[instance.declaration];
        let mut name = declaration.name.text.clone();
        if !instance.arguments.is_empty() {
            let arguments = instance.arguments.iter().map(|&it| match it {
                Argument::Symbol(symbol) => self.grammar.spell(symbol),
                Argument::Flag(true) => "true",
                Argument::Flag(false) => "false",
            });
            name = shortened(format!("{name}<{}>", arguments.joined(", ")));
        }
        let rule = Rule {
            mark: declaration.attributes.mark.or(self.source.mark),
            kind: Some(self.names[&*declaration.name.text].kind)
                .filter(|_| declaration.attributes.inline.is_none()),
            label: declaration.attributes.label.clone(),
            ..Rule::new(name, instance.declaration, None, declaration.name.site)
        };
        let arguments = self.type_arguments(declaration, &instance.arguments);
        let ty = self.rule_type(declaration, &arguments);
        let facts = RuleFacts {
            is_literal: false,
            depth: self.depth_over(&instance.symbols()),
        };
        let id = self.add_rule(rule, ty, facts);
        // The rule exists before its body is lowered, so a recursive use finds it.
        self.instances.insert(instance.clone(), id);
        self.unlowered.push_back(instance);
        id
    }

    /// The symbol that a name stands for in a rule, or `None` after an error.
    pub(super) fn resolve(
        &mut self,
        name: &Name,
        arguments: Vec<Argument>,
        scope: Scope<'_>,
    ) -> Option<Symbol> {
        let parameters = &scope.declaration.parameters;
        // A parameter hides a rule or a token of the same name.
        let plain = match (scope.argument(name), self.names.get(&*name.text)) {
            (Some(Argument::Symbol(symbol)), _) => symbol,
            (Some(Argument::Flag(flag)), _) => {
                let message = format!(
                    "`{name}` is `{flag}` in one use of this rule, and so is no element: test it with `#[if({name})]`"
                );
                self.diagnostics.error(name.site, message);
                return None;
            }
            (None, Some(declared)) => match declared.meaning {
                Meaning::Token(token) => Symbol::Token(token),
                Meaning::Skip => {
                    let message = format!("`{name}` is a skip, which no rule ever sees");
                    self.diagnostics.error(name.site, message);
                    return None;
                }
                Meaning::Rule(declaration) => {
                    let instance = Instance {
                        declaration,
                        arguments,
                    };
                    return self.use_rule(name, instance);
                }
            },
            (None, None) => {
                let condition = self.condition(&name.text, name.site, scope);
                if condition.is_none() {
                    self.report_unknown(name, parameters);
                }
                condition?
            }
        };
        self.has_arguments(name, 0, arguments.len())
            .then_some(plain)
    }

    fn has_arguments(&mut self, name: &Name, wanted: usize, given: usize) -> bool {
        if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            let message =
                format!("`{name}` takes {wanted} argument{plural} in `<..>`, but has {given} here");
            self.error_unless_broken(name.site, message);
        }
        wanted == given
    }

    fn use_rule(&mut self, name: &Name, instance: Instance) -> Option<Symbol> {
        let wanted = self.source.rules[instance.declaration].parameters.len();
        if !self.has_arguments(name, wanted, instance.arguments.len()) {
            return None;
        }
        // Arguments can grow without end in depth, or only in their number.
        let is_endless = self.depth_over(&instance.symbols()) > MAX_ARGUMENT_DEPTH
            || self.instances.values().len() > self.source.rules.len() + MAX_INSTANCES;
        if is_endless && self.instances.get(&instance).is_none() {
            self.report_endless(name);
            return None;
        }
        Some(Symbol::Rule(self.instantiate(instance)))
    }

    /// Reports an expansion with no end, at the place where a rule names itself with larger arguments if there is one.
    fn report_endless(&mut self, fallback: &Name) {
        // The limit is reached far inside the expansion, at a name that need not be the cause.
        let mut growing = None;
        for declaration in self.source.rules.iter() {
            for alternative in declaration.alternatives.iter() {
                alternative.walk(&mut |term| {
                    if let TermKind::Name { name, arguments } = &term.kind
                        && name.text == declaration.name.text
                        && arguments
                            .iter()
                            .any(|it| grows(it, &declaration.parameters))
                    {
                        growing = growing.or(Some(name));
                    }
                });
            }
        }
        let name = growing.unwrap_or(fallback);
        let message = format!("the expansion of `{name}` {ENDLESS}");
        let error = Diagnostic::error(name.site, message);
        self.diagnostics.push(error.with_cause(ENDLESS));
    }
}

const ENDLESS: &str =
    "has no end: its arguments grow with each use inside itself. Pass the parameters on unchanged";

/// Whether the argument wraps a parameter in something more.
fn grows(argument: &Term, parameters: &[Name]) -> bool {
    !matches!(&argument.kind, TermKind::Name { arguments, .. } if arguments.is_empty())
        && argument.mentions(parameters)
}
