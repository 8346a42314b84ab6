//! Lowers declared rules, once for each list of arguments.

use super::names::Meaning;
use super::{Draft, Instance, Lowering, RuleFacts};
use crate::grammar::{Production, Rule, RuleId, Symbol, TokenId};
use crate::limits::{MAX_ARGUMENT_DEPTH, MAX_INSTANCES};
use crate::syntax::{Alternative, Element, Name, RuleDeclaration, Site, Term, TermKind};
use crate::values::{Argument, Operand, Type};

/// What an element is inside of.
#[derive(Clone, Copy)]
pub(super) struct Scope<'s> {
    pub rule: RuleId,
    pub declaration: &'s RuleDeclaration,
    pub arguments: &'s [Symbol],
    pub is_greedy: bool,
}

/// An element of an alternative, lowered.
pub(super) struct Part<'a> {
    pub element: &'a Element,
    pub symbol: Symbol,
    pub operand: Operand,
}

impl<'a> Lowering<'a> {
    pub(super) fn declare_rules(&mut self) {
        let rules = self.source.rules.entries();
        let declared: Vec<_> = rules
            .filter(|(id, rule)| self.declare(&rule.name, Meaning::Rule(*id)).is_some())
            .collect();
        for (declaration, rule) in declared {
            if !rule.parameters.is_empty() {
                self.check_parameters(rule);
                continue;
            }
            let id = self.instantiate(Instance {
                declaration,
                arguments: Vec::new(),
            });
            if rule.visibility.is_some() {
                self.add_start(id, rule);
            }
        }
        if !self.source.is_broken
            && self
                .source
                .rules
                .iter()
                .all(|rule| rule.visibility.is_none())
        {
            let first = self.source.rules.first();
            let example = first.map_or("pub expr ::= \"1\";".to_owned(), |rule| {
                format!("pub {} ::= ..", rule.name.text)
            });
            let message =
                format!("the grammar has no start rule: mark one with `pub`, as in `{example}`");
            self.diagnostics.error(
                first.map_or(self.source.start, |rule| rule.name.site),
                message,
            );
        }
    }

    fn check_parameters(&mut self, rule: &RuleDeclaration) {
        if let Some(visibility) = &rule.visibility {
            let message =
                "a rule with parameters cannot be a start rule: add a `pub` rule that uses it";
            self.diagnostics.error(visibility.code.site, message);
        }
        for (position, name) in rule.parameters.iter().enumerate() {
            if rule.parameters[..position]
                .iter()
                .any(|earlier| earlier.text == name.text)
            {
                self.diagnostics.error(
                    name.site,
                    format!("the parameter `{}` is declared twice", name.text),
                );
            }
        }
    }

    fn add_start(&mut self, id: RuleId, rule: &RuleDeclaration) {
        let name = &rule.name;
        if let Some(site) = rule.attributes.inline {
            self.diagnostics.error(
                site,
                "a start rule cannot be `#[inline]`: its node is the root of the tree",
            );
        }
        if rule.result.is_none() && !self.values.builds_tree && !rule.alternatives.is_empty() {
            let message = format!(
                "the start rule `{0}` needs a type, as in `{0} -> () ::=`: only a grammar with no types and no \
                 actions builds a `Tree`",
                name.text
            );
            self.diagnostics.error(name.site, message);
        }
        let constant = name.text.to_uppercase();
        let mut others = self
            .grammar
            .starts
            .iter()
            .map(|&other| &self.grammar.rules[other].name);
        match others.find(|other| other.to_uppercase() == constant) {
            Some(other) => {
                let message = format!(
                    "`{other}` and `{}` would both declare the constant `{constant}`",
                    name.text
                );
                self.diagnostics.error(name.site, message);
            }
            None => self.grammar.starts.push(id),
        }
    }

