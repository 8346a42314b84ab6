//! The expression for a production's value. The recursive descent and the evaluation share it.

use super::code::tuple;
use super::emitter::Emitter;
use crate::base::util::{CollectVec, PushAll};
use crate::input::syntax::Action;
use crate::model::grammar::{ProductionId, Symbol};
use crate::model::values::{Operand, Recipe, TypeId};

/// Where the symbols of a production are held, as expressions that read them. Those may use `p`, which has the methods
/// `check`, `check_counted` and `source`.
pub(super) trait Symbols {
    /// An expression that moves a symbol's value out. For an `extern` token that has an action, it is the user's token.
    fn value(&mut self, position: usize) -> String;
    fn span_of(&mut self, position: usize) -> String;
    fn whole_span(&mut self) -> String;
}

impl Emitter<'_> {
    pub(super) fn production_value(
        &self,
        production: ProductionId,
        symbols: &mut dyn Symbols,
    ) -> String {
        let recipe = &self.values.recipes[production];
        let operand = |each: &Operand| self.operand(production, each, symbols);
        let operands = recipe.operands().iter().map(operand).collect_vec();
        let function = || format!("__Actions::{}", self.action_name(production));
        match recipe {
            Recipe::Action { action, .. } => {
                // A span only tells one run of an action from the others if no two phrases can share it.
                let known_by = Some(production).filter(|&id| !self.can_repeat_span(id));
                self.call(action, known_by, &function(), operands, &mut || {
                    symbols.whole_span()
                })
            }
            // The function does what the recipe says, in a place where rustc can check the types.
            _ if self.has_function(production) => {
                format!("{}({})", function(), operands.join(", "))
            }
            Recipe::Pass(_) => operands.concat(),
            Recipe::Some(_) => format!("__rt::Some({})", operands[0]),
            Recipe::Text => format!("p.source({})", symbols.whole_span()),
            Recipe::None => "__rt::None".to_owned(),
            Recipe::EmptyList => "__rt::Vec::new()".to_owned(),
            Recipe::Push { list: None, .. } => {
                format!("__rt::pushed(__rt::new_list(), {})", operands[0])
            }
            Recipe::Push { .. } => format!("__rt::pushed({})", operands.join(", ")),
            Recipe::Prepend { .. } => format!("__rt::prepended({})", operands.join(", ")),
            Recipe::Unit | Recipe::Tuple(_) | Recipe::Construct { .. } => tuple(operands),
        }
    }

    /// Whether making the value runs any of the author's code.
    pub(super) fn has_effects(&self, production: ProductionId) -> bool {
        let recipe = &self.values.recipes[production];
        let symbols = &self.grammar.productions[production].symbols;
        let has_action =
            |operand: &Operand| !operand.is_text && self.is_extern_value(symbols[operand.position]);
        matches!(recipe, Recipe::Action { .. }) || recipe.operands().iter().any(has_action)
    }

    pub(super) fn is_extern_value(&self, symbol: Symbol) -> bool {
        symbol
            .token()
            .is_some_and(|token| self.extern_value(token).is_some())
    }

    pub(super) fn operand(
        &self,
        production: ProductionId,
        operand: &Operand,
        symbols: &mut dyn Symbols,
    ) -> String {
        let position = operand.position;
        let symbol = self.grammar.productions[production].symbols[operand.position];
        let with_action = |token| Some((token, self.extern_value(token)?));
        let mut value = match symbol.token().and_then(with_action) {
            _ if operand.is_text => format!("p.source({})", symbols.span_of(position)),
            Some((token, value)) => {
                let function = format!("__Actions::{}", self.token_action_name(token));
                let inputs = vec![symbols.value(position)];
                let span = &mut || symbols.span_of(position);
                self.call(&value.action, None, &function, inputs, span)
            }
            // A value of this type is never stored.
            None if self.values.type_of(symbol) == TypeId::UNIT => "()".to_owned(),
            None => symbols.value(position),
        };
        if operand.is_spanned {
            let span = symbols.span_of(position);
            value = format!("__rt::Spanned {{ value: {value}, span: {span} }}");
        }
        match self.may_lie_outside(production, operand) {
            true => self.moved_inside(&value, operand.ty, &symbols.whole_span()),
            false => value,
        }
    }

    /// Whether the operand is its symbol's value, with no change.
    pub(super) fn is_unchanged(&self, production: ProductionId, operand: &Operand) -> bool {
        operand.is_plain() && !self.may_lie_outside(production, operand)
    }

    /// Whether two phrases of the production can have one span. An `extern` lexer's tokens can be empty.
    pub(super) fn can_repeat_span(&self, production: ProductionId) -> bool {
        self.source.extern_lexer.is_some()
            || self.can_be_empty(&self.grammar.productions[production].symbols)
    }

    /// A call of an action's function. Recovery tells a run that has failed from others by its span and the production
    /// `known_by`, or else by a count.
    fn call(
        &self,
        action: &Action,
        known_by: Option<ProductionId>,
        name: &str,
        mut inputs: Vec<String>,
        span: &mut dyn FnMut() -> String,
    ) -> String {
        inputs.push_all(action.span.iter().map(|_| span()));
        inputs.push_all(self.param_arguments());
        let call = format!("{name}({})", inputs.join(", "));
        if !action.may_fail {
            return call;
        }
        let check = match known_by {
            Some(production) => format!("check(result, {}, {})", span(), production.0),
            None => format!("check_counted(result, {})", span()),
        };
        format!("{{ let result = {call}; p.{check}? }}")
    }
}
