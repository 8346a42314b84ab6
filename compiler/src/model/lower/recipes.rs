//! Decides how an alternative makes its value.

use super::state::{Lowering, Part, Scope};
use crate::base::util::CollectVec;
use crate::input::syntax::{
    Alternative, Ending, RuleDeclaration, RuleResult, Source, repeat_in_braces,
};
use crate::model::grammar::Symbol;
use crate::model::values::{Bound, Operand, Recipe, Type, TypeId};

/// Whether the grammar has no type and no action.
pub(super) fn builds_tree(source: &Source) -> bool {
    source.rules.iter().all(|rule| {
        let is_plain = |each: &Alternative| {
            repeated_name(source, rule, each).is_some() || each.ending.is_none()
        };
        rule.result.is_none() && rule.alternatives.iter().all(is_plain)
    })
}

/// The name in `{ name }`, where that is meant as EBNF's repeat and not as an action: it names a rule or a token, in a
/// rule with no type.
fn repeated_name(
    source: &Source,
    rule: &RuleDeclaration,
    alternative: &Alternative,
) -> Option<String> {
    let (Some(Ending::Action(action)), None) = (&alternative.ending, &rule.result) else {
        return None;
    };
    let word = action.code.tokens.to_string().replace(['{', '}', ' '], "");
    let rules = source.rules.iter().map(|rule| &rule.name);
    let mut names = rules.chain(source.tokens.iter().flat_map(|token| &token.name));
    names.any(|name| name.text == word).then_some(word)
}

impl Lowering<'_> {
    /// How an alternative makes its value: by its action, as a variant or struct, or from its one element with a value.
    pub(super) fn recipe(
        &mut self,
        alternative: &Alternative,
        parts: &[Part<'_>],
        scope: Scope<'_>,
    ) -> Recipe {
        let bound = self.bound(parts);
        let is_struct = matches!(scope.declaration.result, Some(RuleResult::Struct(_)));
        match &alternative.ending {
            Some(Ending::Action(action)) => {
                if let Some(name) = repeated_name(self.source, scope.declaration, alternative) {
                    self.diagnostics
                        .error(action.code.site, repeat_in_braces(&name));
                    return Recipe::Unit;
                }
                let arguments = self.type_arguments(scope.declaration, scope.arguments);
                Recipe::Action {
                    action: action.clone(),
                    bound,
                    arguments,
                }
            }
            Some(Ending::Variant(name)) => self.variant(Some(name), alternative, bound, scope),
            // A struct's alternative may also just pass on a value of that struct, as in brackets.
            None if is_struct && (!bound.is_empty() || !self.passes_own_type(parts, scope)) => {
                self.variant(None, alternative, bound, scope)
            }
            None => self.default_recipe(alternative, parts, scope),
        }
    }

    fn passes_own_type(&self, parts: &[Part<'_>], scope: Scope<'_>) -> bool {
        matches!(self.default_operands(parts, scope)[..], [only] if only.ty == self.values.rules[scope.rule])
    }

    fn bound(&mut self, parts: &[Part<'_>]) -> Vec<Bound> {
        let mut bound: Vec<Bound> = Vec::new();
        for part in parts {
            let Some(binding) = &part.element.binding else {
                continue;
            };
            let name = &binding.name;
            if bound.iter().any(|it| it.binding.name.text == name.text) {
                let message = format!("`{name}` is bound twice in this alternative");
                self.diagnostics.error(name.site, message);
            } else {
                bound.push(Bound {
                    binding: binding.clone(),
                    operand: part.operand,
                });
            }
        }
        bound
    }

    fn default_recipe(
        &mut self,
        alternative: &Alternative,
        parts: &[Part<'_>],
        scope: Scope<'_>,
    ) -> Recipe {
        let ty = self.values.rules[scope.rule];
        // After a mistake in an element, any complaint about the value would only follow from that.
        let is_unknown = |part: &Part<'_>| self.values.is_unknown(part.operand.ty);
        if ty == TypeId::UNIT || parts.iter().any(is_unknown) {
            return Recipe::Unit;
        }
        let is_enum = matches!(scope.declaration.result, Some(RuleResult::Enum(_)));
        let operands = self.default_operands(parts, scope);
        // A type in the author's words may be an alias of the enum, which only rustc can tell.
        let is_written = |ty: TypeId| matches!(self.values.types[ty], Type::Written { .. });
        let reason = match operands[..] {
            [only] if is_enum && only.ty != ty && !is_written(only.ty) => {
                "its value is not of that type"
            }
            // Whether the two types are the same is left to rustc.
            [only] if only.ty != TypeId::UNIT => return Recipe::Pass(only),
            [] | [_] if parts.len() > 1 => "none of its elements has a value, apart from literals",
            [] | [_] => "it has no value",
            _ => "several of its elements have a value",
        };
        let name = &scope.declaration.name.text;
        let message = match is_enum {
            true => format!(
                "this alternative needs `=> Variant` or an action: `{name}` is an enum, and {reason}"
            ),
            false => format!(
                "this alternative needs an action `{{ .. }}`: `{name}` has a type, and {reason}"
            ),
        };
        self.diagnostics.error(alternative.site, message);
        Recipe::Unit
    }

    /// The operands that an alternative with no action passes on: its only element, or else those that have a value and
    /// are not made of literals alone.
    pub(super) fn default_operands(&self, parts: &[Part<'_>], scope: Scope<'_>) -> Vec<Operand> {
        let select = |test: &dyn Fn(&Part<'_>) -> bool| -> Vec<Operand> {
            let is_chosen = |it: &&Part<'_>| self.has_value(it.operand, it.symbol) && test(it);
            let chosen = parts.iter().filter(is_chosen);
            chosen.map(|part| part.operand).collect_vec()
        };
        let solid = parts.iter().filter(|it| !self.grammar.is_guard(it.symbol));
        if let [only] = solid.collect_vec()[..] {
            return vec![only.operand];
        }
        let operands =
            select(&|part| part.operand.is_text || !self.facts_of(part.symbol).is_literal);
        // A parameter is the value even where the argument happens to be a literal.
        if operands.is_empty() {
            select(&|part| part.element.term.mentions(&scope.declaration.parameters))
        } else {
            operands
        }
    }

    /// Whether an operand has a value. An option or a repeat of what has no value has none either.
    fn has_value(&self, operand: Operand, symbol: Symbol) -> bool {
        let is_wrapper = self.grammar.is_wrapper(symbol);
        match self.values.types[operand.ty] {
            Type::Option(item) | Type::Vec(item) if is_wrapper => item != TypeId::UNIT,
            _ => operand.ty != TypeId::UNIT,
        }
    }
}