    fn instantiate(&mut self, instance: Instance) -> RuleId {
        if let Some(&rule) = self.instances.get(&instance) {
            return rule;
        }
        let declaration = &self.source.rules[instance.declaration];
        let mut name = declaration.name.text.clone();
        if !instance.arguments.is_empty() {
            let arguments: Vec<_> = instance
                .arguments
                .iter()
                .map(|&symbol| self.grammar.spell(symbol))
                .collect();
            name = shortened(format!("{name}<{}>", arguments.join(", ")));
        }
        let rule = Rule {
            name,
            declaration: instance.declaration,
            helper: None,
            kind: Some(self.names[&*declaration.name.text].kind)
                .filter(|_| declaration.attributes.inline.is_none()),
            label: declaration.attributes.label.clone(),
            productions: Vec::new(),
            site: declaration.name.site,
        };
        let ty = self.rule_type(
            declaration,
            &self.type_arguments(declaration, &instance.arguments),
        );
        let id = self.add_rule(
            rule,
            ty,
            RuleFacts {
                is_literal: false,
                depth: self.depth_over(&instance.arguments),
            },
        );
        self.instances.insert(instance.clone(), id);
        self.unlowered.push_back(instance);
        id
    }

    pub(super) fn depth_over(&self, symbols: &[Symbol]) -> usize {
        symbols
            .iter()
            .map(|&symbol| self.facts_of(symbol).depth + 1)
            .max()
            .unwrap_or(0)
    }

    pub(super) fn type_arguments(
        &self,
        declaration: &RuleDeclaration,
        arguments: &[Symbol],
    ) -> Vec<Argument> {
        let pairs = declaration.parameters.iter().zip(arguments);
        pairs
            .map(|(name, &symbol)| Argument {
                name: name.text.clone(),
                ty: self.values.type_of(symbol),
            })
            .collect()
    }

    pub(super) fn lower_rules(&mut self) {
        while let Some(instance) = self.unlowered.pop_front() {
            let (rule, declaration) = (
                self.instances[&instance],
                &self.source.rules[instance.declaration],
            );
            let is_greedy = declaration.attributes.greedy.is_some();
            let scope = Scope {
                rule,
                declaration,
                arguments: &instance.arguments,
                is_greedy,
            };
            let drafts = declaration
                .alternatives
                .iter()
                .map(|each| self.alternative(each, scope))
                .collect();
            self.add_productions(drafts);
        }
    }

    fn alternative(&mut self, alternative: &'a Alternative, scope: Scope<'_>) -> Draft {
        let is_greedy = scope.is_greedy || alternative.attributes.greedy.is_some();
        let parts = self.parts(alternative, Scope { is_greedy, ..scope });
        let symbols: Vec<Symbol> = parts.iter().map(|part| part.symbol).collect();
        let operator = self.operator(alternative, &symbols, scope);
        let recipe = self.recipe(alternative, &parts, scope);
        let has_action = matches!(recipe, crate::values::Recipe::Action { .. });
        let site = alternative.site;
        Draft {
            production: Production {
                rule: scope.rule,
                symbols,
                operator,
                is_greedy,
                has_action,
                site,
            },
            recipe,
        }
    }

    pub(super) fn parts(
        &mut self,
        alternative: &'a Alternative,
        scope: Scope<'_>,
    ) -> Vec<Part<'a>> {
        let is_nothing = |element: &Element| {
            let is_empty = matches!(&element.term.kind, TermKind::Group(alternatives) if alternatives.is_empty());
            is_empty && element.binding.is_none() && !element.is_spanned
        };
        let elements = alternative
            .elements
            .iter()
            .filter(|element| !is_nothing(element));
        let lower = |(position, element): (usize, &'a Element)| {
            let symbol = self.symbol(&element.term, scope);
            let mut operand = self.operand(symbol, position, element.term.site);
            if element.is_spanned && !self.values.builds_tree {
                (operand.is_spanned, operand.ty) =
                    (true, self.values.types.intern(Type::Spanned(operand.ty)));
            }
            Part {
                element,
                symbol,
                operand,
            }
        };
        elements.enumerate().map(lower).collect()
    }

    pub(super) fn operand(&self, symbol: Symbol, position: usize, site: Site) -> Operand {
        Operand {
            position,
            is_spanned: false,
            ty: self.values.type_of(symbol),
            site,
        }
    }

    pub(super) fn symbol(&mut self, term: &'a Term, scope: Scope<'_>) -> Symbol {
        match &term.kind {
            TermKind::Pattern(pattern) => Symbol::Token(self.token_of(pattern, term.site)),
            TermKind::Error => Symbol::Token(self.error_token(scope.rule, term.site)),
            TermKind::Name { name, arguments } => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.symbol(argument, scope))
                    .collect();
                self.resolve(name, arguments, scope)
                    .unwrap_or(Symbol::Token(TokenId::INVALID))
            }
            TermKind::Group(alternatives) => self.group(alternatives, term.site, scope),
            TermKind::Optional(item) => self.optional(item, term.site, scope),
            TermKind::Repeat {
                item,
                separator,
                may_be_empty,
            } => {
                let items = self.one_or_more(item, separator.as_deref(), term.site, scope);
                if *may_be_empty {
                    self.zero_or_more(items, term.site, scope)
                } else {
                    Symbol::Rule(items)
                }
            }
        }
    }

    fn resolve(&mut self, name: &Name, arguments: Vec<Symbol>, scope: Scope<'_>) -> Option<Symbol> {
        let parameters = &scope.declaration.parameters;
        let plain = match (
            parameters.iter().position(|each| each.text == name.text),
            self.names.get(&*name.text),
        ) {
            (Some(position), _) => scope.arguments[position],
            (None, Some(declared)) => match declared.meaning {
                Meaning::Token(token) => Symbol::Token(token),
                Meaning::Rule(declaration) => {
                    return self.use_rule(
                        name,
                        Instance {
                            declaration,
                            arguments,
                        },
                    );
                }
            },
            (None, None) => {
                self.report_unknown(name, parameters);
                return None;
            }
        };
        self.has_arguments(name, 0, arguments.len())
            .then_some(plain)
    }

    fn has_arguments(&mut self, name: &Name, wanted: usize, given: usize) -> bool {
        if wanted != given && !self.source.is_broken {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!(
                "`{}` takes {wanted} argument{plural} in `<..>`, but has {given} here",
                name.text
            );
            self.diagnostics.error(name.site, message);
        }
        wanted == given
    }

    fn use_rule(&mut self, name: &Name, instance: Instance) -> Option<Symbol> {
        let wanted = self.source.rules[instance.declaration].parameters.len();
        if !self.has_arguments(name, wanted, instance.arguments.len()) {
            return None;
        }
        let is_endless = self.depth_over(&instance.arguments) > MAX_ARGUMENT_DEPTH
            || self.instances.values().len() > self.source.rules.len() + MAX_INSTANCES;
        if is_endless && self.instances.get(&instance).is_none() {
            self.report_endless(name);
            return None;
        }
        Some(Symbol::Rule(self.instantiate(instance)))
    }

    /// Blames the place where a rule names itself with larger arguments, if there is one.
    fn report_endless(&mut self, fallback: &Name) {
        let mut growing = None;
        for declaration in self.source.rules.iter() {
            declaration.alternatives.iter().for_each(|alternative| {
                alternative.walk(&mut |term| {
                    if let TermKind::Name { name, arguments } = &term.kind
                        && name.text == declaration.name.text
                        && arguments
                            .iter()
                            .any(|argument| grows(argument, &declaration.parameters))
                    {
                        growing = growing.or(Some(name));
                    }
                });
            });
        }
        let name = growing.unwrap_or(fallback);
        if !self
            .diagnostics
            .iter()
            .any(|earlier| earlier.message.contains(ENDLESS))
        {
            self.diagnostics.error(
                name.site,
                format!("the expansion of `{}` {ENDLESS}", name.text),
            );
        }
    }
}

const ENDLESS: &str =
    "has no end: its arguments grow with each use inside itself. Pass the parameters on unchanged";

/// Whether the argument wraps a parameter in something more.
fn grows(argument: &Term, parameters: &[Name]) -> bool {
    !matches!(&argument.kind, TermKind::Name { arguments, .. } if arguments.is_empty())
        && mentions(argument, parameters)
}

pub(super) fn mentions(term: &Term, parameters: &[Name]) -> bool {
    let mut found = false;
    term.walk(&mut |term| {
        found |= matches!(&term.kind, TermKind::Name { name, .. } if parameters.iter().any(|p| p.text == name.text));
    });
    found
}

/// Names repeat their arguments, so without a bound they could double in length with each expansion.
pub(super) fn shortened(name: String) -> String {
    const LONGEST: usize = 200;
    if name.len() <= LONGEST {
        name
    } else {
        name.chars().take(LONGEST / 2).chain("..".chars()).collect()
    }
}
